"""What may be claimed for a method's answer once the checker has seen it."""

import math
from dataclasses import dataclass

import numpy as np

from networks.grid import PV, SLACK
from planner.framework.clock import Clock
from planner.framework.results import Claim, Violation
from planner.operation.time_series import follow_without_units
from planner.optimisation.answers import Answer, claim_for, claim_for_none
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import Checked, base_violations, check_plan
from planner.studies.place.methods.solving import search
from planner.studies.place.problem.definition import Plan, Problem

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
    """A source or a generator that holds its bus outside the limits makes every plan infeasible."""
    grid = problem.grid
    holds = (grid.kind == SLACK) | ((grid.kind == PV) & (not problem.power_flow.q_limits))
    held = {f"bus {grid.buses[bus]}" for bus in holds.nonzero()[0]}
    broken = [violation for violation in base_violations(problem) if violation.where in held]
    if not broken:
        return _idle_period_verdict(problem)
    message = f"No plan can meet the limits: {broken[0].message}, and its set-point holds it there."
    return Verdict(Claim("infeasible", message), broken)


def _idle_period_verdict(problem: Problem) -> Verdict | None:
    """No plan can help in a period in which units produce nothing."""
    if problem.profile is None:
        return None
    periods = problem.profile.periods
    rows = np.flatnonzero(problem.profile.base.by_period["outside_limits"] & (periods.output == 0))
    if not len(rows):
        return None
    broken = follow_without_units(problem.power_flow, periods.only(rows)).violations
    message = f"No plan can meet the limits: {broken[0].message}, and these units produce nothing then."
    return Verdict(Claim("infeasible", message), broken)


def judge(problem: Problem, answer: Answer[Plan], settings: SolveSettings, clock: Clock) -> Verdict:
    checked = None if answer.plan is None else check_plan(problem, answer.plan)
    bound = None if answer.bound is None else answer.bound * problem.grid.base_kva
    if checked is None or checked.objective is None:
        return _without_plan(problem, checked, bound, settings, clock)
    floor = f"no plan{_among(problem)} " + (
        "loses less than {} kW" + "h" * bool(problem.profile) if problem.aims_at_loss else "scores below {}"
    )
    claim = claim_for(checked.objective, bound, answer.no_bound, settings, clock, noun="plan", floor=floor)
    return Verdict(claim, [], checked)


def _among(problem: Problem) -> str:
    return "" if len(problem.candidates) == (problem.grid.kind != SLACK).sum() else " at the allowed sites"


def _without_plan(
    problem: Problem, nearest: Checked | None, bound: float | None, settings: SolveSettings, clock: Clock
) -> Verdict:
    proven = bound == math.inf
    if proven and nearest is None:
        plan = search(problem, SolveSettings(seed=settings.seed), clock.afresh(NEAREST_MISS_SECONDS), restarts=0).plan
        nearest = None if plan is None else check_plan(problem, plan)
    broken = nearest.violations if nearest else base_violations(problem)
    where = "In the nearest plan found," if nearest else "Without new units,"
    miss = f"{where} {broken[0].message}." if broken else ""
    return Verdict(claim_for_none(bound, clock, noun="plan", miss=miss, scope=_among(problem)), broken)
