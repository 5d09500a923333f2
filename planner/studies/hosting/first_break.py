"""For some buses at once, the size at which a growing unit first breaks a limit.

A very small unit gives a linear estimate. From there, each limit's margin is carried on in a straight line through the
last two sizes, and the limit that comes first gives the next size. A margin that bends away from its limit, as a
voltage rise does, is thus never stepped over, and one that bends towards it soon gives a size that fails.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Flags, Floats, Indices, compiled
from networks.model import SEARCH_TOLERANCE
from planner.framework.clock import Clock
from planner.studies.hosting.problem import NO_CONVERGENCE, HostingProblem, Margins

NO_LIMIT = -1
# Where no limit is in sight, sizes start at the usual size and grow by this factor.
GROWTH = 1.5
# Where controls act, sizes grow by at least this factor, unless a limit is nearer.
LEAST_GROWTH = 1.03
# Of a step. A margin that bends more than this may be near its peak, and the straight line is safer there.
LARGEST_CORRECTION = 0.15
# These three are shares of the usual size, which is a quarter of the load.
PROBE_SHARE = 1e-4
NEGLIGIBLE_SHARE = 1e-9
FARTHEST_ESTIMATE_SHARE = 4.0
# After this many sizes, every second one halves the bracket, in case the straight lines make no headway.
TRUSTED_STEPS = 8


class Capacities(NamedTuple):
    """Each bus's size, the number of the limit that stops it, and that limit's period. NaN is no checked size."""

    size: Floats
    limit: Indices
    period: Indices

    @classmethod
    def unknown(cls, count: int) -> "Capacities":
        return cls(np.zeros(count), np.full(count, NO_LIMIT), np.zeros(count, dtype=np.int64))


def first_breaks(problem: HostingProblem, buses: Indices, rows: Indices, base: Margins, clock: Clock) -> Capacities:
    """Over the periods `rows`, in which `base` has the margins with no unit."""
    search = _Search(problem, len(buses), base)
    searching = np.arange(len(buses))
    sizes = np.full(len(buses), min(PROBE_SHARE * search.usual_size, problem.largest_size))
    step = 0
    while len(searching):
        if clock.interrupted:
            raise KeyboardInterrupt
        search.record(searching, sizes, problem.margins(buses[searching], sizes, rows))
        searching = search.unsettled()
        step += 1
        sizes = search.next_sizes(must_halve=step > TRUSTED_STEPS and step % 2 == 1)[searching]
    return search.found


class _Search:
    """Every array is by bus. The capacity lies between the largest size that passed and the least that failed."""

    def __init__(self, problem: HostingProblem, count: int, base: Margins) -> None:
        self.usual_size = max(float(np.abs(problem.model.layout.load).sum()), 0.1) / 4
        self.found = Capacities.unknown(count)
        self._largest_size = problem.largest_size
        self._precision = problem.model.size_precision
        self._passing = self.found.size
        self._failing = np.full(count, np.inf)
        self._collapse_precision = problem.model.collapse_precision
        self._has_taps = problem.model.stand_in is not None
        self._first_slopes: dict[int, Floats] = {}
        self._last_size = np.zeros(count)
        self._last_margins = [base.amount[0]] * count
        self._earlier: dict[int, tuple[float, Floats]] = {}
        self._estimate = np.full(count, np.inf)
        self._is_at_limit = np.zeros(count, dtype=bool)

    def record(self, places: Indices, sizes: Floats, margins: Margins) -> None:
        for row, (place, size) in enumerate(zip(places.tolist(), sizes.tolist(), strict=True)):
            amount = margins.amount[row]
            limit = int(amount.argmax())
            has_failed = amount[limit] > SEARCH_TOLERANCE
            if has_failed:
                self._failing[place] = size
            else:
                self._passing[place] = size
            if amount[NO_CONVERGENCE] < 0:
                next_limit = self._extrapolate(place, size, amount, has_failed)
                if not has_failed and self._estimate[place] - size <= self._tolerance(size):
                    self._is_at_limit[place] = True
                    limit = next_limit
            if has_failed or self._is_at_limit[place]:
                self.found.limit[place] = limit
                self.found.period[place] = margins.period_of(row, limit)

    def _extrapolate(self, place: int, size: float, amount: Floats, has_failed: bool) -> int:
        """Keep the size at which the first limit would be reached, and return that limit's number."""
        last_size = self._last_size[place]
        limit, steps = _first_limit(self._last_margins[place], amount, size > last_size, has_failed)
        self._estimate[place] = size + steps * abs(size - last_size)
        if not has_failed and not self._has_taps:
            self._estimate[place] += self._bend_correction(place, limit, size, amount[limit])
        if self._has_taps and self._failing[place] == np.inf:
            self._estimate[place] = min(self._estimate[place], self._before_a_tap_moves(place, size, amount))
        self._earlier[place] = (last_size, self._last_margins[place])
        self._last_size[place] = size
        self._last_margins[place] = amount
        return limit

    def _bend_correction(self, place: int, limit: int, size: float, margin: float) -> float:
        """What a parabola through the last three sizes adds to the straight line's estimate, if that is little."""
        if place not in self._earlier:
            return 0.0
        first_size, first_margins = self._earlier[place]
        second_size, second_margin = self._last_size[place], self._last_margins[place][limit]
        estimate = self._estimate[place]
        if not first_size < second_size < size < estimate < np.inf:
            return 0.0
        earlier_slope = (second_margin - first_margins[limit]) / (second_size - first_size)
        slope = (margin - second_margin) / (size - second_size)
        bend = (slope - earlier_slope) / (size - first_size)
        correction = -bend * (estimate - size) * (estimate - second_size) / slope
        return float(correction) if abs(correction) < LARGEST_CORRECTION * (estimate - size) else 0.0

    def _before_a_tap_moves(self, place: int, size: float, amount: Floats) -> float:
        """Each step of a tap takes some of the rise back, so a line through two sizes may pass over a peak.

        Between the steps, margins grow about as fast as they did for the first, very small unit.
        """
        if place not in self._first_slopes:
            self._first_slopes[place] = (amount - self._last_margins[place]) / size
        one_step_back = amount - self._first_slopes[place]
        _, distance = _first_limit(one_step_back, amount, has_grown=True, has_failed=False)
        return max(size + distance, LEAST_GROWTH * size)

    def _tolerance(self, size: Floats | float) -> Floats:
        return np.maximum(self._precision * size, NEGLIGIBLE_SHARE * self.usual_size)

    def unsettled(self) -> Indices:
        is_wide: Flags = self._failing - self._passing > self._tolerance(self._passing)
        is_at_collapse = self.found.limit == NO_CONVERGENCE
        is_wide &= ~is_at_collapse | (self._failing > (1 + self._collapse_precision) * self._passing)
        return np.flatnonzero(is_wide & ~self._is_at_limit & (self._passing < self._largest_size))

    def next_sizes(self, *, must_halve: bool) -> Floats:
        passing, failing = self._passing, self._failing
        has_bracket = failing < np.inf
        grown = np.maximum(GROWTH * passing, self.usual_size)
        cautious = np.where(has_bracket, (passing + failing) / 2, grown)
        # Just short of the estimate, so that a good one passes and ends the search.
        aimed = self._estimate - self._tolerance(passing) / 2
        farthest = np.where(has_bracket, failing, np.maximum(grown, FARTHEST_ESTIMATE_SHARE * self.usual_size))
        is_trusted = (passing < aimed) & (aimed < farthest)
        if must_halve:
            is_trusted &= ~has_bracket
        return np.minimum(np.where(is_trusted, aimed, cautious), self._largest_size)


@compiled
def _first_limit(before: Floats, now: Floats, has_grown: bool, has_failed: bool) -> tuple[int, float]:
    """The limit whose straight line reaches it at the least size, and how far on that is, in lengths of the last step.

    After a size that failed, only the broken limits count, and the way leads back. It is infinite if there is none.
    """
    direction = 1.0 if has_grown else -1.0
    first, least_steps = 0, np.inf
    for limit in range(len(now)):
        rise = direction * (now[limit] - before[limit])
        room = SEARCH_TOLERANCE - now[limit]
        if rise > 0 and room < least_steps * rise and (room < 0 or not has_failed):
            first, least_steps = limit, room / rise
    return first, least_steps
