"""The most that currents, losses and the source's power can be.

A relaxation may invent losses, and gains by that where a price is negative. These ceilings hold it back. All come from
one fact: a bus draws a current of at most its apparent power over its lowest voltage. Arrays are per unit, with a row
for each position in the feeder and a column for each period.
"""

from collections.abc import Sequence

import numpy as np

from networks.arrays import Floats, Indices
from networks.grid import PV
from planner.optimisation.branch_flow.network import demand_by_period, voltage_limits
from planner.optimisation.coverage import feeder_of
from planner.optimisation.matrix import Term
from planner.studies.invest.problem.definition import Problem, Site
from planner.studies.invest.problem.portfolio import Portfolio, SourceRange

# A row with a larger coefficient would say nothing, and would trouble the solver.
LARGEST_COEFFICIENT = 1e5


class Ceilings:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._feeder = feeder = feeder_of(problem)
        limits = voltage_limits(feeder)
        self._lowest_pu, self._highest_pu = limits.low**0.5, limits.high**0.5
        demand = demand_by_period(feeder, problem.periods).T
        # The current that each bus draws as it stands. That of a generator which holds a voltage has no ceiling.
        self._drawn = np.abs(demand) / self._lowest_pu[:, None] + (np.abs(feeder.shunt) * self._highest_pu)[:, None]
        self._drawn[feeder.grid.kind[feeder.bus] == PV] = np.inf
        self._drawn_below = self._sum_below(self._drawn)
        in_shunts = np.array([feeder.shunt.real * limits.low, feeder.shunt.real * limits.high])
        self._least_lossless = demand.real.sum(axis=0) + in_shunts.min(axis=0).sum()
        self._most_lossless = demand.real.sum(axis=0) + in_shunts.max(axis=0).sum()

    def relaxed_portfolio(self, sites: Sequence[Site]) -> Portfolio:
        """With what holds for every plan within the limits, short of the power flow itself."""
        portfolio = Portfolio(self._problem, sites, self._source_range(sites))
        portfolio.meter_the_source()
        grid, buses = self._feeder.grid, [site.bus for site in sites]
        portfolio.hold_capacitors(grid.v_min[buses] ** 2, grid.v_max[buses] ** 2)
        self._cap_exports(portfolio)
        if not self._feeder.holds_voltage:
            rows = np.flatnonzero((portfolio.negative_price < 0) | (self._problem.export_limit_kw is not None))
            self._cap_losses(portfolio, rows)
            self._cap_source_current(portfolio, rows)
        return portfolio

    def currents(self, sites: Sequence[Site]) -> Floats:
        """In each link. The voltages at its ends limit its current too."""
        feeder = self._feeder
        with np.errstate(divide="ignore"):
            by_voltage = (self._highest_pu + self._highest_pu[feeder.parent]) / np.abs(feeder.impedance)
        currents = np.minimum(self._drawn_below + self._reach(sites), by_voltage[:, None])
        return np.where((feeder.impedance != 0)[:, None], currents, 0)  # that of a switch never matters

    def _source_range(self, sites: Sequence[Site]) -> SourceRange:
        problem = self._problem
        output_kw = sum(site.max_size_kw * problem.availability(site.technology) for site in sites)
        charge_kw = sum(site.max_size_kw for site in sites if site.technology.is_storage)
        most_loss = self._feeder.impedance.real @ self.currents(sites) ** 2
        return SourceRange(
            low_kw=self._least_lossless * problem.base_kva - output_kw,
            high_kw=(self._most_lossless + most_loss) * problem.base_kva + charge_kw,
        )

    def _cap_exports(self, portfolio: Portfolio) -> None:
        """Where it would pay to export what is imported, no more is exported than is produced."""
        problem = self._problem
        rows = np.flatnonzero(problem.export_price > problem.import_price)
        surplus_kw = np.maximum(-self._least_lossless[rows], 0) * problem.base_kva
        terms: list[Term] = [(1, portfolio.exports[rows]), (-1, portfolio.output[rows])]
        portfolio.programme.constrain("export_ceiling", terms, high=surplus_kw)

    def _cap_losses(self, portfolio: Portfolio, rows: Indices) -> None:
        """A link's loss is convex in the current that the devices below it draw, so it lies below its chord."""
        feeder = self._feeder
        resistance, drawn = feeder.impedance.real, self._drawn_below[:, rows]
        per_current = resistance[:, None] * (2 * drawn + self._reach(portfolio.sites)[:, rows])
        for link in np.flatnonzero(feeder.parent >= 0):  # to add up along each path from the source
            per_current[link] += per_current[feeder.parent[link]]
        positions = self._positions(portfolio.sites)
        per_kva = per_current[positions].T / self._lowest_pu[positions]
        ceiling = self._most_lossless[rows] + resistance @ drawn**2
        self._cap_source(portfolio, rows, ceiling, per_kva, per_kw=-1)

    def _cap_source_current(self, portfolio: Portfolio, rows: Indices) -> None:
        """The source supplies at most its voltage times all the currents that are drawn."""
        source_pu, positions = np.abs(self._feeder.source_voltage), self._positions(portfolio.sites)
        per_kva = np.tile((source_pu / self._lowest_pu)[positions], (len(rows), 1))
        self._cap_source(portfolio, rows, source_pu @ self._drawn[:, rows], per_kva, per_kw=0)

    def _cap_source(self, portfolio: Portfolio, rows: Indices, ceiling: Floats, per_kva: Floats, per_kw: float) -> None:
        """The source's power is at most the ceiling, plus so much for each device's apparent and active power."""
        is_useful = np.maximum(per_kva.max(axis=1, initial=0), ceiling) < LARGEST_COEFFICIENT
        rows = rows[is_useful]
        rise = per_kva[is_useful] * portfolio.by_site(lambda site: np.hypot(1, site.technology.kvar_per_kw))
        terms: list[Term] = [
            *portfolio.source_terms(rows),
            (-per_kw - rise, portfolio.output[rows]),
            (per_kw - rise, portfolio.charge[rows]),
            (np.where(portfolio.is_capacitor, -rise, 0.0), portfolio.reactive[rows]),
        ]
        portfolio.programme.constrain("source_ceiling", terms, high=ceiling[is_useful] * self._problem.base_kva)

    def _reach(self, sites: Sequence[Site]) -> Floats:
        """The most current that the devices at and below each position can draw."""
        problem = self._problem
        reach = np.zeros(self._drawn.shape)
        for technology in dict.fromkeys(site.technology for site in sites):
            own = [site for site in sites if site.technology is technology]
            currents = np.zeros(len(reach))
            currents[self._positions(own)] = [site.max_size_kw / problem.base_kva for site in own]
            currents /= self._lowest_pu
            below = np.minimum(self._sum_below(currents), (technology.max_units or len(own)) * currents.max())
            share = problem.availability(technology) * np.hypot(1, technology.kvar_per_kw)
            if technology.is_capacitor:
                share = share + self._feeder.grid.v_max.max() ** 2
            reach += np.outer(below, share)
        return reach

    def _positions(self, sites: Sequence[Site]) -> Indices:
        return self._feeder.position[[site.bus for site in sites]]

    def _sum_below(self, values: Floats) -> Floats:
        sums, parents = values.copy(), self._feeder.parent
        for link in np.flatnonzero(parents >= 0)[::-1]:
            sums[parents[link]] += sums[link]
        return sums
