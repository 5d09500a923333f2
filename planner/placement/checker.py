"""The independent checker. It re-solves a plan with sparse Newton-Raphson, which no search or model uses."""

from dataclasses import dataclass

import numpy as np

from networks.arrays import Floats
from networks.errors import ConvergenceError
from networks.flow.solve import Solution
from planner.operation import limits
from planner.placement.problem import Plan, Problem
from planner.placement.stability import oriented_branches
from planner.results import Violation

SIZE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Checked:
    plan: Plan
    solution: Solution | None
    violations: list[Violation]
    # What any goal is made from, and the problem's own. Both are None unless the plan passes.
    figures: Floats | None = None
    objective: float | None = None

    @property
    def loss_kw(self) -> float | None:
        """None unless the plan passes."""
        return None if self.violations or self.solution is None else self.solution.loss_kw


def check_plan(problem: Problem, plan: Plan) -> Checked:
    broken = broken_rules(problem, plan)
    try:
        solution = problem.power_flow.solve(problem.injection(plan), "newton")
    except ConvergenceError as error:
        return Checked(plan, None, [*broken, Violation("convergence", "the network", 0, 1, str(error))])
    if broken := broken + limits.violations(solution):
        return Checked(plan, solution, broken)
    figures = figures_of(problem, plan, solution)
    return Checked(plan, solution, [], figures, float(problem.goal.of(figures)))


def figures_of(problem: Problem, plan: Plan, solution: Solution) -> Floats:
    """The loss, the total size, and the largest stability index, by Eq. 14 of Xie 2018 as it is printed."""
    grid, (lines, forward) = problem.grid, oriented_branches(problem.power_flow)
    squared = np.abs([solution.voltage[grid.start] / grid.ratio, solution.voltage[grid.end]]) ** 2
    arriving = (squared * grid.charging.conj() / 2 - solution.branch_powers)[forward.astype(int), lines]
    p, q, r, x = arriving.real, arriving.imag, grid.impedance.real[lines], grid.impedance.imag[lines]
    sending = squared[1 - forward, lines]
    indices = 4 * ((p * x - q * r) ** 2 + sending * (p * r + q * x)) / sending**2
    return np.array([solution.loss_kw, sum(plan.sizes) * grid.base_kva, max(indices, default=0.0)])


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
