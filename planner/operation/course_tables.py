"""A course through a profile as tables and pictures, alone or beside the course before a change."""

import numpy as np
import pandas as pd

from planner.operation.time_series import TimeSeries
from reports.document import Chart, Page, Table

# Above this many periods, a chart shows them sorted, as a duration curve.
MOST_CHARTED, DURATION_POINTS = 700, 201
REVERSE_KW = 1e-6


def headline(course: TimeSeries) -> dict[str, object]:
    facts: dict[str, object] = {"energy_lost_kwh": course.energy_kwh("loss_kw")}
    extremes = {"lowest_voltage": "v_min", "highest_voltage": "v_max", "highest_loading": "loading"}
    for name, limit in list(extremes.items())[: 2 + course.grid.is_rated.any()]:
        value, where, when = course.worst(limit)
        facts |= {f"{name}_pct": 100 * value} if limit == "loading" else {f"{name}_pu": value}
        facts[f"{name}_at"] = f"{'branch' if limit == 'loading' else 'bus'} {where}, {when}"
    reverse = reverse_flow(course)
    return facts | {
        "time_outside_limits_h": course.hours_of(course.by_period["outside_limits"]),
        "net_energy_from_the_source_kwh": course.energy_kwh("source_kw"),
        "reverse_flow_at_the_source_h": reverse["hours"],
        **(
            {"energy_exported_kwh": reverse["energy_kwh"], "greatest_export_kw": reverse["peak_kw"]}
            if reverse["hours"]
            else {}
        ),
    }


def reverse_flow(course: TimeSeries) -> dict[str, float]:
    export_kw = (-course.by_period["source_kw"]).clip(lower=0) + 0.0
    energy_kwh = float(course.periods.hours @ export_kw.to_numpy())
    return {
        "hours": course.hours_of(export_kw > REVERSE_KW),
        "energy_kwh": energy_kwh,
        "peak_kw": float(export_kw.max()),
    }


def bus_table(course: TimeSeries, before: TimeSeries | None = None) -> pd.DataFrame:
    grid, labels = course.grid, np.array(course.periods.labels)
    columns = {"bus": grid.buses} | ({"v_before_lowest_pu": before.peaks["v_min"]} if before else {})
    for limit, word in (("v_min", "lowest"), ("v_max", "highest")):
        columns |= {f"v_{word}_pu": course.peaks[limit], f"{word}_at": labels[course.when[limit]]}
    return pd.DataFrame(columns | {"v_min_pu": grid.v_min, "v_max_pu": grid.v_max})


def branch_table(course: TimeSeries, before: TimeSeries | None = None) -> pd.DataFrame:
    grid, buses = course.grid, np.array(course.grid.buses)
    columns = {"from_bus": buses[grid.start], "to_bus": buses[grid.end]}
    columns |= ({"loss_before_kwh": before.branch_loss_kwh} if before else {}) | {"loss_kwh": course.branch_loss_kwh}
    if grid.is_rated.any():
        columns["highest_loading_pct"] = np.where(grid.is_rated, 100 * course.peaks["loading"], np.nan)
        columns["highest_at"] = np.where(grid.is_rated, np.array(course.periods.labels)[course.when["loading"]], "")
    return pd.DataFrame(columns)


def period_pages(course: TimeSeries) -> tuple[list[Page], Chart]:
    """The pages, and the chart of power."""
    table, series = (
        Table(course.by_period),
        ["load_kw", *["dg_kw"] * bool(course.by_period["dg_kw"].any()), "source_kw"],
    )
    if len(table.frame) <= MOST_CHARTED:
        return [Page("Periods", [table])], Chart("power", "Power in each period", table, "period", series, "Power (kW)")
    shares = np.linspace(0, 1, DURATION_POINTS)
    curves = {
        name: np.quantile(table.frame[name], 1 - shares, weights=course.periods.hours, method="inverted_cdf")
        for name in series
    }
    sorted_table = Table(pd.DataFrame({"time_exceeded_pct": 100 * shares, **curves}))
    chart = Chart("power", "Duration curves", sorted_table, "time_exceeded_pct", series, "Power (kW)", "scatter")
    return [Page("Periods", [table]), Page("Duration", [sorted_table])], chart
