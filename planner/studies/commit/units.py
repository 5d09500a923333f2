"""A unit's limits and costs, in the form that the model and the search both need."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats
from networks.fleet.model import Unit


class UnitLimits(NamedTuple):
    """A unit's limits in MW above its minimum. Ramps apply to that part, also across a start or a stop."""

    span: float
    ramp_up: float
    ramp_down: float
    after_start: float  # output and reserve in the first hour on
    before_stop: float  # output and reserve in the last hour on
    output_before_stop: float
    initial: float | None  # the output before hour 1, if the unit is on and that is known

    @classmethod
    def of(cls, unit: Unit) -> "UnitLimits":
        span = unit.p_max_mw - unit.p_min_mw
        before_stop = min(unit.shutdown_limit_mw - unit.p_min_mw, span)
        initial = None
        if unit.p_initial_mw is not None and unit.initial_status_h > 0:
            initial = unit.p_initial_mw - unit.p_min_mw
        return cls(
            span=span,
            ramp_up=unit.ramp_up_mw_per_h,
            ramp_down=unit.ramp_down_mw_per_h,
            after_start=min(unit.startup_limit_mw - unit.p_min_mw, unit.ramp_up_mw_per_h, span),
            before_stop=before_stop,
            output_before_stop=min(before_stop, unit.ramp_down_mw_per_h),
            initial=initial,
        )

    @property
    def ramps_bind(self) -> bool:
        greatest_rise = self.span - min(self.initial or 0.0, 0.0)
        return self.ramp_up < greatest_rise or self.ramp_down < self.span

    @property
    def is_free(self) -> bool:
        """Whether any output is possible in any hour on."""
        return not self.ramps_bind and min(self.after_start, self.before_stop) >= self.span


class HoursHeld(NamedTuple):
    """For how many of the first hours a unit must stay on, and must stay off."""

    on: int
    off: int


def hours_held(unit: Unit, hours: int) -> HoursHeld:
    held_on = 0
    held_off = 0
    if unit.initial_status_h < 0:
        held_off = max(unit.min_down_h + unit.initial_status_h, 0)
    else:
        held_on = max(unit.min_up_h - unit.initial_status_h, _hours_to_ramp_down(unit, hours))
    if unit.must_run:
        held_on = hours
    return HoursHeld(on=min(held_on, hours), off=min(held_off, hours))


def _hours_to_ramp_down(unit: Unit, hours: int) -> int:
    """From the initial output to one at which the unit may stop."""
    limits = UnitLimits.of(unit)
    excess_mw = (limits.initial or 0.0) - limits.output_before_stop - 1e-9
    if excess_mw <= 0:
        return 0
    needed_h = min(excess_mw / max(limits.ramp_down, 1e-9), hours)
    return max(math.ceil(needed_h), 1)


class StartCosts(NamedTuple):
    """Each start cost, from hot to cold, and the hours off from which it applies. The first applies from none."""

    from_off_h: Floats
    costs: Floats

    @classmethod
    def of(cls, unit: Unit) -> "StartCosts":
        from_off_h, costs = np.array(unit.start_costs, dtype=float).T
        from_off_h[0] = 0.0
        return cls(from_off_h, costs)

    def within(self, off_h: int) -> "StartCosts":
        """Without the costs that need more hours off than these."""
        applies = self.from_off_h <= off_h
        return StartCosts(self.from_off_h[applies], self.costs[applies])

    @property
    def cold_cost(self) -> float:
        return float(self.costs[-1])

    @property
    def cold_after_h(self) -> int:
        return int(self.from_off_h[-1])

    def after(self, off_h: int | np.ndarray) -> Floats:
        """The cost of a start after so many hours off."""
        return self.costs[np.searchsorted(self.from_off_h, off_h, "right") - 1]


class CostSegment(NamedTuple):
    """A range of output, and the marginal cost at either end."""

    width_mw: float
    first_marginal: float
    last_marginal: float


class CostCurve(NamedTuple):
    """An hour's fuel cost at the minimum output, and the segments from there to the maximum."""

    at_minimum: float
    segments: list[CostSegment]

    @classmethod
    def of(cls, unit: Unit) -> "CostCurve":
        segments = []
        if unit.cost_points:
            for (low_mw, low_cost), (high_mw, high_cost) in pairwise(unit.cost_points):
                marginal = (high_cost - low_cost) / (high_mw - low_mw)
                segments.append(CostSegment(high_mw - low_mw, marginal, marginal))
            _, at_minimum = unit.cost_points[0]
            return cls(at_minimum, segments)

        a, b, c = unit.cost
        low_mw = unit.p_min_mw
        high_mw = unit.p_max_mw
        if high_mw > low_mw:
            segments.append(CostSegment(high_mw - low_mw, b + 2 * c * low_mw, b + 2 * c * high_mw))
        return cls(a + b * low_mw + c * low_mw**2, segments)


def quadratic_cost(unit: Unit) -> float:
    """The coefficient of the output's square in the fuel cost."""
    _, _, c = unit.cost
    return c
