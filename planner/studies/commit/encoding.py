"""A commitment as a point in a box, with a repair that keeps every minimum time and covers the reserve."""

import numpy as np

from metaheuristics import search
from networks.arrays import Flags, Floats, compiled, inlined
from planner.studies.commit import arrays as rows
from planner.studies.commit.arrays import Arrays, compile_arrays
from planner.studies.commit.costing import TOLERANCE_MW, dispatch_hours
from planner.studies.commit.problem import Problem, Schedule

# A wish above this turns the unit on even where it is not needed.
INSISTS = 0.9
# Cubing a wish keeps the units in their merit order over much of the box.
POWER = 3
ATTEMPTS = 10


class Encoding:
    """A point holds a wish from -1 to 1 for each unit and hour, which moves the unit in that hour's merit order.

    Hour by hour, units are committed in that order until demand and reserve are covered.
    """

    scale = 1.0

    def __init__(self, problem: Problem) -> None:
        self._arrays, self._shape = compile_arrays(problem), (len(problem.units), problem.hours)
        ones = np.ones(self._shape).ravel()
        self.search_problem = search.Problem(self._score, -ones, ones)

    def _score(self, points: Floats) -> search.Scores:
        wishes = np.ascontiguousarray(points).reshape(-1, *self._shape)
        return search.Scores(*_evaluate(self._arrays, wishes, np.empty(self._shape, dtype=bool)))

    def plan(self, point: Floats) -> Schedule:
        on = np.empty(self._shape, dtype=bool)
        _evaluate(self._arrays, np.ascontiguousarray(point).reshape(1, *self._shape), on)
        return self.dispatched(on)

    def dispatched(self, on: Flags) -> Schedule:
        above = np.zeros((self._shape[1], self._shape[0] + 1))
        dispatch_hours(self._arrays, on, above, np.empty(self._shape[1]))
        return Schedule(on, (above.T[:-1] + self._arrays.p_min[:, None]) * on, above[:, -1])


@compiled
def _evaluate(arrays: Arrays, wishes: Floats, on: Flags) -> tuple[Floats, Floats]:
    """Each point's cost and the MW by which it fails. `on` is left holding the last one's commitment."""
    count, size, hours = wishes.shape
    costs, missed = np.empty(count), np.empty(count)
    above, lacking = np.empty((hours, size + 1)), np.empty(hours)
    for row in range(count):
        margin = np.zeros(hours)
        # Ramps can leave an hour short though its capacity is enough. It then gets more, and the day is redone.
        for attempt in range(ATTEMPTS):
            _commit(arrays, wishes[row], margin, on)
            costs[row], missed[row] = dispatch_hours(arrays, on, above, lacking)
            is_short = False
            for hour in range(hours):
                if lacking[hour] > TOLERANCE_MW:
                    margin[hour], is_short = margin[hour] + lacking[hour] * 2**attempt, True
            if not is_short:
                break
    return costs, missed


@compiled
def _commit(arrays: Arrays, wishes: Floats, margin: Floats, on: Flags) -> None:
    size, hours = on.shape
    # What is left of each hour's demand above the minimum output of all that is committed.
    room, keys, order = np.empty(hours), np.empty(size), np.arange(size)
    for hour in range(hours):
        room[hour] = arrays.demand[hour] - arrays.renewable[0, hour] + TOLERANCE_MW
        for unit in range(size):
            on[unit, hour] = hour < arrays.timing[unit, rows.HELD_ON]
            room[hour] -= arrays.p_min[unit] * on[unit, hour]
    for hour in range(hours):
        short = arrays.demand[hour] + arrays.reserve[hour] + margin[hour] - arrays.renewable[1, hour]
        spinning = arrays.reserve[hour] + margin[hour]
        for unit in range(size):
            keys[unit] = arrays.merit[unit] - wishes[unit, hour] ** POWER
            capacity = _capacity(arrays, on, unit, hour)
            short, spinning = short - capacity, spinning - max(capacity - arrays.p_min[unit], 0.0)
        _sort(order, keys)
        for place in range(size):
            unit = order[place]
            if max(short, spinning) > TOLERANCE_MW or wishes[unit, hour] > INSISTS:
                before = _capacity(arrays, on, unit, hour)
                _turn_on(arrays, on, room, unit, hour)
                added = _capacity(arrays, on, unit, hour) - before
                short, spinning = short - added, spinning - max(added - arrays.p_min[unit] * (before == 0), 0.0)


@inlined
def _sort(order: np.ndarray, keys: Floats) -> None:
    """By insertion, since one hour's order is near the next one's."""
    for place in range(1, len(order)):
        unit = order[place]
        while place and keys[order[place - 1]] > keys[unit]:
            order[place], place = order[place - 1], place - 1
        order[place] = unit


@inlined
def _capacity(arrays: Arrays, on: Flags, unit: int, hour: int) -> float:
    """The most that the unit can give, so near its start and its stop."""
    if not on[unit, hour]:
        return 0.0
    reach, timing = arrays.reach, arrays.timing
    most = reach[unit, rows.SPAN]
    for back in range(min(timing[unit, rows.LEAD], hour + 1)):
        if not (on[unit, hour - back - 1] if back < hour else timing[unit, rows.STATUS] > 0):
            most = min(most, reach[unit, rows.AFTER_START] + back * reach[unit, rows.RAMP_UP])
    for ahead in range(min(timing[unit, rows.TRAIL], on.shape[1] - hour - 1)):
        if not on[unit, hour + ahead + 1]:
            most = min(most, reach[unit, rows.OUTPUT_BEFORE_STOP] + ahead * reach[unit, rows.RAMP_DOWN])
    if reach[unit, rows.INITIAL] + (hour + 1) * reach[unit, rows.RAMP_UP] < most:
        most = reach[unit, rows.INITIAL] + (hour + 1) * reach[unit, rows.RAMP_UP]
    return arrays.p_min[unit] + most


@inlined
def _turn_on(arrays: Arrays, on: Flags, room: Floats, unit: int, hour: int) -> None:
    """With time to ramp on either side if there is room for that, else without, else not at all."""
    if not _run(arrays, on, room, unit, hour, arrays.timing[unit, rows.LEAD], arrays.timing[unit, rows.TRAIL]):
        _run(arrays, on, room, unit, hour, 0, 0)


@inlined
def _run(arrays: Arrays, on: Flags, room: Floats, unit: int, hour: int, lead: int, trail: int) -> bool:
    """Commit a stretch around this hour. It reaches back over a stop that would be too short."""
    timing, hours = arrays.timing, on.shape[1]
    first = max(hour - lead, timing[unit, rows.HELD_OFF])
    if first > hour:
        return False
    previous = first
    while previous > 0 and not on[unit, previous - 1]:
        previous -= 1
    has_run = previous > 0 or timing[unit, rows.STATUS] > 0
    last = hour + trail
    if has_run and first - previous < timing[unit, rows.MIN_DOWN]:
        first = previous
    else:
        last = max(last, first + timing[unit, rows.MIN_UP] - 1)
    for later in range(first, min(last + 1, hours)):
        if not on[unit, later] and room[later] < arrays.p_min[unit]:
            return False
    for later in range(first, min(last + 1, hours)):
        room[later] -= arrays.p_min[unit] * (not on[unit, later])
        on[unit, later] = True
    return True
