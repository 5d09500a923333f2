"""The result of a power flow."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from planner.framework.results import Reportable, Violation
from planner.operation.conditions import PreparedCase
from planner.operation.confirming import SecondLook
from planner.operation.plans import Plan
from planner.operation.tables import headline, network_tables, reverse_flow
from planner.operation.time_series import TimeSeries
from reports.document import Diagram


@dataclass(frozen=True, kw_only=True, eq=False)
class FlowResult(Reportable):
    """A converged flow. `loss_kw` is the loss in the branches.

    The phases and `unbalance_pct` are None on a balanced network. `with_controls` has the figures of new units with
    a feeder's controls acting, where the rest have them frozen.
    """

    method: str
    iterations: int | None
    load_kw: float
    loss_kw: float
    source_kw: float
    v_min_pu: float
    v_min_bus: str
    v_max_pu: float
    v_max_bus: str
    v_min_phase: str | None
    v_max_phase: str | None
    unbalance_pct: float | None
    with_controls: dict[str, Any] | None
    violations: list[Violation]
    buses: pd.DataFrame = field(repr=False)
    branches: pd.DataFrame = field(repr=False)
    _headline: dict[str, object] = field(repr=False)
    _diagram: Diagram = field(repr=False)


@dataclass(frozen=True, kw_only=True, eq=False)
class ProfileFlowResult(FlowResult):
    """`load_kw`, `loss_kw` and `source_kw` are means over the profile, and the voltages are its extremes."""

    profile: str
    hours: float
    load_kwh: float
    loss_kwh: float
    v_min_period: str
    v_max_period: str
    highest_loading: dict[str, object] | None
    hours_outside_limits: float
    reverse_flow: dict[str, float]
    periods: pd.DataFrame = field(repr=False)


def flow_result(
    case: PreparedCase, plan: Plan, series: TimeSeries, second: SecondLook, method: str, command: str, seconds: float
) -> FlowResult:
    network, profile = case.network, case.profile
    tables = network_tables(network, plan, series)
    v_min_bus, v_min_phase = _bus_and_phase(series, series.v_min.where)
    v_max_bus, v_max_phase = _bus_and_phase(series, series.v_max.where)
    common: dict[str, Any] = {
        "case": network.name,
        "load_kw": series.mean_kw("load_kw"),
        "loss_kw": series.mean_kw("loss_kw"),
        "source_kw": series.mean_kw("source_kw"),
        "v_min_pu": series.v_min.value,
        "v_min_bus": v_min_bus,
        "v_max_pu": series.v_max.value,
        "v_max_bus": v_max_bus,
        "v_min_phase": v_min_phase,
        "v_max_phase": v_max_phase,
        "unbalance_pct": series.unbalance_pct,
        "with_controls": second.with_controls,
        "violations": series.violations,
        "buses": tables.buses,
        "branches": tables.branches,
        "notes": [*case.notes_on(series.limits), *second.notes],
        "warnings": (*network.warnings, *series.reactive_warnings()),
        "command": command,
        "seconds": seconds,
        "case_source": network.source,
        "input_files": network.files,
        "_diagram": tables.diagram,
    }
    point = series.operating_point
    if point is not None:
        return FlowResult(
            **common,
            message=f"Power flow of {network.name}: converged in {point.iterations} iterations ({point.method}).",
            method=point.method,
            iterations=point.iterations,
            _headline={"load_kw": series.mean_kw("load_kw"), **headline(series)},
        )
    assert profile is not None
    hours = float(series.periods.hours.sum())
    extent = f"{len(series.periods):,} periods, {hours:,.6g} hours"
    loading = series.loading
    highest_loading = {"fraction": loading.value, "branch": loading.where, "period": loading.when}
    return ProfileFlowResult(
        **common,
        message=f"Power flow of {network.name} over {profile.name}: {extent}.",
        method=method,
        iterations=None,
        profile=profile.name,
        hours=hours,
        load_kwh=series.energy_kwh("load_kw"),
        loss_kwh=series.energy_kwh("loss_kw"),
        v_min_period=series.v_min.when,
        v_max_period=series.v_max.when,
        highest_loading=highest_loading if series.limits.is_rated.any() else None,
        hours_outside_limits=series.hours_outside_limits,
        reverse_flow=reverse_flow(series),
        periods=tables.periods,
        _headline={"load_kwh": series.energy_kwh("load_kw"), **headline(series)},
    )


def _bus_and_phase(series: TimeSeries, point_name: str) -> tuple[str, str | None]:
    limits = series.limits
    point = limits.points.index(point_name)
    return series.layout.buses[limits.bus_of_point[point]], limits.phases[point] if limits.phases else None
