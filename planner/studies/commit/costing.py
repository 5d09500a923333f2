"""Dispatch a given commitment hour by hour at equal marginal cost, and cost it."""

import numpy as np

from networks.arrays import Flags, Floats, compiled, inlined
from planner.studies.commit.arrays import (
    AFTER_START,
    BEFORE_STOP,
    INITIAL,
    OUTPUT_BEFORE_STOP,
    RAMP_DOWN,
    RAMP_UP,
    SPAN,
    STATUS,
    TRAIL,
    Arrays,
)

TOLERANCE_MW = 1e-8


@compiled
def dispatch_hours(arrays: Arrays, on: Flags, above: Floats, lacking: Floats) -> tuple[float, float]:
    """Fill in `above[hour, unit]`, with the renewables last. Return the cost and the MW by which hours fail.

    `lacking` gets the capacity that each hour is short of. Without ramps this is the best dispatch.
    With them, each hour takes the one before as given.
    """
    size, hours = on.shape
    low, high, cost, missed = np.empty(size + 1), np.empty(size + 1), _start_costs(arrays, on), 0.0
    for hour in range(hours):
        needed, available = arrays.demand[hour], 0.0
        for unit in range(size):
            low[unit] = high[unit] = 0.0
            if on[unit, hour]:
                low[unit], high[unit], ceiling = _window(arrays, on, above, unit, hour)
                missed += max(low[unit] - high[unit] - TOLERANCE_MW, 0.0)
                high[unit] = max(high[unit], low[unit])
                needed, available = needed - arrays.p_min[unit], available + ceiling
        low[size], high[size] = arrays.renewable[0, hour], arrays.renewable[1, hour]
        imbalance = _share(arrays.supply, low, high, needed, above[hour])
        for unit in range(size):
            if on[unit, hour]:
                cost, available = cost + _fuel_cost(arrays, unit, above[hour, unit]), available - above[hour, unit]
        lacking[hour] = max(imbalance, 0.0) + max(arrays.reserve[hour] - available, 0.0)
        for miss in (abs(imbalance), arrays.reserve[hour] - available):
            missed += miss if miss > TOLERANCE_MW else 0.0
    return cost, missed


@inlined
def _window(arrays: Arrays, on: Flags, above: Floats, unit: int, hour: int) -> tuple[float, float, float]:
    """The least and the greatest output, and the greatest output plus reserve."""
    reach, low = arrays.reach, 0.0
    ceiling = reach[unit, SPAN]
    if not (on[unit, hour - 1] if hour else arrays.timing[unit, STATUS] > 0):
        ceiling = reach[unit, AFTER_START]
    else:
        before = above[hour - 1, unit] if hour else reach[unit, INITIAL]
        if not np.isnan(before):
            low, ceiling = max(before - reach[unit, RAMP_DOWN], 0.0), min(ceiling, before + reach[unit, RAMP_UP])
    for ahead in range(min(arrays.timing[unit, TRAIL], on.shape[1] - hour - 1)):
        if not on[unit, hour + ahead + 1]:
            ceiling = ceiling if ahead else min(ceiling, reach[unit, BEFORE_STOP])
            return low, min(ceiling, reach[unit, OUTPUT_BEFORE_STOP] + ahead * reach[unit, RAMP_DOWN]), ceiling
    return low, ceiling, ceiling


@inlined
def _share(supply: Floats, low: Floats, high: Floats, needed: float, outputs: Floats) -> float:
    """Find the two price levels around the demand and go between them. Return what is short, or minus what is over."""
    cheap, dear = 0, len(supply) - 1
    while dear - cheap > 1:
        level = (cheap + dear) // 2
        cheap, dear = (level, dear) if _offered(supply, level, low, high) < needed else (cheap, level)
    least, most = _offered(supply, cheap, low, high), _offered(supply, dear, low, high)
    fraction = min(max((needed - least) / (most - least), 0.0), 1.0) if most > least else 0.0
    for unit in range(len(low)):
        first = min(max(supply[cheap, unit], low[unit]), high[unit])
        outputs[unit] = first + fraction * (min(max(supply[dear, unit], low[unit]), high[unit]) - first)
    return needed - min(max(needed, least), most)


@inlined
def _offered(supply: Floats, level: int, low: Floats, high: Floats) -> float:
    total = 0.0
    for unit in range(len(low)):
        total += min(max(supply[level, unit], low[unit]), high[unit])
    return total


@inlined
def _fuel_cost(arrays: Arrays, unit: int, above: float) -> float:
    cost = arrays.base_cost[unit]
    for segment in range(arrays.segments.shape[1]):
        used = min(above, arrays.segments[unit, segment, 0])
        cost += used * (arrays.segments[unit, segment, 1] + used * arrays.segments[unit, segment, 2] / 2)
        above -= used
    return cost


@inlined
def _start_costs(arrays: Arrays, on: Flags) -> float:
    total = 0.0
    for unit in range(len(on)):
        off_h = max(-arrays.timing[unit, STATUS], 0)
        for hour in range(on.shape[1]):
            if on[unit, hour] and off_h:
                step = arrays.start_steps.shape[1] - 1
                while arrays.start_steps[unit, step, 0] > off_h:
                    step -= 1
                total += arrays.start_steps[unit, step, 1]
            off_h = 0 if on[unit, hour] else off_h + 1
    return total
