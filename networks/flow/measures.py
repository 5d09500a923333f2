"""What the voltages of many flows imply: the power balance of each node, and each branch's loss and loading.

These share nothing with the solvers. `NodalModel` gives the same for one flow, with nothing to compile.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from networks.arrays import Complexes, Flags, Floats, Indices, compiled
from networks.flow.nodal import NodalModel
from networks.grid import PQ, SLACK
from networks.model import Batch

MISMATCH_PU = 1e-8
# A mismatch may also be this share of the admittances that enter it.
ROUNDING = 1e-13

# As an index, this spares compiled code the test for a negative one.
Unsigned = NDArray[np.uint64]


class Balance(NamedTuple):
    """By row. `supplied` is what each of `NodalModel.set_point_nodes` drives into the network beyond its schedule."""

    is_met: Flags
    supplied: Complexes


def mismatch_allowed(nodal: NodalModel, batch: Batch) -> tuple[Floats, Floats]:
    """The tolerance is the sum of a part by row, which grows with the largest unit, and a part by node."""
    return MISMATCH_PU * np.abs(batch.power).max(axis=1, initial=1.0), ROUNDING * nodal.admittance_sums


def power_balance(nodal: NodalModel, batch: Batch, voltage: Complexes) -> Balance:
    """`voltage` is by row and bus. A row of NaN does not meet the balance."""
    grid, admittance = nodal.grid, nodal.admittance
    change = batch.periods.change(batch.rows)
    parts = nodal.gather(np.vstack([grid.generation - grid.load, change.injections]).T).T
    factors = np.column_stack([np.ones(len(voltage)), change.factors])
    balance = Balance(
        is_met=np.empty(len(voltage), dtype=bool),
        supplied=np.empty((len(voltage), len(nodal.set_point_nodes)), dtype=complex),
    )
    _fill_balance(
        (admittance.indptr.astype(np.uint64), nodal.leader[admittance.indices].astype(np.uint64), admittance.data),
        (nodal.leader.astype(np.uint64), nodal.kind),
        (np.ascontiguousarray(factors), np.ascontiguousarray(parts)),
        (np.ascontiguousarray(nodal.node[batch.sites]), np.ascontiguousarray(batch.power)),
        mismatch_allowed(nodal, batch),
        voltage,
        *balance,
    )
    return balance


@compiled
def _fill_balance(
    matrix: tuple[Unsigned, Unsigned, Complexes],
    nodes: tuple[Unsigned, Indices],
    schedule: tuple[Floats, Complexes],
    units: tuple[Indices, Complexes],
    tolerances: tuple[Floats, Floats],
    voltages: Complexes,
    is_met: Flags,
    supplied: Complexes,
) -> None:
    first_entry, bus_of_entry, admittance = matrix
    bus_of_node, kind = nodes
    factors, parts = schedule
    unit_nodes, unit_power = units
    row_tolerance, node_tolerance = tolerances
    specified_p = np.empty(len(kind))
    specified_q = np.empty(len(kind))
    for row in range(len(voltages)):
        for node in range(len(kind)):
            specified_p[node] = 0.0
            specified_q[node] = 0.0
        for part in range(len(parts)):
            factor = factors[row, part]
            for node in range(len(kind)):
                specified_p[node] += factor * parts[part, node].real
                specified_q[node] += factor * parts[part, node].imag
        for unit in range(unit_nodes.shape[1]):
            specified_p[unit_nodes[row, unit]] += unit_power[row, unit].real
            specified_q[unit_nodes[row, unit]] += unit_power[row, unit].imag

        is_balanced = True
        column = 0
        for node in range(len(kind)):
            current = 0j
            entry = first_entry[node]
            while entry < first_entry[node + 1]:
                current += admittance[entry] * voltages[row, bus_of_entry[entry]]
                entry += np.uint64(1)
            power = voltages[row, bus_of_node[node]] * current.conjugate()
            excess = power - complex(specified_p[node], specified_q[node])
            tolerance = row_tolerance[row] + node_tolerance[node]
            if kind[node] != SLACK:
                is_balanced &= abs(excess.real) <= tolerance
            if kind[node] == PQ:
                is_balanced &= abs(excess.imag) <= tolerance
            else:
                supplied[row, column] = excess
                column += 1
        is_met[row] = is_balanced


def branch_losses(nodal: NodalModel, voltage: Complexes) -> Floats:
    """By row and branch."""
    grid = nodal.grid
    loss = np.empty((len(voltage), len(grid.branches)))
    ends = (grid.start.astype(np.uint64), grid.end.astype(np.uint64))
    _fill_losses(ends, 1 / grid.ratio, nodal.series.real.copy(), grid.charging.real / 2, voltage, loss)
    return loss


@compiled
def _fill_losses(
    ends: tuple[Unsigned, Unsigned],
    inverse_ratio: Complexes,
    series_conductance: Floats,
    conductance_at_each_end: Floats,
    voltages: Complexes,
    loss: Floats,
) -> None:
    start, end = ends
    for row in range(len(voltages)):
        for branch in range(len(start)):
            v_from = voltages[row, start[branch]] * inverse_ratio[branch]
            v_to = voltages[row, end[branch]]
            drop = v_from - v_to
            lost = series_conductance[branch] * (drop.real**2 + drop.imag**2)
            if conductance_at_each_end[branch]:
                squares = v_from.real**2 + v_from.imag**2 + v_to.real**2 + v_to.imag**2
                lost += conductance_at_each_end[branch] * squares
            loss[row, branch] = lost


def line_loadings(nodal: NodalModel, voltage: Complexes, magnitude: Floats) -> Floats:
    """By row and branch, as `NodalModel.loading`. A switch gets 0, since its flow does not follow from its voltages."""
    grid = nodal.grid
    loading = np.zeros((len(voltage), len(grid.branches)))
    lines = np.flatnonzero(grid.is_rated & ~grid.is_switch)
    model = (1 / grid.ratio, nodal.series, grid.charging / 2)
    ratings = (1 / grid.max_power, 1 / grid.max_current, 1 / np.abs(grid.ratio))
    _fill_loadings(lines, (grid.start, grid.end), model, ratings, voltage, magnitude, loading)
    return loading


@compiled
def _fill_loadings(
    lines: Indices,
    ends: tuple[Indices, Indices],
    model: tuple[Complexes, Complexes, Complexes],
    ratings: tuple[Floats, Floats, Floats],
    voltages: Complexes,
    magnitudes: Floats,
    loading: Floats,
) -> None:
    start, end = ends
    inverse_ratio, series, half_charging = model
    per_power, per_current, per_ratio = ratings
    for row in range(len(voltages)):
        for line in lines:
            v_from = voltages[row, start[line]] * inverse_ratio[line]
            v_to = voltages[row, end[line]]
            through = (v_from - v_to) * series[line]
            into_from = v_from * half_charging[line] + through
            into_to = v_to * half_charging[line] - through
            current_from = np.sqrt(into_from.real**2 + into_from.imag**2) * per_ratio[line]
            current_to = np.sqrt(into_to.real**2 + into_to.imag**2)
            power = max(current_from * magnitudes[row, start[line]], current_to * magnitudes[row, end[line]])
            # The rating in amperes is that of the from end.
            current = max(current_from, current_to * per_ratio[line])
            loading[row, line] = max(power * per_power[line], current * per_current[line])
