"""What a commitment study asks, and the shape of an answer to it."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from networks.arrays import Flags, Floats
from networks.fleet.model import Fleet, Renewable, Unit


@dataclass(frozen=True, eq=False)
class Schedule:
    """Rows are units and columns are hours. `renewable_mw` is the total taken from the renewables."""

    on: Flags
    output_mw: Floats
    renewable_mw: Floats
    price_per_mwh: Floats | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The fleet as it is studied, with its copies made. `fleet` is the case as it was read."""

    fleet: Fleet
    units: tuple[Unit, ...]
    renewables: tuple[Renewable, ...]
    demand_mw: Floats
    reserve_mw: Floats

    @property
    def hours(self) -> int:
        return len(self.demand_mw)

    @cached_property
    def renewable_range_mw(self) -> Floats:
        """Two rows: the least and the most that all renewables give in each hour."""
        return sum((np.array([unit.min_mw, unit.max_mw]) for unit in self.renewables), np.zeros((2, self.hours)))


class Reach(NamedTuple):
    """A unit's limits in MW above its minimum. Ramps apply to that part, also across a start or a stop."""

    span: float
    ramp_up: float
    ramp_down: float
    after_start: float  # output and reserve in the first hour on
    before_stop: float  # output and reserve in the last hour on
    output_before_stop: float
    initial: float | None

    @classmethod
    def of(cls, unit: Unit) -> "Reach":
        low, span = unit.p_min_mw, unit.p_max_mw - unit.p_min_mw
        before_stop = min(unit.shutdown_limit_mw - low, span)
        known = unit.p_initial_mw is not None and unit.initial_status_h > 0
        return cls(
            span,
            unit.ramp_up_mw_per_h,
            unit.ramp_down_mw_per_h,
            min(unit.startup_limit_mw - low, unit.ramp_up_mw_per_h, span),
            before_stop,
            min(before_stop, unit.ramp_down_mw_per_h),
            (unit.p_initial_mw or 0.0) - low if known else None,
        )

    @property
    def ramps_bind(self) -> bool:
        return self.ramp_up < self.span - min(self.initial or 0.0, 0.0) or self.ramp_down < self.span

    @property
    def is_free(self) -> bool:
        """Whether any output is possible in any hour on."""
        return not self.ramps_bind and min(self.after_start, self.before_stop) >= self.span


def hours_held(unit: Unit, hours: int) -> tuple[int, int]:
    """For how many of the first hours the unit must stay on, and must stay off."""
    if unit.initial_status_h < 0:
        return hours * unit.must_run, min(max(unit.min_down_h + unit.initial_status_h, 0), hours)
    reach = Reach.of(unit)
    excess = (reach.initial or 0.0) - reach.output_before_stop - 1e-9
    to_wind_down = max(math.ceil(min(excess / max(reach.ramp_down, 1e-9), hours)), 1) if excess > 0 else 0
    return min(max(unit.min_up_h - unit.initial_status_h, to_wind_down, hours * unit.must_run), hours), 0


def start_cost_steps(unit: Unit) -> tuple[Floats, Floats]:
    """The hours off from which each start cost applies, the first from none, and those costs."""
    lags, costs = np.array(unit.start_costs, dtype=float).T
    return np.append(0.0, lags[1:]), costs


def cost_segments(unit: Unit) -> tuple[float, list[tuple[float, float, float]]]:
    """The cost at the minimum, then each segment's width and its marginal cost at either end."""
    if not unit.cost_points:
        (a, b, c), low, high = unit.cost, unit.p_min_mw, unit.p_max_mw
        return a + b * low + c * low**2, [(high - low, b + 2 * c * low, b + 2 * c * high)] * (high > low)
    slopes = [(x1 - x0, (y1 - y0) / (x1 - x0)) for (x0, y0), (x1, y1) in pairwise(unit.cost_points)]
    return unit.cost_points[0][1], [(width, slope, slope) for width, slope in slopes]
