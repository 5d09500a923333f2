"""The dispatch of chosen sizes through a long profile, a window of about a week at a time.

Every window is first run as its typical days are, which takes no solving. Each then gets its best dispatch, for as long
as the time lasts. So there is a whole plan whenever the time runs out.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.studies.invest.problem.definition import Plan, Problem
from planner.studies.invest.search import flows
from planner.studies.invest.search.sizing import Sized, Sizing
from planner.studies.invest.search.typical_days import TypicalDays, carried_over, overnight_kwh

WINDOW_PERIODS = 168
WINDOW_PRECISION = 1e-5
# Where a typical day's dispatch breaks a limit, generation and then storage are tried at these shares of it.
CURTAILED_SHARES = (0.8, 0.5, 0.0)
STORAGE_SHARES = (0.75, 0.4, 0.0)


@dataclass(eq=False)
class _Window:
    """`flow` is None until the plan's power flows are solved. `is_whole_block` frees storage to end as it likes."""

    rows: Indices
    problem: Problem
    is_whole_block: bool
    plan: Plan
    flow: "_Flow | None" = None
    is_optimised: bool = False


class _Flow(NamedTuple):
    """By period. `excess` is how far the worst limit is broken."""

    source_kw: Floats
    excess: Floats


class WholeRun(NamedTuple):
    """`sized` and `excess`, which is by period, are None if the time ran out before every power flow was solved."""

    plan: Plan
    optimised_share: float
    sized: Sized | None = None
    excess: Floats | None = None


def run_throughout(problem: Problem, typical: TypicalDays, chosen: Sized, clock: Clock) -> WholeRun:
    """`chosen` is a plan for the typical days.

    Where a block spans several windows, storage holds the same energy at each end of each, so that they join up.
    """
    final_kwh = overnight_kwh(typical, chosen.plan)
    whole_blocks = {(block.start, block.stop) for block in problem.chronology.blocks}
    windows = []
    for rows in _window_rows(problem):
        part = problem.over([rows])
        plan = carried_over(typical, chosen.plan, part, rows, final_kwh)
        windows.append(_Window(rows, part, (rows[0], rows[-1] + 1) in whole_blocks, plan))
    for done, window in enumerate(windows):
        if clock.expired:
            return WholeRun(_joined(windows), optimised_share=0.0)
        clock.show("Running the plan through every period", done / len(windows))
        _mend(window, final_kwh)
    if chosen.plan.sites:
        _optimise_each(windows, final_kwh, max(float(chosen.source_kw.max()), 0.0), clock)

    plan = _joined(windows)
    flow = _Flow(*map(np.concatenate, zip(*map(_flow_of, windows), strict=True)))
    optimised_share = float(np.mean([window.is_optimised for window in windows])) if plan.sites else 1.0
    return WholeRun(plan, optimised_share, _costed(problem, plan, flow), flow.excess)


def _window_rows(problem: Problem) -> list[Indices]:
    """Whole days, in their order. A remainder joins the window before it."""
    day_length = max(len(day) for day in problem.days)
    length = day_length * max(WINDOW_PERIODS // day_length, 1)
    windows = []
    for block in problem.chronology.blocks:
        count = max(len(block) // length, 1)
        windows += np.split(np.array(block), length * np.arange(1, count))
    return windows


def _flow_of(window: _Window) -> _Flow:
    assert window.flow is not None
    return window.flow


def _solve_flows(window: _Window, plan: Plan) -> None:
    window.plan, operation = flows.operate(window.problem, plan)
    window.flow = _Flow(operation.source_kw, flows.excess(window.problem, operation))


def _costed(problem: Problem, plan: Plan, flow: _Flow, least_peak_kw: float = 0.0) -> Sized:
    cost = problem.yearly_cost(plan, flow.source_kw, least_peak_kw)
    return Sized(plan, cost, float(flow.excess.sum()), flow.source_kw)


def _mend(window: _Window, final_kwh: Floats) -> None:
    """Solve the window's flows. Where they break a limit, curtail generation, or failing that use storage less too."""
    carried = window.plan
    _solve_flows(window, carried)
    _curtail(window)
    is_storage = np.array([site.technology.is_storage for site in carried.sites], dtype=bool)
    for share in STORAGE_SHARES:
        if not (is_storage.any() and _flow_of(window).excess.any()):
            return
        factors = np.where(is_storage, share, 1.0)
        gentler = replace(
            carried,
            output_kw=factors * carried.output_kw,
            reactive_kvar=factors * carried.reactive_kvar,
            stored_kwh=final_kwh + share * (carried.stored_kwh - final_kwh),
        )
        trial = replace(window)
        _solve_flows(trial, gentler)
        _curtail(trial)
        if not _flow_of(trial).excess.any():
            window.plan = trial.plan
            window.flow = trial.flow


def _curtail(window: _Window) -> None:
    """Generation is cut back in each period in which that mends the limits."""
    plan, flow = window.plan, _flow_of(window)
    generates = np.array([site.technology.is_generator for site in plan.sites], dtype=bool)
    for share in CURTAILED_SHARES:
        rows = np.flatnonzero((flow.excess > 0) & plan.output_kw[:, generates].any(axis=1))
        if not len(rows):
            return
        factors = np.where(generates, share, 1.0)
        trial = replace(
            plan,
            output_kw=factors * plan.output_kw[rows],
            reactive_kvar=factors * plan.reactive_kvar[rows],
            stored_kwh=plan.stored_kwh[rows],
        )
        part = window.problem.over([rows])
        trial, operation = flows.operate(part, trial)
        is_mended = flows.excess(part, operation) == 0
        mended = rows[is_mended]
        plan.output_kw[mended] = trial.output_kw[is_mended]
        plan.reactive_kvar[mended] = trial.reactive_kvar[is_mended]
        flow.source_kw[mended] = operation.source_kw[is_mended]
        flow.excess[mended] = 0.0


def _optimise_each(windows: list[_Window], final_kwh: Floats, peak_kw: float, clock: Clock) -> None:
    """Those that break a limit come first. Then come the hardest, since the peak that they set is free for the rest."""

    def urgency(window: _Window) -> tuple[bool, float]:
        return bool(_flow_of(window).excess.any()), float(window.problem.net_load_kw.max())

    for done, window in enumerate(sorted(windows, key=urgency, reverse=True)):
        if clock.expired:
            return
        clock.show("Finding the best dispatch in every period", done / len(windows))
        _optimise(window, final_kwh, peak_kw, clock)
        peak_kw = float(np.fmax.reduce(_flow_of(window).source_kw, initial=peak_kw))


def _optimise(window: _Window, final_kwh: Floats, peak_kw: float, clock: Clock) -> None:
    sizing = Sizing(window.problem, window.plan.sites)
    sizing.hold_sizes(window.plan.sizes_kw)
    sizing.pay_for_peak(peak_kw)
    if not window.is_whole_block:
        sizing.hold_final_energy(final_kwh)
    sized = sizing.run(clock, window.plan, precision=WINDOW_PRECISION)
    window.is_optimised = not clock.expired
    if sized is None or not sized.beats(_costed(window.problem, window.plan, _flow_of(window), peak_kw)):
        return
    if sized.excess:
        _solve_flows(window, sized.plan)
    else:
        window.plan = sized.plan
        window.flow = _Flow(sized.source_kw, np.zeros(len(window.rows)))


def _joined(windows: list[_Window]) -> Plan:
    plans = [window.plan for window in windows]
    return replace(
        plans[0],
        output_kw=np.vstack([plan.output_kw for plan in plans]),
        reactive_kvar=np.vstack([plan.reactive_kvar for plan in plans]),
        stored_kwh=np.vstack([plan.stored_kwh for plan in plans]),
    )
