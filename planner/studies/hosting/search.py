"""For each bus, the size at which a growing unit first breaks a limit."""

import math
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from networks.model import LIMIT_TOLERANCE, SEARCH_TOLERANCE
from planner.framework.clock import Clock
from planner.studies.hosting.problem import Excess, HostingProblem

# A limit that is broken only within so narrow a range of sizes could be stepped over.
GROWTH = 1.5
PRECISION = 1e-7
FLOWS_CHECKED_AT_ONCE = 100_000
NO_LIMIT = -1


class Capacities(NamedTuple):
    """Each bus's size, the number of the limit that stops it, and that limit's period. NaN is no checked size."""

    size: Floats
    limit: Indices
    period: Indices

    @classmethod
    def unknown(cls, count: int) -> "Capacities":
        return cls(np.zeros(count), np.full(count, NO_LIMIT), np.zeros(count, dtype=np.int64))


def find_capacities(problem: HostingProblem, buses: Indices, clock: Clock) -> Capacities:
    """The search watches the extreme periods. Each size is then checked in all, and any that fails joins them."""
    producing = np.flatnonzero(problem.periods.output > 0)
    watched = producing[problem.periods.only(producing).extremes()]
    capacities = Capacities.unknown(len(buses))
    unsettled = np.arange(len(buses))
    while len(unsettled):
        found = _first_breaks(problem, buses[unsettled], watched, clock)
        capacities.size[unsettled] = found.size
        capacities.limit[unsettled] = found.limit
        capacities.period[unsettled] = found.period
        excess = _checked_excess(problem, buses[unsettled], found.size, producing)
        failed = excess.amount > LIMIT_TOLERANCE
        was_watched = np.isin(excess.period, watched)
        # A size that fails in a period that was already watched has no checked answer.
        capacities.size[unsettled[failed & was_watched]] = np.nan
        unsettled = unsettled[failed & ~was_watched]
        watched = np.union1d(watched, excess.period[failed])
    return capacities


def _checked_excess(problem: HostingProblem, buses: Indices, sizes: Floats, rows: Indices) -> Excess:
    part_count = min(math.ceil(len(buses) * len(rows) / FLOWS_CHECKED_AT_ONCE), len(buses))
    parts = np.array_split(np.arange(len(buses)), part_count)
    checks = [problem.excess(buses[part], sizes[part], rows, checked=True) for part in parts]
    return Excess(*map(np.concatenate, zip(*checks, strict=True)))


def _first_breaks(problem: HostingProblem, buses: Indices, rows: Indices, clock: Clock) -> Capacities:
    """Sizes grow until one fails, and that last step is then halved."""
    found = Capacities.unknown(len(buses))
    passing, failing = found.size, np.full(len(buses), np.inf)
    first_size = max(float(np.abs(problem.model.layout.load).sum()), 0.1) / 4
    while True:
        is_wide = failing - passing > PRECISION * np.maximum(passing, first_size / 100)
        searching = np.flatnonzero(is_wide & (passing < problem.largest_size))
        if not len(searching):
            return found
        if clock.interrupted:
            raise KeyboardInterrupt
        clock.show(f"Buses left: {len(searching):,}", 1 - len(searching) / len(buses))
        grown = np.minimum(np.maximum(GROWTH * passing, first_size), problem.largest_size)
        sizes = np.where(failing < np.inf, (passing + failing) / 2, grown)[searching]
        excess = problem.excess(buses[searching], sizes, rows)
        failed = excess.amount > SEARCH_TOLERANCE
        passing[searching[~failed]] = sizes[~failed]
        failing[searching[failed]] = sizes[failed]
        found.limit[searching[failed]] = excess.limit[failed]
        found.period[searching[failed]] = excess.period[failed]
