"""The plan that one operating point would have given, set against the profile."""

import math
from dataclasses import replace
from typing import Any

from planner.framework.clock import Clock
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.follow_up import SECONDS_FOR_EACH_TABLE, described
from planner.studies.place.methods.solving import search, solve
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import LOSS


def snapshot_plan(problem: Problem) -> dict[str, Any] | None:
    """For the least loss at the case's own load, with units at full output. None if there is no such plan."""
    assert problem.profile is not None
    snapshot, clock = replace(problem, profile=None, goal=LOSS), Clock(SECONDS_FOR_EACH_TABLE)
    plan = (
        solve(snapshot, SolveSettings(), clock)
        if problem.power_flow.can_sweep
        else search(snapshot, SolveSettings(), clock, 0)
    ).plan
    if plan is None or (loss_kw := check_plan(snapshot, plan).loss_kw) is None:
        return None
    course, before_kwh = check_plan(problem, plan).course, problem.profile.base.energy_kwh("loss_kw")
    loss_kwh = course.energy_kwh("loss_kw") if course else math.nan
    return {
        "plan": described(problem, plan),
        "loss_kwh": loss_kwh,
        "promised_saving_pct": 100 * (1 - loss_kw / problem.base.loss_kw) if problem.base.loss_kw else 0.0,
        "real_saving_pct": 100 * (1 - loss_kwh / before_kwh) if before_kwh else 0.0,
        "time_outside_limits_h": course.hours_of(course.by_period["outside_limits"]) if course else math.nan,
    }
