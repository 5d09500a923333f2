"""The rules of one unit, or of a group of identical ones, in the commitment model.

The formulation is the tight one that Knueven, Ostrowski and Watson (2018) assemble: three binaries for each hour,
output above the minimum, limits that know of starts and stops, and each start matched with a stop for its cost.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from networks.fleet.model import Unit
from planner.studies.commit.problem import Reach, cost_segments, hours_held, start_cost_steps

FIRST_TANGENTS = 6
SMALLEST_COEFFICIENT = 1e-9


class UnitRules:
    """Lists are by hour, from 0. `available` is the output above the minimum plus the reserve."""

    def __init__(self, model: Any, unit: Unit, count: int, hours: int) -> None:
        self.unit, self.count = unit, count
        self._model, self._reach, self._hours = model, Reach.of(unit), range(hours)
        self.on, self.start, self.stop = (
            [state[unit.name, t + 1] for t in self._hours] for state in (model.on, model.start, model.stop)
        )
        self.costs: list[Any] = []
        self._tangent_points: list[list[float]] = [[] for _ in self._hours]
        self._add_states()
        self._add_minimum_times()
        self._add_start_costs()
        self._add_output_and_fuel()
        self._add_availability()
        if self._reach.ramps_bind:
            self._add_ramps()

    def _new(self) -> list[Any]:
        return [self._model.amount.add() for _ in self._hours]

    def _rule(self, relation: Any) -> None:
        self._model.unit_rules.add(relation)

    def _add_states(self) -> None:
        held_on, held_off = hours_held(self.unit, len(self._hours))
        before = self.count * (self.unit.initial_status_h > 0)
        for t, on, start, stop in zip(self._hours, self.on, self.start, self.stop, strict=True):
            on.bounds = (self.count * (t < held_on), self.count)
            start.bounds, stop.bounds = (0, self.count * (t >= held_off)), (0, self.count * (t >= held_on))
            self._rule(on - before == start - stop)
            before = on

    def _add_minimum_times(self) -> None:
        for t in self._hours:
            self._rule(sum(self.start[max(t + 1 - self.unit.min_up_h, 0) : t + 1]) <= self.on[t])
            self._rule(sum(self.stop[max(t + 1 - self.unit.min_down_h, 0) : t + 1]) + self.on[t] <= self.count)

    def _add_start_costs(self) -> None:
        """Every start pays the coldest cost, and gets the difference back if it is matched with a recent stop."""
        unit, (lags, costs) = self.unit, start_cost_steps(self.unit)
        self.costs += [float(costs[-1]) * start for start in self.start if costs[-1]]
        stops = dict(enumerate(self.stop)) | ({unit.initial_status_h: self.count} if unit.initial_status_h < 0 else {})
        matches: list[list[Any]] = [[] for _ in self._hours]
        for stopped, number in stops.items():
            restarts = []
            for t in range(max(stopped + unit.min_down_h, 0), min(stopped + int(lags[-1]), len(self._hours))):
                if saving := float(costs[-1] - costs[np.searchsorted(lags, t - stopped, "right") - 1]):
                    restarts.append(match := self._model.amount.add())
                    matches[t].append(match)
                    self.costs.append(-saving * match)
            if restarts:
                self._rule(sum(restarts) <= number)
        for start, matched in zip(self.start, matches, strict=True):
            if matched:
                self._rule(sum(matched) <= start)

    def _ceilings(self, t: int, low: float, high: float, before_stop: float) -> list[Any]:
        """Upper limits on the part of the output from `low` to `high` MW above the minimum."""
        reach, up_h = self._reach, self.unit.min_up_h

        def lost(cap: float) -> float:
            return high - min(max(cap, low), high)

        stop = self.stop[t + 1] if t + 1 in self._hours else 0
        whole, at_start, at_stop = (high - low) * self.on[t], lost(reach.after_start), lost(before_stop)
        if up_h == 1 and at_start and at_stop and t + 1 in self._hours:
            return [
                whole - _term(at_start, self.start[t]) - _term(at_stop - at_start, stop),
                whole - _term(at_stop, stop) - _term(at_start - at_stop, self.start[t]),
            ]
        # A unit that started a few hours ago is still ramping up, and cannot yet be about to stop.
        backs = range(1, min(up_h - 1, t + 1) if reach.ramp_up < reach.span else 0)
        earlier = sum(_term(lost(reach.after_start + back * reach.ramp_up), self.start[t - back]) for back in backs)
        return [whole - _term(at_start, self.start[t]) - _term(at_stop, stop) - earlier]

    def _add_output_and_fuel(self) -> None:
        base, segments = cost_segments(self.unit)
        self.costs += [base * on for on in self.on]
        parts, low = [], 0.0
        for width, marginal, _ in segments:
            parts.append(part := self._new())
            self.costs += [marginal * amount for amount in part]
            for t in self._hours:
                for ceiling in self._ceilings(t, low, low + width, self._reach.output_before_stop):
                    self._rule(part[t] <= ceiling)
            low += width
        self.above = [sum(part[t] for part in parts) for t in self._hours]
        # The quadratic term's cost over and above the marginal cost at the minimum.
        self._curved = self._new() if self.unit.cost[2] and segments else []
        self.costs += self._curved
        for t in self._hours if self._curved else ():
            for above_mw in np.linspace(0, self._reach.span, FIRST_TANGENTS)[1:]:
                self.add_tangent(t, float(above_mw))

    def add_tangent(self, t: int, above_mw: float) -> bool:
        """Where each running unit gives this much above its minimum. Says whether the tangent is new."""
        c, points = self.unit.cost[2], self._tangent_points[t]
        if not self._curved or c * min((above_mw - point) ** 2 for point in (0, *points)) < SMALLEST_COEFFICIENT:
            return False
        points.append(above_mw)
        self._rule(self._curved[t] >= 2 * c * above_mw * self.above[t] - c * above_mw**2 * self.on[t])
        return True

    def underestimate(self, t: int, running: int, above_mw: float) -> float:
        """By how much the model's cost falls short, with this total above the minimums."""
        return (
            self.unit.cost[2] * above_mw**2 / running - (self._curved[t].value or 0.0)
            if self._curved and running
            else 0.0
        )

    def _add_availability(self) -> None:
        reach, self.available = self._reach, []
        for t in self._hours:
            ceilings = self._ceilings(t, 0.0, reach.span, reach.before_stop)
            if len(ceilings) == 1 and not reach.ramps_bind:
                self.available.append(ceilings[0])
                continue
            self.available.append(available := self._model.amount.add())
            self._rule(self.above[t] <= available)
            for ceiling in ceilings:
                self._rule(available <= ceiling)

    def _add_ramps(self) -> None:
        reach = self._reach
        for t in self._hours:
            if t == 0 and reach.initial is None:
                continue
            before, was_on = (self.above[t - 1], self.on[t - 1]) if t else (reach.initial or 0.0, 1)
            if t == 0 and reach.ramp_up + before < reach.span:
                self._rule(self.available[t] <= (reach.ramp_up + before) * self.on[t])
            elif t and reach.ramp_up < reach.span:
                rise = reach.ramp_up * self.on[t] - _term(reach.ramp_up - reach.after_start, self.start[t])
                self._rule(self.available[t] - before <= rise)
            if reach.ramp_down < reach.span:
                fall = reach.ramp_down * was_on - _term(reach.ramp_down - reach.output_before_stop, self.stop[t])
                self._rule(before - self.above[t] <= fall)


def _term(coefficient: float, variable: Any) -> Any:
    return coefficient * variable if coefficient > SMALLEST_COEFFICIENT else 0


def values(variables: Sequence[Any]) -> list[int]:
    return [round(variable.value or 0) for variable in variables]
