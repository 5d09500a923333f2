"""A solved network as the figures and tables of a result, alone or beside its state before a change."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from networks.any_network import AnyNetwork
from networks.arrays import Floats
from networks.model import OperatingPoint, branches_from_source
from planner.operation.diagrams import network_diagram, with_flows, with_tables
from planner.operation.plans import Plan
from planner.operation.time_series import TimeSeries
from reports.document import Diagram

# A smaller export is rounding error.
REVERSE_KW = 1e-6


@dataclass(frozen=True, kw_only=True, eq=False)
class NetworkTables:
    """`periods` is empty for a snapshot."""

    buses: pd.DataFrame
    branches: pd.DataFrame
    periods: pd.DataFrame
    diagram: Diagram


def network_tables(
    network: AnyNetwork, plan: Plan, series: TimeSeries, before: TimeSeries | None = None
) -> NetworkTables:
    point = series.operating_point
    sizes_kw = plan.size_by_bus(series.layout) * series.layout.base_kva
    if point is None:
        buses = _bus_extremes(network, series, before)
        branches = _branch_energies(series, before)
        periods = pd.DataFrame({"period": series.periods.labels, "hours": series.periods.hours, **series.by_period})
    else:
        point_before: OperatingPoint | None = None if before is None else before.operating_point
        buses = pd.DataFrame(point.bus_columns(network, point_before))
        branches = pd.DataFrame(point.branch_columns(network, point_before))
        periods = pd.DataFrame()
    value_title = "Lowest voltage (pu)" if point is None else "Voltage (pu)"
    diagram = network_diagram(network, _lowest_by_bus(series), value_title, sizes_kw)
    diagram = with_tables(with_flows(diagram, network, series, before), network, series, buses, branches)
    return NetworkTables(buses=buses, branches=branches, periods=periods, diagram=diagram)


def headline(series: TimeSeries) -> dict[str, object]:
    """The few figures that a summary gives."""
    return _snapshot_headline(series) if series.periods.is_snapshot else _profile_headline(series)


def reverse_flow(series: TimeSeries) -> dict[str, float]:
    export_kw = np.maximum(-series.by_period["source_kw"], 0) + 0.0  # adding zero turns -0.0 into 0.0
    return {
        "hours": float(series.periods.hours @ (export_kw > REVERSE_KW)),
        "energy_kwh": float(series.periods.hours @ export_kw),
        "peak_kw": float(export_kw.max()),
    }


def _snapshot_headline(series: TimeSeries) -> dict[str, object]:
    facts: dict[str, object] = {
        "loss_kw": series.mean_kw("loss_kw"),
        "lowest_voltage_pu": series.v_min.value,
        "lowest_voltage_at_bus": series.v_min.where,
        "highest_voltage_pu": series.v_max.value,
        "power_from_the_source_kw": series.mean_kw("source_kw"),
    }
    if series.limits.is_rated.any():
        facts["highest_loading_pct"] = 100 * series.loading.value
    if series.unbalance is not None:
        facts["highest_unbalance_pct"] = series.unbalance.value
        facts["highest_unbalance_at_bus"] = series.unbalance.where
    return facts


def _profile_headline(series: TimeSeries) -> dict[str, object]:
    facts: dict[str, object] = {"energy_lost_kwh": series.energy_kwh("loss_kw")}
    for name, worst in (("lowest_voltage", series.v_min), ("highest_voltage", series.v_max)):
        facts[f"{name}_pu"] = worst.value
        facts[f"{name}_at"] = f"bus {worst.where}, {worst.when}"
    if series.limits.is_rated.any():
        facts["highest_loading_pct"] = 100 * series.loading.value
        facts["highest_loading_at"] = f"branch {series.loading.where}, {series.loading.when}"
    if series.unbalance is not None:
        facts["highest_unbalance_pct"] = series.unbalance.value
        facts["highest_unbalance_at"] = f"bus {series.unbalance.where}, {series.unbalance.when}"
    reverse = reverse_flow(series)
    facts["time_outside_limits_h"] = series.hours_outside_limits
    facts["net_energy_from_the_source_kwh"] = series.energy_kwh("source_kw")
    facts["reverse_flow_at_the_source_h"] = reverse["hours"]
    if reverse["hours"]:
        facts["energy_exported_kwh"] = reverse["energy_kwh"]
        facts["greatest_export_kw"] = reverse["peak_kw"]
    return facts


def _lowest_by_bus(series: TimeSeries) -> Floats:
    lowest_pu = np.full(len(series.layout.buses), np.nan)
    np.fmin.at(lowest_pu, series.limits.bus_of_point, series.lowest_voltage.values)
    return lowest_pu


def _bus_extremes(network: AnyNetwork, series: TimeSeries, before: TimeSeries | None) -> pd.DataFrame:
    labels = series.periods.labels
    columns: dict[str, object] = {"bus": [series.layout.buses[bus] for bus in series.limits.bus_of_point]}
    if series.limits.phases:
        columns["phase"] = series.limits.phases
        columns["branches_from_source"] = branches_from_source(network.layout, network.closed_edges)[
            series.limits.bus_of_point
        ]
    if before is not None:
        columns["v_before_lowest_pu"] = before.lowest_voltage.values
    for word, extremes in (("lowest", series.lowest_voltage), ("highest", series.highest_voltage)):
        columns[f"v_{word}_pu"] = extremes.values
        columns[f"{word}_at"] = [labels[period] for period in extremes.periods]
    columns["v_min_pu"] = series.limits.v_min
    columns["v_max_pu"] = series.limits.v_max
    if series.limits.unbalance_buses:
        unbalance_pct = dict(zip(series.limits.unbalance_buses, series.highest_unbalance.values, strict=True))
        buses = (series.layout.buses[bus] for bus in series.limits.bus_of_point)
        columns["highest_unbalance_pct"] = [unbalance_pct.get(bus, np.nan) for bus in buses]
    return pd.DataFrame(columns)


def _branch_energies(series: TimeSeries, before: TimeSeries | None) -> pd.DataFrame:
    layout, is_rated = series.layout, series.limits.is_rated
    buses = np.array(layout.buses)
    columns: dict[str, object] = {"from_bus": buses[layout.start], "to_bus": buses[layout.end]}
    if series.limits.phases:  # several single-phase branches may join the same buses
        columns["name"] = layout.branches
    if before is not None:
        columns["loss_before_kwh"] = before.branch_loss_kwh
    columns["loss_kwh"] = series.branch_loss_kwh
    if is_rated.any():
        labels = np.array(series.periods.labels)
        columns["highest_loading_pct"] = np.where(is_rated, 100 * series.highest_loading.values, np.nan)
        columns["highest_at"] = np.where(is_rated, labels[series.highest_loading.periods], "")
    return pd.DataFrame(columns)
