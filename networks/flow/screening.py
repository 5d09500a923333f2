"""The loss and the limits of many plans on a balanced network, as quickly as they can be had."""

import numpy as np

from networks.arrays import Complexes, Floats, Indices, inlined
from networks.batch import Change
from networks.flow.solve import PowerFlow
from networks.flow.stability import BranchIndices
from networks.grid import PQ
from networks.model import DIVERGED, SEARCH_TOLERANCE, Screened


class Screen:
    """The margins are those of the lower voltage limits, the upper ones, the rated lines and the rated switches."""

    def __init__(self, power_flow: PowerFlow) -> None:
        grid, nodal = power_flow.grid, power_flow.nodal
        self._nodal = nodal
        self._solver = power_flow.batch
        self._stability_indices = BranchIndices(power_flow)
        self._voltage_limits = (grid.v_min, grid.v_max)
        self._rated_switches = np.flatnonzero(grid.is_rated & grid.is_switch)
        lines = np.flatnonzero(grid.is_rated & ~grid.is_switch)
        ends = np.stack([grid.start[lines], grid.end[lines]], axis=1)
        max_current = np.stack([grid.max_current[lines], (grid.max_current * np.abs(grid.ratio))[lines]], axis=1)
        # numba takes a plain tuple several times as quickly as a named one, which counts in a small batch.
        self._rated_lines = (ends, nodal.two_port.T[lines].copy(), grid.max_power[lines], max_current)
        voltage_moves = (nodal.kind[nodal.node] == PQ) | power_flow.q_limits
        self.movable = np.concatenate([voltage_moves, voltage_moves, np.ones(grid.is_rated.sum(), dtype=bool)])

    def run(self, sites: Indices, power: Complexes, change: Change, with_stability: bool) -> Screened:
        flow = self._solver.solve(sites, power, change)
        margins = np.empty((len(sites), len(self.movable)))
        violation = np.zeros(len(sites))
        if len(self._rated_switches):
            margins[:, -len(self._rated_switches) :] = self._switch_loading(flow.voltage, sites, power, change) - 1
        _fill_margins(flow.voltage, self._voltage_limits, self._rated_lines, margins, violation)
        stability = self._stability_indices(flow.voltage) if with_stability else margins[:, :0]
        return Screened(flow.loss, violation, margins, stability)

    def _switch_loading(self, voltage: Complexes, sites: Indices, power: Complexes, change: Change) -> Floats:
        """A switch's flow does not follow from the voltages at its ends, but from all that lies around it."""
        nodal = self._nodal
        specified = np.tile(nodal.grid.generation - nodal.grid.load, (len(sites), 1))
        if change.injections.size:
            specified += change.factors @ change.injections
        np.add.at(specified, (np.arange(len(sites))[:, None], sites), power)
        with np.errstate(invalid="ignore"):
            powers = nodal.branch_powers(voltage, nodal.bus_injection(voltage, specified))
            return nodal.loading(voltage, *powers)[:, self._rated_switches]


@inlined
def _fill_margins(
    voltage: Complexes,
    voltage_limits: tuple[Floats, Floats],
    rated_lines: tuple[Indices, Complexes, Floats, Floats],
    margins: Floats,
    violation: Floats,
) -> None:
    v_min, v_max = voltage_limits
    ends, two_port, max_power, max_current = rated_lines
    plans, buses = voltage.shape
    for plan in range(plans):
        plan_voltage, below, above = voltage[plan], margins[plan], margins[plan, buses:]
        for bus in range(buses):
            magnitude = np.sqrt(plan_voltage[bus].real ** 2 + plan_voltage[bus].imag ** 2)
            below[bus] = v_min[bus] - magnitude
            above[bus] = magnitude - v_max[bus]
        for line in range(len(ends)):
            v_from, v_to = voltage[plan, ends[line, 0]], voltage[plan, ends[line, 1]]
            loading = 0.0
            for end in range(2):
                current = two_port[line, 2 * end] * v_from + two_port[line, 2 * end + 1] * v_to
                magnitude = v_min[ends[line, end]] - margins[plan, ends[line, end]]
                per_current = max(magnitude / max_power[line], 1 / max_current[line, end])
                loading = max(loading, np.sqrt(current.real**2 + current.imag**2) * per_current)
            margins[plan, 2 * buses + line] = loading - 1
        broken = 0  # counted first, since a count vectorises and most plans break nothing
        for limit in range(len(below)):
            broken += below[limit] > SEARCH_TOLERANCE
        if broken:
            for limit in range(len(below)):
                if margins[plan, limit] > SEARCH_TOLERANCE:
                    violation[plan] += margins[plan, limit]
        if np.isnan(voltage[plan, 0].real):
            violation[plan] = DIVERGED
