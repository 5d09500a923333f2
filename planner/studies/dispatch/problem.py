"""What a dispatch study asks: one objective curve and the allowed outputs for each unit, and the balance."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats
from networks.fleet.model import Fleet, Unit
from planner.studies.dispatch.curves import Curves, Weights, kinks, weighted_curves

# The output of each unit, in MW.
Dispatch = tuple[float, ...]

# A kink this near the end of a stretch does not cut it.
SHORTEST_STRETCH_MW = 1e-9


class Stretch(NamedTuple):
    """A range of output, in MW."""

    low: float
    high: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def distance_to(self, output_mw: float) -> float:
        """Negative inside the stretch."""
        return max(self.low - output_mw, output_mw - self.high)


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The least weighted sum of fuel cost, emission and loss, with every unit running."""

    fleet: Fleet
    demand_mw: float
    weights: Weights

    @cached_property
    def curves(self) -> Curves:
        return weighted_curves(self.fleet.units, self.weights, self.demand_mw)

    @cached_property
    def ranges(self) -> list[list[Stretch]]:
        """Each unit's allowed stretches of output, in rising order."""
        return [_allowed_stretches(unit) for unit in self.fleet.units]

    @cached_property
    def least_mw(self) -> Floats:
        """Each unit's least allowed output."""
        return np.array([allowed[0].low for allowed in self.ranges], dtype=float)

    @cached_property
    def most_mw(self) -> Floats:
        """Each unit's greatest allowed output."""
        return np.array([allowed[-1].high for allowed in self.ranges], dtype=float)

    @cached_property
    def stretches(self) -> list[list[Stretch]]:
        """The allowed stretches, cut further at each kink, so that the curve is smooth within each."""
        return [self._smooth_stretches(unit) for unit in range(len(self.fleet.units))]

    def _smooth_stretches(self, unit: int) -> list[Stretch]:
        kinks_mw = sorted(set(kinks(self.curves, unit, self.most_mw[unit])))
        stretches = []
        for low, high in self.ranges[unit]:
            inside = [kink for kink in kinks_mw if low + SHORTEST_STRETCH_MW < kink < high - SHORTEST_STRETCH_MW]
            stretches += [Stretch(start, end) for start, end in pairwise([low, *inside, high])]
        return stretches

    def stretch_at(self, unit: int, output_mw: float) -> Stretch:
        return min(self.stretches[unit], key=lambda stretch: stretch.distance_to(output_mw))

    def surplus_mw(self, outputs: Floats) -> float:
        fleet = self.fleet
        loss_mw = outputs @ fleet.loss_b @ outputs + fleet.loss_b0 @ outputs + fleet.loss_b00_mw
        return float(outputs.sum() - loss_mw - self.demand_mw)

    def delivered_share(self, outputs: Floats) -> Floats:
        """How much of each unit's next MW reaches the demand."""
        return 1 - 2 * self.fleet.loss_b @ outputs - self.fleet.loss_b0


def _allowed_stretches(unit: Unit) -> list[Stretch]:
    """What the unit can ramp to within its limits, less its prohibited zones."""
    low = unit.p_min_mw
    high = unit.p_max_mw
    if unit.p_initial_mw is not None and unit.initial_status_h > 0:
        low = max(low, unit.p_initial_mw - unit.ramp_down_mw_per_h)
        high = min(high, unit.p_initial_mw + unit.ramp_up_mw_per_h)

    stretches = []
    start = -math.inf
    for zone_low, zone_high in unit.zones:
        stretches.append(Stretch(max(start, low), min(zone_low, high)))
        start = zone_high
    stretches.append(Stretch(max(start, low), high))
    return [stretch for stretch in stretches if stretch.low <= stretch.high]
