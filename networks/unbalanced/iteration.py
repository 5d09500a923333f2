"""The fixed-point iteration on currents, for eight plans side by side.

A working array has two rows for each position, the real and the imaginary part. Indices here are those of the first.
A last, spare position stands for the ground and for dead nodes: its voltage stays zero, and its current is dropped.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from networks.arrays import Complexes, Floats, Indices, compiled, inlined
from networks.flow.lanes import LANES, empty_rows, load, store, where_greater
from networks.unbalanced.curves import LEG_ROWS, ON_ACTIVE, ON_REACTIVE, V_IM, V_RE, U, find_factors, square_root

Positions = NDArray[np.uint32]

# A plan whose squared step has not halved in this many iterations is circling.
PATIENCE = 40
# One whose step has not come below this, in per unit, within so many iterations is running away.
RUNAWAY_STEP_PU = 0.25
RUNAWAY_ITERATIONS = 12
# The rows of a small array with one figure for each lane.
IS_OPEN, STEP, LEAST_STEP, LAST_PROGRESS = range(4)


class Rows(NamedTuple):
    """A sparse matrix by rows, whose columns are positions."""

    pointers: Positions
    columns: Positions
    values: Complexes


class DeviceLegs(NamedTuple):
    """`voltage_at` and `current_at` hold the positions of both ends."""

    voltage_at: Positions
    current_at: Positions
    reference: Complexes
    reference_excess: Complexes
    admittance: Complexes
    per_rated: Floats
    group: Indices
    curve: Indices
    curves: Floats


class UnitLegs(NamedTuple):
    """By bus and leg."""

    leg_count: Indices
    voltage_at: Positions
    current_at: Positions
    reference: Complexes


class System(NamedTuple):
    """Both triangular factors are negated, and without their diagonal of ones."""

    lower: Rows
    inverse_diagonal: Complexes
    upper: Rows
    devices: DeviceLegs
    units: UnitLegs


@compiled
def iterate(
    system: System,
    sites: Indices,
    power: Complexes,
    active: Floats,
    reactive: Floats,
    tolerance: float,
    most_iterations: int,
    deviations: Floats,
    iterations: Indices,
    steps: Floats,
) -> None:
    """Fill `deviations[block]`, which start at zero, and each plan's iterations and last squared step.

    The step is that of the voltages across devices and units. They settle all others, and unlike the voltage to ground
    of a floating winding they are free of rounding noise.
    """
    currents = empty_rows(deviations.shape[1])
    by_leg = empty_rows(LEG_ROWS * len(system.devices.group))
    factors = empty_rows(2 * active.shape[1])
    by_lane = empty_rows(4)
    unit_across = np.empty((LANES, sites.shape[1], system.units.reference.shape[1]), np.complex128)
    _clear(currents)
    for block in range(len(deviations)):
        first, voltages = block * LANES, deviations[block]
        unfinished = lanes = min(LANES, len(sites) - first)
        _clear(by_leg)
        _clear(by_lane)
        for lane in range(LANES):
            plan = first + min(lane, lanes - 1)
            for group in range(active.shape[1]):
                factors[2 * group, lane] = active[plan, group]
                factors[2 * group + 1, lane] = reactive[plan, group]
            by_lane[IS_OPEN, lane] = 1.0

        iteration = 0
        while unfinished:
            iteration += 1
            _measure(system.devices, voltages, by_leg, by_lane)
            find_factors(system.devices.curves, system.devices.curve, by_leg)
            _draw(system.devices, factors, by_leg, currents)
            for lane in range(lanes):
                plan = first + lane
                _inject(system.units, sites[plan], power[plan], lane, voltages, unit_across[lane], currents, by_lane)
            _forward(system.lower, currents)
            _backward(system.upper, system.inverse_diagonal, currents, voltages)
            for lane in range(lanes):
                if not by_lane[IS_OPEN, lane]:
                    continue
                # The first step is measured from nothing.
                step = by_lane[STEP, lane] if iteration > 1 else np.inf
                if iteration == 1 or step < by_lane[LEAST_STEP, lane] / 2:
                    by_lane[LEAST_STEP, lane] = step
                    by_lane[LAST_PROGRESS, lane] = iteration
                is_stuck = iteration - by_lane[LAST_PROGRESS, lane] >= PATIENCE
                if iteration >= RUNAWAY_ITERATIONS and by_lane[LEAST_STEP, lane] > RUNAWAY_STEP_PU**2:
                    is_stuck = True
                if step < tolerance * tolerance or is_stuck or iteration == most_iterations:
                    by_lane[IS_OPEN, lane] = 0.0
                    unfinished -= 1
                    iterations[first + lane] = iteration
                    steps[first + lane] = step


@inlined
def _clear(work: Floats) -> None:
    for row in range(len(work)):
        store(work, row, 0.0)


@inlined
def _measure(legs: DeviceLegs, voltages: Floats, by_leg: Floats, by_lane: Floats) -> None:
    """The voltage across each device. A finished lane keeps its old one, so its result stays as it was."""
    is_open = load(by_lane, IS_OPEN)
    largest = 0.0 * is_open
    for leg in range(len(legs.group)):
        at, start, end = LEG_ROWS * leg, legs.voltage_at[leg, 0], legs.voltage_at[leg, 1]
        old_re, old_im = load(by_leg, at + V_RE), load(by_leg, at + V_IM)
        re = load(voltages, start) - load(voltages, end) + legs.reference[leg].real
        im = load(voltages, start + 1) - load(voltages, end + 1) + legs.reference[leg].imag
        re = where_greater(is_open, 0.0, re, old_re)
        im = where_greater(is_open, 0.0, im, old_im)
        store(by_leg, at + V_RE, re)
        store(by_leg, at + V_IM, im)
        store(by_leg, at + U, square_root(re * re + im * im) * legs.per_rated[leg])
        step = (re - old_re) * (re - old_re) + (im - old_im) * (im - old_im)
        largest = where_greater(step, largest, step, largest)
    store(by_lane, STEP, largest)


@inlined
def _draw(legs: DeviceLegs, factors: Floats, by_leg: Floats, currents: Floats) -> None:
    """Add the devices' excess currents."""
    for leg in range(len(legs.group)):
        at, group = LEG_ROWS * leg, 2 * legs.group[leg]
        re, im = load(by_leg, at + V_RE), load(by_leg, at + V_IM)
        conductance = legs.admittance[leg].real * (load(by_leg, at + ON_ACTIVE) * load(factors, group) - 1.0)
        susceptance = legs.admittance[leg].imag * (load(by_leg, at + ON_REACTIVE) * load(factors, group + 1) - 1.0)
        i_re = conductance * re - susceptance * im - legs.reference_excess[leg].real
        i_im = conductance * im + susceptance * re - legs.reference_excess[leg].imag
        start, end = legs.current_at[leg, 0], legs.current_at[leg, 1]
        store(currents, start, load(currents, start) - i_re)
        store(currents, start + 1, load(currents, start + 1) - i_im)
        if end != len(currents) - 2:
            store(currents, end, load(currents, end) + i_re)
            store(currents, end + 1, load(currents, end + 1) + i_im)


@inlined
def _inject(
    legs: UnitLegs,
    sites: Indices,
    power: Complexes,
    lane: int,
    voltages: Floats,
    across: Complexes,
    currents: Floats,
    by_lane: Floats,
) -> None:
    """Add the currents of one plan's units."""
    for unit in range(len(sites)):
        bus = sites[unit]
        if power[unit] == 0:
            continue
        for leg in range(legs.leg_count[bus]):
            if by_lane[IS_OPEN, lane]:
                start, end = legs.voltage_at[bus, leg, 0], legs.voltage_at[bus, leg, 1]
                re = voltages[start, lane] - voltages[end, lane]
                im = voltages[start + 1, lane] - voltages[end + 1, lane]
                voltage = complex(re, im) + legs.reference[bus, leg]
                moved = voltage - across[unit, leg]
                step = moved.real * moved.real + moved.imag * moved.imag
                if step > by_lane[STEP, lane]:
                    by_lane[STEP, lane] = step
                across[unit, leg] = voltage
            voltage = across[unit, leg]
            share = 1.0 / (legs.leg_count[bus] * (voltage.real * voltage.real + voltage.imag * voltage.imag))
            current = power[unit].conjugate() * voltage * share
            start, end = legs.current_at[bus, leg, 0], legs.current_at[bus, leg, 1]
            currents[start, lane] += current.real
            currents[start + 1, lane] += current.imag
            currents[end, lane] -= current.real
            currents[end + 1, lane] -= current.imag


@inlined
def plus_row(rows: Rows, row: int, work: Floats, re: Any, im: Any) -> tuple[Any, Any]:
    """Add the product of one row with `work` to `re` and `im`."""
    entry, end = np.uint64(rows.pointers[np.uint64(row)]), np.uint64(rows.pointers[np.uint64(row + 1)])
    while entry < end:
        at, value = rows.columns[entry], rows.values[entry]
        work_re, work_im = load(work, at), load(work, at + 1)
        re = re + value.real * work_re - value.imag * work_im
        im = im + value.real * work_im + value.imag * work_re
        entry += np.uint64(1)
    return re, im


@inlined
def _forward(lower: Rows, currents: Floats) -> None:
    for position in range(len(lower.pointers) - 1):
        if lower.pointers[position] != lower.pointers[position + 1]:
            at = 2 * position
            re, im = plus_row(lower, position, currents, load(currents, at), load(currents, at + 1))
            store(currents, at, re)
            store(currents, at + 1, im)


@inlined
def _backward(upper: Rows, inverse_diagonal: Complexes, currents: Floats, voltages: Floats) -> None:
    """The currents are left at zero."""
    for position in range(len(inverse_diagonal) - 1, -1, -1):
        at, value = 2 * position, inverse_diagonal[np.uint64(position)]
        i_re, i_im = load(currents, at), load(currents, at + 1)
        re = value.real * i_re - value.imag * i_im
        im = value.real * i_im + value.imag * i_re
        re, im = plus_row(upper, position, voltages, re, im)
        store(voltages, at, re)
        store(voltages, at + 1, im)
        store(currents, at, 0.0)
        store(currents, at + 1, 0.0)
