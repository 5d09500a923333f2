"""Linear constraints on the injections and the source's power that every plan within the limits meets."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.flow.flows import BalancedFlows
from networks.model import LIMIT_TOLERANCE, Batch
from planner.optimisation.branch_flow.network import demand_by_period
from planner.optimisation.branch_flow.planes import FeederPlanes, Identity, States
from planner.optimisation.matrix import Term
from planner.studies.invest.problem.definition import Problem, Site
from planner.studies.invest.problem.portfolio import Portfolio, SourceRange
from planner.studies.invest.proof.coverage import feeder_of, power_flow_of

HALVINGS = 12
# A cut with a larger coefficient would say nothing, and would trouble the solver.
LARGEST_COEFFICIENT = 1e5
# As a multiple of the per-unit base, for where nothing else limits the source's power.
LARGEST_SOURCE = 1e6


class Cuts(NamedTuple):
    """In period `rows[k]`: per_source[k] source + sum over buses of Re(conj(price[k]) injection) >= floor_kw[k]."""

    rows: Indices
    per_source: Floats
    price: Complexes
    floor_kw: Floats

    @classmethod
    def joined(cls, parts: Sequence["Cuts"]) -> "Cuts":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def only(self, chosen: Flags) -> "Cuts":
        return Cuts(self.rows[chosen], self.per_source[chosen], self.price[chosen], self.floor_kw[chosen])

    def slack_kw(self, source_kw: Floats, power_by_bus: Complexes) -> Floats:
        injected = (self.price.conj() * power_by_bus[self.rows]).real.sum(axis=1)
        return self.per_source * source_kw[self.rows] + injected - self.floor_kw

    def add_to(self, portfolio: Portfolio) -> None:
        price = self.price[:, [site.bus for site in portfolio.sites]]
        terms = portfolio.source_terms(self.rows, self.per_source)
        terms += portfolio.injection_terms(self.rows, price.real, price.imag)
        portfolio.programme.constrain("cuts", terms, low=self.floor_kw)


class Touch(NamedTuple):
    """Cuts at a point, and the source's power there. That is None if the point breaks a limit."""

    cuts: Cuts
    source_kw: Floats | None


class CutMaker:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._feeder = feeder_of(problem)
        self._planes = FeederPlanes(self._feeder)
        self._demand = demand_by_period(self._feeder, problem.periods).T
        self._demand_below = np.abs(self._sum_below(self._demand))
        self._greatest_currents = self._planes.greatest_currents(self._demand_below + self._reach(problem.sites))

    def by_bus(self, buses: Indices, power_kva: Complexes) -> Complexes:
        added = np.zeros((len(power_kva), len(self._feeder.bus)), dtype=complex)
        np.add.at(added.T, buses, power_kva.T)
        return added

    def states_at(self, power_by_bus: Complexes) -> tuple[States, bool]:
        """Each period's AC state, and whether all had one. Where one has none, less power is injected."""
        problem, feeder = self._problem, self._feeder
        buses = np.flatnonzero(power_by_bus.any(axis=0))
        power = power_by_bus / problem.base_kva
        rows = np.arange(len(power))
        all_solved = True
        for _ in range(HALVINGS):
            batch = Batch(problem.periods, rows, np.tile(buses, (len(rows), 1)), power[:, buses])
            voltage = BalancedFlows.in_one_batch(power_flow_of(problem), batch).voltage
            failed = np.isnan(voltage[:, 0])
            if not failed.any():
                break
            all_solved = False
            power[failed] /= 2
        voltage = np.nan_to_num(voltage[:, feeder.bus].T, nan=1.0)
        return self._planes.states(voltage, self._demand - power[:, feeder.bus].T), all_solved

    def touch(self, power_by_bus: Complexes) -> Touch:
        """In each period, a cut for the source's power, and one for the worst broken limit of each kind."""
        planes, problem = self._planes, self._problem
        states, is_within = self.states_at(power_by_bus)
        periods = np.arange(len(power_by_bus))
        source = planes.identity(planes.source_function(len(periods)), states, self._demand)
        parts = [self._cuts(periods, np.ones(len(periods)), source, states)]
        for kind, margins in enumerate(planes.margins(states)):
            rows = np.flatnonzero(margins.max(axis=0, initial=0) > LIMIT_TOLERANCE)
            if len(rows):
                is_within = False
                function = planes.limit_function(kind, margins[:, rows].argmax(axis=0), states.only(rows))
                limit = planes.identity(function, states.only(rows), self._demand[:, rows])
                parts.append(self._limit_cuts(rows, limit, source, states))
        source_kw = states.power.real[self._feeder.parent < 0].sum(axis=0) * problem.base_kva
        return Touch(Cuts.joined(parts), source_kw if is_within else None)

    def source_range(self, sites: Sequence[Site]) -> SourceRange:
        """Losses are at least zero, and at most those of the greatest currents."""
        problem = self._problem
        output_kw = sum(site.max_size_kw * problem.availability(site.technology) for site in sites)
        charge_kw = sum(site.max_size_kw for site in sites if site.technology.is_storage)
        low_kw, high_kw = self._lossless_source()
        currents = self._planes.greatest_currents(self._demand_below + self._reach(sites))
        high_kw = high_kw + charge_kw + self._feeder.impedance.real @ currents * problem.base_kva
        return SourceRange(low_kw - output_kw, np.minimum(high_kw, LARGEST_SOURCE * problem.base_kva))

    def cap_losses(self, portfolio: Portfolio) -> None:
        """Where a price is negative or exports are limited, a relaxation gains by inventing losses. This caps them.

        The greatest loss is convex in the devices' whole apparent power, so it lies below its chord.
        """
        problem, sites = self._problem, portfolio.sites
        reach = self._reach(sites)
        least, most = (
            self._feeder.impedance.real @ self._planes.greatest_currents(drawn, within_limits=False)
            for drawn in (self._demand_below, self._demand_below + np.where(reach > 0, reach.max(axis=0), 0))
        )
        with np.errstate(invalid="ignore"):
            slope = (most - least) / np.maximum(reach.max(axis=0), 1e-12)
        is_tempted = (portfolio.negative_price < 0) | (problem.export_limit_kw is not None)
        rows = np.flatnonzero(is_tempted & (slope < LARGEST_COEFFICIENT))
        kva_per_kw = portfolio.by_site(lambda site: np.hypot(1, site.technology.kvar_per_kw))
        rise = slope[rows, None] * kva_per_kw
        terms: list[Term] = [
            *portfolio.source_terms(rows),
            (1 - rise, portfolio.output[rows]),
            (-1 - rise, portfolio.charge[rows]),
            (-rise * portfolio.is_capacitor, portfolio.reactive[rows]),
        ]
        _, lossless_kw = self._lossless_source()
        portfolio.programme.constrain("greatest_loss", terms, high=(lossless_kw + least * problem.base_kva)[rows])

    def _lossless_source(self) -> SourceRange:
        limits, conductance = self._planes.limits, self._feeder.shunt.real
        drawn = np.array([conductance * limits.low, conductance * limits.high])
        demand = self._demand.real.sum(axis=0)
        base_kva = self._problem.base_kva
        return SourceRange(base_kva * (demand + drawn.min(axis=0).sum()), base_kva * (demand + drawn.max(axis=0).sum()))

    def _reach(self, sites: Sequence[Site]) -> Floats:
        """By position and period, the most apparent power that the devices at and below it can exchange."""
        problem, feeder = self._problem, self._feeder
        reach = np.zeros(self._demand.shape)
        for technology in dict.fromkeys(site.technology for site in sites):
            own = [site for site in sites if site.technology is technology]
            sizes = np.zeros(len(feeder.bus))
            sizes[feeder.position[[site.bus for site in own]]] = [site.max_size_kw / problem.base_kva for site in own]
            below = np.minimum(self._sum_below(sizes), (technology.max_units or len(own)) * sizes.max())
            share = problem.availability(technology) * np.hypot(1, technology.kvar_per_kw)
            if technology.is_capacitor:
                share = share + feeder.grid.v_max.max() ** 2
            reach += np.outer(below, share)
        # With several sources, each source's row holds the whole, as `cap_losses` needs.
        is_source = feeder.parent < 0
        reach[is_source] = reach[is_source].sum(axis=0)
        return reach

    def _sum_below(self, values: np.ndarray) -> np.ndarray:
        sums, parents = values.copy(), self._feeder.parent
        for link in np.flatnonzero(parents >= 0)[::-1]:
            sums[parents[link]] += sums[link]
        return sums

    def _limit_cuts(self, rows: Indices, limit: Identity, source: Identity, states: States) -> Cuts:
        """An upper voltage limit has negative weights. Adding enough of the source's identity lifts them to zero."""
        weight = source.weight[:, rows]
        is_lifted = (limit.weight < 0) & (weight > 0)
        share = np.divide(-limit.weight, weight, out=np.zeros_like(weight), where=is_lifted).max(axis=0) * (1 + 1e-9)
        mixed = Identity(*(own + share * other[..., rows] for own, other in zip(limit, source, strict=True)))
        return self._cuts(rows, share, mixed, states)

    def _cuts(self, rows: Indices, per_source: Floats, identity: Identity, states: States) -> Cuts:
        """A weight that is still negative is charged at the most that its term could be."""
        ratio = np.abs(states.power / states.v_squared)[:, rows]
        farthest = (self._greatest_currents[:, rows] ** 0.5 + ratio * self._planes.limits.high[:, None] ** 0.5) ** 2
        shortfall = np.where(identity.weight < 0, identity.weight * np.minimum(farthest, 1e30), 0).sum(axis=0)
        floor = identity.constant + shortfall
        price = identity.price[self._feeder.position].T
        largest = np.maximum(np.abs(price).max(axis=1), np.maximum(np.abs(floor), per_source))
        return Cuts(rows, per_source, price, floor * self._problem.base_kva).only(largest < LARGEST_COEFFICIENT)
