"""Compiled readings of solved blocks of eight plans: linear functions of the voltages, and the loss."""

from typing import Any, NamedTuple

import numpy as np

from networks.arrays import Complexes, Floats, Indices, compiled, inlined
from networks.flow.lanes import LANES, empty_rows, load, store, where_greater
from networks.unbalanced.curves import square_root
from networks.unbalanced.iteration import Positions, Rows, plus_row


class LinearMap(NamedTuple):
    """Rows that act on the deviations, and each row's value where those are zero."""

    rows: Rows
    offset: Complexes


@inlined
def _row(linear: LinearMap, row: int, voltages: Floats) -> tuple[Any, Any]:
    zero = load(voltages, len(voltages) - 1)
    return plus_row(linear.rows, row, voltages, zero + linear.offset[row].real, zero + linear.offset[row].imag)


@compiled
def phasors(linear: LinearMap, deviations: Floats, result: Complexes) -> None:
    parts = empty_rows(2)
    for block in range(len(deviations)):
        first, voltages = block * LANES, deviations[block]
        for row in range(result.shape[1]):
            re, im = _row(linear, row, voltages)
            store(parts, 0, re)
            store(parts, 1, im)
            for lane in range(min(LANES, len(result) - first)):
                result[first + lane, row] = complex(parts[0, lane], parts[1, lane])


@compiled
def largest_magnitudes(linear: LinearMap, first_rows: Indices, deviations: Floats, result: Floats) -> None:
    """Column `c` is the largest among the rows from `first_rows[c]` up to `first_rows[c + 1]`."""
    by_column = empty_rows(result.shape[1])
    for block in range(len(deviations)):
        first, voltages = block * LANES, deviations[block]
        for column in range(result.shape[1]):
            largest = load(voltages, len(voltages) - 1)
            for row in range(first_rows[column], first_rows[column + 1]):
                re, im = _row(linear, row, voltages)
                square = re * re + im * im
                largest = where_greater(largest, square, largest, square)
            store(by_column, column, square_root(largest))
        for lane in range(min(LANES, len(result) - first)):
            for column in range(result.shape[1]):
                result[np.uint64(first + lane), np.uint64(column)] = by_column[np.uint64(column), np.uint64(lane)]


class QuadraticForm(NamedTuple):
    """A constant, a gradient by position, and the entries of one triangle with their weights."""

    constant: float
    gradient: Complexes
    rows: Positions
    columns: Positions
    weights: Floats


@compiled
def quadratic(form: QuadraticForm, deviations: Floats, result: Floats) -> None:
    """`result` has a row for each block."""
    for block in range(len(deviations)):
        voltages = deviations[block]
        total = load(voltages, len(voltages) - 1)
        for position in range(len(form.gradient)):
            slope = form.gradient[position]
            total = total + (slope.real * load(voltages, 2 * position) + slope.imag * load(voltages, 2 * position + 1))
        for entry in range(len(form.weights)):
            row, column = form.rows[entry], form.columns[entry]
            real_parts = load(voltages, row) * load(voltages, column)
            imaginary_parts = load(voltages, row + 1) * load(voltages, column + 1)
            total = total + form.weights[entry] * (real_parts + imaginary_parts)
        store(result, block, total + form.constant)
