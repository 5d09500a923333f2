"""Starting points for Newton-Raphson, from one factorised Jacobian that all plans share, eight plans side by side.

In the working arrays, each node has two rows: real and imaginary parts, or angle and magnitude.
"""

import numpy as np

from networks.arrays import Complexes, Floats, Indices, compiled, inlined
from networks.flow.lanes import LANES, empty_rows, load, store
from networks.grid import PQ, SLACK

MOST_STEPS = 25

# Row starts, columns, and the place of each diagonal entry.
Pattern = tuple[Indices, Indices, Indices]


@compiled
def chord_steps(
    pattern: Pattern,
    admittance: Complexes,
    factors: Floats,
    kind: Indices,
    tolerance: Floats,
    injections: Complexes,
    voltages: Complexes,
) -> None:
    """Move each row of `voltages` to its solution, or leave it where it is if the steps do not get there."""
    count, size = voltages.shape
    voltage = empty_rows(2 * size)
    wanted = empty_rows(2 * size)
    step = empty_rows(2 * size)
    worst = empty_rows(1)
    is_open = np.empty(LANES, np.bool_)
    for first in range(0, count, LANES):
        unfinished = min(LANES, count - first)
        for lane in range(LANES):
            plan = min(first + lane, count - 1)
            is_open[lane] = lane < unfinished
            for node in range(size):
                start = voltages[plan, node]
                power = injections[plan, node]
                voltage[2 * node, lane] = start.real
                voltage[2 * node + 1, lane] = start.imag
                wanted[2 * node, lane] = power.real
                wanted[2 * node + 1, lane] = power.imag
        for _ in range(MOST_STEPS):
            _mismatch(pattern, admittance, kind, tolerance, voltage, wanted, step, worst)
            for lane in range(LANES):
                if is_open[lane] and worst[0, lane] < 0.25:
                    is_open[lane] = False
                    unfinished -= 1
                    for node in range(size):
                        voltages[first + lane, node] = complex(voltage[2 * node, lane], voltage[2 * node + 1, lane])
            if unfinished == 0:
                break
            _substitute(pattern, factors, step)
            _advance(voltage, step)


@inlined
def _mismatch(
    pattern: Pattern,
    admittance: Complexes,
    kind: Indices,
    tolerance: Floats,
    voltage: Floats,
    wanted: Floats,
    mismatch: Floats,
    worst: Floats,
) -> None:
    """`worst` sums the squares, in tolerances."""
    starts, columns, _ = pattern
    store(worst, 0, 0.0)
    zero = load(worst, 0)
    total = zero
    for node in range(len(kind)):
        i_re = zero
        i_im = zero
        for entry in range(starts[node], starts[node + 1]):
            g = admittance[entry].real
            b = admittance[entry].imag
            re = load(voltage, 2 * columns[entry])
            im = load(voltage, 2 * columns[entry] + 1)
            i_re = i_re + (g * re - b * im)
            i_im = i_im + (b * re + g * im)
        re = load(voltage, 2 * node)
        im = load(voltage, 2 * node + 1)
        p = zero if kind[node] == SLACK else load(wanted, 2 * node) - re * i_re - im * i_im
        q = load(wanted, 2 * node + 1) - im * i_re + re * i_im if kind[node] == PQ else zero
        store(mismatch, 2 * node, p)
        store(mismatch, 2 * node + 1, q)
        total = total + (p * p + q * q) * (1 / (tolerance[node] * tolerance[node]))
    store(worst, 0, total)


@inlined
def _substitute(pattern: Pattern, factors: Floats, vector: Floats) -> None:
    starts, columns, diagonal = pattern
    for node in range(len(diagonal)):
        pivot = diagonal[node]
        _subtract_blocks(columns, factors, starts[node], pivot, vector, node)
        a = factors[pivot, 0]
        b = factors[pivot, 1]
        c = factors[pivot, 2]
        d = factors[pivot, 3]
        inverse = 1.0 / (a * d - b * c)
        p = inverse * load(vector, 2 * node)
        q = inverse * load(vector, 2 * node + 1)
        store(vector, 2 * node, d * p - b * q)
        store(vector, 2 * node + 1, a * q - c * p)
    for node in range(len(diagonal) - 1, -1, -1):
        _subtract_blocks(columns, factors, diagonal[node] + 1, starts[node + 1], vector, node)


@inlined
def _subtract_blocks(columns: Indices, factors: Floats, first: int, end: int, vector: Floats, node: int) -> None:
    """From the node's pair, take each entry's 2 x 2 block times the pair of its column."""
    p = load(vector, 2 * node)
    q = load(vector, 2 * node + 1)
    for entry in range(first, end):
        x = load(vector, 2 * columns[entry])
        y = load(vector, 2 * columns[entry] + 1)
        p = p - (factors[entry, 0] * x + factors[entry, 1] * y)
        q = q - (factors[entry, 2] * x + factors[entry, 3] * y)
    store(vector, 2 * node, p)
    store(vector, 2 * node + 1, q)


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
