"""The result of a commitment study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from planner.framework.clock import Clock
from planner.framework.results import Optimised, Violation
from planner.optimisation.answers import Answer, Claim, claim_for, claim_for_none, outcome, why_stopped
from planner.optimisation.settings import EXACT_METHODS, SolveSettings, study_command
from planner.studies.commit.checker import Checked, check_schedule
from planner.studies.commit.options import CommitQuestion
from planner.studies.commit.problem import Problem, Schedule

NOTE_ON_PRICES = "Marginal prices hold the commitment fixed, so they leave out start and no-load costs."
NOTE_ON_NO_PRICES = "{cause} before the marginal prices were worked out, so there are none."
NOTE_ON_NO_MISS = "{cause} before the search for the hours that cannot be served had ended."


@dataclass(frozen=True, kw_only=True, eq=False)
class CommitResult(Optimised):
    """`output_mw` and `on` hold a list of hours for each of `units`. Without a feasible schedule they are None.

    `schedule` is the output by hour and unit, `hours` the totals of each hour, and `by_unit` those of each unit.
    """

    units: list[str]
    output_mw: list[list[float]] | None = None
    on: list[list[bool]] | None = None
    renewables: list[str]
    renewable_output_mw: list[list[float]] | None = None
    fuel_cost: float | None = None
    startup_cost: float | None = None
    marginal_price: list[float] | None = None
    schedule: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    hours: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    by_unit: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)


def commit_result(
    problem: Problem,
    question: CommitQuestion,
    settings: SolveSettings,
    answer: Answer[Schedule],
    clock: Clock,
    shortfalls: Sequence[Violation] = (),
) -> CommitResult:
    """Any `shortfalls` prove that there is no schedule."""
    fleet = problem.fleet

    def base_result(claim: Claim, cost: float | None, violations: Sequence[Violation]) -> CommitResult:
        return CommitResult(
            **outcome(claim, cost, settings, answer.evaluations, clock.elapsed),
            case=fleet.name,
            violations=list(violations),
            notes=_notes_on_stopping(settings, answer, clock),
            command=study_command("commit", fleet.origin, question, settings),
            units=[unit.name for unit in problem.units],
            renewables=[renewable.name for renewable in problem.renewables],
            convergence=answer.convergence("best_cost", "bound_cost"),
            warnings=fleet.warnings,
            case_source=fleet.source,
            input_files=fleet.files,
        )

    if shortfalls:
        claim = claim_for_none(math.inf, clock, noun="schedule", miss=f"In {shortfalls[0].message}.")
        return base_result(claim, None, shortfalls)

    if answer.plan is None:
        claim = claim_for_none(answer.bound, clock, noun="schedule", miss="")
        return base_result(claim, None, [])

    checked = check_schedule(problem, answer.plan)
    if checked.violations:
        miss = f"At the nearest found, in {checked.violations[0].message}."
        claim = claim_for_none(answer.bound, clock, noun="schedule", miss=miss)
        return base_result(claim, None, checked.violations)

    floor = "no schedule costs less than {}"
    claim = claim_for(checked.cost, answer.bound, answer.no_bound, settings, clock, noun="schedule", floor=floor)
    return _with_schedule(base_result(claim, checked.cost, []), problem, checked)


def _notes_on_stopping(settings: SolveSettings, answer: Answer[Schedule], clock: Clock) -> list[str]:
    """What needs one more solve is left out when the time is up, and the result says so."""
    if settings.method not in EXACT_METHODS or not clock.expired:
        return []
    if answer.bound == math.inf:
        return [NOTE_ON_NO_MISS.format(cause=why_stopped(clock))]
    if answer.plan is not None and answer.plan.price_per_mwh is None:
        return [NOTE_ON_NO_PRICES.format(cause=why_stopped(clock))]
    return []


def _with_schedule(result: CommitResult, problem: Problem, checked: Checked) -> CommitResult:
    schedule = checked.schedule
    if schedule.price_per_mwh is not None:
        result = replace(result, marginal_price=schedule.price_per_mwh.tolist(), notes=[NOTE_ON_PRICES])
    hours = pd.RangeIndex(1, problem.hours + 1, name="hour")
    return replace(
        result,
        output_mw=schedule.output_mw.tolist(),
        on=schedule.on.tolist(),
        renewable_output_mw=_renewable_outputs(problem, schedule),
        fuel_cost=float(checked.fuel_costs.sum()),
        startup_cost=float(checked.startup_costs.sum()),
        schedule=pd.DataFrame(schedule.output_mw.T, index=hours, columns=result.units),
        hours=_by_hour(problem, checked),
        by_unit=_by_unit(problem, checked),
    )


def _renewable_outputs(problem: Problem, schedule: Schedule) -> list[list[float]]:
    """Every renewable gives up the same share of what it could be curtailed by."""
    least_mw, most_mw = problem.renewable_range_mw
    curtailable_mw = np.where(most_mw > least_mw, most_mw - least_mw, 1)
    share_taken = np.clip((schedule.renewable_mw - least_mw) / curtailable_mw, 0, 1)
    return [(unit.min_mw + share_taken * (unit.max_mw - unit.min_mw)).tolist() for unit in problem.renewables]


def _by_hour(problem: Problem, checked: Checked) -> pd.DataFrame:
    schedule = checked.schedule
    columns: dict[str, object] = {"hour": np.arange(1, problem.hours + 1), "demand_mw": problem.demand_mw}
    if problem.renewables:
        _, most_renewable_mw = problem.renewable_range_mw
        columns["renewable_mw"] = schedule.renewable_mw
        columns["curtailed_mw"] = most_renewable_mw - schedule.renewable_mw
    columns["units_on"] = schedule.on.sum(axis=0)
    columns["reserve_mw"] = checked.reserve_mw.sum(axis=0)
    columns["reserve_needed_mw"] = problem.reserve_mw
    columns["fuel_cost"] = checked.fuel_costs.sum(axis=0)
    columns["startup_cost"] = checked.startup_costs.sum(axis=0)
    if schedule.price_per_mwh is not None:
        columns["marginal_price_per_mwh"] = schedule.price_per_mwh
    return pd.DataFrame(columns)


def _by_unit(problem: Problem, checked: Checked) -> pd.DataFrame:
    on = checked.schedule.on
    initially_on = [unit.initial_status_h > 0 for unit in problem.units]
    was_on = np.column_stack([initially_on, on[:, :-1]])
    columns = {
        "unit": [unit.name for unit in problem.units],
        "hours_on": on.sum(axis=1),
        "starts": (on & ~was_on).sum(axis=1),
        "energy_mwh": checked.schedule.output_mw.sum(axis=1),
        "fuel_cost": checked.fuel_costs.sum(axis=1),
        "startup_cost": checked.startup_costs.sum(axis=1),
    }
    return pd.DataFrame(columns)
