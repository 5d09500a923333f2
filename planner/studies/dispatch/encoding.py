"""A dispatch as a point in a box, with a repair that meets the balance exactly."""

from typing import NamedTuple

import numpy as np

from metaheuristics import search
from networks.arrays import Floats, compiled, inlined
from planner.studies.dispatch.curves import Curves, curve_value
from planner.studies.dispatch.problem import Dispatch, Problem, Stretch

BALANCED_MW = 1e-9
MOVES_PER_UNIT = 3
NO_UNIT = -1
# The ends of a stretch in `Constraints.ranges`.
LOW, HIGH = range(2)


class Constraints(NamedTuple):
    ranges: Floats  # [unit, stretch, LOW or HIGH]; a unit with fewer stretches repeats its last
    loss_b: Floats
    loss_b0: Floats
    needed_mw: float
    has_quadratic_loss: bool


class Repaired(NamedTuple):
    """The outputs of each row, and any imbalance that is left."""

    outputs_mw: Floats
    imbalance_mw: Floats


class Encoding:
    """A point holds each unit's output.

    Repair shares the imbalance among all units and moves each out of its prohibited zones. The cheapest unit then
    takes up whatever imbalance is left.
    """

    scale = 1.0

    def __init__(self, problem: Problem) -> None:
        fleet = problem.fleet
        self._curves = problem.curves
        self._constraints = Constraints(
            ranges=_padded(problem.ranges),
            loss_b=fleet.loss_b,
            loss_b0=fleet.loss_b0,
            needed_mw=float(problem.demand_mw + fleet.loss_b00_mw),
            has_quadratic_loss=bool(fleet.loss_b.any()),
        )
        self.search_problem = search.Problem(self._score, problem.least_mw, problem.most_mw)

    def _score(self, points: Floats) -> search.Scores:
        outputs = _spread(self._constraints, points)
        costs, imbalance_mw = _repair(self._curves, self._constraints, outputs)
        return search.Scores(costs, imbalance_mw)

    def repaired(self, points: Floats) -> Repaired:
        outputs = _spread(self._constraints, points)
        _, imbalance_mw = _repair(self._curves, self._constraints, outputs)
        return Repaired(outputs, imbalance_mw)

    def plan(self, point: Floats) -> Dispatch:
        (outputs,) = _spread(self._constraints, point[None, :])
        return self.balanced(outputs)

    def balanced(self, point: Floats, less_mw: float = 0.0) -> Dispatch:
        """The repair by the cheapest units alone, for a demand lower by `less_mw`."""
        outputs = np.array([point], dtype=float)
        needed_mw = self._constraints.needed_mw - float(less_mw)
        _repair(self._curves, self._constraints._replace(needed_mw=needed_mw), outputs)
        return tuple(outputs[0].tolist())


def _padded(ranges: list[list[Stretch]]) -> Floats:
    most = max(len(stretches) for stretches in ranges)
    rows = [stretches + [stretches[-1]] * (most - len(stretches)) for stretches in ranges]
    return np.array(rows, dtype=float)


@compiled
def _spread(constraints: Constraints, points: Floats) -> Floats:
    """Share each row's imbalance among its units, in proportion to the room that each has."""
    least_mw = constraints.ranges[:, 0, LOW]
    most_mw = constraints.ranges[:, -1, HIGH]
    outputs = points.copy()
    shares = np.empty(points.shape[1])
    for row in range(len(points)):
        p = outputs[row]
        short_mw = _shortfall(constraints, p, shares)
        limits_mw = most_mw if short_mw > 0 else least_mw
        room_mw = 0.0
        for unit in range(len(p)):
            room_mw += (limits_mw[unit] - p[unit]) * shares[unit]
        fraction = 0.0
        if short_mw * room_mw > 0:
            fraction = min(short_mw / room_mw, 1.0)
        for unit in range(len(p)):
            p[unit] += fraction * (limits_mw[unit] - p[unit])
    return outputs


@compiled
def _repair(curves: Curves, constraints: Constraints, points: Floats) -> tuple[Floats, Floats]:
    """Repair each row in place. Return its objective and any imbalance that is left."""
    row_count, unit_count = points.shape
    costs = np.zeros(row_count)
    imbalance_mw = np.zeros(row_count)
    unit_costs = np.empty(unit_count)
    shares = np.empty(unit_count)
    for row in range(row_count):
        p = points[row]
        for unit in range(unit_count):
            p[unit] = _nearest_allowed(constraints.ranges[unit], p[unit])
            unit_costs[unit] = curve_value(curves, unit, p[unit])
        short_mw = _shortfall(constraints, p, shares)
        for _ in range(MOVES_PER_UNIT * unit_count):
            if abs(short_mw) <= BALANCED_MW:
                break
            unit, output_mw = _cheapest_move(curves, constraints, p, unit_costs, shares, short_mw)
            if unit == NO_UNIT:
                break
            p[unit] = output_mw
            unit_costs[unit] = curve_value(curves, unit, output_mw)
            short_mw = _shortfall(constraints, p, shares)
        costs[row] = unit_costs.sum()
        if abs(short_mw) > BALANCED_MW:
            imbalance_mw[row] = abs(short_mw)
    return costs, imbalance_mw


@inlined
def _nearest_allowed(ranges: Floats, p: float) -> float:
    nearest = ranges[0, LOW]
    for stretch in range(len(ranges)):
        inside = min(max(p, ranges[stretch, LOW]), ranges[stretch, HIGH])
        if abs(inside - p) < abs(nearest - p):
            nearest = inside
    return nearest


@inlined
def _shortfall(constraints: Constraints, p: Floats, shares: Floats) -> float:
    """Also fills in `shares`: how much of each unit's next MW is delivered."""
    short_mw = constraints.needed_mw
    for unit in range(len(p)):
        coupled = 0.0
        if constraints.has_quadratic_loss:
            for other in range(len(p)):
                coupled += constraints.loss_b[unit, other] * p[other]
        shares[unit] = 1 - constraints.loss_b0[unit] - 2 * coupled
        short_mw -= p[unit] * (shares[unit] + coupled)
    return short_mw


@inlined
def _cheapest_move(
    curves: Curves, constraints: Constraints, p: Floats, unit_costs: Floats, shares: Floats, short_mw: float
) -> tuple[int, float]:
    """Of the units that can reduce the imbalance, the one that does so at the least cost per MW, and its new output."""
    best_unit = NO_UNIT
    best_output_mw = 0.0
    best_cost_per_mw = np.inf
    for unit in range(len(p)):
        # The change that delivers the shortfall is the root of a quadratic, since it adds loss itself.
        self_loss = constraints.loss_b[unit, unit]
        discriminant = max(shares[unit] ** 2 - 4 * self_loss * short_mw, 0.0)
        wanted_change_mw = 2 * short_mw / (shares[unit] + np.sqrt(discriminant))
        output_mw = _nearest_allowed(constraints.ranges[unit], p[unit] + wanted_change_mw)
        change_mw = output_mw - p[unit]
        delivered_mw = change_mw * (shares[unit] - self_loss * change_mw)
        if abs(short_mw - delivered_mw) < abs(short_mw):
            cost_per_mw = (curve_value(curves, unit, output_mw) - unit_costs[unit]) / abs(delivered_mw)
            if cost_per_mw < best_cost_per_mw:
                best_unit = unit
                best_output_mw = output_mw
                best_cost_per_mw = cost_per_mw
    return best_unit, best_output_mw
