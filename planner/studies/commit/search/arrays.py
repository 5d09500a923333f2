"""A commitment problem as arrays, for the compiled search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from planner.studies.commit.problem import Problem
from planner.studies.commit.units import CostCurve, StartCosts, UnitLimits, hours_held

# Stands for no limit, and unlike infinity can be multiplied by zero.
AMPLE = 1e9

# The columns of `Arrays.limits`, which are the fields of UnitLimits. INITIAL is NaN where no ramp applies to hour 1.
SPAN, RAMP_UP, RAMP_DOWN, AFTER_START, BEFORE_STOP, OUTPUT_BEFORE_STOP, INITIAL = range(7)
# The columns of `Arrays.timing`. The last two are the hours from a start to full output, and from there to a stop.
MIN_UP, MIN_DOWN, INITIAL_STATUS, HELD_ON, HELD_OFF, HOURS_TO_RISE, HOURS_TO_FALL = range(7)
# A cost segment's width, the marginal cost at its start, and that cost's slope.
WIDTH, MARGINAL, SLOPE = range(3)
# A step of the start cost.
FROM_OFF_H, START_COST = range(2)
# The rows of `Arrays.renewable_mw`.
LEAST, MOST = range(2)


class Arrays(NamedTuple):
    """Outputs are above each unit's minimum. The renewables are one more column of `supply`."""

    p_min_mw: Floats
    limits: Floats  # [unit, SPAN...]
    timing: Indices  # [unit, MIN_UP...]
    cost_at_minimum: Floats
    segments: Floats  # [unit, segment, WIDTH...]
    start_steps: Floats  # [unit, step, FROM_OFF_H or START_COST]
    supply: Floats  # [price level, unit]: the output offered at that price, in rising order of price
    merit: Floats  # each unit's place by its cost for each MWh at full output, from 0 to 1
    demand_mw: Floats
    reserve_mw: Floats
    renewable_mw: Floats  # [LEAST or MOST, hour]


def compile_arrays(problem: Problem) -> Arrays:
    units = problem.units
    limits = np.minimum(np.array([UnitLimits.of(unit) for unit in units], dtype=float), AMPLE)
    cost_curves = [CostCurve.of(unit) for unit in units]
    cost_at_minimum = np.array([curve.at_minimum for curve in cost_curves])
    segments = _padded([_segment_rows(curve) for curve in cost_curves], filler=(0, 0, 0))
    start_steps = [list(zip(*StartCosts.of(unit), strict=True)) for unit in units]
    return Arrays(
        p_min_mw=np.array([unit.p_min_mw for unit in units]),
        limits=limits,
        timing=_timing(problem, limits),
        cost_at_minimum=cost_at_minimum,
        segments=segments,
        start_steps=_padded(start_steps, filler=(AMPLE, 0)),
        supply=_supply(segments),
        merit=_merit(problem, cost_at_minimum, segments),
        demand_mw=problem.demand_mw,
        reserve_mw=problem.reserve_mw,
        renewable_mw=problem.renewable_range_mw,
    )


def _segment_rows(curve: CostCurve) -> list[tuple[float, ...]]:
    rows: list[tuple[float, ...]] = []
    for segment in curve.segments:
        slope = (segment.last_marginal - segment.first_marginal) / segment.width_mw
        rows.append((segment.width_mw, segment.first_marginal, slope))
    return rows


def _padded(rows: Sequence[Sequence[tuple[float, ...]]], filler: tuple[float, ...]) -> Floats:
    length = max(1, *map(len, rows))
    return np.array([list(row) + [filler] * (length - len(row)) for row in rows], dtype=float)


def _timing(problem: Problem, limits: Floats) -> Indices:
    def hours_to_cover(distance_mw: Floats, ramp_mw_per_h: Floats) -> Floats:
        hours = np.ceil(distance_mw / np.maximum(ramp_mw_per_h, 1e-9) - 1e-9)
        return np.minimum(hours, problem.hours)

    span = limits[:, SPAN]
    to_rise = hours_to_cover(span - limits[:, AFTER_START], limits[:, RAMP_UP])
    to_fall = hours_to_cover(span - limits[:, OUTPUT_BEFORE_STOP], limits[:, RAMP_DOWN])
    # However fast the ramp, a limit at a start or a stop holds the unit back for one hour.
    to_rise = np.maximum(to_rise, np.where(limits[:, AFTER_START] < span, 1, 0))
    to_fall = np.maximum(to_fall, np.where(limits[:, BEFORE_STOP] < span, 1, 0))

    rows = []
    for unit in problem.units:
        held = hours_held(unit, problem.hours)
        rows.append((unit.min_up_h, unit.min_down_h, unit.initial_status_h, held.on, held.off))
    return np.column_stack([rows, to_rise, to_fall]).astype(np.int64)


def _merit(problem: Problem, cost_at_minimum: Floats, segments: Floats) -> Floats:
    width = segments[:, :, WIDTH]
    mean_marginal = segments[:, :, MARGINAL] + segments[:, :, SLOPE] * width / 2
    full_cost = cost_at_minimum + (width * mean_marginal).sum(axis=1)
    cost_per_mwh = full_cost / np.maximum([unit.p_max_mw for unit in problem.units], 1e-9)
    cheapest_first = np.argsort(cost_per_mwh, kind="stable")
    return np.argsort(cheapest_first) / len(problem.units)


def _supply(segments: Floats) -> Floats:
    """Each price where some offer bends appears twice: without, and then with, the flat offers at that price."""
    width = segments[:, :, WIDTH]
    marginal = segments[:, :, MARGINAL]
    slope = segments[:, :, SLOPE]
    prices = np.unique([0.0, *marginal.ravel(), *(marginal + slope * width).ravel()])
    supply = np.empty((2 * len(prices), len(segments) + 1))
    level = 0
    for price in prices:
        sloped_mw = np.clip((price - marginal) / np.where(slope > 0, slope, 1), 0, width)
        for is_taken in (np.less, np.less_equal):
            flat_mw = np.where(is_taken(marginal, price), width, 0.0)
            supply[level, :-1] = np.where(slope > 0, sloped_mw, flat_mw).sum(axis=1)
            # The renewables are a flat offer at no cost.
            supply[level, -1] = AMPLE if is_taken(0.0, price) else 0.0
            level += 1
    return supply
