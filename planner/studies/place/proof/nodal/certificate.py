"""The least value of a Hermitian form in the voltages. Every bound of this package rests on it, and on nothing else.

The solvers only propose multipliers. Whatever they propose, what is computed here is valid.
"""

from typing import cast

import numpy as np

from networks.arrays import Floats, compiled
from planner.studies.place.proof.nodal.pattern import Pattern

# A form that is not positive definite is shifted, by these shares of its largest coefficient.
SMALLEST_SHIFT = 1e-13
SHIFT_FACTOR = 4.0
# As numpy's integers, since numba compiles a function again for each plain constant that it is given.
MOST_SHIFTS = cast(int, np.int64(26))
NO_SHIFTS = cast(int, np.int64(0))


@compiled
def least_of_form(pattern: Pattern, form: Floats, magnitudes: Floats, v_high: Floats, most_shifts: int) -> float:
    """A value that the form cannot go below while each |z|^2 is at most `v_high`. It is never NaN.

    `magnitudes` sums the absolute values of the terms that made each coefficient.
    """
    size = len(pattern.rounding)
    edge_count = len(pattern.edge_high)
    margins = magnitudes[:size].copy()
    for edge in range(edge_count):
        magnitude = magnitudes[size + edge] + magnitudes[size + edge_count + edge]
        margins[pattern.edge_high[edge]] += magnitude
        margins[pattern.edge_low[edge]] += magnitude
    largest = 0.0
    most_squares = 0.0
    for node in range(size):
        largest = max(largest, margins[node])
        margins[node] *= pattern.rounding[node]
        if node < size - 1:
            most_squares += v_high[node]
    if largest == 0 and not np.isnan(margins.sum()):
        return 0.0

    least = _last_pivot(pattern, form, margins, 0.0)
    if least > -np.inf:
        return least
    # Adding shift * |z|^2 lifts every eigenvalue, and costs at most shift * v_high. The result is concave in the shift.
    shift = SMALLEST_SHIFT * largest
    for _ in range(most_shifts):
        value = _last_pivot(pattern, form, margins, shift) - shift * most_squares
        if value > least:
            least = value
        elif least > -np.inf:
            break
        shift *= SHIFT_FACTOR
    return least


@compiled
def _last_pivot(pattern: Pattern, form: Floats, margins: Floats, shift: float) -> float:
    """Eliminating the unknown voltages leaves the least value, provided that each of their pivots is positive."""
    size = len(margins)
    edge_count = len(pattern.edge_high)
    pivots = np.empty(size)
    for node in range(size):
        pivots[node] = form[node] - margins[node]
    lower = np.zeros(len(pattern.entry_row), np.complex128)
    for edge in range(edge_count):
        lower[pattern.edge_entry[edge]] = 0.5 * complex(form[size + edge], form[size + edge_count + edge])
    target = 0
    for column in range(size - 1):
        pivot = pivots[column] + shift * (1 - pattern.rounding[column])
        if not 0 < pivot < np.inf:
            return -np.inf
        for entry in range(pattern.first_entry[column], pattern.first_entry[column + 1]):
            factor = lower[entry] * (1 / pivot)
            pivots[pattern.entry_row[entry]] -= (factor * lower[entry].conjugate()).real
            for earlier in range(pattern.first_entry[column], entry):
                lower[pattern.targets[target]] -= factor * lower[earlier].conjugate()
                target += 1
    return pivots[size - 1] if np.isfinite(pivots[size - 1]) else -np.inf


@compiled
def least_of_ranges(multipliers: Floats, low: Floats, high: Floats) -> float:
    """The least sum of each multiplier times a value in its range, less a margin for rounding. It is never NaN."""
    least = 0.0
    for row in range(len(multipliers)):
        if multipliers[row] != 0:
            term = multipliers[row] * (low[row] if multipliers[row] > 0 else high[row])
            least += term - 1e-14 * abs(term)
    return least if np.isfinite(least) else -np.inf


@compiled
def least_of_slopes(slopes: Floats, low: Floats, high: Floats, max_total: float) -> float:
    """The least of slopes . sizes, with each size in its range and their total capped. It is never NaN."""
    least = 0.0
    spare = max_total
    for unit in range(len(slopes)):
        least += slopes[unit] * low[unit]
        spare -= low[unit]
    is_raised = np.zeros(len(slopes), np.bool_)
    while spare > 0:
        steepest = -1
        for unit in range(len(slopes)):
            if not is_raised[unit] and slopes[unit] < 0 and (steepest < 0 or slopes[unit] < slopes[steepest]):
                steepest = unit
        if steepest < 0:
            break
        is_raised[steepest] = True
        added = min(high[steepest] - low[steepest], spare)
        least += slopes[steepest] * added
        spare -= added
    return least if np.isfinite(least) else -np.inf
