"""A network as a diagram, with the figures, the colours and the broken limits of its flows.

Every study makes its diagram, also when no report is asked for. So this only gathers what is already known.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from networks.any_network import AnyNetwork
from networks.arrays import Floats, Indices
from networks.coordinates import distance_km
from networks.grid import Grid
from planner.operation.limits import BrokenLimit
from planner.operation.time_series import TimeSeries
from reports.document import Diagram, Figures, Layer, Lengths, Rows, Symbol

# Transformers and switches have no length, so lengths are used if this share of the branches has one.
FEWEST_WITH_LENGTH = 0.4
# The owner of a row whose branch is not drawn, since it joins a bus to itself.
NO_EDGE = -1
HIGHEST_LOW_VOLTAGE_KV = 1.0


def network_diagram(network: AnyNetwork, values: Floats, value_title: str, sizes_kw: Floats) -> Diagram:
    """`values` and the sizes of new units are by bus."""
    layout, coordinates = network.layout, network.coordinates
    points = None
    if coordinates is not None:
        points = np.array([coordinates.points.get(bus, (np.nan, np.nan)) for bus in layout.buses])
    return Diagram(
        "diagram",
        f"One-line diagram of {network.name}" if coordinates is None else f"Map of {network.name}",
        layout.buses,
        network.closed_edges,
        np.flatnonzero(layout.is_source).tolist(),
        values.tolist(),
        value_title,
        {int(bus): size_in_words(sizes_kw[bus]) for bus in np.flatnonzero(sizes_kw)},
        network.open_edges,
        coordinates=points,
        is_geographic=coordinates is not None and coordinates.is_geographic,
        minor_nodes=() if isinstance(layout, Grid) else _secondaries(network),
    )


def size_in_words(size: float, unit: str = "kW") -> str:
    return f"{size:,.0f} {unit}" if size >= 100 else f"{size:.3g} {unit}"


def with_flows(
    diagram: Diagram, network: AnyNetwork, series: TimeSeries, before: TimeSeries | None = None, *, stage: str = ""
) -> Diagram:
    """With the voltages and the loading as layers, and the limits that are broken. `stage` names a lone series."""
    edge_of_branch = _edge_of_branch(diagram, network)
    stages = {stage: series} if before is None else {"After": series, "Before": before}
    layers = [layer for name, state in stages.items() for layer in _voltage_layers(state, name)]
    if series.limits.is_rated.any():
        for name, state in stages.items():
            # A study may have switched branches, and then those of before are not those that are drawn.
            if state.layout.branches == series.layout.branches:
                layers.append(_loading_layer(state, name, edge_of_branch))
    broken = [_broken_limit(series, limit) for limit in series.broken_limits]
    return replace(diagram, layers=[*diagram.layers, *layers], symbols=[*diagram.symbols, *broken])


def with_tables(
    diagram: Diagram, network: AnyNetwork, series: TimeSeries, buses: pd.DataFrame, branches: pd.DataFrame
) -> Diagram:
    """With the tables of a result as the figures of its buses and branches."""
    edge_of_branch = _edge_of_branch(diagram, network)
    rows = Rows(edge_of_branch)
    layers = diagram.layers
    if "phase" in branches:
        edge_by_name = dict(zip(network.layout.branches, edge_of_branch.tolist(), strict=True))
        rows = Rows(np.array([edge_by_name[name] for name in branches["name"].tolist()]), branches["phase"].tolist())
        layers = [_by_phase(layer, branches, rows) if layer.is_on_edges else layer for layer in layers]
    return replace(
        diagram,
        node_figures=Figures(buses, _points(series)),
        edge_figures=Figures(branches, rows),
        layers=layers,
        lengths=_lengths(diagram, network, edge_of_branch),
    )


def bus_figures(frame: pd.DataFrame, buses: Sequence[int] | Indices) -> Figures:
    """For a table with one row for each of some buses."""
    return Figures(frame, Rows(np.asarray(buses, dtype=np.int64)))


def _edge_of_branch(diagram: Diagram, network: AnyNetwork) -> Indices:
    """Among the closed edges and then the open ones. On an unbalanced feeder, several branches may share an edge."""
    layout = network.layout
    if isinstance(layout, Grid):
        return np.arange(len(layout.branches))
    edges = {edge: place for place, edge in enumerate([*diagram.edges, *diagram.open_edges])}
    lower, upper = np.sort([layout.start, layout.end], axis=0).tolist()
    return np.array([edges.get(ends, NO_EDGE) for ends in zip(lower, upper, strict=True)], dtype=np.int64)


def _secondaries(network: AnyNetwork) -> list[int]:
    """The low-voltage buses of a medium-voltage feeder. Their conductors are not the feeder's phases."""
    is_low = network.layout.base_kv < HIGHEST_LOW_VOLTAGE_KV
    is_medium_voltage_feeder = is_low.mean() < 0.9
    return np.flatnonzero(is_low).tolist() if is_medium_voltage_feeder else []


def _points(series: TimeSeries) -> Rows:
    return Rows(series.limits.bus_of_point, series.limits.phases)


def _voltage_layers(series: TimeSeries, stage: str) -> Iterator[Layer]:
    if series.periods.is_snapshot:
        yield Layer("Voltage (pu)", series.lowest_voltage.values, _points(series), stage)
    else:
        yield Layer("Lowest voltage (pu)", series.lowest_voltage.values, _points(series), stage)
        yield Layer("Highest voltage (pu)", series.highest_voltage.values, _points(series), stage, is_high_worse=True)


def _loading_layer(series: TimeSeries, stage: str, edge_of_branch: Indices) -> Layer:
    measure = "Loading (%)" if series.periods.is_snapshot else "Highest loading (%)"
    loading_pct = np.where(series.limits.is_rated, 100 * series.highest_loading.values, np.nan)
    return Layer(measure, loading_pct, Rows(edge_of_branch), stage, is_on_edges=True, is_high_worse=True)


def _by_phase(loading: Layer, branches: pd.DataFrame, rows: Rows) -> Layer:
    column = f"loading_{loading.stage.lower()}_pct" if loading.stage else "loading_pct"
    return replace(loading, values=branches[column].to_numpy(), rows=rows)


def _broken_limit(series: TimeSeries, broken: BrokenLimit) -> Symbol:
    violation, place = broken
    layout, limits = series.layout, series.limits
    if violation.limit == "rating":
        ends = (int(layout.start[place]), int(layout.end[place]))
        return Symbol("broken", ends, f"{100 * violation.value:.4g} % of its rating")
    if violation.limit == "unbalance":
        return Symbol("broken", (layout.index[limits.unbalance_buses[place]],), f"{violation.value:.3g} % unbalance")
    side = "below" if violation.limit == "v_min" else "above"
    phase = f"phase {limits.phases[place]} " if limits.phases else ""
    label = f"{phase}{violation.value:.4f} pu, {side} {violation.allowed:.4g}"
    return Symbol("broken", (int(limits.bus_of_point[place]),), label)


def _lengths(diagram: Diagram, network: AnyNetwork, edge_of_branch: Indices) -> Lengths | None:
    """The case's own lengths, or else those on the globe, or else the impedances."""
    layout = network.layout
    given_km: Any = layout.length_km
    if given_km is not None and np.mean(given_km > 0) >= FEWEST_WITH_LENGTH:
        return Lengths("distance_from_the_source_km", _by_edge(diagram, given_km, edge_of_branch))
    points: Any = diagram.coordinates
    if diagram.is_geographic and np.isfinite(points).all():
        spans_km = [distance_km(points[start], points[end]) for start, end in diagram.edges]
        return Lengths("distance_from_the_source_km", np.array(spans_km))
    if not isinstance(layout, Grid):
        return None
    impedance_pu = np.abs(layout.impedance)
    if np.ptp(layout.base_kv) == 0:
        base_ohm = layout.base_kv[0] ** 2 / (layout.base_kva / 1000)
        return Lengths("impedance_from_the_source_ohm", impedance_pu * base_ohm)
    return Lengths("impedance_from_the_source_pu", impedance_pu)


def _by_edge(diagram: Diagram, by_branch: Floats, edge_of_branch: Indices) -> Floats:
    values = np.zeros(len(diagram.edges))
    is_closed = (edge_of_branch != NO_EDGE) & (edge_of_branch < len(values))
    np.fmax.at(values, edge_of_branch[is_closed], by_branch[is_closed])
    return values
