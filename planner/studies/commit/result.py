"""The result of a commitment study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from planner.framework.clock import Clock
from planner.framework.results import Optimised, Violation
from planner.optimisation.answers import Answer, claim_for, claim_for_none, outcome
from planner.optimisation.settings import SolveSettings, study_command
from planner.studies.commit import report
from planner.studies.commit.checker import Checked, check_schedule
from planner.studies.commit.options import CommitQuestion
from planner.studies.commit.problem import Problem, Schedule
from reports.document import Block, Page


@dataclass(frozen=True, kw_only=True, eq=False)
class CommitResult(Optimised):
    """`output_mw` and `on` hold a list of hours for each of `units`. Without a feasible schedule they are None.

    `schedule` is the output by hour and unit, `hours` the totals of each hour, and `by_unit` those of each unit.
    """

    units: list[str]
    output_mw: list[list[float]] | None
    on: list[list[bool]] | None
    renewables: list[str]
    renewable_output_mw: list[list[float]] | None
    fuel_cost: float | None
    startup_cost: float | None
    marginal_price: list[float] | None
    schedule: pd.DataFrame = field(repr=False)
    hours: pd.DataFrame = field(repr=False)
    by_unit: pd.DataFrame = field(repr=False)

    def _summary(self) -> Sequence[Block]:
        return report.summary(self)

    def _pages(self) -> Sequence[Page]:
        return report.pages(self)


def commit_result(
    problem: Problem,
    question: CommitQuestion,
    settings: SolveSettings,
    answer: Answer[Schedule],
    clock: Clock,
    shortfalls: Sequence[Violation] = (),
) -> CommitResult:
    """Any `shortfalls` prove that there is no schedule."""
    checked = None if answer.plan is None else check_schedule(problem, answer.plan)
    violations = list(shortfalls or (checked.violations if checked else ()))
    passed, names = None if violations else checked, [unit.name for unit in problem.units]
    if passed:
        floor = "no schedule costs less than {}"
        claim = claim_for(passed.cost, answer.bound, answer.no_bound, settings, clock, noun="schedule", floor=floor)
    else:
        miss = f"{'In' if shortfalls else 'At the nearest found, in'} {violations[0].message}." if violations else ""
        claim = claim_for_none(math.inf if shortfalls else answer.bound, clock, noun="schedule", miss=miss)
    schedule = passed.schedule if passed else None
    prices = schedule.price_per_mwh if schedule else None
    hours = pd.RangeIndex(1, problem.hours + 1, name="hour")
    return CommitResult(
        **outcome(claim, passed.cost if passed else None, settings, answer.evaluations, clock.elapsed),
        case=problem.fleet.name,
        violations=violations,
        notes=[]
        if prices is None
        else ["Marginal prices hold the commitment fixed, so they leave out start and no-load costs."],
        command=study_command("commit", problem.fleet.origin, question, settings),
        units=names,
        output_mw=schedule.output_mw.tolist() if schedule else None,
        on=schedule.on.tolist() if schedule else None,
        renewables=[unit.name for unit in problem.renewables],
        renewable_output_mw=_renewable_outputs(problem, schedule) if schedule else None,
        fuel_cost=float(passed.fuel_costs.sum()) if passed else None,
        startup_cost=float(passed.startup_costs.sum()) if passed else None,
        marginal_price=None if prices is None else prices.tolist(),
        schedule=pd.DataFrame(schedule.output_mw.T, hours, names) if schedule else pd.DataFrame(),
        hours=_by_hour(problem, passed) if passed else pd.DataFrame(),
        by_unit=_by_unit(problem, passed) if passed else pd.DataFrame(),
        convergence=answer.convergence("best_cost", "bound_cost"),
        warnings=problem.fleet.warnings,
        case_source=problem.fleet.source,
        input_files=problem.fleet.files,
    )


def _renewable_outputs(problem: Problem, schedule: Schedule) -> list[list[float]]:
    """Every renewable gives up the same share of what it could be curtailed by."""
    least, most = problem.renewable_range_mw
    taken = np.clip((schedule.renewable_mw - least) / np.where(most > least, most - least, 1), 0, 1)
    return [(unit.min_mw + taken * (unit.max_mw - unit.min_mw)).tolist() for unit in problem.renewables]


def _by_hour(problem: Problem, checked: Checked) -> pd.DataFrame:
    schedule, has_renewables = checked.schedule, bool(problem.renewables)
    columns = {
        "hour": np.arange(1, problem.hours + 1),
        "demand_mw": problem.demand_mw,
        "renewable_mw": schedule.renewable_mw if has_renewables else None,
        "curtailed_mw": problem.renewable_range_mw[1] - schedule.renewable_mw if has_renewables else None,
        "units_on": schedule.on.sum(axis=0),
        "reserve_mw": checked.reserve_mw.sum(axis=0),
        "reserve_needed_mw": problem.reserve_mw,
        "fuel_cost": checked.fuel_costs.sum(axis=0),
        "startup_cost": checked.startup_costs.sum(axis=0),
        "marginal_price_per_mwh": schedule.price_per_mwh,
    }
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def _by_unit(problem: Problem, checked: Checked) -> pd.DataFrame:
    on, was_on = checked.schedule.on, [[unit.initial_status_h > 0] for unit in problem.units]
    columns = {
        "unit": [unit.name for unit in problem.units],
        "hours_on": on.sum(axis=1),
        "starts": (on & ~np.hstack([was_on, on[:, :-1]])).sum(axis=1),
        "energy_mwh": checked.schedule.output_mw.sum(axis=1),
        "fuel_cost": checked.fuel_costs.sum(axis=1),
        "startup_cost": checked.startup_costs.sum(axis=1),
    }
    return pd.DataFrame(columns)
