"""Branch and bound over boxes of sizes at every set of sites, many boxes at a time."""

import math
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np

from metaheuristics.search import Finished
from networks.arrays import Flags, Floats, Indices
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import JUST_INSIDE, Answer, Milestone, show_gap
from planner.optimisation.searching import UNLIMITED
from planner.studies.place.checker import check_plan
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.unbalanced.enclosure import bound_boxes
from planner.studies.place.proof.unbalanced.ports import Discs, NoEnclosureError, Ports
from planner.studies.place.search.polish import polish
from planner.studies.place.search.trials import Trials

BOXES_AT_ONCE = 128
# A box is split no further once it is this narrow, as a share of the largest size,
NARROWEST = 1e-5
# or once its bound is within this share of the gap of the cost at its middle.
SHARE_OF_GAP = 0.1


class _Boxes(NamedTuple):
    """A row for each box, and a column for each unit."""

    bound: Floats
    sites: Indices
    low: Floats
    high: Floats

    def at(self, rows: Indices | Flags) -> "_Boxes":
        return _Boxes(self.bound[rows], self.sites[rows], self.low[rows], self.high[rows])


class UnbalancedProof:
    """A cost is the objective over the per-unit base."""

    def __init__(self, problem: Problem, gap: float) -> None:
        self._problem = problem
        self._gap = gap
        objective = problem.objective
        self._shift = objective.constant / problem.layout.base_kva
        self._least_cost_of_size = min(objective.per_size_kw, 0.0) * problem.max_total
        sites = np.array(list(combinations(range(len(problem.candidates)), problem.count)))
        sizes = np.zeros(sites.shape)
        self._open = _Boxes(np.full(len(sites), -np.inf), sites, sizes, sizes + problem.max_size)
        self._ports: Ports | None = None
        self._costs: dict[Plan, float] = {}
        self._polished: set[bytes] = set()
        # Plans are wanted only below the ceiling.
        self._ceiling = math.inf
        # The least bound among the boxes that were closed without reaching the ceiling.
        self._unresolved_bound = math.inf
        self._work = 0

    def run(self, clock: Clock, known: Answer[Plan]) -> Answer[Plan]:
        if known.plan is not None:
            self._offer(known.plan)
        if not self._costs:
            return Answer(no_bound="on an unbalanced feeder the bound needs a plan to start from")
        if clock.expired and self._ports is None:
            return Answer(no_bound="the time ran out before the proof began", history=known.history)
        try:
            self._ports = self._ports or Ports(self._problem)
        except NoEnclosureError as reason:
            return Answer(no_bound=str(reason), history=known.history)
        most_loss = (self._ceiling - self._shift - self._least_cost_of_size) / self._problem.objective.per_loss_kw
        discs = self._ports.discs_within(most_loss)
        while not clock.expired:
            self._open = self._open.at(self._open.bound < self._ceiling)
            if not self._open.bound.min(initial=np.inf) < self._unresolved_bound:
                break
            order = np.argsort(self._open.bound, kind="stable")
            halves = self._halves(self._bounded(self._open.at(order[:BOXES_AT_ONCE]), discs, clock))
            self._open = _Boxes(*map(np.concatenate, zip(self._open.at(order[BOXES_AT_ONCE:]), *halves, strict=True)))
            show_gap(clock, self._best_cost, self._bound)
        reached = Milestone(known.evaluations + self._work, self._best_cost, self._bound)
        return Answer(
            plan=min(self._costs, key=self._costs.__getitem__),
            bound=self._bound,
            evaluations=reached.work,
            history=[*known.history, reached] if math.isfinite(self._bound) else known.history,
            others=dict(self._costs),
        )

    @property
    def _best_cost(self) -> float:
        return min(self._costs.values())

    @property
    def _bound(self) -> float:
        return float(self._open.bound.min(initial=min(self._ceiling, self._unresolved_bound)))

    def _bounded(self, boxes: _Boxes, discs: Discs, clock: Clock) -> _Boxes:
        """Those that are still open, with their new bounds."""
        assert self._ports is not None
        problem = self._problem
        objective = problem.objective
        self._work += len(boxes.bound)
        with np.errstate(all="ignore"):
            constant, slopes, middle_loss = bound_boxes(self._ports, discs, boxes.sites, boxes.low, boxes.high)
        middle = (boxes.low + boxes.high) / 2
        widths = boxes.high - boxes.low
        cost_of_size = objective.per_size_kw * middle.sum(axis=1) + self._shift
        slopes = objective.per_loss_kw * slopes + objective.per_size_kw
        spare = problem.max_total - middle.sum(axis=1)
        # Any price on the cap gives a bound, and the best is zero or one of the slopes.
        prices = np.maximum(np.vstack([np.zeros(len(spare)), -slopes.T]), 0.0)
        changes = -(np.abs(slopes + prices[:, :, None]) * widths / 2).sum(axis=2) - prices * spare
        own_bound = objective.per_loss_kw * constant + cost_of_size + changes.max(axis=0)
        bound = np.fmax(boxes.bound, own_bound)

        middle_cost = objective.per_loss_kw * middle_loss + cost_of_size
        best = np.where(spare >= 0, middle_cost, np.inf).argmin()
        if middle_cost[best] < self._ceiling:
            self._polish(boxes.sites[best], middle[best], clock)
        is_finished = widths.max(axis=1) < (problem.step / 2 or NARROWEST * problem.max_size)
        if not problem.step:
            tolerance = SHARE_OF_GAP * self._gap * abs(self._best_cost)
            is_tight = (own_bound - tolerance < middle_cost) & (middle_cost < own_bound + tolerance)
            is_finished |= (spare >= 0) & is_tight
        for row in np.flatnonzero(is_finished & (bound < self._ceiling) & (middle_cost < self._ceiling))[:1]:
            self._offer(problem.plan(problem.candidates[boxes.sites[row]], middle[row]))
        self._unresolved_bound = bound[is_finished].min(initial=self._unresolved_bound)
        return boxes._replace(bound=bound).at(~is_finished & (bound < self._ceiling))

    def _halves(self, boxes: _Boxes) -> list[_Boxes]:
        """Each box is halved across its widest range."""
        step = self._problem.step
        widest = (np.arange(len(boxes.bound)), (boxes.high - boxes.low).argmax(axis=1))
        middle = (boxes.low[widest] + boxes.high[widest]) / 2
        if step:
            middle = np.floor(middle / step + 1e-9) * step
        first = boxes._replace(high=boxes.high.copy())
        first.high[widest] = middle
        second = boxes._replace(low=boxes.low.copy())
        second.low[widest] = np.minimum(middle + step, boxes.high[widest])
        return [first, second.at(second.low.sum(axis=1) <= self._problem.max_total + 1e-9)]

    def _polish(self, sites: Indices, sizes: Floats, clock: Clock) -> None:
        if sites.tobytes() in self._polished:
            return
        self._polished.add(sites.tobytes())
        problem = self._problem
        with suppress(Finished):
            trials = Trials(problem, UNLIMITED, clock.quietly(), "")
            trial = polish(trials, problem.candidates[sites].tolist(), sizes.tolist())
            self._offer(problem.plan(trial.sites, trial.sizes))

    def _offer(self, plan: Plan) -> None:
        objective = check_plan(self._problem, plan, is_reported=False).objective
        if objective is not None:
            cost = objective / self._problem.layout.base_kva
            self._costs[plan] = cost
            self._ceiling = min(self._ceiling, cost - JUST_INSIDE * self._gap * abs(cost))
