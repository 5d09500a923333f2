"""Each bus's capacity, found in the extreme periods and checked in all."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from networks.arrays import Floats, Indices
from networks.flow.lanes import LANES
from networks.model import LIMIT_TOLERANCE
from planner.framework.clock import Clock
from planner.framework.threads import side_by_side
from planner.studies.hosting.first_break import Capacities, first_breaks
from planner.studies.hosting.problem import Excess, HostingProblem

Found = TypeVar("Found")
# Margins that a thread holds at once, which bounds both the memory and the time between looks at the clock.
MARGINS_AT_ONCE = 1_000_000


def find_capacities(problem: HostingProblem, buses: Indices, clock: Clock) -> Capacities:
    """The search watches the extreme periods. Each size is then checked in all, and any that fails joins them."""
    producing = np.flatnonzero(problem.periods.output > 0)
    watched = producing[problem.periods.only(producing).extremes()]
    capacities = Capacities.unknown(len(buses))
    unsettled = np.arange(len(buses))
    while len(unsettled):
        found = _search(problem, buses[unsettled], watched, clock)
        capacities.size[unsettled] = found.size
        capacities.limit[unsettled] = found.limit
        capacities.period[unsettled] = found.period
        # Where the model leaves its own check to another program, the same flows would only be solved again.
        if problem.model.confirmed_by and len(watched) == len(producing):
            break
        excess = _checked_excess(problem, buses[unsettled], found.size, producing, clock)
        failed = excess.amount > LIMIT_TOLERANCE
        was_watched = np.isin(excess.period, watched)
        # A size that fails in a period that was already watched has no checked answer.
        capacities.size[unsettled[failed & was_watched]] = np.nan
        unsettled = unsettled[failed & ~was_watched]
        watched = np.union1d(watched, excess.period[failed])
    return capacities


def _search(problem: HostingProblem, buses: Indices, rows: Indices, clock: Clock) -> Capacities:
    base = problem.margins(buses[:1], np.zeros(1), rows)
    at_once = MARGINS_AT_ONCE // (len(problem.limit_names) * len(rows))
    at_once = LANES * max(at_once // LANES, 1)

    def search(group: slice) -> Capacities:
        return first_breaks(problem, buses[group], rows, base, clock)

    parts = _by_groups(search, problem, len(buses), at_once, clock, "Buses left")
    return Capacities(*map(np.concatenate, zip(*parts, strict=True)))


def _checked_excess(problem: HostingProblem, buses: Indices, sizes: Floats, rows: Indices, clock: Clock) -> Excess:
    at_once = max(MARGINS_AT_ONCE // (len(problem.limit_names) * len(rows)), 1)

    def check(group: slice) -> Excess:
        if clock.interrupted:
            raise KeyboardInterrupt
        return problem.excess(buses[group], sizes[group], rows, checked=True)

    parts = _by_groups(check, problem, len(buses), at_once, clock, "Buses left to check")
    return Excess(*map(np.concatenate, zip(*parts, strict=True)))


def _by_groups(
    work: Callable[[slice], Found], problem: HostingProblem, bus_count: int, at_once: int, clock: Clock, label: str
) -> list[Found]:
    groups = [slice(first, first + at_once) for first in range(0, bus_count, at_once)]
    clock.show(f"{label}: {bus_count:,}", 0.0)
    parts = []
    for part in side_by_side(work, groups, threads=problem.model.is_thread_safe):
        parts.append(part)
        done = min(len(parts) * at_once, bus_count)
        clock.show(f"{label}: {bus_count - done:,}", done / bus_count)
    return parts
