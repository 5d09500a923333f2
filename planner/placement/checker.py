"""The independent checker. It re-solves a plan with sparse Newton-Raphson, which no search or model uses."""

from dataclasses import dataclass

from networks.errors import ConvergenceError
from networks.flow.solve import Solution
from planner.operation import limits
from planner.placement.problem import Plan, Problem
from planner.results import Violation

SIZE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Checked:
    plan: Plan
    solution: Solution | None
    violations: list[Violation]

    @property
    def loss_kw(self) -> float | None:
        """None unless the plan passes."""
        return None if self.violations or self.solution is None else self.solution.loss_kw


def check_plan(problem: Problem, plan: Plan) -> Checked:
    broken = _broken_rules(problem, plan)
    try:
        solution = problem.power_flow.solve(problem.injection(plan), "newton")
    except ConvergenceError as error:
        return Checked(plan, None, [*broken, Violation("convergence", "the network", 0, 1, str(error))])
    return Checked(plan, solution, broken + limits.violations(solution))


def _broken_rules(problem: Problem, plan: Plan) -> list[Violation]:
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
