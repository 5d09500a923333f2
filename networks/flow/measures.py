"""What the voltages of many flows imply: the power balance of each node, and each branch's loss and loading.

These share no equations with the solvers. `NodalModel` gives the same for one flow, with nothing to compile.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from networks.arrays import Complexes, Flags, Floats, Indices, compiled, inlined
from networks.flow.lanes import LANES, empty_rows, load, store, where_greater
from networks.flow.nodal import NodalModel
from networks.grid import PQ, SLACK
from networks.model import Batch

MISMATCH_PU = 1e-8
# A mismatch may also be this share of the admittances that enter it.
ROUNDING = 1e-13
# The rows of a small array with one figure for each lane.
FACTOR, TOLERANCE, IS_MET = range(3)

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
        (admittance.indptr.astype(np.int64), admittance.indices.astype(np.int64), admittance.data),
        (nodal.leader.astype(np.uint64), nodal.kind, nodal.set_point_nodes),
        (np.ascontiguousarray(factors), np.ascontiguousarray(parts)),
        (np.ascontiguousarray(nodal.node[batch.sites]), np.ascontiguousarray(batch.power)),
        mismatch_allowed(nodal, batch),
        voltage,
        *balance,
    )
    return balance


@compiled
def _fill_balance(
    matrix: tuple[Indices, Indices, Complexes],
    nodes: tuple[Unsigned, Indices, Indices],
    schedule: tuple[Floats, Complexes],
    units: tuple[Indices, Complexes],
    tolerances: tuple[Floats, Floats],
    voltages: Complexes,
    is_met: Flags,
    supplied: Complexes,
) -> None:
    bus_of_node, kind, set_point_nodes = nodes
    factors, parts = schedule
    unit_nodes, unit_power = units
    row_tolerance, node_tolerance = tolerances
    # Each node has two rows in these, the real and the imaginary part, and each flow has a lane.
    voltage = empty_rows(2 * len(kind))
    excess = empty_rows(2 * len(kind))
    by_lane = empty_rows(3)
    for first in range(0, len(voltages), LANES):
        lanes = min(LANES, len(voltages) - first)
        for lane in range(LANES):
            row = first + min(lane, lanes - 1)
            by_lane[TOLERANCE, lane] = row_tolerance[row]
            for node in range(len(kind)):
                voltage[2 * node, lane] = voltages[row, bus_of_node[node]].real
                voltage[2 * node + 1, lane] = voltages[row, bus_of_node[node]].imag
        _drive(matrix, voltage, excess)

        for part in range(len(parts)):
            for lane in range(LANES):
                by_lane[FACTOR, lane] = factors[first + min(lane, lanes - 1), part]
            factor = load(by_lane, FACTOR)
            for node in range(len(kind)):
                store(excess, 2 * node, load(excess, 2 * node) - factor * parts[part, node].real)
                store(excess, 2 * node + 1, load(excess, 2 * node + 1) - factor * parts[part, node].imag)
        for lane in range(lanes):
            for unit in range(unit_nodes.shape[1]):
                node = unit_nodes[first + lane, unit]
                excess[2 * node, lane] -= unit_power[first + lane, unit].real
                excess[2 * node + 1, lane] -= unit_power[first + lane, unit].imag

        _judge(kind, node_tolerance, excess, by_lane)
        for lane in range(lanes):
            is_met[first + lane] = by_lane[IS_MET, lane] == 1
            for column, node in enumerate(set_point_nodes):
                supplied[first + lane, column] = complex(excess[2 * node, lane], excess[2 * node + 1, lane])


@inlined
def _drive(matrix: tuple[Indices, Indices, Complexes], voltage: Floats, power: Floats) -> None:
    """The power that the voltages drive into the network at each node."""
    first_entry, columns, admittance = matrix
    for node in range(len(first_entry) - 1):
        re = load(voltage, 2 * node)
        im = load(voltage, 2 * node + 1)
        current_re = 0.0 * re  # zero in every lane
        current_im = current_re
        for entry in range(first_entry[node], first_entry[node + 1]):
            other_re = load(voltage, 2 * columns[entry])
            other_im = load(voltage, 2 * columns[entry] + 1)
            current_re = current_re + admittance[entry].real * other_re - admittance[entry].imag * other_im
            current_im = current_im + admittance[entry].real * other_im + admittance[entry].imag * other_re
        store(power, 2 * node, re * current_re + im * current_im)
        store(power, 2 * node + 1, im * current_re - re * current_im)


@inlined
def _judge(kind: Indices, node_tolerance: Floats, excess: Floats, by_lane: Floats) -> None:
    """IS_MET is 1 where every power that is specified is met, and otherwise 0. NaN fails each comparison."""
    store(by_lane, IS_MET, 1.0)
    is_met = load(by_lane, IS_MET)
    for node in range(len(kind)):
        tolerance = load(by_lane, TOLERANCE) + node_tolerance[node]
        if kind[node] != SLACK:
            active = load(excess, 2 * node)
            is_met = where_greater(tolerance * tolerance, active * active, is_met, 0.0)
        if kind[node] == PQ:
            reactive = load(excess, 2 * node + 1)
            is_met = where_greater(tolerance * tolerance, reactive * reactive, is_met, 0.0)
    store(by_lane, IS_MET, is_met)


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
