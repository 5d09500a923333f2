"""Starting points for Newton-Raphson, from one factorised Jacobian that all plans share, many plans side by side."""

import numpy as np

from networks.arrays import Complexes, Floats, Indices, compiled, inlined
from networks.grid import PQ, SLACK

LANES = 32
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
    voltage, wanted, step = np.ones((size, 2 * LANES)), np.zeros((size, 2 * LANES)), np.empty((size, 2 * LANES))
    worst, is_open = np.empty(LANES), np.empty(LANES, np.bool_)
    for first in range(0, count, LANES):
        unfinished = min(LANES, count - first)
        for lane in range(LANES):
            plan, is_open[lane] = min(first + lane, count - 1), lane < unfinished
            for node in range(size):
                voltage[node, lane], voltage[node, LANES + lane] = voltages[plan, node].real, voltages[plan, node].imag
                wanted[node, lane], wanted[node, LANES + lane] = (
                    injections[plan, node].real,
                    injections[plan, node].imag,
                )
        for _ in range(MOST_STEPS):
            _mismatch(pattern, admittance, kind, tolerance, voltage, wanted, step, worst)
            for lane in range(LANES):
                if is_open[lane] and worst[lane] < 0.25:
                    is_open[lane], unfinished = False, unfinished - 1
                    for node in range(size):
                        voltages[first + lane, node] = complex(voltage[node, lane], voltage[node, LANES + lane])
            if unfinished == 0:
                break
            _substitute(pattern, factors, step)
            for node in range(size):
                for lane in range(LANES):
                    # As in Newton-Raphson, a rotation of exactly unit length.
                    half, re, im = 0.5 * step[node, lane], voltage[node, lane], voltage[node, LANES + lane]
                    scale = (1 + step[node, LANES + lane]) / (1 + half * half)
                    cosine, sine = scale * (1 - half * half), scale * 2 * half
                    voltage[node, lane], voltage[node, LANES + lane] = re * cosine - im * sine, re * sine + im * cosine


@compiled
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
    """A row holds the real parts of all lanes and then the imaginary. `worst` sums squares, in tolerances."""
    starts, columns, _ = pattern
    for lane in range(LANES):
        worst[lane] = 0.0
    for node in range(len(kind)):
        for lane in range(2 * LANES):
            mismatch[node, lane] = 0.0
        for entry in range(starts[node], starts[node + 1]):
            g, b = admittance[entry].real, admittance[entry].imag
            if g or b:
                _add_product(mismatch, node, voltage, columns[entry], g, -b, b, g)
        has_p, has_q, weight = 1.0 * (kind[node] != SLACK), 1.0 * (kind[node] == PQ), tolerance[node] ** -2
        for lane in range(LANES):
            re, im, i_re, i_im = (
                voltage[node, lane],
                voltage[node, LANES + lane],
                mismatch[node, lane],
                mismatch[node, LANES + lane],
            )
            p = has_p * (wanted[node, lane] - re * i_re - im * i_im)
            q = has_q * (wanted[node, LANES + lane] - im * i_re + re * i_im)
            mismatch[node, lane], mismatch[node, LANES + lane] = p, q
            worst[lane] += weight * (p * p + q * q)


@inlined
def _add_product(target: Floats, row: int, source: Floats, other: int, a: float, b: float, c: float, d: float) -> None:
    """Add a 2 x 2 block times one row's pairs to another's."""
    into, out_of = target[row], source[other]
    for lane in range(LANES):
        x, y = out_of[lane], out_of[LANES + lane]
        into[lane] += a * x + b * y
        into[LANES + lane] += c * x + d * y


@compiled
def _substitute(pattern: Pattern, factors: Floats, vector: Floats) -> None:
    starts, columns, diagonal = pattern
    for node in range(len(diagonal)):
        own = diagonal[node]
        for entry in range(starts[node], own):
            _subtract_block(vector, node, columns[entry], factors, entry)
        a, b, c, d = factors[own, 0], factors[own, 1], factors[own, 2], factors[own, 3]
        inverse = 1.0 / (a * d - b * c)
        for lane in range(LANES):
            p, q = inverse * vector[node, lane], inverse * vector[node, LANES + lane]
            vector[node, lane], vector[node, LANES + lane] = d * p - b * q, a * q - c * p
    for node in range(len(diagonal) - 1, -1, -1):
        for entry in range(diagonal[node] + 1, starts[node + 1]):
            _subtract_block(vector, node, columns[entry], factors, entry)


@inlined
def _subtract_block(vector: Floats, node: int, other: int, factors: Floats, entry: int) -> None:
    _add_product(
        vector, node, vector, other, -factors[entry, 0], -factors[entry, 1], -factors[entry, 2], -factors[entry, 3]
    )
