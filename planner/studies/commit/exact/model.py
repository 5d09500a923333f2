"""The Pyomo model of commitment: the rules of each unit, joined by demand and reserve."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Flags, Floats
from planner.framework.clock import Clock
from planner.studies.commit.exact.groups import group_units, split_outputs, split_states
from planner.studies.commit.exact.unit_model import UnitRules
from planner.studies.commit.problem import Problem, Schedule
from planner.studies.commit.units import quadratic_cost


class CommitmentFormulation:
    """Users work with `model.on`, `model.start`, `model.stop` and `model.output_mw`, each by unit and hour.

    With `grouped`, a name stands for all the units identical to it. With `elastic`, demand and reserve may be
    missed, and the objective is the MW by which they are. Building raises OutOfTime if `clock` expires.
    """

    def __init__(self, problem: Problem, *, grouped: bool, elastic: bool = False, clock: Clock | None = None) -> None:
        clock = clock or Clock()
        self.problem = problem
        self.model: Any = pyo.ConcreteModel("commitment")
        self.groups = self._add_units(_memberships(problem, grouped), clock)
        if not grouped:
            self._add_outputs_by_name()
        self._add_renewables()
        misses_mw = self._add_demand_and_reserve(elastic, clock)
        self.objective = self._add_objective(misses_mw if elastic else self._costs())

    @property
    def is_exact(self) -> bool:
        """Whether every cost is piecewise linear, so that no tangents are needed."""
        return not any(quadratic_cost(unit) for unit in self.problem.units)

    @property
    def priced_rows(self) -> list[Any]:
        """With the integers held, their duals make up the marginal prices."""
        return [*self.model.balance.values(), *self.model.reserve.values()]

    def _add_units(self, memberships: list[list[int]], clock: Clock) -> list[UnitRules]:
        model = self.model
        units = [self.problem.units[members[0]] for members in memberships]
        model.units = pyo.Set(initialize=[unit.name for unit in units])
        model.hours = pyo.RangeSet(self.problem.hours)
        model.on = pyo.Var(model.units, model.hours, domain=pyo.Integers)
        model.start = pyo.Var(model.units, model.hours, domain=pyo.Integers)
        model.stop = pyo.Var(model.units, model.hours, domain=pyo.Integers)
        model.amount = pyo.VarList(domain=pyo.NonNegativeReals)
        model.unit_rules = pyo.ConstraintList()
        groups = []
        for unit, members in zip(units, memberships, strict=True):
            clock.raise_if_expired()
            groups.append(UnitRules(model, unit, members, self.problem.hours))
        return groups

    def _add_outputs_by_name(self) -> None:
        by_name = {group.unit.name: group for group in self.groups}

        def output_mw(_: Any, name: str, hour: int) -> Any:
            return by_name[name].output_mw(hour - 1)

        self.model.output_mw = pyo.Expression(self.model.units, self.model.hours, rule=output_mw)

    def _add_renewables(self) -> None:
        least_mw, most_mw = self.problem.renewable_range_mw.tolist()
        limits_mw = {hour: (least_mw[t], most_mw[t]) for t, hour in enumerate(self.model.hours)}
        self.model.renewable_mw = pyo.Var(self.model.hours, bounds=limits_mw)

    def _add_demand_and_reserve(self, elastic: bool, clock: Clock) -> list[Any]:
        """Return the amounts by which they are missed, of which there are none unless `elastic`."""
        model = self.model
        model.balance = pyo.Constraint(model.hours)
        model.reserve = pyo.Constraint(model.hours)
        misses_mw = []
        for t, hour in enumerate(model.hours):
            clock.raise_if_expired()
            other_supply_mw = model.renewable_mw[hour]
            missing_reserve_mw: Any = 0
            if elastic:
                shortfall_mw = model.amount.add()
                surplus_mw = model.amount.add()
                missing_reserve_mw = model.amount.add()
                other_supply_mw = other_supply_mw + shortfall_mw - surplus_mw
                misses_mw += [shortfall_mw, surplus_mw, missing_reserve_mw / 2]

            demand_mw = float(self.problem.demand_mw[t])
            output_mw = sum(group.output_mw(t) for group in self.groups)
            model.balance[hour] = output_mw + other_supply_mw == demand_mw

            # Written on capacity, not on reserve, this is a knapsack that the solver can cut well.
            needed_mw = demand_mw + float(self.problem.reserve_mw[t])
            capacity_mw = sum(group.capacity_mw(t) for group in self.groups)
            model.reserve[hour] = capacity_mw + other_supply_mw + missing_reserve_mw >= needed_mw
        return misses_mw

    def _costs(self) -> list[Any]:
        return [cost for group in self.groups for cost in group.costs]

    def _add_objective(self, terms: list[Any]) -> Any:
        self.model.cost = pyo.Objective(expr=sum(terms))
        return self.model.cost

    def schedule(self, duals: Sequence[float] | Floats = ()) -> Schedule:
        """The loaded solution, unit by unit. It has prices if the duals of `priced_rows` are given."""
        prices = None
        if len(duals):
            # One more MW of demand raises the right-hand side of both rows.
            prices = np.reshape(duals, (2, -1)).sum(axis=0)
        shape = (len(self.problem.units), self.problem.hours)
        on = np.zeros(shape, dtype=bool)
        output_mw = np.zeros(shape)
        for group in self.groups:
            members = group.members
            if len(members) == 1:
                on[members] = _counts(group.on)
            else:
                on[members] = split_states(group.unit, len(members), _counts(group.start), _counts(group.stop))
            above_mw = np.maximum([pyo.value(amount) for amount in group.above_mw], 0)
            output_mw[members] = split_outputs(group.unit, on[members], above_mw)
        renewable_mw = np.array([variable.value for variable in self.model.renewable_mw.values()])
        return Schedule(on, output_mw, renewable_mw, prices)

    def suggest(self, schedule: Schedule) -> None:
        """Load a schedule's states into the integer variables."""
        for group in self.groups:
            on = schedule.on[group.members]
            changes = np.diff(on.astype(int), prepend=int(group.unit.initial_status_h > 0))
            _set_counts(group.on, on)
            _set_counts(group.start, changes > 0)
            _set_counts(group.stop, changes < 0)

    def cut_off_solution(self, tolerance: float) -> bool:
        """Add tangents where the loaded solution's cost is too low, and say whether it is anywhere."""
        if self.is_exact:
            return False
        hourly_tolerance = tolerance / self.problem.hours / 2
        added = False
        for group in self.groups:
            for t, running in enumerate(_counts(group.on)):
                above_mw = pyo.value(group.above_mw[t])
                if group.cost_shortfall(t, running, above_mw) > hourly_tolerance:
                    added |= group.add_tangent(t, above_mw / running)
        return added

    def make_exact_at(self, schedule: Schedule) -> None:
        for group in self.groups:
            running = schedule.on[group.members].sum(axis=0)
            total_mw = schedule.output_mw[group.members].sum(axis=0)
            for t in np.flatnonzero(running).tolist():
                group.add_tangent(t, float(total_mw[t] / running[t] - group.unit.p_min_mw))


def _memberships(problem: Problem, grouped: bool) -> list[list[int]]:
    if grouped:
        return group_units(problem.units)
    return [[index] for index in range(len(problem.units))]


def _counts(variables: Sequence[Any]) -> list[int]:
    return [round(variable.value or 0) for variable in variables]


def _set_counts(variables: Sequence[Any], by_member_and_hour: Flags) -> None:
    for variable, count in zip(variables, by_member_and_hour.sum(axis=0).tolist(), strict=True):
        variable.set_value(count, skip_validation=True)
