"""Identical units counted together, where that loses nothing, and their counts split into schedules again."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from networks.arrays import Flags, Floats
from networks.fleet.model import Unit
from planner.studies.commit.problem import Reach, start_cost_steps


def group_units(units: Sequence[Unit]) -> list[list[int]]:
    groups: dict[object, list[int]] = defaultdict(list)
    for index, unit in enumerate(units):
        groups[unit if _can_be_counted(unit) else index].append(index)
    return list(groups.values())


def _can_be_counted(unit: Unit) -> bool:
    """Ramps tie a unit's hours together, and a count cannot follow that.

    Limits at a start or a stop need only the numbers that start and stop, if the cost is piecewise linear.
    """
    reach = Reach.of(unit)
    limits_add_up = unit.min_up_h > 1 or reach.after_start == reach.before_stop
    return reach.is_free or (not reach.ramps_bind and limits_add_up and not unit.cost[2])


def split_states(unit: Unit, count: int, starts: Sequence[int], stops: Sequence[int]) -> Flags:
    """Which of `count` units is on in each hour, given how many start and stop."""
    hours, status = len(starts), unit.initial_status_h
    start_hours = np.repeat(np.arange(hours), starts)
    stop_hours = np.concatenate([np.full(count * (status < 0), status), np.repeat(np.arange(hours), stops)])
    # Each start takes up a unit that stopped long enough before, paired so that the starts cost the least.
    off_h, (lags, costs) = start_hours[:, None] - stop_hours, start_cost_steps(unit)
    prices = np.where(off_h >= unit.min_down_h, costs[np.searchsorted(lags, np.maximum(off_h, 0), "right") - 1], np.inf)
    stop_before = linear_sum_assignment(prices)[1].tolist()
    on, stopped = np.zeros((count, hours), dtype=bool), list(range(count * (status < 0)))
    since = dict.fromkeys(range(count * (status > 0)), -status)
    for hour in range(hours):
        # The latest eligible start stops first, so that a unit on for one hour meets both its limits at once.
        eligible = [member for member, start in since.items() if hour - start >= unit.min_up_h]
        for member in sorted(eligible, key=since.__getitem__, reverse=True)[: stops[hour]]:
            del since[member]
            stopped.append(member)
        for _ in range(starts[hour]):
            since[stopped[stop_before.pop(0)]] = hour
        on[list(since), hour] = True
    return on


def split_outputs(unit: Unit, on: Flags, above_mw: Floats) -> Floats:
    """Share each hour's output above the minimums as evenly as the limits at starts and stops allow."""
    if len(on) == 1:
        return (unit.p_min_mw + above_mw) * on
    reach = Reach.of(unit)
    before = np.column_stack([np.full(len(on), unit.initial_status_h > 0), on[:, :-1]])
    after = np.column_stack([on[:, 1:], np.ones(len(on), dtype=bool)])
    caps = (
        np.minimum(np.where(before, reach.span, reach.after_start), np.where(after, reach.span, reach.before_stop)) * on
    )
    outputs = np.zeros(on.shape)
    for hour, left in enumerate(above_mw):
        for done, member in enumerate(np.argsort(caps[:, hour])):
            outputs[member, hour] = min(caps[member, hour], left / (len(on) - done))
            left -= outputs[member, hour]
    return (unit.p_min_mw + outputs) * on
