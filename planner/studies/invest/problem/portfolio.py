"""The linear part of the problem: what is built, how it runs, and what is bought and sold.

Every method starts from this programme, and adds its own account of the network. That must tie the source's power,
`imports - exports`, to what the devices inject.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from networks.arrays import Flags, Floats, Indices
from planner.optimisation.matrix import ABSENT, MatrixProgramme, Solution, Term
from planner.studies.invest.problem.definition import Plan, Problem, Site

# As a share of the peak load: a smaller power or size is a rounding residue.
NEGLIGIBLE = 1e-8


class SourceRange(NamedTuple):
    """In each period, the least and the most that the source can supply."""

    low_kw: Floats
    high_kw: Floats


class Portfolio:
    """Variables are arrays of columns, by site or by period and site. None is a whole number until a method says so.

    A negative price rewards losses, which a relaxation would invent. So the part of each price that is below zero is
    put on a variable of its own, `metered`, which also bears the export limit.
    """

    def __init__(self, problem: Problem, sites: Sequence[Site], source_range: SourceRange) -> None:
        self.problem = problem
        self.sites = tuple(sites)
        self.source_range = source_range
        self.programme = MatrixProgramme()
        self.is_storage = self.by_site(lambda site: site.technology.is_storage).astype(bool)
        self.is_capacitor = self.by_site(lambda site: site.technology.is_capacitor).astype(bool)
        self.max_size_kw = self.by_site(lambda site: site.max_size_kw)
        self._shape = (len(problem.periods), len(self.sites))
        self._add_sizes()
        self._add_budget()
        self._add_output()
        self._add_energy_balance()
        self._add_reactive_power()
        self._add_exchange()
        self._add_opposites()

    def by_site(self, value_of: Callable[[Site], float]) -> Floats:
        return np.array([value_of(site) for site in self.sites], dtype=float)

    def injection_terms(self, rows: Indices, per_kw: Floats, per_kvar: Floats) -> list[Term]:
        """A linear function of what the sites inject in the periods `rows`."""
        return [(per_kw, self.output[rows]), (-per_kw, self.charge[rows]), (per_kvar, self.reactive[rows])]

    def source_terms(self, rows: Indices, factor: Floats | float = 1.0) -> list[Term]:
        return [(factor, self.imports[rows]), (-factor, self.exports[rows])]

    def limit_units(self, members: Indices, most: int) -> None:
        self.programme.constrain("unit_limit", [(1, self.build[None, members])], high=most)

    def meter_the_source(self) -> None:
        """For a relaxation, in which the source's power is the metered power."""
        rows = np.arange(len(self.metered))
        self.programme.constrain("metering", [*self.source_terms(rows), (-1, self.metered)], low=0, high=0)
        low_kw, high_kw = self.source_range
        if self.problem.export_limit_kw is not None:
            low_kw = np.maximum(low_kw, -self.problem.export_limit_kw)
        self.programme.set_bounds(self.imports, 0, np.maximum(high_kw, 0))
        self.programme.set_bounds(self.exports, 0, np.maximum(-low_kw, 0))

    def hold_capacitors(self, low_squared: ArrayLike, high_squared: ArrayLike) -> Indices:
        """A capacitor injects its size times the squared voltage, which is given by period and site."""
        where = np.broadcast_to(self.is_capacitor, self._shape)
        at_least = self._each_period("capacitor_low", where, [(-1, self.reactive), (low_squared, self.size)])
        at_most = self._each_period(
            "capacitor_high", where, [(1, self.reactive), (np.negative(high_squared), self.size)]
        )
        return np.concatenate([at_least, at_most])

    def clashes(self, solution: Solution) -> Flags:
        """The pairs of opposites that the solution uses both at once."""
        overlap_kw = np.minimum(solution.of(self.forward), solution.of(self.backward))
        return overlap_kw > NEGLIGIBLE * self.problem.peak_load_kw

    def separate(self, pairs: Flags) -> Indices:
        """Add a variable for each of these pairs that lets only one side run: 1 for the forward side."""
        programme = self.programme
        direction = programme.variables("direction", int(pairs.sum()), high=1)
        most_forward_kw, most_backward_kw = self._most_forward_kw[pairs], self._most_backward_kw[pairs]
        programme.constrain("one_way", [(1, self.forward[pairs]), (-most_forward_kw, direction)], high=0)
        programme.constrain(
            "one_way", [(1, self.backward[pairs]), (most_backward_kw, direction)], high=most_backward_kw
        )
        return direction

    def plan(self, solution: Solution) -> Plan:
        """With every site, even those of no size."""
        sizes_kw = np.clip(solution.of(self.size), 0, self.max_size_kw)
        return Plan(
            sites=self.sites,
            sizes_kw=np.where(sizes_kw > NEGLIGIBLE * self.problem.peak_load_kw, sizes_kw, 0.0),
            output_kw=solution.of(self.output) - solution.of(self.charge),
            reactive_kvar=solution.of(self.reactive),
            stored_kwh=solution.of(self.stored),
        )

    def _add_sizes(self) -> None:
        programme, count = self.programme, len(self.sites)
        recovery = self.by_site(lambda site: self.problem.recovery_factor(site.technology))
        self._fixed_capital = self.by_site(lambda site: site.fixed_capital)
        self._capital_per_kw = self.by_site(lambda site: site.technology.capital_per_kw)
        upkeep = self.by_site(lambda site: site.technology.upkeep_per_kw)
        self.build = programme.variables("build", count, high=1, cost=recovery * self._fixed_capital)
        self.size = programme.variables(
            "size_kw", count, high=self.max_size_kw, cost=recovery * self._capital_per_kw + upkeep
        )
        programme.constrain("size_needs_site", [(1, self.size), (-self.max_size_kw, self.build)], high=0)

        min_size_kw = self.by_site(lambda site: site.technology.min_size_kw)
        some = min_size_kw > 0
        programme.constrain("least_size", [(1, self.size[some]), (-min_size_kw[some], self.build[some])], low=0)

        step_kw = self.by_site(lambda site: site.technology.step_kw)
        some = step_kw > 0
        self.steps = programme.variables("steps", count, where=some)
        programme.constrain("whole_steps", [(1, self.size[some]), (-step_kw[some], self.steps[some])], low=0, high=0)

    def _add_budget(self) -> None:
        if self.problem.budget is not None:
            capital = [(self._capital_per_kw, self.size[None, :]), (self._fixed_capital, self.build[None, :])]
            self.programme.constrain("budget", capital, high=self.problem.budget)

    def _add_output(self) -> None:
        """Output may be curtailed. Storage shares its rating between charging and discharging."""
        problem = self.problem
        available = np.array([problem.availability(site.technology) for site in self.sites])
        available = available.reshape(self._shape[::-1]).T
        fuel = np.outer(problem.periods.hours, self.by_site(lambda site: site.technology.fuel_per_kwh))
        self.output = self.programme.variables("output_kw", self._shape, cost=fuel, where=available > 0)
        self.charge = self.programme.variables("charge_kw", self._shape, where=self.is_storage)
        self._each_period("rating", available > 0, [(1, self.output), (1, self.charge), (-available, self.size)])

    def _add_energy_balance(self) -> None:
        """Each block ends as it began."""
        chronology = self.problem.chronology
        self.stored = self.programme.variables("stored_kwh", self._shape, where=self.is_storage)
        where = self.stored != ABSENT
        storage_hours = self.by_site(lambda site: site.technology.storage_hours)
        self._each_period("energy_rating", where, [(1, self.stored), (-storage_hours, self.size)])

        before = np.concatenate([np.roll(block, 1) for block in chronology.blocks])
        one_way = self.by_site(lambda site: math.sqrt(site.technology.round_trip_efficiency))
        durations_h = chronology.durations_h[:, None]
        terms: list[Term] = [
            (1, self.stored),
            (-1, self.stored[before]),
            (-durations_h * one_way, self.charge),
            (durations_h / one_way, self.output),
        ]
        self._each_period("energy_balance", where, terms, low=0)

    def _add_reactive_power(self) -> None:
        ratio = self.by_site(lambda site: site.technology.kvar_per_kw)
        is_inverter = (ratio > 0) & (self.output != ABSENT)
        self.reactive = self.programme.variables(
            "reactive_kvar", self._shape, low=-math.inf, where=is_inverter | self.is_capacitor
        )
        for sign in (1, -1):
            terms: list[Term] = [(sign, self.reactive), (-ratio, self.output), (-ratio, self.charge)]
            self._each_period("power_factor", is_inverter, terms)

    def _add_exchange(self) -> None:
        problem, programme = self.problem, self.programme
        hours, count = problem.periods.hours, len(problem.periods)
        self.negative_price = np.minimum(np.minimum(problem.import_price, problem.export_price), 0)
        self.imports = programme.variables(
            "import_kw", count, cost=hours * (problem.import_price - self.negative_price)
        )
        self.exports = programme.variables(
            "export_kw",
            count,
            high=np.maximum(-self.source_range.low_kw, 0),
            cost=-hours * (problem.export_price - self.negative_price),
        )
        self.metered = programme.variables("metered_kw", count, low=-math.inf, cost=hours * self.negative_price)
        self.peak = programme.variables("peak_kw", 1, cost=problem.demand_charge_per_kw)
        if problem.demand_charge_per_kw:
            programme.constrain("peak_import", [(1, self.imports), (-1, np.repeat(self.peak, count))], high=0)

    def _add_opposites(self) -> None:
        """Discharging and charging exclude each other. So do importing and exporting, where both at once would pay."""
        is_stored = self.stored != ABSENT
        rating_kw = np.broadcast_to(self.max_size_kw, self._shape)[is_stored]
        pays = self.problem.export_price > self.problem.import_price
        low_kw, high_kw = self.source_range
        self.forward = np.concatenate([self.output[is_stored], self.imports[pays]])
        self.backward = np.concatenate([self.charge[is_stored], self.exports[pays]])
        self.is_exchange = np.arange(len(self.forward)) >= len(rating_kw)
        self._most_forward_kw = np.concatenate([rating_kw, np.maximum(high_kw[pays], 0)])
        self._most_backward_kw = np.concatenate([rating_kw, np.maximum(-low_kw[pays], 0)])

    def _each_period(self, name: str, where: Flags, terms: list[Term], low: float = -math.inf) -> Indices:
        """A row for each period and site in `where`, whose sum is at most zero."""
        picked: list[Term] = [
            (np.broadcast_to(factors, self._shape)[where], np.broadcast_to(columns, self._shape)[where])
            for factors, columns in terms
        ]
        return self.programme.constrain(name, picked, low=low, high=0)


def rough_source_range(problem: Problem, sites: Sequence[Site]) -> SourceRange:
    """Wide enough for any sensible plan, but not proven."""
    reach_kw = 2 * (sum(site.max_size_kw for site in sites) + problem.peak_load_kw + np.abs(problem.net_load_kw))
    return SourceRange(-reach_kw, reach_kw)
