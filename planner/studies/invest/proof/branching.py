"""Branch and bound over regions of the feeder.

A node allows so many units of a technology in each stretch of buses. Its linear programme may spread them thinly over
the stretch, and holds the network only as cuts, which are added where they bind. A stretch that uses too many buses is
split in two. Fixed costs, least sizes and steps are then settled one site at a time.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Floats
from planner.framework.clock import Clock
from planner.optimisation.answers import JUST_INSIDE, Milestone
from planner.optimisation.matrix import Solution
from planner.studies.invest.problem.definition import Plan, Site
from planner.studies.invest.problem.portfolio import Portfolio
from planner.studies.invest.proof.cuts import CutMaker, Cuts
from planner.studies.invest.search.siting import SiteSearch

MOST_ROUNDS = 200
# Cuts are taken at this share of the way from the last ones to the programme's solution, which damps its swings.
STEP = 0.5
# A node that cannot be closed is split once its bound has come this share of the way that it could.
FAR_ENOUGH = 0.4
# A node's children keep the cuts whose slack is below this share of the peak load.
NEARLY_BINDING = 1e-5
WHOLE = 1e-6


class Stretch(NamedTuple):
    """Neighbouring sites of one technology, of which at most `most` are built."""

    sites: tuple[Site, ...]
    most: int


class SizeRange(NamedTuple):
    """Of a site that is built."""

    low_kw: float
    high_kw: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Node:
    stretches: tuple[Stretch, ...]
    built: dict[Site, SizeRange] = field(default_factory=dict)
    bound: float = -math.inf
    cuts: Cuts

    @property
    def sites(self) -> list[Site]:
        return [site for stretch in self.stretches if stretch.most for site in stretch.sites]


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
        problem, order = self._problem, count()
        stretches = []
        for technology in problem.technologies:
            sites = tuple(problem.sites_of(technology))
            stretches.append(Stretch(sites, min(technology.max_units or len(sites), len(sites))))
        idle = np.zeros_like(self._best_power())
        queue = [(-math.inf, next(order), Node(stretches=tuple(stretches), cuts=self._maker.touch(idle).cuts))]
        closed_bound = math.inf
        for done in count(1):
            _, _, node = heapq.heappop(queue)
            node, plan = self._relax(node, clock)
            children = [] if plan is None or node.bound >= self._cutoff else list(self._children(node, plan))
            if plan is not None and node.bound < self._cutoff and (not children or done & (done - 1) == 0):
                self._search.size(_rounded(node, plan), clock, again=not children)
            if not children:
                closed_bound = min(closed_bound, node.bound)
            for child in children:
                heapq.heappush(queue, (child.bound, next(order), child))
            bound = min(closed_bound, queue[0][0] if queue else math.inf)
            best = self._search.best_cost
            is_over = not queue or queue[0][0] >= self._cutoff or clock.expired
            if is_over or done & (done - 1) == 0:
                known = (value if math.isfinite(value) else None for value in (best, min(bound, best)))
                self.history.append(Milestone(done, *known))
            clock.show(f"Proving: {done:,} regions examined")
            if is_over:
                break
        return bound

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
        problem, portfolio = self._problem, self._portfolio(node)
        parts = [node.cuts]
        if node.bound == -math.inf:
            parts.append(self._maker.touch(self._best_power()).cuts)
        for cuts in parts:
            cuts.add_to(portfolio)
        tolerance = max(0.02 * self._gap * abs(self._search.best.cost), 1e-9 * problem.cost_scale)
        bound, reachable = node.bound, math.inf
        centre: Complexes | None = None
        centre_cost = 0.0
        is_separated = np.zeros(len(portfolio.forward), dtype=bool)
        for _ in range(MOST_ROUNDS):
            solution = portfolio.programme.solve(clock.remaining)
            gain, bound = solution.bound - bound, max(bound, solution.bound)
            if solution.values is None or bound >= self._cutoff:
                return replace(node, bound=bound), None
            plan = portfolio.plan(solution)
            power, source_kw = self._power_by_bus(plan), solution.of(portfolio.metered)
            device_cost = solution.objective - problem.exchange_cost(source_kw)
            is_splittable = any(True for _ in self._children(node, plan))
            is_damped = centre is not None and is_splittable and gain > tolerance
            if is_damped:
                power_at, centre_cost = (
                    centre + STEP * (power - centre),
                    centre_cost + STEP * (device_cost - centre_cost),
                )
            else:
                power_at, centre_cost = power, device_cost
            centre = power_at
            touch = self._maker.touch(power_at)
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

    def _children(self, node: Node, plan: Plan) -> Iterator[Node]:
        """None if the plan keeps to the counts, the fixed costs, the least sizes and the steps."""
        size_of = dict(zip(plan.sites, plan.sizes_kw.tolist(), strict=True))
        sizes = [np.array([size_of.get(site, 0.0) for site in stretch.sites]) for stretch in node.stretches]
        surplus = [np.sort(own)[::-1][stretch.most :].sum() for own, stretch in zip(sizes, node.stretches, strict=True)]
        if any(surplus):
            place = int(np.argmax(surplus))
            for halves in _splits(node.stretches[place], sizes[place]):
                yield replace(node, stretches=(*node.stretches[:place], *halves, *node.stretches[place + 1 :]))
            return
        for site, size_kw in sorted(size_of.items(), key=lambda item: -item[1]):
            technology = site.technology
            is_underpaid = site.fixed_capital and size_kw < site.max_size_kw * (1 - WHOLE)
            if size_kw and site not in node.built and (is_underpaid or size_kw < technology.min_size_kw * (1 - WHOLE)):
                yield replace(node, built=node.built | {site: SizeRange(0, site.max_size_kw)})
                yield _without(node, site)
                return
            steps = size_kw / technology.step_kw if technology.step_kw else 0
            if abs(steps - round(steps)) > WHOLE:
                low_kw, high_kw = node.built.get(site, (0, site.max_size_kw))
                below_kw = math.floor(steps) * technology.step_kw
                yield replace(node, built=node.built | {site: SizeRange(below_kw + technology.step_kw, high_kw)})
                if below_kw:
                    yield replace(node, built=node.built | {site: SizeRange(max(low_kw, technology.step_kw), below_kw)})
                if not low_kw:
                    yield _without(
                        replace(node, built={own: kept for own, kept in node.built.items() if own != site}), site
                    )
                return


def _splits(stretch: Stretch, sizes_kw: Floats) -> Iterator[tuple[Stretch, Stretch]]:
    """Into two halves of about equal size built, in each way of sharing the units between them."""
    used = np.flatnonzero(sizes_kw)
    middle = int(np.clip(np.searchsorted(np.cumsum(sizes_kw), sizes_kw.sum() / 2), used[0] + 1, used[-1]))
    left, right = stretch.sites[:middle], stretch.sites[middle:]
    for most in range(max(stretch.most - len(right), 0), min(stretch.most, len(left)) + 1):
        yield Stretch(left, most), Stretch(right, stretch.most - most)


def _without(node: Node, site: Site) -> Node:
    stretches = []
    for stretch in node.stretches:
        sites = tuple(other for other in stretch.sites if other != site)
        stretches.append(Stretch(sites, min(stretch.most, len(sites))))
    return replace(node, stretches=tuple(stretches))


def _rounded(node: Node, plan: Plan) -> Plan:
    """The largest units of each stretch, as many as it allows."""
    devices = []
    for stretch in node.stretches:
        members = [plan.sites.index(site) for site in stretch.sites] if stretch.most else []
        members.sort(key=lambda device: -plan.sizes_kw[device])
        devices += [device for device in members[: stretch.most] if plan.sizes_kw[device]]
    return plan.only(np.array(devices, dtype=np.int64))
