"""A long profile: the plan is chosen on typical and extreme days, and is then run through every period."""

import numpy as np

from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.operation.time_series import TimeSeries
from planner.optimisation.answers import Answer
from planner.studies.invest.problem.definition import Plan, Problem
from planner.studies.invest.search import flows
from planner.studies.invest.search.siting import SiteSearch
from planner.studies.invest.search.sizing import Sized, Sizing
from planner.studies.invest.search.typical_days import TypicalDays, typical_days
from planner.studies.invest.search.windows import WINDOW_PRECISION, WholeRun, run_throughout

# A profile with no more periods than this is solved as it stands.
MOST_PERIODS = 300
# The typical days hold about this many periods in all. The sites are chosen on fewer days than the sizes.
SITING_PERIODS = 96
SIZING_PERIODS = 576
# Each is a share of the time that is left when its step begins.
SEARCH_SHARE = 0.45
SIZING_SHARE = 0.35
# How often the days on which a limit is broken are added, and the sizes chosen again.
MOST_REPAIRS = 5
DAYS_ADDED = 3


def is_long(problem: Problem) -> bool:
    return len(problem.periods) > MOST_PERIODS


def plan_long_profile(problem: Problem, base: TimeSeries, clock: Clock, most_evaluations: int | None) -> Answer[Plan]:
    """`base` is the network as it stands. If the time ran out, the plan may not have been tried in every period."""
    day_of_period = np.repeat(np.arange(len(problem.days)), [len(day) for day in problem.days])
    extreme_days = set(day_of_period[_extreme_periods(problem, base)].tolist())
    typical = typical_days(problem, extreme_days, SITING_PERIODS)
    search = SiteSearch(typical.problem, most_evaluations)
    search_clock = clock.share(SEARCH_SHARE)
    search.run(search_clock)
    was_cut_short = search_clock.expired

    chosen = search.best
    best: WholeRun | None = None
    for _ in range(MOST_REPAIRS):
        sizing_clock = clock.share(SIZING_SHARE)
        typical, chosen = _resized(problem, extreme_days, typical, chosen, sizing_clock)
        was_cut_short |= sizing_clock.expired
        run = run_throughout(problem, typical, chosen, clock)
        if best is None or _beats(run, best):
            best = run
        if run.excess is None or clock.expired:
            break
        worst_days = _worst_days(run.excess, day_of_period)
        if worst_days <= extreme_days:
            break
        extreme_days |= worst_days
    assert best is not None
    if was_cut_short:
        clock.expire()
    return Answer(plan=best.plan, evaluations=search.evaluations, notes=_notes(best))


def _extreme_periods(problem: Problem, base: TimeSeries) -> list[int]:
    """The highest load, the most output for the load, and the worst broken limit."""
    load = problem.net_load_kw / problem.peak_load_kw
    output = sum(problem.periods.outputs.values(), np.zeros(len(load)))
    periods = [int(load.argmax()), int((output - load).argmax())]
    suspects = np.unique([*base.worst_periods(), base.by_period["source_kw"].argmin()])
    at_suspects = problem.over([suspects])
    _, operation = flows.operate(at_suspects, Plan.idle((), len(suspects)))
    excess = flows.excess(at_suspects, operation)
    if excess.any():
        periods.append(int(suspects[excess.argmax()]))
    return periods


def _resized(
    problem: Problem, extreme_days: set[int], typical: TypicalDays, chosen: Sized, clock: Clock
) -> tuple[TypicalDays, Sized]:
    """The same sites, sized on more days. The earlier days and sizes stand if there is no time for that."""
    if not chosen.plan.sites or clock.expired:
        return typical, chosen
    more_days = typical_days(problem, extreme_days, SIZING_PERIODS)
    resized = Sizing(more_days.problem, chosen.plan.sites).run(clock, precision=WINDOW_PRECISION)
    if resized is None or (clock.expired and resized.excess):
        return typical, chosen
    return more_days, resized


def _beats(run: WholeRun, other: WholeRun) -> bool:
    return run.sized is not None and other.sized is not None and run.sized.beats(other.sized)


def _worst_days(excess: Floats, day_of_period: Indices) -> set[int]:
    excess_by_day = np.bincount(day_of_period, excess)
    return {int(day) for day in np.argsort(-excess_by_day)[:DAYS_ADDED] if excess_by_day[day]}


def _notes(run: WholeRun) -> list[str]:
    if run.optimised_share == 1 or not run.plan.sites:
        return []
    return [
        f"There was no time to find the best dispatch for {100 * (1 - run.optimised_share):.0f} % of the profile. "
        "Those days are run as their typical days are, so the plan can save more than is shown."
    ]
