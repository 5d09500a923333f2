"""A solved flow as tables and pictures, alone or beside the state before a change."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from networks.arrays import Floats
from networks.flow.solve import Solution
from networks.grid import SLACK
from networks.reading import Network
from networks.topology import live_parts
from reports.document import Chart, Diagram, Table

# A limit farther than this from every voltage would only flatten the chart.
NEAR_LIMIT_PU = 0.04


def headline(solution: Solution) -> dict[str, object]:
    grid, magnitude = solution.grid, np.abs(solution.voltage)
    facts: dict[str, object] = {
        "loss_kw": solution.loss_kw,
        "lowest_voltage_pu": float(magnitude.min()),
        "lowest_voltage_at_bus": grid.buses[int(magnitude.argmin())],
        "highest_voltage_pu": float(magnitude.max()),
        "power_from_the_source_kw": source_kw(solution),
    }
    return facts | ({"highest_loading_pct": 100 * float(solution.loading.max())} if grid.is_rated.any() else {})


def source_kw(solution: Solution) -> float:
    grid = solution.grid
    supplied = solution.generation - grid.generation
    return float(supplied.real[grid.kind == SLACK].sum() * grid.base_kva)


def bus_table(network: Network, solution: Solution, before: Solution | None = None) -> pd.DataFrame:
    grid, buses = solution.grid, [network.graph.nodes[name] for name in solution.grid.buses]
    columns = {
        "bus": grid.buses,
        "label": [bus.get("label") for bus in buses] if any("label" in bus for bus in buses) else None,
        "type": [bus["type"] for bus in buses],
        "v_before_pu": None if before is None else np.abs(before.voltage),
        "v_after_pu" if before else "v_pu": np.abs(solution.voltage),
        "angle_deg": np.degrees(np.angle(solution.voltage)),
        "v_min_pu": grid.v_min,
        "v_max_pu": grid.v_max,
    }
    for name, power in (("load", grid.load), ("dg", solution.added), ("generation", solution.generation)):
        columns |= {f"{name}_kw": power.real * grid.base_kva, f"{name}_kvar": power.imag * grid.base_kva}
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def branch_table(network: Network, solution: Solution, before: Solution | None = None) -> pd.DataFrame:
    """Powers and current are those at the from end."""
    grid, (_, edges, _) = solution.grid, live_parts(network.graph)
    into_from = solution.branch_powers[0] * grid.base_kva
    from_kv = np.abs(solution.voltage[grid.start]) * grid.base_kv[grid.start]
    columns = {
        "from_bus": [start for start, *_ in edges],
        "to_bus": [end for _, end, _ in edges],
        "name": [edge[2].get("name") for edge in edges] if any("name" in edge[2] for edge in edges) else None,
        "p_kw": into_from.real,
        "q_kvar": into_from.imag,
        "current_a": np.abs(into_from) / from_kv / math.sqrt(3),
    }
    states = {"_before": before, "_after": solution} if before else {"": solution}
    for label, state in states.items():
        columns[f"loss{label}_kw"] = np.add(*state.branch_powers).real * grid.base_kva
    for label, state in states.items() if grid.is_rated.any() else ():
        columns[f"loading{label}_pct"] = np.where(grid.is_rated, 100 * state.loading, np.nan)
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def voltage_chart(buses: Table) -> Chart:
    frame = buses.frame
    series = [
        name
        for name in ("v_before_pu", "v_before_lowest_pu", "v_after_pu", "v_pu", "v_lowest_pu", "v_highest_pu")
        if name in frame
    ]
    near = {
        "v_min_pu": frame[series].min(axis=None) - frame["v_min_pu"].min() < NEAR_LIMIT_PU,
        "v_max_pu": frame["v_max_pu"].max() - frame[series].max(axis=None) < NEAR_LIMIT_PU,
    }
    guides = [name for name, is_near in near.items() if is_near]
    return Chart("voltage", "Voltage profile", buses, "bus", series, "Voltage (pu)", guides=guides)


def one_line_diagram(network: Network, solution: Solution) -> Diagram:
    return diagram(network, np.abs(solution.voltage), "Voltage (pu)", solution.added.real * solution.grid.base_kva)


def diagram(network: Network, values: Floats, value_title: str, sizes_kw: Floats) -> Diagram:
    """`values` and the sizes of new units are by bus."""
    grid = network.grid
    marks: Mapping[int, str] = {
        int(bus): f"{sizes_kw[bus]:,.0f} kW" if sizes_kw[bus] >= 100 else f"{sizes_kw[bus]:.3g} kW"
        for bus in np.flatnonzero(sizes_kw)
    }
    open_edges = [
        (grid.index[start], grid.index[end])
        for start, end, closed in network.graph.edges(data="in_service", default=True)
        if not closed and start in grid.index and end in grid.index
    ]
    return Diagram(
        "diagram",
        f"One-line diagram of {network.name}",
        grid.buses,
        list(zip(grid.start.tolist(), grid.end.tolist(), strict=True)),
        np.flatnonzero(grid.kind == SLACK).tolist(),
        values.tolist(),
        value_title,
        marks,
        "New unit",
        open_edges,
    )
