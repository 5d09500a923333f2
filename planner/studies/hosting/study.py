"""The hosting study, from a case to each bus's capacity."""

from dataclasses import replace

import numpy as np
import pandas as pd

from networks.arguments import argument
from networks.arrays import Indices
from networks.errors import warnings_noted
from networks.model import LIMIT_TOLERANCE
from planner.framework.checks import InputChecks, bus_names
from planner.framework.clock import Clock, timed
from planner.framework.delivery import deliver
from planner.framework.options import not_at_default, part_of, takes
from planner.framework.outputs import check_outputs
from planner.framework.provenance import command_line
from planner.framework.results import Violation
from planner.operation.candidates import eligible_buses
from planner.operation.conditions import PreparedCase, prepare_case
from planner.operation.plans import Technology
from planner.operation.time_series import TimeSeries, solve_base_case
from planner.studies.hosting.first_break import NO_LIMIT
from planner.studies.hosting.options import HostingOptions, HostingQuestion
from planner.studies.hosting.problem import HostingProblem
from planner.studies.hosting.result import HostingResult, hosting_result
from planner.studies.hosting.search import find_capacities

# Without a largest size, the search stops at this many times the per-unit base, which is near the load.
LARGEST_PU = 1e6
COLUMNS = ["bus", "p_kw", "limited_by", "where", "period"]


@takes(HostingOptions)
def hosting(options: HostingOptions) -> HostingResult:
    """For each bus, the largest single unit that breaks no limit, and the limit that stops it."""
    checks = InputChecks.of(options)
    case = prepare_case(options.case, options, checks)
    question = replace(
        part_of(options, HostingQuestion), candidates=bus_names(options.candidates), profile=case.profile
    )
    buses = _candidates(question, case, checks)
    if not case.periods.output.any():
        checks.fault("in this profile such a unit never produces", argument("technology"))
    check_outputs(options, checks, case.network.files, case.network)
    checks.raise_faults()

    problem = HostingProblem(
        model=case.build_model(),
        periods=case.periods,
        technology=Technology.at_power_factor(case.technology, question.power_factor, absorbs=question.absorb),
        max_rise=question.max_rise,
        forbids_reverse_flow=question.no_reverse_flow,
        largest_size=question.max_size_kw / case.network.layout.base_kva if question.max_size_kw else LARGEST_PU,
    )
    with warnings_noted(case.network.warnings), timed(None, progress=options.progress) as clock:
        base = solve_base_case(problem.model, problem.periods)
        broken = _already_broken(problem, base)
        if broken:
            rows = [(problem.model.layout.buses[bus], np.nan, "already_broken", broken[0].where, None) for bus in buses]
            capacity = pd.DataFrame(rows, columns=COLUMNS)
        else:
            capacity = _capacity_table(replace(problem, periods=problem.periods.distinct()), buses, clock)
    given = not_at_default(question) | {"load_scale": question.load_scale, "power_factor": question.power_factor}
    command = command_line("hosting", case.network.origin, given)
    result = hosting_result(case, question, base, capacity, broken, command, clock.elapsed)
    return deliver(result, options)


def _candidates(question: HostingQuestion, case: PreparedCase, checks: InputChecks) -> Indices:
    layout = case.network.layout
    is_eligible = eligible_buses(layout, checks, three_phase=question.three_phase, level_kv=question.level_kv)
    if question.candidates is None:
        return np.flatnonzero(is_eligible)
    named = checks.buses("candidates", question.candidates, case.network)
    if layout.is_source[named].any() or question.candidates == []:
        checks.fault("name buses other than the sources", argument("candidates"))
    elif not checks.faults and not is_eligible[named].any():
        checks.fault("none of these buses has the phases or the voltage level asked for", argument("candidates"))
    return np.array([bus for bus in dict.fromkeys(named) if is_eligible[bus]], dtype=np.int64)


def _already_broken(problem: HostingProblem, base: TimeSeries) -> list[Violation]:
    periods = problem.periods
    broken = base.dated_violations()
    if broken or not problem.forbids_reverse_flow:
        return broken
    any_bus = np.zeros(1, dtype=np.int64)
    no_size = np.zeros(1)
    (export,), (limit,), (period,) = problem.excess(any_bus, no_size, np.arange(len(periods)))
    if export <= LIMIT_TOLERANCE:
        return []
    where = problem.limit_names[limit].where
    export_kw = export * problem.model.layout.base_kva
    message = f"at {periods.labels[period]}, {export_kw:,.1f} kW already flows back into the source at {where}"
    return [Violation("reverse_flow", where, export_kw, 0.0, message)]


def _capacity_table(problem: HostingProblem, buses: Indices, clock: Clock) -> pd.DataFrame:
    layout, periods = problem.model.layout, problem.periods
    rows: list[tuple[object, ...]] = []
    for bus, size, limit, period in zip(buses, *find_capacities(problem, buses, clock), strict=True):
        size_kw = size * layout.base_kva
        if limit == NO_LIMIT:
            rows.append((layout.buses[bus], size_kw, "max_size_kw", None, None))
        else:
            label = None if periods.is_snapshot else periods.labels[period]
            rows.append((layout.buses[bus], size_kw, *problem.limit_names[limit], label))
    return pd.DataFrame(rows, columns=COLUMNS)
