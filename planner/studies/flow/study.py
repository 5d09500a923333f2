"""The power flow study."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from networks.arrays import Floats
from networks.errors import warnings_noted
from networks.flow.solve import METHODS, PowerFlow, Solution
from networks.grid import kvar_per_kw
from networks.profiles.following import output_factors
from networks.reading import Network, load_network
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.outputs import Outputs
from planner.framework.provenance import command_line
from planner.framework.results import PathLike
from planner.operation import course_tables, limits, tables
from planner.operation.conditions import read_periods
from planner.operation.time_series import TimeSeries, follow
from planner.studies.flow.profile_result import ProfileFlowResult
from planner.studies.flow.result import FlowResult
from reports.document import Facts


def flow(
    case: object,
    *,
    dg: Mapping[str, float] | Iterable[tuple[str, float] | tuple[str, float, str]] = (),
    power_factor: float = 1.0,
    q_limits: bool = False,
    profile: object = None,
    technology: str | None = None,
    method: str = "auto",
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
    progress: bool = False,
) -> FlowResult:
    """Solve the AC power flow. Raises ConvergenceError if it has no solution.

    `dg` adds units, as {bus: kW} or as (bus, kW) pairs. A `power_factor` below 1 makes them inject reactive
    power. `method` is auto, sweep, newton or fast-decoupled. With a `profile`, every period is solved, and a unit
    may name its own technology after its size.
    """
    checks, outputs = InputChecks(), Outputs(output=output, plots=plots, plot_format=plot_format)
    units: list[Any] = list(dg.items() if isinstance(dg, Mapping) else dg or ())
    checks.choice("method", method, METHODS)
    checks.number("power_factor", power_factor, 0, 1, above=True)
    if not all(isinstance(unit, tuple | list) and len(unit) in (2, 2 + (profile is not None)) for unit in units):
        checks.fault("give each unit as a pair of its bus and its size in kW; a technology needs --profile", "--dg")
        units = []
    for _, size_kw, *_ in units:
        checks.number("dg", size_kw, 0)
    network = checks.load(lambda case: load_network(case, q_limits=q_limits), case)
    sites = checks.buses("dg", [bus for bus, *_ in units], network)
    some_name_no_technology = any(len(unit) == 2 for unit in units)
    read, periods = read_periods(profile, technology, network, checks, has_new_units=some_name_no_technology)
    shapes: list[Any] = [
        output_factors(read, unit[2], "--dg", checks) if read and unit[2:] else periods and periods.output
        for unit in units
    ]
    files, grid = (*network.files, *(read.files if read else ())), network.grid
    outputs.check(checks, files)
    checks.raise_faults()

    power_flow, sizes_kw = PowerFlow(grid, q_limits=q_limits), np.array([float(unit[1]) for unit in units])
    per_kw, places = complex(1, kvar_per_kw(power_factor)) / grid.base_kva, np.array(sites, dtype=np.int64)
    by_bus_kw, warnings = (
        np.bincount(places, sizes_kw, len(grid.buses)).astype(float),
        (*network.warnings, *checks.warnings),
    )
    kind: type[FlowResult] = FlowResult
    with warnings_noted(warnings), timed(None, progress=progress, stoppable=False) as clock:
        if read is None or periods is None:
            solution = power_flow.solve(by_bus_kw * per_kw, method)
            own, reactive = _at_one_point(network, solution), limits.reactive_warnings(solution)
        else:
            power_flow.check_method(method)
            power = np.reshape(shapes, (len(units), len(periods))).T * sizes_kw * per_kw
            course = follow(power_flow, periods, places, np.ascontiguousarray(power), method)
            used = method if method != "auto" else "sweep" if power_flow.can_sweep else "newton"
            own = _over_a_profile(network, read.name, course, by_bus_kw) | {"method": used}
            kind, reactive = ProfileFlowResult, course.reactive_warnings()
    given = {
        "dg": [":".join([str(bus), f"{size_kw:.12g}", *rest]) for bus, size_kw, *rest in units],
        "power_factor": power_factor if units else None,
        "q_limits": q_limits,
        "profile": read,
        "technology": technology,
        "method": method,
    }
    command, warnings = command_line("flow", network.origin, given), (*warnings, *reactive)
    result = kind(
        **own,
        case=network.name,
        notes=limits.unchecked_limits(grid, q_limits=q_limits),
        warnings=warnings,
        command=command,
        seconds=clock.elapsed,
        _source=network.source,
        _inputs=files,
    )
    return outputs.deliver(result)


def _at_one_point(network: Network, solution: Solution) -> dict[str, Any]:
    grid, magnitude = network.grid, np.abs(solution.voltage)
    return {
        "message": f"Power flow of {network.name}: converged in {solution.iterations} iterations ({solution.method}).",
        "method": solution.method,
        "iterations": solution.iterations,
        "load_kw": grid.load_kw,
        "loss_kw": solution.loss_kw,
        "source_kw": tables.source_kw(solution),
        "v_min_pu": float(magnitude.min()),
        "v_min_bus": grid.buses[int(magnitude.argmin())],
        "v_max_pu": float(magnitude.max()),
        "v_max_bus": grid.buses[int(magnitude.argmax())],
        "violations": limits.violations(solution),
        "buses": tables.bus_table(network, solution),
        "branches": tables.branch_table(network, solution),
        "_facts": Facts({"load_kw": grid.load_kw, **tables.headline(solution)}),
        "_diagram": tables.one_line_diagram(network, solution),
    }


def _over_a_profile(network: Network, profile: str, course: TimeSeries, sizes_kw: Floats) -> dict[str, Any]:
    loading = dict(zip(("fraction", "branch", "period"), course.worst("loading"), strict=True))
    count, hours = len(course.periods), float(course.periods.hours.sum())
    return {
        "message": f"Power flow of {network.name} over {profile}: {count:,} periods, {hours:,.6g} hours.",
        "profile": profile,
        **{name: course.mean_kw(name) for name in ("load_kw", "loss_kw", "source_kw")},
        **{f"{name}h": course.energy_kwh(name) for name in ("load_kw", "loss_kw")},
        **dict(zip(("v_min_pu", "v_min_bus", "v_min_period"), course.worst("v_min"), strict=True)),
        **dict(zip(("v_max_pu", "v_max_bus", "v_max_period"), course.worst("v_max"), strict=True)),
        "iterations": None,
        "hours": hours,
        "highest_loading": loading if network.grid.is_rated.any() else None,
        "hours_outside_limits": course.hours_of(course.by_period["outside_limits"]),
        "reverse_flow": course_tables.reverse_flow(course),
        "violations": course.violations,
        "periods": course.by_period,
        "buses": course_tables.bus_table(course),
        "branches": course_tables.branch_table(course),
        "_facts": Facts({"load_kwh": course.energy_kwh("load_kw"), **course_tables.headline(course)}),
        "_diagram": tables.diagram(network, course.peaks["v_min"], "Lowest voltage (pu)", sizes_kw),
        "_course": course,
    }
