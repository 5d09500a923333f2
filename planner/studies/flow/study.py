"""The power flow study."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from networks.arguments import argument, mention
from networks.errors import warnings_noted
from networks.periods import Periods
from networks.profiles.following import output_factors
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import Number, not_at_default, takes
from planner.framework.outputs import check_outputs
from planner.framework.provenance import command_line
from planner.operation.conditions import PreparedCase, prepare_case
from planner.operation.confirming import SecondLook, confirm, second_look
from planner.operation.plans import Device, Plan, Technology
from planner.operation.scripts import check_script_destination, with_script_named, with_script_written
from planner.operation.time_series import solve_time_series
from planner.studies.flow.options import FlowOptions, FlowQuestion
from planner.studies.flow.result import FlowResult, flow_result


class NewUnit(NamedTuple):
    bus: object
    size_kw: float
    technology: str | None = None

    def as_typed(self) -> str:
        text = f"{self.bus}:{self.size_kw:.12g}"
        return text if self.technology is None else f"{text}:{self.technology}"


@takes(FlowOptions)
def flow(options: FlowOptions) -> FlowResult:
    """Solve the AC power flow. Raises ConvergenceError if it has no solution.

    `dg` adds units, as {bus: kW} or as (bus, kW) pairs. With a `profile`, every period is solved, and a unit may name
    its own technology after its size.
    """
    options = with_script_named(options)
    checks = InputChecks.of(options)
    units = _new_units(options, checks)
    some_name_no_technology = any(unit.technology is None for unit in units)
    case = prepare_case(options.case, options, checks, has_new_units=some_name_no_technology)
    network = case.network
    sites = checks.buses("dg", [unit.bus for unit in units], network)
    periods = _with_own_technologies(case, units, checks)
    check_outputs(options, checks, network.files, network)
    check_script_destination(options, case, checks)
    checks.raise_faults()

    devices = []
    for unit, site in zip(units, sites, strict=True):
        technology = Technology.at_power_factor(unit.technology or case.technology, options.power_factor)
        devices.append(Device(technology, site, float(unit.size_kw) / network.layout.base_kva))
    plan = Plan(tuple(devices))
    network = replace(network, warnings=tuple(dict.fromkeys([*network.warnings, *checks.warnings])))
    case = replace(case, network=network)
    with warnings_noted(network.warnings), timed(None, progress=options.progress, stoppable=False) as clock:
        model = case.build_model()
        method = model.name_of_method(options.method)
        series = solve_time_series(model, plan.injections(periods), partial(model.solve, method=options.method))
        second = SecondLook([])
        if plan.devices:
            confirm(model, plan, series)
            second = second_look(model, plan, series)
    result = flow_result(case, plan, series, second, method, _command(options, case, units), clock.elapsed)
    return with_script_written(deliver(result, options), options, case, plan)


def _new_units(options: FlowOptions, checks: InputChecks) -> list[NewUnit]:
    given: list[Any] = list(options.dg.items() if isinstance(options.dg, Mapping) else options.dg or ())
    lengths = (2,) if options.profile is None else (2, 3)
    if not all(isinstance(unit, tuple | list) and len(unit) in lengths for unit in given):
        cause = f"give each unit as a pair of its bus and its size in kW; a technology needs {mention('profile')}"
        checks.fault(cause, argument("dg"))
        return []
    units = [NewUnit(*unit) for unit in given]
    for unit in units:
        checks.require("dg", unit.size_kw, Number(0))
    return units


def _with_own_technologies(case: PreparedCase, units: list[NewUnit], checks: InputChecks) -> Periods:
    outputs = dict(case.periods.outputs)
    for unit in units:
        if case.profile is not None and unit.technology is not None:
            outputs[unit.technology] = output_factors(case.profile, unit.technology, argument("dg"), checks)
    return replace(case.periods, outputs=outputs)


def _command(options: FlowOptions, case: PreparedCase, units: list[NewUnit]) -> str:
    given: dict[str, object] = {"dg": None, "power_factor": None}
    given |= not_at_default(options, FlowQuestion)
    given["dg"] = [unit.as_typed() for unit in units]
    given["power_factor"] = options.power_factor if units else None
    if case.profile is not None:
        given["profile"] = case.profile
    given["method"] = options.method
    return command_line("flow", case.network.origin, given)
