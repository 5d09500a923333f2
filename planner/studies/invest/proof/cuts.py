"""Linear constraints on the injections and the source's power that every plan within the limits meets."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.flow.flows import BalancedFlows
from networks.model import LIMIT_TOLERANCE, Batch
from planner.optimisation.branch_flow.network import demand_by_period
from planner.optimisation.branch_flow.planes import FeederPlanes, Identity, States
from planner.optimisation.coverage import feeder_of, power_flow_of
from planner.studies.invest.problem.definition import Problem
from planner.studies.invest.problem.portfolio import Portfolio
from planner.studies.invest.proof.ceilings import Ceilings

HALVINGS = 12
# A cut with a larger coefficient would say nothing, and would trouble the solver.
LARGEST_COEFFICIENT = 1e5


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
        self.ceilings = Ceilings(problem)
        self._greatest_currents = self.ceilings.currents(problem.sites)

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
        farthest = (self._greatest_currents[:, rows] + ratio * self._planes.limits.high[:, None] ** 0.5) ** 2
        shortfall = np.where(identity.weight < 0, identity.weight * farthest, 0).sum(axis=0)
        floor = identity.constant + shortfall
        price = identity.price[self._feeder.position].T
        largest = np.maximum(np.abs(price).max(axis=1), np.maximum(np.abs(floor), per_source))
        return Cuts(rows, per_source, price, floor * self._problem.base_kva).only(largest < LARGEST_COEFFICIENT)
