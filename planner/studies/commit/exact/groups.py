"""Identical units counted together, where that loses nothing, and their counts split into schedules again."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from networks.arrays import Flags, Floats
from networks.fleet.model import Unit
from planner.studies.commit.units import StartCosts, UnitLimits, quadratic_cost


def group_units(units: Sequence[Unit]) -> list[list[int]]:
    groups: dict[object, list[int]] = defaultdict(list)
    for index, unit in enumerate(units):
        key = unit if _can_be_counted(unit) else index
        groups[key].append(index)
    return list(groups.values())


def _can_be_counted(unit: Unit) -> bool:
    limits = UnitLimits.of(unit)
    if limits.is_free:
        return True
    # Ramps tie a unit's hours together, and a count cannot follow that.
    if limits.ramps_bind:
        return False
    # Limits at a start or a stop need only the numbers that start and stop, if the cost is piecewise linear.
    limits_add_up = unit.min_up_h > 1 or limits.after_start == limits.before_stop
    return limits_add_up and not quadratic_cost(unit)


def split_states(unit: Unit, count: int, starts: Sequence[int], stops: Sequence[int]) -> Flags:
    """Which of `count` units is on in each hour, given how many start and stop."""
    on_since: dict[int, int] = {}
    # The member behind each stop, in the order of the stops.
    stopped: list[int] = []
    if unit.initial_status_h > 0:
        on_since = dict.fromkeys(range(count), -unit.initial_status_h)
    else:
        stopped = list(range(count))
    matched_stops = iter(_match_starts_with_stops(unit, len(stopped), starts, stops))

    on = np.zeros((count, len(starts)), dtype=bool)
    for hour in range(len(starts)):
        # The latest eligible start stops first, so that a unit on for one hour meets both its limits at once.
        eligible = [member for member, start in on_since.items() if hour - start >= unit.min_up_h]
        eligible.sort(key=lambda member: on_since[member], reverse=True)
        for member in eligible[: stops[hour]]:
            del on_since[member]
            stopped.append(member)
        for _ in range(starts[hour]):
            member = stopped[next(matched_stops)]
            on_since[member] = hour
        on[list(on_since), hour] = True
    return on


def _match_starts_with_stops(unit: Unit, initially_off: int, starts: Sequence[int], stops: Sequence[int]) -> list[int]:
    """For each start, a stop that is long enough before it. They are paired so that the starts cost the least."""
    hours = np.arange(len(starts))
    start_hours = np.repeat(hours, starts)
    stop_hours = np.concatenate([np.full(initially_off, unit.initial_status_h), np.repeat(hours, stops)])
    off_h = start_hours[:, None] - stop_hours
    costs = StartCosts.of(unit).after(np.maximum(off_h, 0))
    _, matched_stops = linear_sum_assignment(np.where(off_h >= unit.min_down_h, costs, np.inf))
    return list(matched_stops)


def split_outputs(unit: Unit, on: Flags, above_mw: Floats) -> Floats:
    """Share each hour's output above the minimums as evenly as the limits at starts and stops allow."""
    count = len(on)
    if count == 1:
        return np.where(on, unit.p_min_mw + above_mw, 0.0)
    ceilings_mw = _ceilings_mw(unit, on)
    shares_mw = np.zeros(on.shape)
    for hour, left_mw in enumerate(above_mw):
        for served, member in enumerate(np.argsort(ceilings_mw[:, hour])):
            even_share_mw = left_mw / (count - served)
            shares_mw[member, hour] = min(ceilings_mw[member, hour], even_share_mw)
            left_mw -= shares_mw[member, hour]
    return np.where(on, unit.p_min_mw + shares_mw, 0.0)


def _ceilings_mw(unit: Unit, on: Flags) -> Floats:
    """The most that each member can give above its minimum in each hour."""
    limits = UnitLimits.of(unit)
    was_on = np.column_stack([np.full(len(on), unit.initial_status_h > 0), on[:, :-1]])
    stays_on = np.column_stack([on[:, 1:], np.ones(len(on), dtype=bool)])
    by_start_mw = np.where(was_on, limits.span, limits.after_start)
    by_stop_mw = np.where(stays_on, limits.span, limits.before_stop)
    return np.where(on, np.minimum(by_start_mw, by_stop_mw), 0.0)
