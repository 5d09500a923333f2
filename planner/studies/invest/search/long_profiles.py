"""A long profile: the plan is chosen on typical and extreme days, and is then run through every period."""

import math
from dataclasses import replace

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.studies.invest.problem.definition import Plan, Problem
from planner.studies.invest.search import flows
from planner.studies.invest.search.siting import SiteSearch
from planner.studies.invest.search.sizing import Sized, Sizing, evaluate

# A profile with no more periods than this is solved as it stands.
MOST_PERIODS = 300
# The typical days hold about this many periods in all. The sites are chosen on fewer days than the sizes.
SITING_PERIODS = 96
SIZING_PERIODS = 576
LEAST_TYPICAL_DAYS = 3
# A plan is run through this many periods at a time.
WINDOW_PERIODS = 168
WINDOW_PRECISION = 1e-5
SEARCH_SHARE = 0.5
# How often the days on which a limit is broken are added, and the sizes chosen again.
MOST_REPAIRS = 5
DAYS_ADDED = 3


def is_long(problem: Problem) -> bool:
    return len(problem.periods) > MOST_PERIODS


def plan_long_profile(problem: Problem, clock: Clock, most_evaluations: int | None) -> tuple[Sized, int]:
    """The plan over every period, and the number of sets of sites that were sized.

    Only the choice of sites keeps to the time limit, since a plan that has not been run is no answer.
    """
    days = [np.array(day) for day in problem.days]
    day_of_period = np.repeat(np.arange(len(days)), [len(day) for day in days])
    nothing, operation = evaluate(problem, Plan.idle((), len(problem.periods)))
    extreme_days = set(day_of_period[_extreme_periods(problem, flows.excess(problem, operation))].tolist())
    search = SiteSearch(_reduced(problem, days, extreme_days, SITING_PERIODS), most_evaluations)
    search.run(clock.within(SEARCH_SHARE * clock.remaining))

    best, chosen = nothing, search.best
    for _ in range(MOST_REPAIRS):
        reduced = _reduced(problem, days, extreme_days, SIZING_PERIODS)
        if chosen.plan.sites and not clock.expired:
            chosen = Sizing(reduced, chosen.plan.sites).run(clock, precision=WINDOW_PRECISION) or chosen
        whole, operation = evaluate(problem, _run_throughout(problem, chosen, days, clock))
        if whole.beats(best):
            best = whole
        excess_by_day = np.bincount(day_of_period, flows.excess(problem, operation))
        worst_days = {int(day) for day in np.argsort(-excess_by_day)[:DAYS_ADDED] if excess_by_day[day]}
        if worst_days <= extreme_days or clock.expired:
            break
        extreme_days |= worst_days
    return best, search.evaluations


def _extreme_periods(problem: Problem, excess: Floats) -> list[int]:
    """The highest load, the most output for the load, and the worst broken limit."""
    load = problem.net_load_kw / problem.peak_load_kw
    output = sum(problem.periods.outputs.values(), np.zeros(len(load)))
    periods = [int(load.argmax()), int((output - load).argmax())]
    if excess.any():
        periods.append(int(excess.argmax()))
    return periods


def _reduced(problem: Problem, days: list[Indices], extreme_days: set[int], period_count: int) -> Problem:
    """Ward's clustering groups the days, and the day nearest each group's mean stands for that group."""
    hours = problem.periods.hours
    length = max(len(day) for day in days)
    day_hours = np.array([hours[day].sum() for day in days])
    stands_for = {day: day_hours[day] for day in extreme_days}
    usual = np.array([day for day in range(len(days)) if day not in extreme_days and day_hours[day]], dtype=np.int64)
    if len(usual):
        series = np.column_stack(
            [problem.net_load_kw, *problem.periods.outputs.values(), problem.import_price, problem.export_price]
        )
        scales = np.abs(series).mean(axis=0)
        scales[-2:] = scales[-2:].max()  # the two prices share one scale
        series = series / np.where(scales > 0, scales, 1)
        shapes = np.array([series[np.resize(days[day], length)].ravel() for day in usual])
        count = max(period_count // length, LEAST_TYPICAL_DAYS)
        groups = fcluster(linkage(shapes, "ward"), count, "maxclust") if len(usual) > count else np.arange(len(usual))
        for group in np.unique(groups):
            members = groups == group
            weights = day_hours[usual[members]]
            distances = np.linalg.norm(shapes[members] - np.average(shapes[members], axis=0, weights=weights), axis=1)
            is_short = [len(days[day]) < length for day in usual[members]]
            stands_for[int(usual[members][np.lexsort((distances, is_short))[0]])] = weights.sum()
    chosen = sorted(stands_for)
    scaled = [hours[days[day]] * stands_for[day] / (day_hours[day] or 1) for day in chosen]
    return problem.over([days[day] for day in chosen], np.concatenate(scaled))


def _run_throughout(problem: Problem, chosen: Sized, days: list[Indices], clock: Clock) -> Plan:
    """The dispatch of the chosen sizes, window by window.

    Where a block spans several windows, storage holds the same energy at each end of each, so that they join up.
    """
    sites, sizes_kw = chosen.plan.sites, chosen.plan.sizes_kw
    whole = replace(Plan.idle(sites, len(problem.periods)), sizes_kw=sizes_kw)
    if not sites:
        return whole
    length = max(len(day) for day in days)
    overnight_kwh = np.median(chosen.plan.stored_kwh[length - 1 :: length], axis=0) if len(days) > 1 else 0 * sizes_kw
    peak_kw = max(float(chosen.source_kw.max()), 0.0)
    windows = _windows(problem, length * max(WINDOW_PERIODS // length, 1))
    # The hardest windows come first, since the peak that they set is free for the others.
    windows.sort(key=lambda rows: -problem.net_load_kw[rows].max())
    whole_blocks = {(block.start, block.stop) for block in problem.chronology.blocks}
    for done, rows in enumerate(windows):
        clock.show("Running the plan through every period", done / len(windows))
        sizing = Sizing(problem.over([rows]), sites)
        sizing.hold_sizes(sizes_kw)
        sizing.pay_for_peak(peak_kw)
        if (rows[0], rows[-1] + 1) not in whole_blocks:
            sizing.hold_final_energy(overnight_kwh)
        sized = sizing.run(Clock(), precision=WINDOW_PRECISION)
        if sized is None:
            whole.stored_kwh[rows] = overnight_kwh
            continue
        whole.output_kw[rows] = sized.plan.output_kw
        whole.reactive_kvar[rows] = sized.plan.reactive_kvar
        whole.stored_kwh[rows] = sized.plan.stored_kwh
        peak_kw = max(peak_kw, float(sized.source_kw.max()))
    return whole


def _windows(problem: Problem, length: int) -> list[Indices]:
    """A remainder joins the window before it."""
    windows = []
    for block in problem.chronology.blocks:
        count = max(math.floor(len(block) / length), 1)
        windows += np.split(np.array(block), length * np.arange(1, count))
    return windows
