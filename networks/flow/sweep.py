"""Backward/forward sweep for a batch of plans on a radial feeder, with eight plans side by side."""

import numpy as np

from networks.arrays import Complexes, Floats, Indices, compiled, inlined
from networks.batch import NO_CHANGE, BatchFlow, Change
from networks.flow.feeder import Feeder
from networks.flow.lanes import LANES, empty_rows, load, store, where_greater

MAX_ITERATIONS = 200
TOLERANCE_PU = 1e-11

# Each position has these rows of the working array: its demand, its voltage, and the current into its subtree.
ROWS = 6
P, Q, V_RE, V_IM, I_RE, I_IM = range(ROWS)
# The rows of a small second array, with one figure for each lane.
FACTOR, IS_OPEN, CHANGE, LOSS = range(4)


class Sweep:
    def __init__(self, feeder: Feeder, tolerance_pu: float = TOLERANCE_PU) -> None:
        self._tolerance_pu = tolerance_pu
        self._feeder = feeder
        # A source stands in as its own parent, across no impedance.
        above = ROWS * np.where(feeder.parent < 0, np.arange(len(feeder.parent)), feeder.parent)
        self._tree = (
            above,
            feeder.impedance,
            feeder.shunt,
            feeder.iron,
            feeder.demand,
            feeder.source_voltage,
            feeder.position,
            feeder.turns,
        )

    def solve(self, sites: Indices, power: Complexes, change: Change = NO_CHANGE) -> BatchFlow:
        feeder = self._feeder
        count = len(sites)
        flow = BatchFlow(np.empty((count, len(feeder.bus)), complex), np.empty(count), np.empty(count, np.int64))
        factors = np.ascontiguousarray(change.factors)
        injections = change.injections.take(feeder.bus, axis=1) if change.injections.size else NO_CHANGE.injections
        _sweep_batch(self._tree, feeder.position[sites], power, factors, injections, self._tolerance_pu, *flow)
        return flow


# Each position's parent's first row, then the feeder's arrays. A plain tuple is quicker to pass than a named one.
Tree = tuple[Indices, Complexes, Complexes, Floats, Complexes, Complexes, Indices, Complexes]


@compiled
def _sweep_batch(
    tree: Tree,
    positions: Indices,
    power: Complexes,
    factors: Floats,
    injections: Complexes,
    tolerance: float,
    voltage: Complexes,
    loss: Floats,
    iterations: Indices,
) -> None:
    above, impedance, shunt, iron, demand, source_voltage, position, turns = tree
    size = len(above)
    work = empty_rows(size * ROWS)
    by_lane = empty_rows(4)
    for first in range(0, len(positions), LANES):
        lanes = min(LANES, len(positions) - first)
        unfinished = lanes
        _start(demand, source_voltage, work)
        for part in range(len(injections)):
            for lane in range(LANES):
                by_lane[FACTOR, lane] = factors[first + min(lane, lanes - 1), part]
            _inject(injections[part], by_lane, work)
        for lane in range(LANES):
            by_lane[IS_OPEN, lane] = 1.0 if lane < lanes else 0.0
        for lane in range(lanes):
            for unit in range(positions.shape[1]):
                at = positions[first + lane, unit] * ROWS
                work[at + P, lane] -= power[first + lane, unit].real
                work[at + Q, lane] -= power[first + lane, unit].imag

        iteration = 0
        while unfinished:
            iteration += 1
            _backward(above, shunt, work)
            _forward(above, impedance, iron, work, by_lane)
            for lane in range(lanes):
                # The loss carries any NaN, which the maximum drops.
                change = by_lane[CHANGE, lane] + 0 * by_lane[LOSS, lane]
                converged = change < tolerance * tolerance
                diverged = not change < size
                if by_lane[IS_OPEN, lane] and (converged or diverged or iteration == MAX_ITERATIONS):
                    by_lane[IS_OPEN, lane] = 0.0
                    unfinished -= 1
                    loss[first + lane] = by_lane[LOSS, lane] if converged else np.nan
                    iterations[first + lane] = iteration
        _hand_over(position, turns, work, loss[first : first + lanes], voltage[first : first + lanes])


@inlined
def _start(demand: Complexes, source_voltage: Complexes, work: Floats) -> None:
    for here in range(len(demand)):
        at = here * ROWS
        store(work, at + P, demand[here].real)
        store(work, at + Q, demand[here].imag)
        store(work, at + V_RE, source_voltage[here].real)
        store(work, at + V_IM, source_voltage[here].imag)
        store(work, at + I_RE, 0.0)
        store(work, at + I_IM, 0.0)


@inlined
def _inject(injection: Complexes, by_lane: Floats, work: Floats) -> None:
    factor = load(by_lane, FACTOR)
    for here in range(len(injection)):
        at = here * ROWS
        store(work, at + P, load(work, at + P) - factor * injection[here].real)
        store(work, at + Q, load(work, at + Q) - factor * injection[here].imag)


@inlined
def _backward(above: Indices, shunt: Complexes, work: Floats) -> None:
    """Add each position's own current to what its children have left there, and pass the sum to its parent."""
    for here in range(len(above) - 1, -1, -1):
        at = here * ROWS
        up = above[here]
        re = load(work, at + V_RE)
        im = load(work, at + V_IM)
        inverse = 1.0 / (re * re + im * im)
        conductance = load(work, at + P) * inverse + shunt[here].real
        susceptance = shunt[here].imag - load(work, at + Q) * inverse
        i_re = (conductance * re - susceptance * im) + load(work, at + I_RE)
        i_im = (conductance * im + susceptance * re) + load(work, at + I_IM)
        store(work, at + I_RE, i_re)
        store(work, at + I_IM, i_im)
        store(work, up + I_RE, load(work, up + I_RE) + i_re)
        store(work, up + I_IM, load(work, up + I_IM) + i_im)


@inlined
def _forward(above: Indices, impedance: Complexes, iron: Floats, work: Floats, by_lane: Floats) -> None:
    """New voltages in the open lanes, the loss, and the largest squared change. The currents are left at zero."""
    is_open = load(by_lane, IS_OPEN)
    loss = 0.0 * is_open  # zero in every lane
    largest = loss
    for here in range(len(above)):
        at = here * ROWS
        up = above[here]
        r = impedance[here].real
        x = impedance[here].imag
        i_re = load(work, at + I_RE)
        i_im = load(work, at + I_IM)
        old_re = load(work, at + V_RE)
        old_im = load(work, at + V_IM)
        re = load(work, up + V_RE) - (r * i_re - x * i_im)
        im = load(work, up + V_IM) - (r * i_im + x * i_re)
        change = (re - old_re) * (re - old_re) + (im - old_im) * (im - old_im)
        largest = where_greater(change, largest, change, largest)
        loss = loss + r * (i_re * i_re + i_im * i_im)
        if iron[here]:
            loss = loss + iron[here] * (re * re + im * im)
        store(work, at + V_RE, where_greater(is_open, 0.0, re, old_re))
        store(work, at + V_IM, where_greater(is_open, 0.0, im, old_im))
        store(work, at + I_RE, 0.0)
        store(work, at + I_IM, 0.0)
    store(by_lane, CHANGE, largest)
    store(by_lane, LOSS, loss)


@inlined
def _hand_over(position: Indices, turns: Complexes, work: Floats, loss: Floats, voltage: Complexes) -> None:
    """In the order of the buses, since scattered writes to a large result cost more than scattered reads."""
    for bus in range(len(position)):
        here = position[bus]
        # Unsigned, which spares the test for a negative index.
        re = np.uint64(here * ROWS + V_RE)
        im = np.uint64(here * ROWS + V_IM)
        turn = turns[here]
        for lane in range(len(loss)):
            voltage[lane, bus] = turn * complex(work[re, lane], work[im, lane])
    for lane in range(len(loss)):
        if np.isnan(loss[lane]):
            for bus in range(len(position)):
                voltage[lane, bus] = np.nan
