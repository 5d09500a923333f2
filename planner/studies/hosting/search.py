"""Each bus's capacity, found in the extreme periods and checked in all."""

import numpy as np

from networks.arrays import Floats, Indices
from networks.model import LIMIT_TOLERANCE
from planner.framework.clock import Clock
from planner.studies.hosting.first_break import Capacities, first_breaks
from planner.studies.hosting.problem import Excess, HostingProblem

# Margins held at once, which bounds both the memory and the time between looks at the clock.
MARGINS_AT_ONCE = 4_000_000
# Flows are solved eight at a time.
FEWEST_BUSES_AT_ONCE = 8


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
    at_once = max(MARGINS_AT_ONCE // (len(problem.limit_names) * len(rows)), FEWEST_BUSES_AT_ONCE)
    parts = []
    for first in range(0, len(buses), at_once):
        clock.show(f"Buses left: {len(buses) - first:,}", first / len(buses))
        parts.append(first_breaks(problem, buses[first : first + at_once], rows, base, clock))
    return Capacities(*map(np.concatenate, zip(*parts, strict=True)))


def _checked_excess(problem: HostingProblem, buses: Indices, sizes: Floats, rows: Indices, clock: Clock) -> Excess:
    at_once = max(MARGINS_AT_ONCE // (len(problem.limit_names) * len(rows)), 1)
    parts = []
    for first in range(0, len(buses), at_once):
        if clock.interrupted:
            raise KeyboardInterrupt
        clock.show(f"Buses left to check: {len(buses) - first:,}", first / len(buses))
        part = slice(first, first + at_once)
        parts.append(problem.excess(buses[part], sizes[part], rows, checked=True))
    return Excess(*map(np.concatenate, zip(*parts, strict=True)))
