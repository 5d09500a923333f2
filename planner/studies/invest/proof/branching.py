"""Branch and bound over regions of the feeder.

A node allows so many units of a technology in each stretch of buses. Its linear programme may spread them thinly over
the stretch, and holds the network only as cuts, which are added where they bind. A stretch that uses too many buses is
split in two. Fixed costs, least sizes and steps are then settled one site at a time.
"""

import heapq
import math
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes
from planner.framework.clock import Clock
from planner.optimisation.answers import JUST_INSIDE, Milestone
from planner.optimisation.matrix import Solution
from planner.studies.invest.problem.definition import Plan, Problem
from planner.studies.invest.problem.portfolio import Portfolio
from planner.studies.invest.proof.cuts import CutMaker, Cuts
from planner.studies.invest.proof.regions import Node, Stretch, children_of, rounded
from planner.studies.invest.search.siting import SiteSearch

MOST_ROUNDS = 200
# Cuts are taken at this share of the way from the last ones to the programme's solution, which damps its swings.
STEP = 0.5
# A node that cannot be closed is split once its bound has come this share of the way that it could.
FAR_ENOUGH = 0.4
# A node's children keep the cuts whose slack is below this share of the peak load.
NEARLY_BINDING = 1e-5
# Setting a programme up cannot be stopped. It takes about this long for each site in each period.
SECONDS_FOR_EACH_DISPATCH = 1e-5


def set_up_seconds(problem: Problem) -> float:
    return SECONDS_FOR_EACH_DISPATCH * len(problem.sites) * len(problem.periods)


class _Queued(NamedTuple):
    """The lowest bound comes first, and of equal ones the earliest."""

    bound: float
    order: int
    node: Node


class Branching:
    """Plans that it finds go to the search, whose best plan it prunes by."""

    def __init__(self, search: SiteSearch, gap: float) -> None:
        self._search = search
        self._problem = search.problem
        self._gap = gap
        self._maker = CutMaker(search.problem)
        self.history: list[Milestone] = []

    def run(self, clock: Clock) -> float:
        """The bound, which is infinite if no plan can meet the limits."""
        order = count()
        queue = [_Queued(-math.inf, next(order), self._root())]
        closed_bound = math.inf
        for done in count(1):
            node, plan = self._relax(heapq.heappop(queue).node, clock)
            is_milestone = done.bit_count() == 1  # a power of two
            children = []
            if plan is not None and node.bound < self._cutoff:
                children = list(children_of(node, plan))
                if is_milestone or not children:
                    self._search.size(rounded(node, plan), clock, again=not children)
            if not children:
                closed_bound = min(closed_bound, node.bound)
            for child in children:
                heapq.heappush(queue, _Queued(child.bound, next(order), child))
            open_bound = queue[0].bound if queue else math.inf
            bound = min(closed_bound, open_bound)
            is_over = open_bound >= self._cutoff or not clock.allows(set_up_seconds(self._problem))
            if is_over or is_milestone:
                self._add_milestone(done, bound)
            clock.show(f"Proving: {done:,} regions examined")
            if is_over:
                break
        return bound

    def _root(self) -> Node:
        stretches = []
        for technology in self._problem.technologies:
            sites = tuple(self._problem.sites_of(technology))
            stretches.append(Stretch(sites, min(technology.max_units or len(sites), len(sites))))
        idle = np.zeros_like(self._best_power())
        return Node(stretches=tuple(stretches), cuts=self._maker.touch(idle).cuts)

    def _add_milestone(self, regions: int, bound: float) -> None:
        best = self._search.best_cost
        bound = min(bound, best)
        self.history.append(
            Milestone(regions, best if math.isfinite(best) else None, bound if math.isfinite(bound) else None)
        )

    @property
    def _cutoff(self) -> float:
        best = self._search.best_cost
        return best - JUST_INSIDE * self._gap * abs(best) if math.isfinite(best) else math.inf

    def _best_power(self) -> Complexes:
        return self._power_by_bus(self._search.best.plan)

    def _power_by_bus(self, plan: Plan) -> Complexes:
        return self._maker.by_bus(plan.buses, plan.output_kw + 1j * plan.reactive_kvar)

    def _portfolio(self, node: Node) -> Portfolio:
        sites = node.sites
        portfolio = self._maker.ceilings.relaxed_portfolio(sites)
        first = 0
        for stretch in node.stretches:
            if stretch.most:
                portfolio.limit_units(first + np.arange(len(stretch.sites)), stretch.most)
                first += len(stretch.sites)
        for site, size_range in node.built.items():
            place = [sites.index(site)]
            portfolio.programme.set_bounds(portfolio.build[place], 1, 1)
            portfolio.programme.set_bounds(portfolio.size[place], *size_range)
        return portfolio

    def _relax(self, node: Node, clock: Clock) -> tuple[Node, Plan | None]:
        """The node with its own bound and cuts, and its relaxed plan."""
        if not node.built.keys() <= set(node.sites):
            return replace(node, bound=math.inf), None
        problem = self._problem
        portfolio = self._portfolio(node)
        parts = [node.cuts]
        if node.bound == -math.inf:
            parts.append(self._maker.touch(self._best_power()).cuts)
        for cuts in parts:
            cuts.add_to(portfolio)
        tolerance = max(0.02 * self._gap * abs(self._search.best.cost), 1e-9 * problem.cost_scale)
        bound, reachable = node.bound, math.inf
        centre = np.zeros(0, dtype=complex)
        centre_cost = 0.0
        is_separated = np.zeros(len(portfolio.forward), dtype=bool)
        for _ in range(MOST_ROUNDS):
            if clock.expired:
                return replace(node, bound=bound), None
            solution = portfolio.programme.solve(clock.remaining)
            gain = solution.bound - bound
            bound = max(bound, solution.bound)
            if solution.values is None or bound >= self._cutoff:
                return replace(node, bound=bound), None
            plan = portfolio.plan(solution)
            power = self._power_by_bus(plan)
            source_kw = solution.of(portfolio.metered)
            device_cost = solution.objective - problem.exchange_cost(source_kw)
            is_splittable = any(True for _ in children_of(node, plan))
            is_damped = centre.size > 0 and is_splittable and gain > tolerance
            if is_damped:
                centre = centre + STEP * (power - centre)
                centre_cost += STEP * (device_cost - centre_cost)
            else:
                centre = power
                centre_cost = device_cost
            touch = self._maker.touch(centre)
            if touch.source_kw is not None:
                reachable = min(reachable, centre_cost + problem.exchange_cost(touch.source_kw))
            is_cut_off = touch.cuts.slack_kw(source_kw, power) < -1e-7 * problem.peak_load_kw
            is_solved = not is_damped and (not is_cut_off.any() or 0 <= reachable - bound <= tolerance)
            if is_splittable and (is_solved or self._is_far_enough(bound, reachable, gain)):
                break
            if is_solved:
                clashes = portfolio.clashes(solution) & ~is_separated
                if not clashes.any():
                    break
                clashes |= portfolio.is_exchange & ~is_separated
                portfolio.programme.set_whole(portfolio.separate(clashes))
                is_separated |= clashes
            parts.append(touch.cuts if is_damped else touch.cuts.only(is_cut_off))
            parts[-1].add_to(portfolio)
        return replace(node, bound=bound, cuts=self._nearly_binding(parts, solution, portfolio, power)), plan

    def _is_far_enough(self, bound: float, reachable: float, gain: float) -> bool:
        """`reachable` is about the most that cuts alone could raise the bound to."""
        remaining = min(self._cutoff - bound, self._problem.cost_scale)
        return reachable - bound <= (1 - FAR_ENOUGH) * remaining or 0 < gain <= 0.01 * remaining

    def _nearly_binding(self, parts: list[Cuts], solution: Solution, portfolio: Portfolio, power: Complexes) -> Cuts:
        cuts = Cuts.joined(parts)
        slack_kw = cuts.slack_kw(solution.of(portfolio.metered), power)
        return cuts.only(slack_kw <= NEARLY_BINDING * self._problem.peak_load_kw)
