"""What may be claimed for a method's answer once the checker has seen it."""

import math
from dataclasses import dataclass

import numpy as np

from planner.framework.clock import Clock
from planner.framework.results import Violation
from planner.operation.limits import ways_past_broken_limits
from planner.operation.plans import Plan
from planner.operation.time_series import solve_base_case
from planner.optimisation.answers import Answer, Claim, claim_for, claim_for_none
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import Checked, check_plan
from planner.studies.place.problem.definition import Problem
from planner.studies.place.search.local_search import search

NEAREST_MISS_SECONDS = 5.0


@dataclass(frozen=True)
class Verdict:
    """`checked` is a plan that passed. Without one, `violations` are those of the nearest miss."""

    claim: Claim
    violations: list[Violation]
    checked: Checked | None = None

    @property
    def objective(self) -> float | None:
        return self.checked.objective if self.checked else None


def foregone_verdict(problem: Problem) -> Verdict | None:
    """The verdict on a problem with a broken limit that no plan can mend."""
    return held_voltage_verdict(problem) or _idle_period_verdict(problem)


def judge(problem: Problem, answer: Answer[Plan], settings: SolveSettings, clock: Clock) -> Verdict:
    checked = None if answer.plan is None else check_plan(problem, answer.plan)
    bound = None if answer.bound is None else answer.bound * problem.layout.base_kva
    if checked is None or checked.objective is None:
        return _without_plan(problem, checked, bound, settings, clock)
    floor = _bound_in_words(problem)
    claim = claim_for(checked.objective, bound, answer.no_bound, settings, clock, noun="plan", floor=floor)
    return Verdict(claim, [], checked)


def held_voltage_verdict(problem: Problem) -> Verdict | None:
    limits = problem.model.limits
    held = {f"bus {limits.points[point]}" for point in np.flatnonzero(limits.is_held)}
    broken = [violation for violation in problem.horizon.base.violations if violation.where in held]
    if not broken:
        return None
    message = f"No plan can meet the limits: {broken[0].message}, and its set-point holds it there."
    return Verdict(Claim("infeasible", f"{message} {ways_past_broken_limits()}"), broken)


def _idle_period_verdict(problem: Problem) -> Verdict | None:
    """No plan can help in a period in which units produce nothing."""
    periods = problem.horizon.periods
    rows = np.flatnonzero(problem.horizon.base.by_period["outside_limits"] & (periods.output == 0))
    if not len(rows):
        return None
    broken = solve_base_case(problem.model, periods.only(rows)).violations
    message = f"No plan can meet the limits: {broken[0].message}, and these units produce nothing then."
    return Verdict(Claim("infeasible", f"{message} {ways_past_broken_limits()}"), broken)


def _bound_in_words(problem: Problem) -> str:
    """With {} where the figure goes."""
    subject = f"no plan{_scope(problem)}"
    if not problem.aims_at_loss:
        return f"{subject} scores below {{}}"
    return f"{subject} loses less than {{}} {'kW' if problem.is_snapshot else 'kWh'}"


def _scope(problem: Problem) -> str:
    is_any_bus_allowed = len(problem.candidates) == problem.layout.takes_units.sum()
    return "" if is_any_bus_allowed else " at the allowed sites"


def _without_plan(
    problem: Problem, nearest: Checked | None, bound: float | None, settings: SolveSettings, clock: Clock
) -> Verdict:
    if bound == math.inf and nearest is None:
        plan = search(
            problem, SolveSettings(seed=settings.seed), clock.with_overtime(NEAREST_MISS_SECONDS), restarts=0
        ).plan
        nearest = None if plan is None else check_plan(problem, plan)
    if nearest is None:
        where, broken = "Without new units,", problem.horizon.base.violations
    else:
        where, broken = "In the nearest plan found,", nearest.violations
    miss = f"{where} {broken[0].message}." if broken else ""
    if problem.horizon.base.violations:
        miss = f"{miss} {ways_past_broken_limits()}"
    return Verdict(claim_for_none(bound, clock, noun="plan", miss=miss, scope=_scope(problem)), broken)
