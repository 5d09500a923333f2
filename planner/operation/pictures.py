"""The pictures and pages that the reports of network studies share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from networks.any_network import AnyNetwork
from networks.arrays import Floats
from planner.framework.results import Violation
from reports.document import Block, Chart, Diagram, Page, Paragraph, Table

VOLTAGE_COLUMNS = ("v_before_pu", "v_before_lowest_pu", "v_after_pu", "v_pu", "v_lowest_pu", "v_highest_pu")
# A limit farther than this from every voltage would only flatten the chart.
NEAR_LIMIT_PU = 0.04
MOST_PHASES_CHARTED = 6
# Above this many periods, a chart shows them sorted, as a duration curve.
MOST_PERIODS_CHARTED = 700
DURATION_POINTS = 201


class OverTime(NamedTuple):
    pages: list[Page]
    charts: list[Chart]


def limit_paragraphs(violations: Sequence[Violation], notes: Sequence[str], most: int = 15) -> list[Block]:
    lines = [f"Not met: {violation.message}." for violation in violations[:most]]
    if len(violations) > most:
        lines.append(f"{len(violations) - most} more limits are not met.")
    if not violations:
        lines.append("Every limit that was checked is met.")
    return [Paragraph(line) for line in (*lines, *notes)]


def voltage_chart(buses: Table) -> Chart:
    frame = buses.frame
    series = [name for name in VOLTAGE_COLUMNS if name in frame]
    guides = []
    if frame[series].min(axis=None) - frame["v_min_pu"].min() < NEAR_LIMIT_PU:
        guides.append("v_min_pu")
    if frame["v_max_pu"].max() - frame[series].max(axis=None) < NEAR_LIMIT_PU:
        guides.append("v_max_pu")
    if "phase" in frame:
        return _chart_by_phase(frame, series, guides)
    return Chart("voltage", "Voltage profile", buses, "bus", series, "Voltage (pu)", guides=guides)


def _chart_by_phase(frame: pd.DataFrame, series: list[str], guides: list[str]) -> Chart:
    """Each phase's voltage with any new units, or over a profile its lowest, against the way from the source."""
    column = next(name for name in series if "before" not in name)
    voltages = frame.pivot(index="bus", columns="phase", values=column)
    # Extra conductors on a pole, and pairs of phases in another order, would crowd the legend.
    phases = frame["phase"].value_counts().index[:MOST_PHASES_CHARTED].sort_values()
    headers = {f"phase_{phase}_pu": f"Phase {phase}" for phase in phases}
    voltages = voltages[phases].set_axis(list(headers), axis=1)
    buses = frame.groupby("bus").agg({"branches_from_source": "first", "v_min_pu": "max", "v_max_pu": "min"})
    table = buses.join(voltages).sort_values("branches_from_source", kind="stable").reset_index()
    titles = {"v_after_pu": "Voltage by phase, with the new units", "v_lowest_pu": "Lowest voltage by phase"}
    title = titles.get(column, "Voltage by phase")
    by_bus = Table(table, headers=headers)
    return Chart("voltage", title, by_bus, "branches_from_source", list(headers), "Voltage (pu)", "points", guides)


def pages_behind(voltage: Chart, buses: Table) -> list[Page]:
    """The page for a voltage chart's own table, if it has one."""
    return [] if voltage.table is buses else [Page("Voltage by phase", [voltage.table])]


def over_time(periods: pd.DataFrame) -> OverTime:
    """The pages of periods, and the chart of power. A snapshot has neither."""
    if periods.empty:
        return OverTime([], [])
    table = Table(periods)
    series = ["load_kw", "dg_kw", "source_kw"] if periods["dg_kw"].any() else ["load_kw", "source_kw"]
    if len(periods) <= MOST_PERIODS_CHARTED:
        chart = Chart("power", "Power in each period", table, "period", series, "Power (kW)")
        return OverTime([Page("Periods", [table])], [chart])
    shares = np.linspace(0, 1, DURATION_POINTS)
    hours = periods["hours"].to_numpy()
    curves = {name: np.quantile(periods[name], 1 - shares, weights=hours, method="inverted_cdf") for name in series}
    durations = Table(pd.DataFrame({"time_exceeded_pct": 100 * shares, **curves}))
    chart = Chart("power", "Duration curves", durations, "time_exceeded_pct", series, "Power (kW)", "scatter")
    return OverTime([Page("Periods", [table]), Page("Duration", [durations])], [chart])


def network_diagram(network: AnyNetwork, values: Floats, value_title: str, sizes_kw: Floats) -> Diagram:
    """`values` and the sizes of new units are by bus."""
    layout = network.layout
    return Diagram(
        "diagram",
        f"One-line diagram of {network.name}",
        layout.buses,
        network.closed_edges,
        np.flatnonzero(layout.is_source).tolist(),
        values.tolist(),
        value_title,
        {int(bus): _size_in_words(sizes_kw[bus]) for bus in np.flatnonzero(sizes_kw)},
        "New unit",
        network.open_edges,
        coordinates=network.coordinates,
    )


def _size_in_words(size_kw: float) -> str:
    return f"{size_kw:,.0f} kW" if size_kw >= 100 else f"{size_kw:.3g} kW"
