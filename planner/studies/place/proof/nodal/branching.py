"""Best-first branch and bound with cuts: over families of sets of sites, and then over boxes at one set."""

import heapq
import math
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from metaheuristics.search import Finished
from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import JUST_INSIDE, Answer, Milestone, add_milestone, show_gap
from planner.studies.place.checker import check_plan
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.nodes import SizeRanges
from planner.studies.place.proof.nodal.boxes import Box
from planner.studies.place.proof.nodal.cuts import Cut, Cutter
from planner.studies.place.proof.nodal.gathering import gather_units
from planner.studies.place.proof.nodal.relaxation import Relaxed
from planner.studies.place.proof.nodal.sizing import size_sites, strike_last_site
from planner.studies.place.proof.nodal.splitting import Splitter
from planner.studies.place.search.polish import polish
from planner.studies.place.search.trials import Trials

# With more sets than this for each second that is left, the search could not end, so it is not begun.
MOST_SETS_A_SECOND = 500_000
# With more sets than this, the search starts from the bound of a unit at every site.
FEW_SETS = 1_000
MOST_KEPT_CUTS = 60
# The relaxation is solved to this share of the gap that is to be proven.
SHARE_OF_GAP = 0.02
OFF_STEP = 1e-3
# Sizes that break the limits by more than this are far from any good plan, and slow to polish.
NEARLY_FEASIBLE = 0.003
POLISH_EVALUATIONS = 3_000


class _Family(NamedTuple):
    """The sets that hold all of `chosen`, and take their other sites from `allowed`. `sizes` is a first guess."""

    chosen: Indices
    allowed: Indices
    sizes: Floats


@dataclass(order=True)
class _Node:
    """Nodes sort by their bound, and among equals the newest comes first."""

    bound: float
    serial: int
    plans: _Family | Box = field(compare=False)


class NodalProof:
    """Costs are those of `system`."""

    def __init__(self, problem: Problem, gap: float) -> None:
        self._problem = problem
        self._gap = gap
        self.cutter = Cutter(problem)
        self._system = self.cutter.system
        self._shift = problem.objective.constant / problem.layout.base_kva
        self._clock = Clock()
        # Plans are wanted only below the ceiling.
        self._ceiling = self.cutter.most_cost
        # The least bound among the nodes that were closed without reaching the ceiling.
        self._unresolved_bound = math.inf
        self._costs: dict[Plan, float] = {}
        self._best_cost = math.inf
        self._polished: set[bytes] = set()
        self._strong_cuts: deque[Cut] = deque(maxlen=MOST_KEPT_CUTS)
        self._queue: list[_Node] = []
        self._serials = count(0, -1)
        self._history: list[Milestone] = []
        self._work = 0
        self._has_begun = False

    def run(self, clock: Clock, known: Answer[Plan]) -> Answer[Plan]:
        self._clock = clock
        if known.plan is not None:
            self._offer(known.plan)
        if not self._has_begun:
            self._history = [] if self._problem.horizon.is_reduced else list(known.history)
            self._work = known.evaluations
            self._begin()
        while self._queue and self._queue[0].bound < self._level and not clock.expired:
            node = heapq.heappop(self._queue)
            self._work += 1
            if isinstance(node.plans, Box):
                self._bound_box(node.bound, node.plans)
            else:
                self._bound_family(node.bound, node.plans)
            self._record()
        self._record()
        return Answer(
            plan=min(self._costs, key=self._costs.__getitem__, default=None),
            bound=self._objective(self._bound),
            evaluations=self._work,
            history=list(self._history),
            others={plan: self._objective(cost) for plan, cost in self._costs.items()},
        )

    @property
    def _can_relax(self) -> bool:
        """Whether the relaxation has anything to add at one set of sites."""
        return self.cutter.is_one_period and self.cutter.relaxation is not None

    @property
    def _level(self) -> float:
        """To raise a node's bound beyond this would not raise that of the whole."""
        return min(self._ceiling, self._unresolved_bound)

    @property
    def _bound(self) -> float:
        bound = min([self._level, *(node.bound for node in self._queue[:1])])
        is_infeasible = not self._costs and bound >= self._ceiling and math.isfinite(self._ceiling)
        return math.inf if is_infeasible else bound

    @property
    def _tolerance(self) -> float:
        scale = self._problem.cost_scale if not self._costs else abs(self._objective(self._best_cost))
        return max(SHARE_OF_GAP * self._gap * scale / self.cutter.cost_unit, 1e-13)

    def _objective(self, cost: float) -> float:
        return self.cutter.cost_unit * cost + self._shift

    def _record(self) -> None:
        objective = self._objective(self._best_cost) if self._costs else None
        bound = self._objective(self._bound)
        add_milestone(self._history, Milestone(self._work, objective, bound if math.isfinite(bound) else None))
        show_gap(self._clock, objective, bound)

    def _push(self, bound: float, plans: _Family | Box) -> None:
        if not bound >= self._ceiling:
            heapq.heappush(self._queue, _Node(bound, next(self._serials), plans))

    def _begin(self) -> None:
        self._has_begun = True
        problem = self._problem
        sites = np.arange(len(problem.candidates))
        everywhere = self.cutter.any_sizes_at(sites)
        bound = self.cutter.least_cost
        if not problem.has_choice_of_sites:
            self._push(bound, Box(everywhere))
            return
        set_count = math.comb(len(sites), problem.count)
        spread_sizes = np.zeros(len(sites))
        if set_count > FEW_SETS and self.cutter.relaxation is not None:
            relaxed = self.cutter.relaxation.least_cost(Box(everywhere), self._ceiling, self._tolerance, self._clock)
            bound = max(bound, relaxed.bound)
            spread_sizes = np.nan_to_num(relaxed.sizes)
        if set_count > MOST_SETS_A_SECOND * self._clock.remaining and set_count > FEW_SETS:
            self._unresolved_bound = bound
            if self._can_relax:
                found = gather_units(self.cutter, spread_sizes, problem.count, self._clock)
                self._try_sizes(self.cutter.any_sizes_at(found.sites), found.sizes)
            return
        self.cutter.find_safe_multipliers(self._tolerance, self._clock)
        self._push(bound, _Family(sites[:0], sites, np.zeros(0)))

    def _bound_family(self, bound: float, family: _Family) -> None:
        """The cut of the chosen sites alone says which of the others could bring a plan below the ceiling."""
        system = self._system
        chosen, allowed, first_sizes = family
        missing = self._problem.count - len(chosen)
        if len(allowed) <= missing:
            self._push(bound, Box(self.cutter.any_sizes_at(np.append(chosen, allowed))))
            return
        _, low, high = self.cutter.any_sizes_at(chosen)
        sized = size_sites(system, self.cutter.start, chosen, first_sizes, low, high, math.inf)
        if sized.cost == math.inf:  # a point at which the method did not settle is no place to start from
            sized = sized._replace(point=self.cutter.start, sizes=low)
        allowed = allowed[np.argsort(sized.slopes[allowed], kind="stable")]
        # Child i takes allowed[i], and at best the steepest of the sites after it.
        gains = np.minimum(sized.slopes, 0.0) * system.max_size
        windows = np.convolve(gains[allowed], np.ones(missing), mode="valid")
        bounds = np.fmax(sized.constant + gains[chosen].sum() + windows, bound)
        if missing > 1:
            sizes = np.append(sized.sizes, 0.0)
            for child in np.flatnonzero(~(bounds >= self._ceiling))[::-1]:
                self._push(bounds[child], _Family(np.append(chosen, allowed[child]), allowed[child + 1 :], sizes))
            return

        by_site = np.full(len(gains), math.inf)
        by_site[allowed] = bounds
        is_open = by_site < self._ceiling
        sites = np.append(chosen, 0)
        while not self._clock.expired:
            last = strike_last_site(system, sites, sized, is_open, by_site, self._ceiling)
            if last < 0:
                return
            if by_site[last] < self._ceiling:
                ranges = self.cutter.any_sizes_at(sites.copy())
                found = self.cutter.size(ranges, self._ceiling)
                if found.cost < self._best_cost:
                    self._try_sizes(ranges, found.sizes)
                self._push(max(by_site[last], found.bound), Box(ranges))
        for site in np.flatnonzero(is_open):
            self._push(by_site[site], Box(self.cutter.any_sizes_at(np.append(chosen, site))))

    def _bound_box(self, bound: float, box: Box) -> None:
        ranges = box.sizes
        if ranges.low.sum() > self._system.max_total + 1e-9:
            return
        if not box.depth:
            known = max([bound, *(cut.least_in(ranges, self._system.max_total) for cut in self._strong_cuts)])
            if known >= self._ceiling:
                return
            sized = self.cutter.size(ranges, self._ceiling)
            bound = max(known, sized.bound)
            if sized.cost < self._best_cost:
                self._try_sizes(ranges, sized.sizes)
            is_tight = bound >= sized.cost - self._tolerance or not self._can_relax
            if bound >= self._ceiling or (is_tight and self._split_at_step(bound, box, sized.sizes)):
                return
        self._relax(bound, box)

    def _relax(self, bound: float, box: Box) -> None:
        relaxation = self.cutter.relaxation
        if relaxation is None or not self._can_relax:
            self._unresolved_bound = min(self._unresolved_bound, bound)
            return
        relaxed = relaxation.least_cost(box, self._ceiling, self._tolerance, self._clock)
        bound = max(bound, relaxed.bound)
        if not box.depth:
            self._strong_cuts.append(Cut(relaxed.constant, relaxed.slopes))
        if bound < self._ceiling:
            self._try_sizes(box.sizes, relaxed.sizes)
        if bound >= self._ceiling or self._split_at_step(bound, box, relaxed.sizes):
            return
        parts = [box] if self._clock.expired else self._parts_of(box, relaxed)
        if parts is None:
            self._unresolved_bound = min(self._unresolved_bound, bound)
            return
        for part in parts:
            self._push(bound, part)

    def _parts_of(self, box: Box, relaxed: Relaxed) -> list[Box] | None:
        assert self.cutter.relaxation is not None
        return Splitter(self._system, self.cutter.relaxation).parts_of(box, relaxed, self._ceiling, self._clock)

    def _split_at_step(self, bound: float, box: Box, sizes: Floats) -> bool:
        """Say whether a size lay between two steps, so that the box was split there."""
        step = self._problem.step
        if not step or not np.abs(sizes / step - np.rint(sizes / step)).max() > OFF_STEP:
            return False
        for part in box.sizes.split(sizes, step):
            self._push(bound, replace(box, sizes=part))
        return True

    def _try_sizes(self, ranges: SizeRanges, sizes: Floats) -> None:
        """Polish these sizes, unless much the same have been polished before, and take note of any better plan."""
        problem = self._problem
        if not np.isfinite(sizes).all():
            return
        buses = problem.candidates[ranges.sites]
        key = buses.tobytes() + np.rint(sizes / (problem.step or 1e-3 * problem.max_size)).tobytes()
        if key in self._polished:
            return
        self._polished.add(key)
        if problem.horizon.is_reduced and not problem.step:  # polish sees only a few of the periods
            self._offer(problem.plan(buses, sizes))
            return
        trials = Trials(problem, POLISH_EVALUATIONS, self._clock.quietly(), "")
        with suppress(Finished):
            if not trials(buses, sizes[None, :]).violation[0] < NEARLY_FEASIBLE:
                return
            trial = polish(trials, buses.tolist(), sizes.tolist())
            if trial.fitness < self._objective(self._best_cost):
                self._offer(problem.plan(trial.sites, trial.sizes))

    def _offer(self, plan: Plan) -> None:
        if plan in self._costs:
            return
        checked = check_plan(self._problem, plan, is_reported=False).objective
        if checked is None:
            return
        objective = checked / self._problem.layout.base_kva
        cost = (objective - self._shift) / self.cutter.cost_unit
        self._costs[plan] = cost
        self._best_cost = min(self._best_cost, cost)
        self._ceiling = min(self._ceiling, cost - JUST_INSIDE * self._gap * abs(objective) / self.cutter.cost_unit)
