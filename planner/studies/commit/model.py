"""The Pyomo model of commitment: the units' own rules, joined by demand and reserve."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Floats
from planner.studies.commit.groups import group_units, split_outputs, split_states
from planner.studies.commit.problem import Problem, Schedule
from planner.studies.commit.unit_model import UnitRules, values


class CommitmentFormulation:
    """Users work with `model.on`, `model.start`, `model.stop` and `model.output_mw`, each by unit and hour.

    With `grouped`, a name stands for all the units identical to it. With `elastic`, demand and reserve may be
    missed, and the objective is the MW by which they are.
    """

    def __init__(self, problem: Problem, *, grouped: bool, elastic: bool = False) -> None:
        self.problem = problem
        self._groups = group_units(problem.units) if grouped else [[index] for index in range(len(problem.units))]
        model: Any = pyo.ConcreteModel("commitment")
        self.model = model
        model.units = pyo.Set(initialize=[problem.units[members[0]].name for members in self._groups])
        model.hours = pyo.RangeSet(problem.hours)
        model.on, model.start, model.stop = (pyo.Var(model.units, model.hours, domain=pyo.Integers) for _ in range(3))
        model.amount, model.unit_rules = pyo.VarList(domain=pyo.NonNegativeReals), pyo.ConstraintList()
        self._rules = [
            UnitRules(model, problem.units[members[0]], len(members), problem.hours) for members in self._groups
        ]
        if not grouped:
            by_name = {rules.unit.name: rules for rules in self._rules}
            model.output_mw = pyo.Expression(
                model.units, model.hours, rule=lambda _, name, hour: _output(by_name[name], hour - 1)
            )
        misses = self._add_demand_and_reserve(elastic)
        self.objective = model.cost = pyo.Objective(
            expr=sum(misses or (cost for rules in self._rules for cost in rules.costs))
        )

    @property
    def is_exact(self) -> bool:
        """Whether every cost is piecewise linear, so that no tangents are needed."""
        return not any(unit.cost[2] for unit in self.problem.units)

    def _add_demand_and_reserve(self, elastic: bool) -> list[Any]:
        model, problem, misses = self.model, self.problem, []
        model.renewable_mw = pyo.Var(
            model.hours, bounds=lambda _, hour: tuple(problem.renewable_range_mw[:, hour - 1].tolist())
        )
        model.balance, model.reserve = pyo.Constraint(model.hours), pyo.Constraint(model.hours)
        for t, hour in enumerate(model.hours):
            short, over, thin = (model.amount.add() for _ in range(3)) if elastic else (0, 0, 0)
            misses += [short, over, thin / 2] if elastic else []
            others, demand_mw = model.renewable_mw[hour] + short - over, float(problem.demand_mw[t])
            model.balance[hour] = sum(_output(rules, t) for rules in self._rules) + others == demand_mw
            # Written on capacity, not on reserve, this is a knapsack that the solver can cut well.
            capacity = sum(rules.unit.p_min_mw * rules.on[t] + rules.available[t] for rules in self._rules)
            model.reserve[hour] = capacity + others + thin >= demand_mw + float(problem.reserve_mw[t])
        return misses

    def schedule(self, prices: Floats | None = None) -> Schedule:
        """The loaded solution, unit by unit."""
        shape = (len(self.problem.units), self.problem.hours)
        on, outputs = np.zeros(shape, dtype=bool), np.zeros(shape)
        for members, rules in zip(self._groups, self._rules, strict=True):
            if len(members) == 1:
                on[members] = values(rules.on)
            else:
                on[members] = split_states(rules.unit, len(members), values(rules.start), values(rules.stop))
            outputs[members] = split_outputs(
                rules.unit, on[members], np.maximum([pyo.value(mw) for mw in rules.above], 0)
            )
        return Schedule(on, outputs, np.array([mw.value for mw in self.model.renewable_mw.values()]), prices)

    def suggest(self, schedule: Schedule) -> None:
        for members, rules in zip(self._groups, self._rules, strict=True):
            changes = np.diff(schedule.on[members].astype(int), prepend=int(rules.unit.initial_status_h > 0))
            for variables, counted in (
                (rules.on, schedule.on[members]),
                (rules.start, changes > 0),
                (rules.stop, changes < 0),
            ):
                for variable, number in zip(variables, counted.sum(axis=0).tolist(), strict=True):
                    variable.set_value(number, skip_validation=True)

    def cut_off_solution(self, tolerance: float) -> bool:
        """Add tangents where the loaded solution's cost is too low, and say whether it is anywhere."""
        added, share = False, tolerance / self.problem.hours / 2
        for rules in () if self.is_exact else self._rules:
            for t, running in enumerate(values(rules.on)):
                above_mw = pyo.value(rules.above[t])
                if rules.underestimate(t, running, above_mw) > share:
                    added |= rules.add_tangent(t, above_mw / running)
        return added

    def touch(self, schedule: Schedule) -> None:
        """Add the tangents that make the model exact at this schedule."""
        for members, rules in zip(self._groups, self._rules, strict=True):
            running, total_mw = schedule.on[members].sum(axis=0), schedule.output_mw[members].sum(axis=0)
            for t in np.flatnonzero(running).tolist():
                rules.add_tangent(t, float(total_mw[t] / running[t] - rules.unit.p_min_mw))


def _output(rules: UnitRules, t: int) -> Any:
    return rules.unit.p_min_mw * rules.on[t] + rules.above[t]
