"""A dispatch as a point in a box, with a repair that meets the balance exactly."""

from typing import NamedTuple

import numpy as np

from metaheuristics import search
from networks.arrays import Floats, compiled, inlined
from planner.studies.dispatch.problem import Curves, Outputs, Problem, curve_value

BALANCED_MW = 1e-9


class Rules(NamedTuple):
    ranges: Floats  # [unit, stretch, low or high]; a unit with fewer stretches repeats its last
    loss_b: Floats
    loss_b0: Floats
    needed_mw: float
    has_losses: bool


class Encoding:
    """A point holds each unit's output.

    Repair shares the imbalance among all units and moves each out of its prohibited zones. The cheapest unit then
    takes up whatever imbalance is left.
    """

    scale = 1.0

    def __init__(self, problem: Problem) -> None:
        fleet, self._curves = problem.fleet, problem.curves
        needed_mw = float(problem.demand_mw + fleet.loss_b00_mw)
        self._rules = Rules(_padded(problem.ranges), fleet.loss_b, fleet.loss_b0, needed_mw, bool(fleet.loss_b.any()))
        self.search_problem = search.Problem(self._score, *problem.limits)

    def _score(self, points: Floats) -> search.Scores:
        return search.Scores(*_repair(self._curves, self._rules, _spread(self._rules, points)))

    def repaired(self, points: Floats) -> tuple[Floats, Floats]:
        """The outputs of each row, and any imbalance that is left."""
        outputs = _spread(self._rules, points)
        return outputs, _repair(self._curves, self._rules, outputs)[1]

    def plan(self, point: Floats) -> Outputs:
        return self.balanced(_spread(self._rules, point[None, :])[0])

    def balanced(self, point: Floats, less_mw: float = 0.0) -> Outputs:
        """The repair by the cheapest units alone, for a demand lower by `less_mw`."""
        outputs, rules = np.array([point], dtype=float), self._rules
        _repair(self._curves, rules._replace(needed_mw=rules.needed_mw - float(less_mw)), outputs)
        return tuple(outputs[0].tolist())


def _padded(ranges: list[list[tuple[float, float]]]) -> Floats:
    most = max(map(len, ranges))
    return np.array([stretches + stretches[-1:] * (most - len(stretches)) for stretches in ranges], dtype=float)


@compiled
def curve_totals(curves: Curves, outputs: Floats) -> Floats:
    totals = np.zeros(len(outputs))
    for row in range(len(outputs)):
        for unit in range(outputs.shape[1]):
            totals[row] += curve_value(curves, unit, outputs[row, unit])
    return totals


@compiled
def _spread(rules: Rules, points: Floats) -> Floats:
    """Share each row's imbalance among its units, in proportion to the room that each has."""
    spread, shares = points.copy(), np.empty(points.shape[1])
    for row in range(len(points)):
        p = spread[row]
        short = _shortfall(rules, p, shares)
        end, room = -1 if short > 0 else 0, 0.0
        for unit in range(len(p)):
            room += (rules.ranges[unit, end, end] - p[unit]) * shares[unit]
        fraction = min(short / room, 1.0) if short * room > 0 else 0.0
        for unit in range(len(p)):
            p[unit] += fraction * (rules.ranges[unit, end, end] - p[unit])
    return spread


@compiled
def _repair(curves: Curves, rules: Rules, points: Floats) -> tuple[Floats, Floats]:
    """Repair each row in place. Return its objective and any imbalance that is left."""
    count, size = points.shape
    costs, imbalances = np.zeros(count), np.zeros(count)
    values, shares = np.empty(size), np.empty(size)
    for row in range(count):
        p = points[row]
        for unit in range(size):
            p[unit] = _nearest_allowed(rules.ranges[unit], p[unit])
            values[unit] = curve_value(curves, unit, p[unit])
        short = _shortfall(rules, p, shares)
        for _ in range(3 * size):
            if abs(short) <= BALANCED_MW:
                break
            unit, output = _cheapest_move(curves, rules, p, values, shares, short)
            if unit < 0:
                break
            p[unit], values[unit] = output, curve_value(curves, unit, output)
            short = _shortfall(rules, p, shares)
        costs[row], imbalances[row] = values.sum(), abs(short) if abs(short) > BALANCED_MW else 0.0
    return costs, imbalances


@inlined
def _nearest_allowed(ranges: Floats, p: float) -> float:
    nearest = ranges[0, 0]
    for stretch in range(len(ranges)):
        inside = min(max(p, ranges[stretch, 0]), ranges[stretch, 1])
        if abs(inside - p) < abs(nearest - p):
            nearest = inside
    return nearest


@inlined
def _shortfall(rules: Rules, p: Floats, shares: Floats) -> float:
    """Also fills in how much of each unit's next MW is delivered."""
    short = rules.needed_mw
    for unit in range(len(p)):
        coupled = 0.0
        for other in range(len(p) if rules.has_losses else 0):
            coupled += rules.loss_b[unit, other] * p[other]
        shares[unit] = 1 - rules.loss_b0[unit] - 2 * coupled
        short -= p[unit] * (shares[unit] + coupled)
    return short


@inlined
def _cheapest_move(
    curves: Curves, rules: Rules, p: Floats, values: Floats, shares: Floats, short: float
) -> tuple[int, float]:
    """Of the units that can reduce the imbalance, the one that does so at the least cost for each MW."""
    best, best_output, best_rate = -1, 0.0, np.inf
    for unit in range(len(p)):
        own = rules.loss_b[unit, unit]
        change = 2 * short / (shares[unit] + np.sqrt(max(shares[unit] ** 2 - 4 * own * short, 0.0)))
        output = _nearest_allowed(rules.ranges[unit], p[unit] + change)
        delivered = (output - p[unit]) * (shares[unit] - own * (output - p[unit]))
        if abs(short - delivered) < abs(short):
            rate = (curve_value(curves, unit, output) - values[unit]) / abs(delivered)
            if rate < best_rate:
                best, best_output, best_rate = unit, output, rate
    return best, best_output
