"""Mixed-integer rounding cuts (Marchand and Wolsey, 2001) on each hour's knapsacks.

The relaxation runs a fraction of a large unit where a schedule must run all of it or none. These cuts charge for
that. Every schedule meets them, whichever reference states, divisor and substitutions they are made from.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from networks.arrays import Flags, Floats
from planner.optimisation.solvers.sparse import Rows
from planner.studies.commit.staged.knapsacks import Hour, Knapsack

WHOLE_TOLERANCE = 1e-5
TOLERANCE_MW = 1e-7
SMALLEST_DIVISOR_MW = 1e-3
# A divisor is the step in MW between two states of a unit, divided by one of these.
DIVISIONS = (1, 2, 3, 4)
MOST_DIVISORS = 200
MOST_REFERENCE_CHANGES = 3
# Nearer to a whole number than this, a right-hand side gives a cut that is unstable or useless.
LEAST_FRACTION = 0.01
GREATEST_FRACTION = 0.999
# A cut's depth is its violation over the length of its coefficients, in which so many MW count as one unit.
MW_PER_UNIT = 30.0
LEAST_DEPTH = 2e-3
# A cut is loosened by this much, which is far more than its rounding errors and the coefficients that are dropped.
SAFETY_MARGIN = 1e-6
SMALLEST_COEFFICIENT = 1e-11


class _Point(NamedTuple):
    """The relaxation's solution in one hour."""

    counts: Floats
    amounts_mw: Floats
    headroom_mw: Floats


class _Substituted(NamedTuple):
    """`state_mw @ counts + slack >= needed_mw`. The slack is a sum of amounts and of headrooms below ceilings."""

    state_mw: Floats
    needed_mw: float
    slack_amounts: Flags
    slack_headrooms: Flags


class _Rounding(NamedTuple):
    """Each group's states are measured from the MW of one of them, and in steps of the divisor."""

    reference_mw: Floats
    divisor_mw: float
    depth: float


def violated_cuts(hour: Hour, values: Floats) -> Iterator[Rows]:
    """For each knapsack, the deepest cut found that the relaxation's `values` break."""
    counts = hour.count_terms @ values + hour.count_constants
    if not _is_fractional(counts).any():
        return
    amounts_mw = values[hour.amount_columns] - hour.amount_floors_mw
    point = _Point(counts, amounts_mw, hour.ceilings_mw @ counts - amounts_mw)
    for knapsack in hour.knapsacks:
        deepest = None
        depth = LEAST_DEPTH
        for from_ceiling in _substitutions(knapsack, point):
            row = _substitute(hour, knapsack, from_ceiling)
            rounding = _deepest_rounding(hour, row, point)
            if rounding is not None and rounding.depth > depth:
                deepest = (row, rounding)
                depth = rounding.depth
        if deepest is not None:
            yield _cut(hour, *deepest)


def _is_fractional(counts: Floats) -> Flags:
    return np.abs(counts - np.round(counts)) > WHOLE_TOLERANCE


def _substitutions(knapsack: Knapsack, point: _Point) -> list[Flags]:
    """Choices of the amounts to be written as their ceiling less a headroom."""
    leaving_no_slack = knapsack.signs > 0
    if not knapsack.signs.any():
        return [leaving_no_slack]
    nearer_ceiling = point.headroom_mw < point.amounts_mw - TOLERANCE_MW
    # The amounts of a unit that is off are at both their limits.
    at_both = np.abs(point.headroom_mw - point.amounts_mw) <= TOLERANCE_MW
    return [
        leaving_no_slack,
        nearer_ceiling | (at_both & leaving_no_slack),
        nearer_ceiling | (at_both & ~leaving_no_slack),
    ]


def _substitute(hour: Hour, knapsack: Knapsack, from_ceiling: Flags) -> _Substituted:
    """An amount or a headroom that only takes away from the left-hand side is dropped."""
    signs = knapsack.signs
    return _Substituted(
        state_mw=knapsack.state_mw + hour.ceilings_by_state_mw @ np.where(from_ceiling, signs, 0.0),
        needed_mw=knapsack.needed_mw,
        slack_amounts=~from_ceiling & (signs > 0),
        slack_headrooms=from_ceiling & (signs < 0),
    )


def _rounded(steps: Floats, fraction: Floats | float) -> Floats:
    """The rounding function, for a right-hand side that is `fraction` above a whole number."""
    whole_steps = np.floor(steps)
    return whole_steps + np.minimum((steps - whole_steps) / fraction, 1.0)


def _deepest_rounding(hour: Hour, row: _Substituted, point: _Point) -> _Rounding | None:
    """Begin with each group's commonest state as its reference, and change one at a time while the cut deepens."""
    groups = hour.group_of_state
    reference_mw = np.zeros(len(hour.group_sizes))
    commonest_last = np.argsort(point.counts, kind="stable")
    reference_mw[groups[commonest_last]] = row.state_mw[commonest_last]

    fractional = np.flatnonzero(_is_fractional(point.counts))
    fractional_mw = row.state_mw[fractional]
    steps_mw = np.abs(np.append(fractional_mw - reference_mw[groups[fractional]], fractional_mw))
    divisors_mw = np.unique(np.divide.outer(steps_mw, DIVISIONS).round(9))
    divisors_mw = divisors_mw[divisors_mw > SMALLEST_DIVISOR_MW][-MOST_DIVISORS:]
    if not len(divisors_mw):
        return None

    best = None
    for _ in range(MOST_REFERENCE_CHANGES + 1):
        # The first row keeps the references as they are.
        references_mw = np.tile(reference_mw, (len(fractional) + 1, 1))
        references_mw[np.arange(len(fractional)) + 1, groups[fractional]] = fractional_mw
        depths = _depths(hour, row, point, references_mw, divisors_mw)
        change, divisor = np.unravel_index(depths.argmax(), depths.shape)
        if best is not None and depths[change, divisor] <= best.depth:
            break
        reference_mw = references_mw[change]
        best = _Rounding(reference_mw, divisors_mw[divisor], depths[change, divisor])
        if change == 0:
            break
    return best


def _depths(hour: Hour, row: _Substituted, point: _Point, references_mw: Floats, divisors_mw: Floats) -> Floats:
    """Of the cut from each row of references and each divisor."""
    needed = (row.needed_mw - references_mw @ hour.group_sizes)[:, None] / divisors_mw
    fractions = needed - np.floor(needed)
    is_usable = (fractions > LEAST_FRACTION) & (fractions < GREATEST_FRACTION)
    fractions = np.where(is_usable, fractions, 1.0)

    # A group that is all in one state has that as its reference, and adds nothing.
    groups = hour.group_of_state
    shared = (point.counts > WHOLE_TOLERANCE) & (point.counts < hour.group_sizes[groups] - WHOLE_TOLERANCE)
    steps_mw = row.state_mw[shared] - references_mw[:, groups[shared]]
    coefficients = _rounded(steps_mw[:, None, :] / divisors_mw[:, None], fractions[:, :, None])

    slack_mw = point.amounts_mw[row.slack_amounts].sum() + point.headroom_mw[row.slack_headrooms].sum()
    per_slack_mw = 1 / (divisors_mw * fractions)
    violations = np.ceil(needed) - coefficients @ point.counts[shared] - per_slack_mw * slack_mw
    squares = (coefficients**2).sum(axis=2) + SMALLEST_COEFFICIENT
    if row.slack_amounts.any() or row.slack_headrooms.any():
        squares += (MW_PER_UNIT * per_slack_mw) ** 2
    return np.where(is_usable, violations / np.sqrt(squares), -math.inf)


def _cut(hour: Hour, row: _Substituted, rounding: _Rounding) -> Rows:
    """In the model's columns."""
    needed = (row.needed_mw - rounding.reference_mw @ hour.group_sizes) / rounding.divisor_mw
    fraction = needed - math.floor(needed)
    steps = (row.state_mw - rounding.reference_mw[hour.group_of_state]) / rounding.divisor_mw
    per_slack_mw = 1 / (rounding.divisor_mw * fraction)
    per_headroom_mw = np.where(row.slack_headrooms, per_slack_mw, 0.0)
    per_count = _rounded(steps, fraction) + hour.ceilings_by_state_mw @ per_headroom_mw
    per_amount_mw = np.where(row.slack_amounts, per_slack_mw, 0.0) - per_headroom_mw

    coefficients = per_count @ hour.count_terms
    coefficients[hour.amount_columns] += per_amount_mw
    coefficients[np.abs(coefficients) < SMALLEST_COEFFICIENT] = 0.0
    least = math.ceil(needed) - per_count @ hour.count_constants + per_amount_mw @ hour.amount_floors_mw
    return Rows(sparse.csr_array(coefficients[None, :]), np.array([least - SAFETY_MARGIN]), np.array([math.inf]))
