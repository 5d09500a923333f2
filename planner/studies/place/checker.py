"""The independent checker. It re-solves a plan with sparse Newton-Raphson, which no search or model uses.

Over a profile, it tests the voltages of every period against the nodal equations instead.
"""

from dataclasses import dataclass

import numpy as np

from networks.arrays import Floats
from networks.errors import ConvergenceError
from networks.flow.solve import Solution
from networks.flow.stability import printed_index
from planner.framework.results import Violation
from planner.operation import limits
from planner.operation.time_series import TimeSeries, follow
from planner.studies.place.problem.definition import Plan, Problem

SIZE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Checked:
    plan: Plan
    solution: Solution | None
    violations: list[Violation]
    # What any goal is made from, and the problem's own. Both are None unless the plan passes.
    figures: Floats | None = None
    objective: float | None = None

    # Over a profile, this stands in place of the solution.
    course: TimeSeries | None = None

    @property
    def loss_kw(self) -> float | None:
        """None unless the plan passes. Over a profile, the mean."""
        return None if self.figures is None else float(self.figures[0])


def check_plan(problem: Problem, plan: Plan) -> Checked:
    broken, solution, course = broken_rules(problem, plan), None, None
    try:
        if problem.profile:
            periods = problem.profile.periods
            power = np.outer(periods.output, plan.sizes) * complex(1, problem.kvar_per_kw)
            course = follow(problem.power_flow, periods, np.array(plan.sites, dtype=np.int64), power, with_index=True)
        else:
            solution = problem.power_flow.solve(problem.injection(plan), "newton")
    except ConvergenceError as error:
        return Checked(plan, None, [*broken, Violation("convergence", "the network", 0, 1, str(error))])
    state = course or solution
    assert state is not None
    if broken := broken + _violations(state):
        return Checked(plan, solution, broken, course=course)
    figures = _figures(problem, plan, state)
    return Checked(plan, solution, [], figures, float(problem.goal.of(figures)), course)


def base_figures(problem: Problem) -> Floats:
    return _figures(problem, Plan(), problem.profile.base if problem.profile else problem.base)


def base_violations(problem: Problem) -> list[Violation]:
    return _violations(problem.profile.base if problem.profile else problem.base)


def _violations(state: Solution | TimeSeries) -> list[Violation]:
    return state.violations if isinstance(state, TimeSeries) else limits.violations(state)


def _figures(problem: Problem, plan: Plan, state: Solution | TimeSeries) -> Floats:
    """The loss, the total size, and the largest stability index."""
    size_kw = sum(plan.sizes) * problem.grid.base_kva
    if isinstance(state, TimeSeries):
        return np.array([state.mean_kw("loss_kw"), size_kw, state.stability_index])
    return np.array([state.loss_kw, size_kw, printed_index(problem.power_flow, state.voltage, state.branch_powers)])


def broken_rules(problem: Problem, plan: Plan) -> list[Violation]:
    kva, found = problem.grid.base_kva, []

    def at_most(limit: str, where: str, value: float, allowed: float, unit: str = "") -> None:
        if not value <= allowed + SIZE_TOLERANCE * (kva if unit else 1):
            message = f"{where} has {value:g}{unit} where {limit} allows {allowed:g}{unit}"
            found.append(Violation(limit, where, value, allowed, message))

    at_most("units", "the plan", len(plan.sites), problem.units)
    at_most("max_penetration", "the plan", sum(plan.sizes) * kva, problem.total_limit * kva, " kW")
    for site, size in zip(plan.sites, plan.sizes, strict=True):
        where = f"bus {problem.grid.buses[site]}"
        at_most("sites", where, plan.sites.count(site), int(site in problem.candidates))
        at_most("max_size_kw", where, size * kva, problem.size_limit * kva, " kW")
        nearest = round(size / problem.step) * problem.step if problem.step else size
        if size < 0 or abs(size - nearest) > SIZE_TOLERANCE:
            message = f"{where} has {size * kva:g} kW, which is not a size that may be built"
            found.append(Violation("step_kw", where, size * kva, max(nearest, 0) * kva, message))
    return found
