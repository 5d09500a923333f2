"""Many flows at once, and the independent check that each really solves the network's nodal equations."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.errors import ConvergenceError
from networks.flow.collapse import DEEP_SAG_PU
from networks.flow.solve import PowerFlow
from networks.grid import PQ, PV, SLACK
from networks.profiles.periods import Periods

# Voltages held at once. This many keep the arrays in the processor's cache.
CHUNK_VOLTAGES = 30_000
MISMATCH_PU, ROUNDING = 1e-8, 1e-13


@dataclass(frozen=True, eq=False)
class States:
    """A row for each flow. In row k the network is as in period `rows[k]`, with `power[k]` added at `sites[k]`."""

    power_flow: PowerFlow
    periods: Periods
    rows: Indices
    sites: Indices
    power: Complexes

    def chunks(self) -> Iterator["States"]:
        size = max(CHUNK_VOLTAGES // len(self.power_flow.grid.buses), 32)
        for part in (slice(first, first + size) for first in range(0, len(self.rows), size)):
            yield States(self.power_flow, self.periods, self.rows[part], self.sites[part], self.power[part])

    @cached_property
    def voltage(self) -> Complexes:
        """NaN in a row that has no solution."""
        power_flow, change = self.power_flow, self.periods.change
        voltage = power_flow.batch.solve(self.sites, self.power, change(self.rows)).voltage
        # Near collapse a sweep gives up before Newton-Raphson does.
        if power_flow.can_sweep and len(failed := np.flatnonzero(np.isnan(voltage[:, 0]))):
            voltage[failed] = power_flow.batch_newton.solve(
                self.sites[failed], self.power[failed], change(self.rows[failed])
            ).voltage
        return voltage

    @cached_property
    def added(self) -> Complexes:
        added = np.zeros((len(self.rows), len(self.power_flow.grid.buses)), dtype=complex)
        np.add.at(added, (np.arange(len(added))[:, None], self.sites), self.power)
        return added

    @cached_property
    def specified(self) -> Complexes:
        grid, (factors, injections) = self.power_flow.grid, self.periods.change(self.rows)
        return grid.generation - grid.load + factors @ injections + self.added

    @cached_property
    def injection(self) -> Complexes:
        return self.power_flow.nodal.bus_injection(self.voltage, self.specified)

    @cached_property
    def branch_powers(self) -> tuple[Complexes, Complexes]:
        with np.errstate(invalid="ignore"):
            has_switches = self.power_flow.grid.is_switch.any()
            return self.power_flow.nodal.branch_powers(self.voltage, self.injection if has_switches else self.voltage)

    @cached_property
    def loading(self) -> Floats:
        if not self.power_flow.grid.is_rated.any():
            return np.zeros((len(self.rows), len(self.power_flow.grid.branches)))
        return self.power_flow.nodal.loading(self.voltage, *self.branch_powers)

    @cached_property
    def supplied(self) -> Complexes:
        """By node: what the voltages drive into the network, beyond what is specified."""
        nodal = self.power_flow.nodal
        voltage = np.empty((nodal.size, len(self.rows)), dtype=complex)
        voltage[nodal.node] = self.voltage.T
        return (voltage * (nodal.admittance @ voltage).conj() - nodal.gather(self.specified.T)).T

    @property
    def source_power(self) -> Floats:
        """A column for each source."""
        return self.supplied.real[:, self.power_flow.nodal.kind == SLACK]

    def are_solutions(self) -> Flags:
        """By the admittance matrix alone, whichever solver gave the voltages."""
        nodal, grid, supplied = self.power_flow.nodal, self.power_flow.grid, self.supplied
        largest = np.abs(self.power).max(axis=1, initial=1.0)[:, None]
        tolerance = MISMATCH_PU * largest + ROUNDING * abs(nodal.admittance).sum(axis=1)
        balanced = (np.abs(supplied.real) <= tolerance) | (nodal.kind == SLACK)
        balanced &= (np.abs(supplied.imag) <= tolerance) | (nodal.kind != PQ)
        buses = np.flatnonzero(grid.kind != PQ)
        nodes = nodal.node[buses]
        held = np.abs(np.abs(self.voltage[:, buses]) - nodal.v_set[nodes]) <= MISMATCH_PU
        if self.power_flow.q_limits:
            room = np.minimum(supplied.imag - nodal.q_min, nodal.q_max - supplied.imag)[:, nodes]
            limited = (np.abs(room) <= tolerance[:, nodes]) | (held & (room > 0))
            held = np.where(nodal.kind[nodes] == PV, limited, held)
        return balanced.all(axis=1) & held.all(axis=1)

    def verified(self, method: str = "auto") -> "States":
        """Any row that is not a sound solution is solved on its own. Raises ConvergenceError, naming the period."""
        may_be_collapsed = np.abs(self.voltage).min(axis=1) < DEEP_SAG_PU
        for row in np.flatnonzero(~self.are_solutions() | may_be_collapsed | (method not in ("auto", "sweep"))):
            period = self.rows[row]
            grid = self.periods.grid_at(self.power_flow.grid, self.periods.factors[period])
            try:
                solver = PowerFlow(grid, q_limits=self.power_flow.q_limits)
                self.voltage[row] = solver.solve(self.added[row], method).voltage
            except ConvergenceError as error:
                raise ConvergenceError(f"at {self.periods.labels[period]}, {error}", error.load_fraction) from error
            vars(self).pop("supplied", None)
        return self
