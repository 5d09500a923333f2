"""What a dispatch study asks: one objective curve and the allowed outputs for each unit, and the balance."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, inlined
from networks.fleet.model import Fleet, Unit

# The output of each unit, in MW.
Outputs = tuple[float, ...]


class Curves(NamedTuple):
    """Each unit's objective: k0 + k1 p + k2 p^2 + |e sin(f (p - origin))| + xi exp(rate p) + a sum of hinges.

    A hinge is slope * max(p - at, 0). Hinges make up a piecewise-linear cost.
    """

    polynomial: Floats
    valve: Floats  # e, f, origin
    exponential: Floats  # xi, rate
    hinge_at: Floats
    hinge_slope: Floats


@inlined
def curve_value(curves: Curves, unit: int, p: float) -> float:
    value = curves.polynomial[unit, 0] + p * (curves.polynomial[unit, 1] + p * curves.polynomial[unit, 2])
    if curves.valve[unit, 0]:
        value += abs(curves.valve[unit, 0] * np.sin(curves.valve[unit, 1] * (p - curves.valve[unit, 2])))
    if curves.exponential[unit, 0]:
        value += curves.exponential[unit, 0] * np.exp(curves.exponential[unit, 1] * p)
    for hinge in range(curves.hinge_at.shape[1]):
        value += curves.hinge_slope[unit, hinge] * max(p - curves.hinge_at[unit, hinge], 0.0)
    return value


def curve_slope(curves: Curves, unit: int, p: float, inside: float) -> float:
    """The derivative at p of the smooth stretch that holds the point `inside`."""
    (e, f, origin), (xi, rate) = curves.valve[unit], curves.exponential[unit]
    slope = curves.polynomial[unit, 1] + 2 * curves.polynomial[unit, 2] * p + xi * rate * math.exp(rate * p)
    slope += math.copysign(e, math.sin(f * (inside - origin))) * f * math.cos(f * (p - origin))
    return float(slope + curves.hinge_slope[unit] @ (curves.hinge_at[unit] < inside))


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The least weighted sum of fuel cost, emission and loss, with every unit running."""

    fleet: Fleet
    demand_mw: float
    fuel_weight: float
    emission_weight: float
    loss_weight: float = 0.0

    @property
    def weights(self) -> tuple[float, float, float]:
        return self.fuel_weight, self.emission_weight, self.loss_weight

    @cached_property
    def curves(self) -> Curves:
        units, fuel = self.fleet.units, self.fuel_weight
        emission = np.array([unit.emission or (0.0,) * 5 for unit in units])
        polynomial = fuel * np.array([unit.cost for unit in units]) + self.emission_weight * emission[:, :3]
        # Once the balance is met, the loss is the total output less the demand.
        polynomial += self.loss_weight * np.array([-self.demand_mw / len(units), 1, 0])
        most = max(max(len(unit.cost_points) - 1, 0) for unit in units)
        hinge_at, hinge_slope = np.zeros((2, len(units), most))
        for index, unit in enumerate(units):
            if unit.cost_points:
                at, cost = np.array(unit.cost_points).T
                polynomial[index, 0] += fuel * cost[0]
                hinge_at[index, : len(at) - 1] = at[:-1]
                hinge_slope[index, : len(at) - 1] = fuel * np.diff(np.diff(cost) / np.diff(at), prepend=0)
        valve = np.array([(fuel * unit.valve[0] * (unit.valve[1] > 0), unit.valve[1], unit.p_min_mw) for unit in units])
        return Curves(polynomial, valve, emission[:, 3:] * [self.emission_weight, 1], hinge_at, hinge_slope)

    @cached_property
    def ranges(self) -> list[list[tuple[float, float]]]:
        """Each unit's allowed stretches of output, in rising order."""
        return [_allowed(unit) for unit in self.fleet.units]

    @cached_property
    def limits(self) -> Floats:
        """Two rows: each unit's least and greatest allowed output."""
        return np.array([[ranges[0][0] for ranges in self.ranges], [ranges[-1][1] for ranges in self.ranges]])

    @cached_property
    def stretches(self) -> list[list[tuple[float, float]]]:
        """The allowed stretches, cut further at each kink, so that the curve is smooth within each."""
        cut = []
        for index, ranges in enumerate(self.ranges):
            (e, f, origin), top = self.curves.valve[index], ranges[-1][1]
            kinks = [*self.curves.hinge_at[index], *(np.arange(origin, top, math.pi / f) if e else ())]
            points = (
                [low, *sorted({float(k) for k in kinks if low + 1e-9 < k < high - 1e-9}), high] for low, high in ranges
            )
            cut.append([pair for stretch in points for pair in pairwise(stretch)])
        return cut

    def stretch_at(self, unit: int, output_mw: float) -> tuple[float, float]:
        return min(self.stretches[unit], key=lambda stretch: max(stretch[0] - output_mw, output_mw - stretch[1]))

    def surplus_mw(self, outputs: Floats) -> float:
        fleet = self.fleet
        loss_mw = outputs @ fleet.loss_b @ outputs + fleet.loss_b0 @ outputs + fleet.loss_b00_mw
        return float(outputs.sum() - loss_mw - self.demand_mw)

    def delivered_share(self, outputs: Floats) -> Floats:
        """How much of each unit's next MW reaches the demand."""
        return 1 - 2 * self.fleet.loss_b @ outputs - self.fleet.loss_b0


def _allowed(unit: Unit) -> list[tuple[float, float]]:
    low, high = unit.p_min_mw, unit.p_max_mw
    if unit.p_initial_mw is not None and unit.initial_status_h > 0:
        low = max(low, unit.p_initial_mw - unit.ramp_down_mw_per_h)
        high = min(high, unit.p_initial_mw + unit.ramp_up_mw_per_h)
    edges = [-math.inf, *(edge for zone in unit.zones for edge in zone), math.inf]
    clipped = ((max(start, low), min(end, high)) for start, end in zip(edges[::2], edges[1::2], strict=True))
    return [(start, end) for start, end in clipped if start <= end]
