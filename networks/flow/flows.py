"""Many flows of a balanced network, and the independent check that each really solves its nodal equations."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from networks.arrays import Complexes, Flags, Floats
from networks.errors import ConvergenceError
from networks.flow.collapse import DEEP_SAG_PU
from networks.flow.operating_point import BalancedPoint
from networks.flow.solve import PowerFlow
from networks.flow.stability import printed_index
from networks.grid import PQ, PV, SLACK
from networks.model import LIMIT_TOLERANCE, Batch

MISMATCH_PU = 1e-8
ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class BalancedFlows:
    """`voltage` is by row and bus, with NaN in a row that has no solution."""

    power_flow: PowerFlow
    batch: Batch
    voltage: Complexes
    operating_point: BalancedPoint | None = None

    @classmethod
    def in_one_batch(cls, power_flow: PowerFlow, batch: Batch) -> "BalancedFlows":
        voltage = power_flow.batch.solve(batch.sites, batch.power, batch.periods.change(batch.rows)).voltage
        failed = np.flatnonzero(np.isnan(voltage[:, 0]))
        # Near collapse a sweep gives up before Newton-Raphson does.
        if power_flow.can_sweep and len(failed):
            change = batch.periods.change(batch.rows[failed])
            voltage[failed] = power_flow.batch_newton.solve(batch.sites[failed], batch.power[failed], change).voltage
        return cls(power_flow, batch, voltage)

    @classmethod
    def of_snapshot(cls, power_flow: PowerFlow, batch: Batch, method: str) -> "BalancedFlows":
        (added,) = batch.power_by_bus(len(power_flow.grid.buses))
        solution = power_flow.solve(added, method)
        return cls(power_flow, batch, solution.voltage[None, :], BalancedPoint(solution))

    def verified(self, method: str) -> "BalancedFlows":
        """Any row that is not a sound solution is solved on its own. Raises ConvergenceError, naming the period."""
        if method in ("auto", "sweep"):
            may_be_collapsed = self.magnitude.min(axis=1) < DEEP_SAG_PU
            rows = np.flatnonzero(~self.are_solutions() | may_be_collapsed)
        else:
            rows = np.arange(len(self.voltage))
        if not len(rows):
            return self
        voltage = self.voltage.copy()
        for row in rows.tolist():
            voltage[row] = self._solved_alone(row, method)
        return replace(self, voltage=voltage)

    def _solved_alone(self, row: int, method: str) -> Complexes:
        periods, period = self.batch.periods, self.batch.rows[row]
        grid = periods.grid_at(self.power_flow.grid, periods.factors[period])
        try:
            return PowerFlow(grid, q_limits=self.power_flow.q_limits).solve(self._added[row], method).voltage
        except ConvergenceError as error:
            raise ConvergenceError(f"at {periods.labels[period]}, {error}", error.load_fraction) from error

    @cached_property
    def magnitude(self) -> Floats:
        return np.abs(self.voltage)

    @cached_property
    def loading(self) -> Floats:
        grid = self.power_flow.grid
        if not grid.is_rated.any():
            return np.zeros((len(self.voltage), len(grid.branches)))
        return self.power_flow.nodal.loading(self.voltage, *self._branch_powers) * grid.accepted_loading

    @property
    def rated_loading(self) -> Floats:
        return self.loading[:, self.power_flow.grid.is_rated]

    @property
    def unbalance_pct(self) -> Floats:
        return np.zeros((len(self.voltage), 0))

    @property
    def load_served(self) -> None:
        return None

    @property
    def branch_loss(self) -> Floats:
        into_from, into_to = self._branch_powers
        return (into_from + into_to).real

    @property
    def source_power(self) -> Floats:
        return self._supplied.real[:, self.power_flow.nodal.kind == SLACK]

    @property
    def is_at_reactive_limit(self) -> Flags:
        holds_voltage = self.power_flow.nodal.kind == PV
        return self._reactive_room(holds_voltage).min(axis=1, initial=np.inf) < LIMIT_TOLERANCE

    def stability_index(self) -> float:
        return printed_index(self.power_flow, self.voltage, self._branch_powers)

    def are_solutions(self) -> Flags:
        """By the admittance matrix alone."""
        nodal, grid, supplied = self.power_flow.nodal, self.power_flow.grid, self._supplied
        largest_unit = np.abs(self.batch.power).max(axis=1, initial=1.0)[:, None]
        tolerance = MISMATCH_PU * largest_unit + ROUNDING * abs(nodal.admittance).sum(axis=1)
        is_balanced = (np.abs(supplied.real) <= tolerance) | (nodal.kind == SLACK)
        is_balanced &= (np.abs(supplied.imag) <= tolerance) | (nodal.kind != PQ)

        buses = np.flatnonzero(grid.kind != PQ)
        nodes = nodal.node[buses]
        is_held = np.abs(self.magnitude[:, buses] - nodal.v_set[nodes]) <= MISMATCH_PU
        if self.power_flow.q_limits:
            room = self._reactive_room(nodes)
            is_at_limit = np.abs(room) <= tolerance[:, nodes]
            is_held = np.where(nodal.kind[nodes] == PV, is_at_limit | (is_held & (room > 0)), is_held)
        return is_balanced.all(axis=1) & is_held.all(axis=1)

    def _reactive_room(self, nodes: np.ndarray) -> Floats:
        """How far the generators at these nodes are from their nearer reactive limit."""
        nodal = self.power_flow.nodal
        output = self._supplied.imag[:, nodes]
        return np.minimum(output - nodal.q_min[nodes], nodal.q_max[nodes] - output)

    @cached_property
    def _added(self) -> Complexes:
        return self.batch.power_by_bus(len(self.power_flow.grid.buses))

    @cached_property
    def _specified(self) -> Complexes:
        grid, change = self.power_flow.grid, self.batch.periods.change(self.batch.rows)
        return grid.generation - grid.load + change.factors @ change.injections + self._added

    @cached_property
    def _supplied(self) -> Complexes:
        """By node: what the voltages drive into the network, beyond what is specified."""
        nodal = self.power_flow.nodal
        voltage = np.empty((nodal.size, len(self.voltage)), dtype=complex)
        voltage[nodal.node] = self.voltage.T
        return (voltage * (nodal.admittance @ voltage).conj() - nodal.gather(self._specified.T)).T

    @cached_property
    def _branch_powers(self) -> tuple[Complexes, Complexes]:
        nodal = self.power_flow.nodal
        with np.errstate(invalid="ignore"):
            if not self.power_flow.grid.is_switch.any():
                return nodal.branch_powers(self.voltage, self.voltage)  # only a switch's flow needs the injections
            return nodal.branch_powers(self.voltage, nodal.bus_injection(self.voltage, self._specified))
