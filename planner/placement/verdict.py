"""What may be claimed for a method's answer once the checker has seen it."""

import math
from dataclasses import dataclass

from networks.grid import PV, SLACK
from planner.operation import limits
from planner.options import Effort
from planner.placement.checker import Checked, check_plan
from planner.placement.methods import search
from planner.placement.problem import Answer, Problem
from planner.results import Status, Violation, relative_gap
from planner.watch import Watch

NEAREST_MISS_SECONDS = 5.0
# A plan may use the limits' tolerance, and so fall this little below a bound that is valid.
BOUND_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Verdict:
    """`checked` is a plan that passed. Without one, `violations` are those of the nearest miss."""

    status: Status
    message: str
    violations: list[Violation]
    checked: Checked | None = None
    bound_kw: float | None = None

    @property
    def loss_kw(self) -> float | None:
        return self.checked.loss_kw if self.checked else None


def held_voltage_verdict(problem: Problem) -> Verdict | None:
    """A source or a generator that holds its bus outside the limits makes every plan infeasible."""
    grid = problem.grid
    holds = (grid.kind == SLACK) | ((grid.kind == PV) & (not problem.power_flow.q_limits))
    held = {f"bus {grid.buses[bus]}" for bus in holds.nonzero()[0]}
    broken = [violation for violation in limits.violations(problem.base) if violation.where in held]
    if not broken:
        return None
    message = f"No plan can meet the limits: {broken[0].message}, and its set-point holds it there."
    return Verdict("infeasible", message, broken)


def judge(problem: Problem, answer: Answer, effort: Effort, watch: Watch) -> Verdict:
    checked = None if answer.plan is None else check_plan(problem, answer.plan)
    bound_kw = None if answer.bound is None else answer.bound * problem.grid.base_kva
    if checked is None or checked.loss_kw is None:
        return _without_plan(problem, checked, bound_kw, effort, watch)
    loss_kw, no_bound = checked.loss_kw, answer.no_bound
    if bound_kw is not None and bound_kw > loss_kw + BOUND_TOLERANCE * (abs(loss_kw) + 1e-3):
        bound_kw, no_bound = (
            None,
            "the one computed lay above this checked plan, so it was discarded as unsound",
        )
    if bound_kw is None:
        return Verdict(
            "feasible",
            f"This plan meets the limits. There is no bound on a better one: {no_bound}.",
            [],
            checked,
        )
    bound_kw = min(bound_kw, loss_kw)
    gap = relative_gap(loss_kw, bound_kw) or 0.0
    claim = f"no plan{_among(problem)} loses less than {bound_kw:,.3f} kW, a gap of {100 * gap:.2g} %"
    if gap <= effort.target_gap:
        return Verdict("optimal", f"Proven optimal: {claim}.", [], checked, bound_kw)
    cause = _why_stopped(watch) or "The relaxation is not exact for this case"
    return Verdict(
        "feasible",
        f"This plan meets the limits, and {claim}. {cause}, so the gap stays open.",
        [],
        checked,
        bound_kw,
    )


def _among(problem: Problem) -> str:
    return "" if len(problem.candidates) == (problem.grid.kind != SLACK).sum() else " at the allowed sites"


def _why_stopped(watch: Watch) -> str:
    return "The run was interrupted" if watch.interrupted else "The time limit was reached" if watch.expired else ""


def _without_plan(
    problem: Problem, nearest: Checked | None, bound_kw: float | None, effort: Effort, watch: Watch
) -> Verdict:
    proven = bound_kw == math.inf
    if proven and nearest is None:
        plan = search(problem, Effort(seed=effort.seed), watch.afresh(NEAREST_MISS_SECONDS), restarts=0).plan
        nearest = None if plan is None else check_plan(problem, plan)
    broken = nearest.violations if nearest else limits.violations(problem.base)
    where = "In the nearest plan found," if nearest else "Without new units,"
    miss = f" {where} {broken[0].message}." if broken else ""
    if proven:
        rules = "the limits" if broken else "the limits and the constraints added to the model"
        return Verdict("infeasible", f"Proven: no plan{_among(problem)} can meet {rules}.{miss}", broken)
    stopped = f"{_why_stopped(watch)}. " if watch.expired else ""
    message = f"{stopped}No plan that meets the limits was found, though one may exist.{miss}"
    return Verdict("no_solution", message, broken, bound_kw=bound_kw)
