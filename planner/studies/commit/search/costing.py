"""Dispatch a given commitment hour by hour at equal marginal cost, and cost it."""

import numpy as np

from networks.arrays import Flags, Floats, compiled, inlined
from planner.studies.commit.search.arrays import (
    AFTER_START,
    BEFORE_STOP,
    FROM_OFF_H,
    HOURS_TO_FALL,
    INITIAL,
    INITIAL_STATUS,
    LEAST,
    MARGINAL,
    MOST,
    OUTPUT_BEFORE_STOP,
    RAMP_DOWN,
    RAMP_UP,
    SLOPE,
    SPAN,
    START_COST,
    WIDTH,
    Arrays,
)

TOLERANCE_MW = 1e-8


@compiled
def dispatch_hours(arrays: Arrays, on: Flags, above_mw: Floats, lacking_mw: Floats) -> tuple[float, float]:
    """Fill in `above_mw[hour, unit]`, with the renewables last. Return the cost and the MW by which hours fail.

    `lacking_mw` gets the capacity that each hour is short of. Without ramps this is the best dispatch.
    With them, each hour takes the one before as given.
    """
    unit_count, hours = on.shape
    renewables = unit_count
    low = np.empty(unit_count + 1)
    high = np.empty(unit_count + 1)
    cost = _start_costs(arrays, on)
    missed_mw = 0.0
    for hour in range(hours):
        needed_mw = arrays.demand_mw[hour]
        reserve_mw = 0.0
        for unit in range(unit_count):
            low[unit] = 0.0
            high[unit] = 0.0
            if on[unit, hour]:
                least_mw, most_mw, ceiling_mw = _output_range(arrays, on, above_mw, unit, hour)
                missed_mw += max(least_mw - most_mw - TOLERANCE_MW, 0.0)
                low[unit] = least_mw
                high[unit] = max(most_mw, least_mw)
                needed_mw -= arrays.p_min_mw[unit]
                reserve_mw += ceiling_mw
        low[renewables] = arrays.renewable_mw[LEAST, hour]
        high[renewables] = arrays.renewable_mw[MOST, hour]

        imbalance_mw = _share_demand(arrays.supply, low, high, needed_mw, above_mw[hour])
        for unit in range(unit_count):
            if on[unit, hour]:
                cost += _fuel_cost(arrays, unit, above_mw[hour, unit])
                reserve_mw -= above_mw[hour, unit]

        reserve_short_mw = arrays.reserve_mw[hour] - reserve_mw
        lacking_mw[hour] = max(imbalance_mw, 0.0) + max(reserve_short_mw, 0.0)
        if abs(imbalance_mw) > TOLERANCE_MW:
            missed_mw += abs(imbalance_mw)
        if reserve_short_mw > TOLERANCE_MW:
            missed_mw += reserve_short_mw
    return cost, missed_mw


@inlined
def was_on_before(arrays: Arrays, on: Flags, unit: int, hour: int) -> bool:
    """In the hour before this one."""
    if hour > 0:
        return bool(on[unit, hour - 1])
    return bool(arrays.timing[unit, INITIAL_STATUS] > 0)


@inlined
def _output_range(arrays: Arrays, on: Flags, above_mw: Floats, unit: int, hour: int) -> tuple[float, float, float]:
    """The least and the greatest output, and the greatest output plus reserve."""
    limits = arrays.limits
    least_mw = 0.0
    ceiling_mw = limits[unit, SPAN]
    if was_on_before(arrays, on, unit, hour):
        previous_mw = above_mw[hour - 1, unit] if hour > 0 else limits[unit, INITIAL]
        if not np.isnan(previous_mw):
            least_mw = max(previous_mw - limits[unit, RAMP_DOWN], 0.0)
            ceiling_mw = min(ceiling_mw, previous_mw + limits[unit, RAMP_UP])
    else:
        ceiling_mw = limits[unit, AFTER_START]

    hours_left = on.shape[1] - hour - 1
    for ahead in range(min(arrays.timing[unit, HOURS_TO_FALL], hours_left)):
        if not on[unit, hour + ahead + 1]:
            if ahead == 0:
                ceiling_mw = min(ceiling_mw, limits[unit, BEFORE_STOP])
            in_time_to_stop_mw = limits[unit, OUTPUT_BEFORE_STOP] + ahead * limits[unit, RAMP_DOWN]
            return least_mw, min(ceiling_mw, in_time_to_stop_mw), ceiling_mw
    return least_mw, ceiling_mw, ceiling_mw


@inlined
def _share_demand(supply: Floats, low: Floats, high: Floats, needed_mw: float, outputs_mw: Floats) -> float:
    """Find the two price levels around the demand and go between them. Return what is short, or minus what is over."""
    cheap = 0
    dear = len(supply) - 1
    while dear - cheap > 1:
        level = (cheap + dear) // 2
        if _total_offered(supply, level, low, high) < needed_mw:
            cheap = level
        else:
            dear = level

    least_mw = _total_offered(supply, cheap, low, high)
    most_mw = _total_offered(supply, dear, low, high)
    fraction = 0.0
    if most_mw > least_mw:
        fraction = _clipped((needed_mw - least_mw) / (most_mw - least_mw), 0.0, 1.0)
    for unit in range(len(low)):
        cheap_mw = _clipped(supply[cheap, unit], low[unit], high[unit])
        dear_mw = _clipped(supply[dear, unit], low[unit], high[unit])
        outputs_mw[unit] = cheap_mw + fraction * (dear_mw - cheap_mw)
    return needed_mw - _clipped(needed_mw, least_mw, most_mw)


@inlined
def _clipped(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inlined
def _total_offered(supply: Floats, level: int, low: Floats, high: Floats) -> float:
    total_mw = 0.0
    for unit in range(len(low)):
        total_mw += _clipped(supply[level, unit], low[unit], high[unit])
    return total_mw


@inlined
def _fuel_cost(arrays: Arrays, unit: int, above_mw: float) -> float:
    segments = arrays.segments
    cost = arrays.cost_at_minimum[unit]
    for segment in range(segments.shape[1]):
        used_mw = min(above_mw, segments[unit, segment, WIDTH])
        mean_marginal = segments[unit, segment, MARGINAL] + used_mw * segments[unit, segment, SLOPE] / 2
        cost += used_mw * mean_marginal
        above_mw -= used_mw
    return cost


@inlined
def _start_costs(arrays: Arrays, on: Flags) -> float:
    total = 0.0
    for unit in range(len(on)):
        off_h = max(-arrays.timing[unit, INITIAL_STATUS], 0)
        for hour in range(on.shape[1]):
            if not on[unit, hour]:
                off_h += 1
            elif off_h > 0:
                step = arrays.start_steps.shape[1] - 1
                while arrays.start_steps[unit, step, FROM_OFF_H] > off_h:
                    step -= 1
                total += arrays.start_steps[unit, step, START_COST]
                off_h = 0
    return total
