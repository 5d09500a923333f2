"""A commitment as a point in a box, with a repair that keeps every minimum time and covers the reserve."""

import numpy as np

from metaheuristics import search
from networks.arrays import Flags, Floats, Indices, compiled, inlined
from planner.studies.commit.problem import Problem, Schedule
from planner.studies.commit.search.arrays import (
    AFTER_START,
    HELD_OFF,
    HELD_ON,
    HOURS_TO_FALL,
    HOURS_TO_RISE,
    INITIAL,
    INITIAL_STATUS,
    LEAST,
    MIN_DOWN,
    MIN_UP,
    MOST,
    OUTPUT_BEFORE_STOP,
    RAMP_DOWN,
    RAMP_UP,
    SPAN,
    Arrays,
    compile_arrays,
)
from planner.studies.commit.search.costing import TOLERANCE_MW, dispatch_hours, was_on_before

# A priority above this turns the unit on even where it is not needed.
FORCES_ON = 0.9
# Cubing a priority keeps the units in their merit order over much of the box.
PRIORITY_EXPONENT = 3
ATTEMPTS = 10


class Encoding:
    """A point holds a priority from -1 to 1 for each unit and hour, which moves the unit in that hour's merit order.

    Hour by hour, units are committed in that order until demand and reserve are covered.
    """

    scale = 1.0

    def __init__(self, problem: Problem) -> None:
        self._arrays = compile_arrays(problem)
        self._shape = (len(problem.units), problem.hours)
        ones = np.ones(self._shape).ravel()
        self.search_problem = search.Problem(self._score, -ones, ones)

    def _score(self, points: Floats) -> search.Scores:
        priorities = np.ascontiguousarray(points).reshape(-1, *self._shape)
        costs, missed_mw = _evaluate(self._arrays, priorities, np.empty(self._shape, dtype=bool))
        return search.Scores(costs, missed_mw)

    def plan(self, point: Floats) -> Schedule:
        priorities = np.ascontiguousarray(point).reshape(1, *self._shape)
        on = np.empty(self._shape, dtype=bool)
        _evaluate(self._arrays, priorities, on)
        return self.dispatched(on)

    def dispatched(self, on: Flags) -> Schedule:
        unit_count, hours = self._shape
        above_mw = np.zeros((hours, unit_count + 1))
        dispatch_hours(self._arrays, on, above_mw, np.empty(hours))
        running_mw = above_mw.T[:unit_count] + self._arrays.p_min_mw[:, None]
        return Schedule(on, output_mw=np.where(on, running_mw, 0.0), renewable_mw=above_mw[:, unit_count])


@compiled
def _evaluate(arrays: Arrays, priorities: Floats, on: Flags) -> tuple[Floats, Floats]:
    """Each point's cost and the MW by which it fails. `on` is left holding the last one's commitment."""
    point_count, unit_count, hours = priorities.shape
    costs = np.empty(point_count)
    missed_mw = np.empty(point_count)
    above_mw = np.empty((hours, unit_count + 1))
    lacking_mw = np.empty(hours)
    for row in range(point_count):
        margin_mw = np.zeros(hours)
        # Ramps can leave an hour short though its capacity is enough. It then gets more, and the day is redone.
        for attempt in range(ATTEMPTS):
            _commit(arrays, priorities[row], margin_mw, on)
            costs[row], missed_mw[row] = dispatch_hours(arrays, on, above_mw, lacking_mw)
            is_short = False
            for hour in range(hours):
                if lacking_mw[hour] > TOLERANCE_MW:
                    margin_mw[hour] += lacking_mw[hour] * 2**attempt
                    is_short = True
            if not is_short:
                break
    return costs, missed_mw


@compiled
def _commit(arrays: Arrays, priorities: Floats, margin_mw: Floats, on: Flags) -> None:
    unit_count, hours = on.shape
    # What is left of each hour's demand above the minimum output of all that is committed.
    room_mw = np.empty(hours)
    _commit_held_units(arrays, on, room_mw)

    ranks = np.empty(unit_count)
    order = np.arange(unit_count)
    for hour in range(hours):
        short_mw = arrays.demand_mw[hour] + arrays.reserve_mw[hour] + margin_mw[hour] - arrays.renewable_mw[MOST, hour]
        reserve_short_mw = arrays.reserve_mw[hour] + margin_mw[hour]
        for unit in range(unit_count):
            ranks[unit] = arrays.merit[unit] - priorities[unit, hour] ** PRIORITY_EXPONENT
            capacity_mw = _capacity_mw(arrays, on, unit, hour)
            short_mw -= capacity_mw
            reserve_short_mw -= max(capacity_mw - arrays.p_min_mw[unit], 0.0)

        _sort(order, ranks)
        for place in range(unit_count):
            unit = order[place]
            if max(short_mw, reserve_short_mw) > TOLERANCE_MW or priorities[unit, hour] > FORCES_ON:
                before_mw = _capacity_mw(arrays, on, unit, hour)
                _turn_on(arrays, on, room_mw, unit, hour)
                added_mw = _capacity_mw(arrays, on, unit, hour) - before_mw
                short_mw -= added_mw
                if before_mw == 0:
                    added_mw -= arrays.p_min_mw[unit]  # the minimum output is no reserve
                reserve_short_mw -= max(added_mw, 0.0)


@inlined
def _commit_held_units(arrays: Arrays, on: Flags, room_mw: Floats) -> None:
    """Begin with only the units that may not stop, and fill in the room that they leave."""
    unit_count, hours = on.shape
    for hour in range(hours):
        room_mw[hour] = arrays.demand_mw[hour] - arrays.renewable_mw[LEAST, hour] + TOLERANCE_MW
        for unit in range(unit_count):
            on[unit, hour] = hour < arrays.timing[unit, HELD_ON]
            if on[unit, hour]:
                room_mw[hour] -= arrays.p_min_mw[unit]


@inlined
def _sort(order: Indices, ranks: Floats) -> None:
    """By insertion, since one hour's order is near the next one's."""
    for place in range(1, len(order)):
        unit = order[place]
        while place > 0 and ranks[order[place - 1]] > ranks[unit]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = unit


@inlined
def _capacity_mw(arrays: Arrays, on: Flags, unit: int, hour: int) -> float:
    """The most that the unit can give, so near its start and its stop."""
    if not on[unit, hour]:
        return 0.0
    limits = arrays.limits
    most_mw = limits[unit, SPAN]
    for back in range(min(arrays.timing[unit, HOURS_TO_RISE], hour + 1)):
        if not was_on_before(arrays, on, unit, hour - back):
            most_mw = min(most_mw, limits[unit, AFTER_START] + back * limits[unit, RAMP_UP])
    hours_left = on.shape[1] - hour - 1
    for ahead in range(min(arrays.timing[unit, HOURS_TO_FALL], hours_left)):
        if not on[unit, hour + ahead + 1]:
            most_mw = min(most_mw, limits[unit, OUTPUT_BEFORE_STOP] + ahead * limits[unit, RAMP_DOWN])
    # This is NaN, and so no limit, where there is no initial output.
    from_initial_mw = limits[unit, INITIAL] + (hour + 1) * limits[unit, RAMP_UP]
    if from_initial_mw < most_mw:
        most_mw = from_initial_mw
    return arrays.p_min_mw[unit] + most_mw


@inlined
def _turn_on(arrays: Arrays, on: Flags, room_mw: Floats, unit: int, hour: int) -> None:
    """With time to ramp on either side if there is room for that, else without, else not at all."""
    hours_before = arrays.timing[unit, HOURS_TO_RISE]
    hours_after = arrays.timing[unit, HOURS_TO_FALL]
    if not _try_to_run(arrays, on, room_mw, unit, hour, hours_before, hours_after):
        _try_to_run(arrays, on, room_mw, unit, hour, 0, 0)


@inlined
def _try_to_run(
    arrays: Arrays, on: Flags, room_mw: Floats, unit: int, hour: int, hours_before: int, hours_after: int
) -> bool:
    """Commit a stretch around this hour, if there is room. It reaches back over a stop that would be too short."""
    timing = arrays.timing
    first = max(hour - hours_before, timing[unit, HELD_OFF])
    if first > hour:
        return False

    off_since = first
    while off_since > 0 and not on[unit, off_since - 1]:
        off_since -= 1
    has_run = off_since > 0 or timing[unit, INITIAL_STATUS] > 0
    last = hour + hours_after
    if has_run and first - off_since < timing[unit, MIN_DOWN]:
        first = off_since
    else:
        last = max(last, first + timing[unit, MIN_UP] - 1)
    end = min(last + 1, on.shape[1])

    for later in range(first, end):
        if not on[unit, later] and room_mw[later] < arrays.p_min_mw[unit]:
            return False
    for later in range(first, end):
        if not on[unit, later]:
            room_mw[later] -= arrays.p_min_mw[unit]
            on[unit, later] = True
    return True
