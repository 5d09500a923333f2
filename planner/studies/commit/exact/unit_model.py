"""The rules of one unit, or of a group of identical ones, in the commitment model.

The formulation is the tight one that Knueven, Ostrowski and Watson (2018) assemble: three binaries for each hour,
output above the minimum, limits that know of starts and stops, and each start matched with a stop for its cost.
"""

from typing import Any, NamedTuple

import numpy as np

from networks.fleet.model import Unit
from planner.studies.commit.units import CostCurve, StartCosts, UnitLimits, hours_held, quadratic_cost

FIRST_TANGENTS = 6
SMALLEST_COEFFICIENT = 1e-9


class Phase(NamedTuple):
    """`units` counts those in it. They can give so much above the minimum, without and with the reserve."""

    units: Any
    output_mw: float
    available_mw: float


class Band(NamedTuple):
    """A range of the output above the minimum."""

    low_mw: float
    width_mw: float

    def part_of(self, above_mw: float) -> float:
        return min(max(above_mw - self.low_mw, 0.0), self.width_mw)


class Segment(NamedTuple):
    """One segment of the cost curve, and the output within it in each hour."""

    band: Band
    outputs_mw: list[Any]


class UnitRules:
    """`members` are the places of the group's units in the problem. Lists of variables are by hour `t`, from 0."""

    def __init__(self, model: Any, unit: Unit, members: list[int], hours: int) -> None:
        self.unit = unit
        self.members = members
        self._model = model
        self._count = len(members)
        self.limits = UnitLimits.of(unit)
        self._hours = range(hours)

        self.on = [model.on[unit.name, hour] for hour in model.hours]
        self.start = [model.start[unit.name, hour] for hour in model.hours]
        self.stop = [model.stop[unit.name, hour] for hour in model.hours]
        # The output above the minimum, and that output plus the reserve.
        self.above_mw: list[Any] = []
        self.available_mw: list[Any] = []
        self.segments: list[Segment] = []
        self.constraints: list[Any] = []
        # The group's terms in the objective.
        self.costs: list[Any] = []
        # What the quadratic term costs over and above the marginal cost at the minimum. It is empty without one.
        self._curvature_cost: list[Any] = []
        self._tangent_points: list[list[float]] = [[] for _ in self._hours]

        self._add_states()
        self._add_minimum_times()
        self._add_start_costs()
        self._add_output_and_linear_cost()
        self._add_quadratic_cost()
        self._add_availability()
        if self.limits.ramps_bind:
            self._add_ramps()

    def output_mw(self, t: int) -> Any:
        return self.unit.p_min_mw * self.on[t] + self.above_mw[t]

    def capacity_mw(self, t: int) -> Any:
        """The output plus the reserve."""
        return self.unit.p_min_mw * self.on[t] + self.available_mw[t]

    def phases(self, t: int) -> list[Phase]:
        """Those near a start or a stop. They lie too close together for one run to be in two of them at once."""
        limits = self.limits
        phases = [Phase(self.start[t], limits.after_start, limits.after_start)]
        if self.unit.min_up_h == 1:
            return phases
        if t + 1 in self._hours:
            phases.append(self._last_hour_on(t))

        spare_h = self.unit.min_up_h - 2
        for back in range(1, min(spare_h, t) + 1):
            reached_mw = limits.after_start + back * limits.ramp_up
            if reached_mw >= limits.span:
                break
            phases.append(Phase(self.start[t - back], reached_mw, reached_mw))
            spare_h -= 1
        for ahead, stop in enumerate(self.stop[t + 2 : t + 2 + spare_h], 1):
            in_time_to_stop_mw = limits.output_before_stop + ahead * limits.ramp_down
            if in_time_to_stop_mw >= limits.span:
                break
            phases.append(Phase(stop, in_time_to_stop_mw, limits.span))
        return phases

    def _last_hour_on(self, t: int) -> Phase:
        return Phase(self.stop[t + 1], self.limits.output_before_stop, self.limits.before_stop)

    def add_tangent(self, t: int, above_mw: float) -> bool:
        """Where each running unit gives this much above its minimum. Says whether the tangent is new."""
        if not self._curvature_cost:
            return False
        c = quadratic_cost(self.unit)
        points = self._tangent_points[t]
        gain = c * min((above_mw - point) ** 2 for point in (0, *points))
        if gain < SMALLEST_COEFFICIENT:
            return False
        points.append(above_mw)
        self._require(self._curvature_cost[t] >= 2 * c * above_mw * self.above_mw[t] - c * above_mw**2 * self.on[t])
        return True

    def cost_shortfall(self, t: int, running: int, above_mw: float) -> float:
        """By how much the loaded solution's cost is too low, with this total above the minimums."""
        if not self._curvature_cost or not running:
            return 0.0
        true_cost = quadratic_cost(self.unit) * above_mw**2 / running
        return true_cost - (self._curvature_cost[t].value or 0.0)

    def _new_variable(self) -> Any:
        return self._model.amount.add()

    def _require(self, relation: Any) -> None:
        self.constraints.append(self._model.unit_rules.add(relation))

    def _add_states(self) -> None:
        count = self._count
        held = hours_held(self.unit, len(self._hours))
        was_on = count if self.unit.initial_status_h > 0 else 0
        for t in self._hours:
            if t < held.on:
                self.on[t].bounds = (count, count)
                self.stop[t].bounds = (0, 0)
            else:
                self.on[t].bounds = (0, count)
                self.stop[t].bounds = (0, count)
            if t < held.off:
                self.start[t].bounds = (0, 0)
            else:
                self.start[t].bounds = (0, count)
            self._require(self.on[t] - was_on == self.start[t] - self.stop[t])
            was_on = self.on[t]

    def _add_minimum_times(self) -> None:
        for t in self._hours:
            recent_starts = self.start[max(t + 1 - self.unit.min_up_h, 0) : t + 1]
            recent_stops = self.stop[max(t + 1 - self.unit.min_down_h, 0) : t + 1]
            self._require(sum(recent_starts) <= self.on[t])
            self._require(sum(recent_stops) + self.on[t] <= self._count)

    def _add_start_costs(self) -> None:
        """Every start pays the coldest cost, and gets the difference back if it is matched with a recent stop."""
        longest_off_h = len(self._hours) - 1 + max(-self.unit.initial_status_h, 0)
        start_costs = StartCosts.of(self.unit).within(longest_off_h)
        if start_costs.cold_cost:
            self.costs += [start_costs.cold_cost * start for start in self.start]

        stops_by_hour = dict(enumerate(self.stop))
        if self.unit.initial_status_h < 0:
            stops_by_hour[self.unit.initial_status_h] = self._count
        matches_by_start: list[list[Any]] = [[] for _ in self._hours]
        for stop_hour, stops in stops_by_hour.items():
            matches = self._add_warm_starts(stop_hour, start_costs)
            for t, match in matches.items():
                matches_by_start[t].append(match)
            if matches:
                self._require(sum(matches.values()) <= stops)
        for start, matched in zip(self.start, matches_by_start, strict=True):
            if matched:
                self._require(sum(matched) <= start)

    def _add_warm_starts(self, stop_hour: int, start_costs: StartCosts) -> dict[int, Any]:
        """For each hour in which a start after this stop is cheaper than a cold one, the number of such starts."""
        earliest = max(stop_hour + self.unit.min_down_h, 0)
        cold_from = min(stop_hour + start_costs.cold_after_h, len(self._hours))
        matches = {}
        for t in range(earliest, cold_from):
            saving = start_costs.cold_cost - float(start_costs.after(t - stop_hour))
            if saving:
                matches[t] = self._new_variable()
                self.costs.append(-saving * matches[t])
        return matches

    def _add_output_and_linear_cost(self) -> None:
        curve = CostCurve.of(self.unit)
        self.costs += [curve.at_minimum * on for on in self.on]
        low_mw = 0.0
        for segment in curve.segments:
            band = Band(low_mw, segment.width_mw)
            outputs_mw = [self._new_variable() for _ in self._hours]
            self.costs += [segment.first_marginal * output_mw for output_mw in outputs_mw]
            for t in self._hours:
                for ceiling in self._ceilings(t, band, with_reserve=False):
                    self._require(outputs_mw[t] <= ceiling)
            self.segments.append(Segment(band, outputs_mw))
            low_mw += segment.width_mw
        self.above_mw = [sum(segment.outputs_mw[t] for segment in self.segments) for t in self._hours]

    def _add_quadratic_cost(self) -> None:
        if not quadratic_cost(self.unit) or not CostCurve.of(self.unit).segments:
            return
        self._curvature_cost = [self._new_variable() for _ in self._hours]
        self.costs += self._curvature_cost
        # The tangent at the minimum is the variable's bound of zero.
        points_mw = np.linspace(0, self.limits.span, FIRST_TANGENTS)[1:].tolist()
        for t in self._hours:
            for above_mw in points_mw:
                self.add_tangent(t, above_mw)

    def _add_availability(self) -> None:
        limits = self.limits
        for t in self._hours:
            ceilings = self._ceilings(t, Band(0.0, limits.span), with_reserve=True)
            if len(ceilings) == 1 and not limits.ramps_bind:
                self.available_mw.append(ceilings[0])
                continue
            available_mw = self._new_variable()
            self.available_mw.append(available_mw)
            self._require(self.above_mw[t] <= available_mw)
            for ceiling in ceilings:
                self._require(available_mw <= ceiling)

    def _add_ramps(self) -> None:
        limits = self.limits
        if limits.initial is not None:
            reachable_mw = limits.ramp_up + limits.initial
            if reachable_mw < limits.span:
                self._require(self.available_mw[0] <= reachable_mw * self.on[0])
            self._limit_fall(0, previous_mw=limits.initial, was_on=1)
        for t in self._hours[1:]:
            self._limit_rise(t)
            self._limit_fall(t, previous_mw=self.above_mw[t - 1], was_on=self.on[t - 1])

    def _limit_rise(self, t: int) -> None:
        limits = self.limits
        if limits.ramp_up >= limits.span:
            return
        rise_mw = limits.ramp_up * self.on[t] - _term(limits.ramp_up - limits.after_start, self.start[t])
        if self.unit.min_up_h > 1 and t + 1 in self._hours:
            rise_mw -= _term(limits.ramp_up - limits.before_stop, self.stop[t + 1])
        self._require(self.available_mw[t] - self.above_mw[t - 1] <= rise_mw)

    def _limit_fall(self, t: int, previous_mw: Any, was_on: Any) -> None:
        limits = self.limits
        if limits.ramp_down >= limits.span:
            return
        fall_mw = limits.ramp_down * was_on - _term(limits.ramp_down - limits.output_before_stop, self.stop[t])
        if self.unit.min_up_h > 1 and t > 0:
            fall_mw -= _term(limits.ramp_down - limits.after_start, self.start[t - 1])
        self._require(previous_mw - self.above_mw[t] <= fall_mw)

    def _ceilings(self, t: int, band: Band, *, with_reserve: bool) -> list[Any]:
        """Upper limits on the part within the band of the output, or of the output plus the reserve."""

        def lost_mw(phase: Phase) -> float:
            return band.width_mw - band.part_of(phase.available_mw if with_reserve else phase.output_mw)

        whole = band.width_mw * self.on[t]
        phases = self.phases(t)
        if self.unit.min_up_h == 1 and t + 1 in self._hours:
            (first,) = phases
            last = self._last_hour_on(t)
            # A unit that runs for a single hour loses the greater of the two, not their sum.
            if lost_mw(first) and lost_mw(last):
                return [
                    whole - _term(lost_mw(one), one.units) - _term(lost_mw(other) - lost_mw(one), other.units)
                    for one, other in ((first, last), (last, first))
                ]
            phases.append(last)
        return [whole - sum(_term(lost_mw(phase), phase.units) for phase in phases)]


def _term(coefficient: float, variable: Any) -> Any:
    """Their product, or nothing if the coefficient is negative or too small to matter."""
    if coefficient > SMALLEST_COEFFICIENT:
        return coefficient * variable
    return 0
