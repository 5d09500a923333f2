"""The chord method: Newton-Raphson with one factorised Jacobian that all plans share, eight plans side by side.

In the working arrays, each node has two rows: real and imaginary parts, or angle and magnitude.
"""

from typing import Any, NamedTuple

import numpy as np

from networks.arrays import Complexes, Floats, Indices, compiled, inlined
from networks.flow.lanes import LANES, empty_rows, load, store, where_greater
from networks.grid import PQ, PV, SLACK

MOST_STEPS = 25
Q_LIMIT_TOLERANCE_PU = 1e-9
# The steps converge more slowly than Newton's, so they go on to this share of the tolerance.
TOLERANCE_SHARE = 0.5
# The rows of a small array with one figure for each lane.
FACTOR, WORST_MISMATCH, LOSS, REACTIVE_EXCESS = range(4)

# Row starts, columns, and the place of each diagonal entry.
Pattern = tuple[Indices, Indices, Indices]
# Row starts, columns and values.
Matrix = tuple[Indices, Indices, Complexes]


class Nodes(NamedTuple):
    """By node, in the order of elimination. `injection` is what the case gives, with no new units."""

    kind: Indices
    start: Complexes
    injection: Complexes
    shunt_conductance: Floats
    tolerance: Floats
    q_min: Floats
    q_max: Floats


class Plans(NamedTuple):
    """Plan `p` injects `power[p, u]` at the node `sites[p, u]`, and `factors[p] @ injections` by node."""

    sites: Indices
    power: Complexes
    factors: Floats
    injections: Complexes


@compiled
def chord_steps(
    admittance: Matrix,
    pattern: Pattern,
    jacobian: Floats,
    nodes: tuple[Any, ...],
    plans: tuple[Any, ...],
    node_of_bus: Indices,
    voltages: Complexes,
    losses: Floats,
) -> None:
    """Fill in each plan's voltages, by bus, and its loss. `nodes` and `plans` have the fields of `Nodes` and `Plans`.

    `jacobian` has the blocks of the factors, with those on the diagonal inverted. The loss is NaN where Newton-Raphson
    must go on from the voltages: because a generator is past a reactive limit, or because the steps did not converge.
    """
    kind, start, injection, shunt_conductance, tolerance, q_min, q_max = nodes
    sites, power, factors, injections = plans
    voltage = empty_rows(2 * len(kind))
    wanted = empty_rows(2 * len(kind))
    step = empty_rows(2 * len(kind))
    by_lane = empty_rows(4)
    is_open = np.empty(LANES, np.bool_)
    weight = np.empty(len(kind))
    for node in range(len(kind)):
        weight[node] = 1 / (TOLERANCE_SHARE * tolerance[node]) ** 2
    for first in range(0, len(sites), LANES):
        lanes = min(LANES, len(sites) - first)
        _fill(voltage, start)
        _fill(wanted, injection)
        for part in range(len(injections)):
            for lane in range(LANES):
                by_lane[FACTOR, lane] = factors[first + min(lane, lanes - 1), part]
            _add(wanted, injections[part], by_lane)
        for lane in range(lanes):
            is_open[lane] = True
            for unit in range(sites.shape[1]):
                node = sites[first + lane, unit]
                wanted[2 * node, lane] += power[first + lane, unit].real
                wanted[2 * node + 1, lane] += power[first + lane, unit].imag

        unfinished = lanes
        for _ in range(MOST_STEPS):
            _mismatch(admittance, kind, weight, shunt_conductance, q_min, q_max, voltage, wanted, step, by_lane)
            for lane in range(lanes):
                # The loss carries any NaN, which the maximum drops.
                if is_open[lane] and by_lane[WORST_MISMATCH, lane] < 1 and np.isfinite(by_lane[LOSS, lane]):
                    is_open[lane] = False
                    unfinished -= 1
                    is_past_limit = by_lane[REACTIVE_EXCESS, lane] > Q_LIMIT_TOLERANCE_PU
                    losses[first + lane] = np.nan if is_past_limit else by_lane[LOSS, lane]
                    for bus in range(len(node_of_bus)):
                        row = np.uint64(2 * node_of_bus[bus])  # unsigned, which spares the test for a negative index
                        voltages[first + lane, bus] = complex(voltage[row, lane], voltage[row + np.uint64(1), lane])
            if unfinished == 0:
                break
            _substitute(pattern, jacobian, step)
            _advance(voltage, step)
        for lane in range(lanes):
            if is_open[lane]:
                losses[first + lane] = np.nan
                for bus in range(len(node_of_bus)):
                    voltages[first + lane, bus] = start[node_of_bus[bus]]


@inlined
def _fill(work: Floats, by_node: Complexes) -> None:
    for node in range(len(by_node)):
        store(work, 2 * node, by_node[node].real)
        store(work, 2 * node + 1, by_node[node].imag)


@inlined
def _add(work: Floats, by_node: Complexes, by_lane: Floats) -> None:
    factor = load(by_lane, FACTOR)
    for node in range(len(by_node)):
        store(work, 2 * node, load(work, 2 * node) + factor * by_node[node].real)
        store(work, 2 * node + 1, load(work, 2 * node + 1) + factor * by_node[node].imag)


@inlined
def _mismatch(
    admittance: Matrix,
    kind: Indices,
    weight: Floats,
    shunt_conductance: Floats,
    q_min: Floats,
    q_max: Floats,
    voltage: Floats,
    wanted: Floats,
    mismatch: Floats,
    by_lane: Floats,
) -> None:
    """`by_lane` gets the largest weighted square of a mismatch, the loss, and how far any reactive limit is passed."""
    starts, columns, values = admittance
    store(by_lane, LOSS, 0.0)
    zero = load(by_lane, LOSS)
    worst = zero
    loss = zero
    reactive_excess = zero
    for node in range(len(kind)):
        i_re = zero
        i_im = zero
        entry = np.uint64(starts[node])
        while entry < np.uint64(starts[node + 1]):
            g = values[entry].real
            b = values[entry].imag
            re = load(voltage, 2 * columns[entry])
            im = load(voltage, 2 * columns[entry] + 1)
            i_re = i_re + g * re - b * im
            i_im = i_im + b * re + g * im
            entry += np.uint64(1)
        re = load(voltage, 2 * node)
        im = load(voltage, 2 * node + 1)
        injected = re * i_re + im * i_im
        loss = loss + injected
        if shunt_conductance[node]:
            loss = loss - shunt_conductance[node] * (re * re + im * im)
        p = zero if kind[node] == SLACK else load(wanted, 2 * node) - injected
        q = load(wanted, 2 * node + 1) - im * i_re + re * i_im
        if kind[node] == PV:
            # The generator gives -q.
            below = q_min[node] + q
            above = zero - q_max[node] - q
            reactive_excess = _larger(_larger(below, above), reactive_excess)
        if kind[node] != PQ:
            q = zero
        store(mismatch, 2 * node, p)
        store(mismatch, 2 * node + 1, q)
        worst = _larger((p * p + q * q) * weight[node], worst)
    store(by_lane, WORST_MISMATCH, worst)
    store(by_lane, LOSS, loss)
    store(by_lane, REACTIVE_EXCESS, reactive_excess)


@inlined
def _larger(one: Any, other: Any) -> Any:
    return where_greater(one, other, one, other)


@inlined
def _substitute(pattern: Pattern, jacobian: Floats, vector: Floats) -> None:
    starts, columns, diagonal = pattern
    for node in range(len(diagonal)):
        pivot = np.uint64(diagonal[node])
        p, q = _less_blocks(columns, jacobian, starts[node], diagonal[node], vector, node)
        store(vector, 2 * node, jacobian[pivot, 0] * p + jacobian[pivot, 1] * q)
        store(vector, 2 * node + 1, jacobian[pivot, 2] * p + jacobian[pivot, 3] * q)
    for node in range(len(diagonal) - 1, -1, -1):
        p, q = _less_blocks(columns, jacobian, diagonal[node] + 1, starts[node + 1], vector, node)
        store(vector, 2 * node, p)
        store(vector, 2 * node + 1, q)


@inlined
def _less_blocks(columns: Indices, blocks: Floats, first: int, end: int, vector: Floats, node: int) -> tuple[Any, Any]:
    """The node's pair, less each entry's 2 x 2 block times the pair of its column."""
    p = load(vector, 2 * node)
    q = load(vector, 2 * node + 1)
    entry = np.uint64(first)
    while entry < np.uint64(end):
        x = load(vector, 2 * columns[entry])
        y = load(vector, 2 * columns[entry] + 1)
        p = p - blocks[entry, 0] * x - blocks[entry, 1] * y
        q = q - blocks[entry, 2] * x - blocks[entry, 3] * y
        entry += np.uint64(1)
    return p, q


@inlined
def _advance(voltage: Floats, step: Floats) -> None:
    """As in Newton-Raphson, by a rotation of exactly unit length."""
    for row in range(0, len(voltage), 2):
        half = 0.5 * load(step, row)
        re = load(voltage, row)
        im = load(voltage, row + 1)
        scale = (1.0 + load(step, row + 1)) / (1.0 + half * half)
        cosine = scale * (1.0 - half * half)
        sine = scale * (half + half)
        store(voltage, row, re * cosine - im * sine)
        store(voltage, row + 1, re * sine + im * cosine)
