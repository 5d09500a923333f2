"""A commitment problem as arrays, for the compiled search."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from planner.studies.commit.problem import Problem, Reach, cost_segments, hours_held, start_cost_steps

# Stands for no limit, and unlike infinity can be multiplied by zero.
AMPLE = 1e9
SPAN, RAMP_UP, RAMP_DOWN, AFTER_START, BEFORE_STOP, OUTPUT_BEFORE_STOP, INITIAL = range(7)
MIN_UP, MIN_DOWN, STATUS, HELD_ON, HELD_OFF, LEAD, TRAIL = range(7)


class Arrays(NamedTuple):
    """Outputs are above each unit's minimum. The renewables are one more column of `supply`."""

    p_min: Floats
    reach: Floats  # [unit, SPAN...]; INITIAL is NaN where no ramp applies to hour 1
    timing: Indices  # [unit, MIN_UP...]; LEAD and TRAIL are the hours from a start to full output, and back
    base_cost: Floats
    segments: Floats  # [unit, segment]: width, marginal cost at its start, and that cost's slope
    start_steps: Floats  # [unit, step]: hours off, cost
    supply: Floats  # [price level, unit]: the output offered at that price, in rising order of price
    merit: Floats  # each unit's place by its cost for each MWh at full output, from 0 to 1
    demand: Floats
    reserve: Floats
    renewable: Floats


def compile_arrays(problem: Problem) -> Arrays:
    units, hours = problem.units, problem.hours
    reach = np.minimum(np.array([Reach.of(unit) for unit in units], dtype=float), AMPLE)
    costs = [cost_segments(unit) for unit in units]
    segments = _padded(
        [[(width, first, (last - first) / width) for width, first, last in parts] for _, parts in costs], (0, 0, 0)
    )
    lead, trail = (
        np.minimum(np.ceil((reach[:, SPAN] - reach[:, edge]) / np.maximum(reach[:, ramp], 1e-9) - 1e-9), hours) + 0
        for edge, ramp in ((AFTER_START, RAMP_UP), (OUTPUT_BEFORE_STOP, RAMP_DOWN))
    )
    lead = np.maximum(lead, reach[:, AFTER_START] < reach[:, SPAN])
    trail = np.maximum(trail, reach[:, BEFORE_STOP] < reach[:, SPAN])
    timing = [(u.min_up_h, u.min_down_h, u.initial_status_h, *hours_held(u, hours)) for u in units]
    base_cost = np.array([base for base, _ in costs])
    width, first, slope = segments.transpose(2, 0, 1)
    full_cost = base_cost + (width * (first + slope * width / 2)).sum(axis=1)
    by_cost = np.argsort(full_cost / np.maximum([unit.p_max_mw for unit in units], 1e-9), kind="stable")
    return Arrays(
        p_min=np.array([unit.p_min_mw for unit in units]),
        reach=reach,
        timing=np.column_stack([timing, lead, trail]).astype(np.int64),
        base_cost=base_cost,
        segments=segments,
        start_steps=_padded([list(zip(*start_cost_steps(unit), strict=True)) for unit in units], (AMPLE, 0)),
        supply=_supply(width, first, slope),
        merit=np.argsort(by_cost) / len(units),
        demand=problem.demand_mw,
        reserve=problem.reserve_mw,
        renewable=problem.renewable_range_mw,
    )


def _padded(rows: list[list[tuple[float, ...]]], filler: tuple[float, ...]) -> Floats:
    most = max(max(map(len, rows)), 1)
    return np.array([row + [filler] * (most - len(row)) for row in rows], dtype=float)


def _supply(width: Floats, first: Floats, slope: Floats) -> Floats:
    """Each price where some offer bends appears twice: without, and then with, the flat offers at that price."""
    prices = np.unique([0.0, *first.ravel(), *(first + slope * width).ravel()])
    supply = np.empty((2 * len(prices), len(width) + 1))
    for level, price in enumerate(prices):
        sloped = np.clip((price - first) / np.where(slope > 0, slope, 1), 0, width)
        for side, taken in enumerate((first < price, first <= price)):
            supply[2 * level + side, :-1] = np.where(slope > 0, sloped, width * taken).sum(axis=1)
            supply[2 * level + side, -1] = AMPLE * (price > 0 or (price == 0 and side == 1))
    return supply
