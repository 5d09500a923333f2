"""The figures after each step of the switching, and what fewer switchings would give.

Any new units are in place throughout.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from networks.arguments import mention
from networks.arrays import Flags
from networks.errors import ConvergenceError
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.operation.time_series import TimeSeries, solve_time_series
from planner.studies.reconfigure.problem.definition import Configuration, Problem
from planner.studies.reconfigure.search.evaluation import work_of_a_tree
from planner.studies.reconfigure.search.exchange import BranchExchange
from planner.studies.reconfigure.sequence import Step

KICKS = 3
# For all the searches with fewer switchings, in voltages solved. It is a few seconds' work, and the same in every run.
SEARCH_WORK = 20_000_000


@dataclass(frozen=True, eq=False)
class StepTables:
    """`notes` say what the time limit cut short."""

    switching: pd.DataFrame
    by_switchings: pd.DataFrame = field(default_factory=pd.DataFrame)
    notes: list[str] = field(default_factory=list)


def no_steps(problem: Problem) -> StepTables:
    return StepTables(pd.DataFrame(columns=["step", "first_close", "then_open", *_figure_columns(problem)]))


def step_tables(
    problem: Problem, chosen: Configuration, after: TimeSeries, steps: list[Step], clock: Clock
) -> StepTables:
    """`after` is the checked flow of the chosen configuration."""
    if not steps:
        return no_steps(problem)
    figures = _Figures(problem, chosen.plan, clock)
    figures.remember(chosen.closed(problem.links), after)
    if not chosen.plan.devices:
        figures.remember(problem.links.graph.is_closed, problem.placement.horizon.base)
    switching = _switching_table(problem, steps, figures)
    by_switchings = _by_switchings(problem, chosen.plan, steps, figures, clock)
    notes = []
    if figures.has_blanks:
        notes.append(
            "There was no time to solve the power flow after every step. Steps with no figures are not checked "
            f"against the limits; a longer {mention('time_limit')} fills them in."
        )
    if clock.expired and len(by_switchings) > 2:
        notes.append("The search for the best configurations with fewer switchings was cut short.")
    return StepTables(switching, by_switchings, notes)


def seconds_for_steps(problem: Problem, clock: Clock) -> float:
    """About how long the flows after the most steps that an answer can have will take. It times one."""
    links = problem.links
    started = clock.elapsed
    _flow(problem, links.nearest_tree(), Plan())
    most_steps = min(links.tie_count, problem.most_closings) + links.loop_count
    return most_steps * (clock.elapsed - started)


class _Figures:
    """The loss and the limits of configurations. Each is solved once, and only while the time lasts."""

    def __init__(self, problem: Problem, plan: Plan, clock: Clock) -> None:
        self._problem = problem
        self._plan = plan
        self._clock = clock
        self._known: dict[bytes, tuple[float, float, bool]] = {}
        self._flow_seconds = 0.0
        self.has_blanks = False

    def remember(self, closed: Flags, series: TimeSeries | None) -> None:
        """`series` is None where the flow has no solution."""
        values = (np.nan, np.nan, False)
        if series is not None:
            values = (series.energy_kwh("loss_kw"), series.v_min.value, not series.violations)
        self._known[closed.tobytes()] = values

    def solve(self, closed: Flags) -> bool:
        """Say whether the figures are now known. Ctrl-C stops the searches, but not these few flows."""
        clock = self._clock
        if closed.tobytes() not in self._known and (clock.interrupted or clock.allows(self._flow_seconds)):
            started = clock.elapsed
            self.remember(closed, _flow(self._problem, closed, self._plan))
            self._flow_seconds = clock.elapsed - started
        return closed.tobytes() in self._known

    def of(self, closed: Flags) -> dict[str, Any]:
        values: tuple[float, float, bool | None] = (np.nan, np.nan, None)
        if self.solve(closed):
            values = self._known[closed.tobytes()]
        else:
            self.has_blanks = True
        return dict(zip(_figure_columns(self._problem), values, strict=True))


def _switching_table(problem: Problem, steps: list[Step], figures: _Figures) -> pd.DataFrame:
    names = problem.links.names
    rows = []
    for number, step in enumerate(steps, 1):
        closes = None if step.closes is None else names[step.closes]
        naming = {"step": number, "first_close": closes, "then_open": names[step.opens]}
        rows.append(naming | figures.of(step.closed_after))
    return pd.DataFrame(rows)


def _by_switchings(problem: Problem, plan: Plan, steps: list[Step], figures: _Figures, clock: Clock) -> pd.DataFrame:
    """The best configuration found for each number of switchings. These are searched for, and not proven."""
    links = problem.links
    trees = [links.graph.is_closed, *(step.closed_after for step in steps)][links.loop_count :]
    budget = max(SEARCH_WORK // (work_of_a_tree(problem) * len(trees)), 1)
    rows = []
    if links.loop_count:
        rows.append({"switchings": 0, **figures.of(links.graph.is_closed)})
    for pairs, closed in enumerate(trees):
        switchings = links.loop_count + 2 * pairs
        best = closed
        is_answer = pairs == len(trees) - 1
        if switchings and not is_answer and not clock.expired:
            search = BranchExchange(replace(problem, max_switchings=switchings), budget, 0, clock, moves_units=False)
            found = search.run(KICKS, Configuration.of(closed, plan)).plan
            if found is not None and figures.solve(found.closed(links)):
                best = found.closed(links)
        rows.append({"switchings": switchings, **figures.of(best)})
    return pd.DataFrame(rows)


def _figure_columns(problem: Problem) -> list[str]:
    return ["loss_kw" if problem.placement.is_snapshot else "loss_kwh", "lowest_voltage_pu", "within_limits"]


def _flow(problem: Problem, closed: Flags, plan: Plan) -> TimeSeries | None:
    model = problem.model_with(closed)
    try:
        return solve_time_series(model, plan.injections(problem.placement.horizon.distinct), model.solve)
    except ConvergenceError:
        return None
