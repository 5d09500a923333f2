"""Choosing the sites: add, move and remove units while that lowers the cost.

Sizing a set of sites takes several linear programmes. So each change is first tried at many buses with the dispatch
left as it is, which takes one batch of flows, and only the best few are sized.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from networks.arrays import Complexes, Floats, Indices
from planner.framework.clock import Clock
from planner.studies.invest.problem.definition import Plan, Problem, Site, Technology
from planner.studies.invest.search import flows
from planner.studies.invest.search.sizing import Sized, Sizing, evaluate

# Of the buses that a change is tried at, this many are sized.
SHORTLIST = 3
# On a large network, a change is tried at about so many buses: half of them nearby, and the rest spread evenly.
MOST_BUSES_TRIED = 150
# As a share of a year's energy cost: a smaller gain is not worth a change.
LEAST_GAIN = 2e-6
# A technology that is not yet built is tried at this share of the peak load.
TRIAL_SIZE = 0.25
# The share of the time that choosing the very first sites may take, so that there is time to size them.
FIRST_CHOICE_SHARE = 0.4
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


class SiteSearch:
    """`best` is the cheapest plan that meets the limits, or else the nearest miss."""

    def __init__(self, problem: Problem, most_evaluations: int | None = None) -> None:
        self.problem = problem
        self.best, _ = evaluate(problem, Plan.idle((), len(problem.periods)))
        self.evaluations = 0
        self._most_evaluations = most_evaluations or math.inf
        self._tried: set[frozenset[Site]] = {frozenset()}
        self._sites = {
            technology: {site.bus: site for site in problem.sites_of(technology)} for technology in problem.technologies
        }

    @property
    def best_cost(self) -> float:
        return math.inf if self.best.excess else self.best.cost

    def offer(self, sized: Sized | None) -> bool:
        """Say whether the plan is a real gain on the best."""
        if sized is None or not sized.beats(self.best):
            return False
        is_gain = sized.beats(self.best, by=LEAST_GAIN * self.problem.cost_scale)
        if is_gain or len(sized.plan.sites) <= len(self.best.plan.sites):
            self.best = sized
        return is_gain

    def size(self, start: Plan, clock: Clock, *, again: bool = False) -> bool:
        """Size the sites of `start`, unless that has been done. Say whether it brought a gain.

        Where the problem is not convex, another start may lead to a better plan, and `again` tries it.
        """
        sites = frozenset(start.sites)
        if (sites in self._tried and not again) or self._must_stop(clock):
            return False
        self.evaluations += 1
        clock.show(f"Sets of sites sized: {self.evaluations:,}")
        sized = Sizing(self.problem, start.sites).run(clock, start, cutoff=self.best_cost)
        if not clock.expired:
            self._tried.add(sites)
        return self.offer(sized)

    def run(self, clock: Clock, most_added: float = math.inf) -> None:
        """`most_added` is the number of units of one technology at which adding stops."""
        if self._must_stop(clock):
            return
        self.size(self._one_of_each(clock.share(FIRST_CHOICE_SHARE)), clock)
        has_gained = True
        while has_gained and not self._must_stop(clock):
            has_gained = False
            for technology in self.problem.technologies:
                has_gained |= self._size_any(self._additions(technology, most_added, clock), clock)
            for site in self.best.plan.sites:
                has_gained |= self._size_any(self._moves(site, clock), clock)
            for site in self.best.plan.sites:
                has_gained |= self._size_any(self._removals(site), clock)

    def _must_stop(self, clock: Clock) -> bool:
        return clock.expired or self.evaluations >= self._most_evaluations

    def _size_any(self, starts: Iterator[Plan], clock: Clock) -> bool:
        if self._must_stop(clock):
            return False
        gains = [self.size(start, clock) for start in starts]
        return any(gains)

    def _one_of_each(self, clock: Clock) -> Plan:
        """Two technologies may pay only together, as solar and storage do."""
        nothing = Plan.idle((), len(self.problem.periods))
        technologies = self.problem.technologies
        sites = []
        for done, technology in enumerate(technologies):
            turn = clock.share(1 / (len(technologies) - done))
            buses = self._promising_buses(nothing, [technology], self._trial_power(technology), turn)
            sites.append(self._sites[technology][buses[0]])
        return Plan.idle(tuple(sites), len(self.problem.periods))

    def _additions(self, technology: Technology, most_added: float, clock: Clock) -> Iterator[Plan]:
        plan = self.best.plan
        alike = [device for device, site in enumerate(plan.sites) if site.technology is technology]
        if len(alike) >= min(technology.max_units or math.inf, most_added):
            return
        power_kva = self._trial_power(technology)
        if alike:
            # The new unit takes over part of the others' work, unless they are as large as they may be.
            share = np.zeros(len(plan.sites))
            share[alike] = 1 / (len(alike) + 1)
            power_kva = (plan.output_kw + 1j * plan.reactive_kvar) @ share
            kept = np.where(plan.sizes_kw < [site.max_size_kw for site in plan.sites], 1 - share, 1)
            plan = replace(
                plan,
                sizes_kw=plan.sizes_kw * kept,
                output_kw=plan.output_kw * kept,
                reactive_kvar=plan.reactive_kvar * kept,
            )
        for bus in self._promising_buses(plan, [technology], power_kva, clock):
            yield _with_unit(plan, self._sites[technology][bus], power_kva)

    def _moves(self, site: Site, clock: Clock) -> Iterator[Plan]:
        """Of this unit alone, and of all the units at its bus together."""
        plan = self.best.plan
        if site not in plan.sites:
            return
        device = plan.sites.index(site)
        groups = [[device]]
        together = np.flatnonzero(plan.buses == site.bus).tolist()
        if len(together) > 1 and device == together[0]:
            groups.append(together)
        for group in groups:
            others = plan.only(np.setdiff1d(np.arange(len(plan.sites)), group))
            technologies = [plan.sites[member].technology for member in group]
            power_kva = (plan.output_kw + 1j * plan.reactive_kvar)[:, group].sum(axis=1)
            for bus in self._promising_buses(others, technologies, power_kva, clock, near=site.bus):
                sites = list(plan.sites)
                for member, technology in zip(group, technologies, strict=True):
                    sites[member] = self._sites[technology][bus]
                yield replace(plan, sites=tuple(sites))

    def _removals(self, site: Site) -> Iterator[Plan]:
        plan = self.best.plan
        if site in plan.sites and (site.fixed_capital or site.technology.min_size_kw):
            yield plan.only(np.flatnonzero([other != site for other in plan.sites]))

    def _trial_power(self, technology: Technology) -> Complexes:
        problem = self.problem
        size_kw = min(TRIAL_SIZE * problem.peak_load_kw, max(site.max_size_kw for site in problem.sites_of(technology)))
        if technology.is_capacitor:
            return np.full(len(problem.periods), 1j * size_kw)
        share = problem.availability(technology)
        if technology.is_storage:
            share = share * (problem.net_load_kw >= np.median(problem.net_load_kw))
        return size_kw * share + 0j

    def _promising_buses(
        self,
        others: Plan,
        technologies: Sequence[Technology],
        power_kva: Complexes,
        clock: Clock,
        near: int | None = None,
    ) -> list[int]:
        """Where to inject `power_kva` beside the other devices: the cheapest buses, and those best for the limits."""
        problem = self.problem
        buses = self._free_buses(others, technologies, near)
        power = np.column_stack([others.output_kw + 1j * others.reactive_kvar, power_kva])
        costs, excesses, rooms_kw = np.zeros((3, len(buses)))
        is_tried = np.zeros(len(buses), dtype=bool)
        for place in _spread_order(len(buses)):
            if is_tried.any() and clock.expired:
                break
            sites = [self._sites[technology][buses[place]] for technology in technologies]
            operation = flows.run_flows(problem, np.append(others.buses, buses[place]), power, roughly=True)
            fixed_cost = sum(site.fixed_capital * problem.recovery_factor(site.technology) for site in sites)
            costs[place] = problem.exchange_cost(operation.source_kw) + fixed_cost
            excesses[place] = flows.excess(problem, operation).sum()
            rooms_kw[place] = sum(site.max_size_kw for site in sites)
            is_tried[place] = True
        tried = np.flatnonzero(is_tried)
        chosen = _shortlist(costs[tried], excesses[tried], rooms_kw[tried], float(np.abs(power_kva).max()))
        return [buses[place] for place in tried[chosen]]

    def _free_buses(self, others: Plan, technologies: Sequence[Technology], near: int | None) -> list[int]:
        taken = {site.bus for site in others.sites if site.technology in technologies}
        buses = [
            bus
            for bus in self._sites[technologies[0]]
            if bus not in taken and all(bus in self._sites[technology] for technology in technologies)
        ]
        if len(buses) > MOST_BUSES_TRIED:
            half = MOST_BUSES_TRIED // 2
            centre = buses.index(near) if near is not None else 0
            nearby = buses[max(centre - half // 2, 0) : centre + half // 2]
            buses = list(dict.fromkeys([*nearby, *buses[:: math.ceil(len(buses) / half)]]))
        return [bus for bus in buses if bus != near]


def _spread_order(count: int) -> Indices:
    """The numbers below `count`, in an order whose every beginning is spread evenly over them."""
    return np.argsort(np.arange(count) * GOLDEN_RATIO % 1)


def _shortlist(costs: Floats, excesses: Floats, rooms_kw: Floats, power_kw: float) -> list[int]:
    """Of the buses that were tried, each with the greatest size that it has room for."""
    costs = np.nan_to_num(costs, nan=np.inf)
    best_for_limits = np.lexsort((costs, excesses))[:SHORTLIST]
    cheapest = np.argsort(costs)[:SHORTLIST]
    # A site that is too small for this power may look better than it is.
    cheapest_with_room = np.lexsort((costs, -np.minimum(rooms_kw, power_kw)))[:1]
    roomiest = np.lexsort((costs, -rooms_kw))[:1]
    return list(dict.fromkeys([*best_for_limits, *cheapest, *cheapest_with_room, *roomiest]))


def _with_unit(plan: Plan, site: Site, power_kva: Complexes) -> Plan:
    return Plan(
        sites=(*plan.sites, site),
        sizes_kw=np.append(plan.sizes_kw, np.abs(power_kva).max()),
        output_kw=np.column_stack([plan.output_kw, power_kva.real]),
        reactive_kvar=np.column_stack([plan.reactive_kvar, power_kva.imag]),
        stored_kwh=np.column_stack([plan.stored_kwh, np.zeros(len(power_kva))]),
    )
