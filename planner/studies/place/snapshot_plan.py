"""The plan that one operating point would have given, set against the profile."""

import math
from dataclasses import replace
from typing import Any

from planner.framework.clock import OVERTIME_SHARE, Clock
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.follow_up import SECONDS_FOR_EACH_TABLE
from planner.studies.place.methods.slow import search_to_suit
from planner.studies.place.methods.solving import solve
from planner.studies.place.problem.definition import Horizon, Problem
from planner.studies.place.problem.objectives import LOSS
from planner.studies.place.proof.coverage import Prover


def snapshot_plan(problem: Problem, time_limit: float | None) -> dict[str, Any] | None:
    """For the least loss at the case's own load, with units at full output. None if there is no such plan."""
    snapshot = replace(problem, horizon=Horizon.of(problem.nominal), objective=LOSS)
    clock = Clock(min(SECONDS_FOR_EACH_TABLE, OVERTIME_SHARE * (time_limit or math.inf)))
    if Prover.BRANCHING.covers(snapshot):
        plan = solve(snapshot, SolveSettings(), clock).plan
    else:
        plan = search_to_suit(snapshot, SolveSettings(), clock, restarts=0).plan
    was_cut_short = clock.expired
    if plan is None:
        return None
    promised_kw = check_plan(snapshot, plan).loss_kw
    if promised_kw is None:
        return None
    series = check_plan(problem, plan).series
    loss_kwh = series.energy_kwh("loss_kw") if series else math.nan
    return {
        "plan": plan.in_words(problem.layout),
        "loss_kwh": loss_kwh,
        "promised_saving_pct": _saving_pct(problem.nominal.mean_kw("loss_kw"), promised_kw),
        "real_saving_pct": _saving_pct(problem.horizon.base.energy_kwh("loss_kw"), loss_kwh),
        "time_outside_limits_h": series.hours_outside_limits if series else math.nan,
        "was_cut_short": was_cut_short,
    }


def _saving_pct(before: float, after: float) -> float:
    return 100 * (1 - after / before) if before else 0.0
