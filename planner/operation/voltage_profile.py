"""Voltage against distance from the source, as lines that follow the branches."""

from collections import defaultdict
from collections.abc import Sequence

import networkx as nx
import numpy as np
import pandas as pd

from networks.arrays import Floats
from reports.document import Chart, Diagram, Lengths, Rows, Table
from reports.labels import header

BEFORE_COLUMNS = ("v_before_pu", "v_before_lowest_pu")
RESULT_COLUMNS = ("v_after_pu", "v_pu", "v_lowest_pu", "v_highest_pu")
# A limit farther than this from every voltage would only flatten the chart.
NEAR_LIMIT_PU = 0.04
# Extra conductors on a pole, and pairs of phases in another order, would crowd the legend.
MOST_PHASES_NAMED = 3
OTHER_PHASES = "other"
SECONDARIES = "secondary"
# In place of a row of the buses' table, this breaks the line.
GAP = -1

Link = tuple[int, int]


def voltage_chart(diagram: Diagram) -> Chart:
    """`diagram` is that of `network_tables`."""
    assert diagram.node_figures is not None
    buses, points = diagram.node_figures
    lengths = diagram.lengths or Lengths("branches_from_the_source", np.ones(len(diagram.edges)))
    distances, outward_edges = _outwards(diagram, lengths.values)
    voltages = [name for name in (*BEFORE_COLUMNS, *RESULT_COLUMNS) if name in buses]
    phases = _named_phases(points, diagram.minor_nodes)
    links = _links(outward_edges, points, buses[voltages[-1]].to_numpy())

    by_point = buses[["bus", *voltages, "v_min_pu", "v_max_pu"]].reset_index(drop=True)
    by_point.insert(1, lengths.column, distances[points.owners])
    parts = []
    headers: dict[str, str] = {}
    for phase in sorted(set(phases), key=lambda phase: (phase != SECONDARIES, phase)):
        # A link has the colour of the phase that it leads to.
        rows = _paths([link for link in links if phases[link[1]] == phase])
        names = {column: _column_of_phase(column, phase) for column in voltages if phase and column in RESULT_COLUMNS}
        headers |= {name: _header_of_phase(column, phase) for column, name in names.items()}
        part = by_point.reindex(rows).rename(columns=names)
        parts.append(part.drop(columns=list(BEFORE_COLUMNS), errors="ignore") if phase == SECONDARIES else part)
    frame = pd.concat(parts, ignore_index=True)
    series = [name for name in (*voltages, *headers) if name in frame]
    guides = _near_limits(buses, voltages)
    frame = frame[["bus", lengths.column, *series, *guides]]
    is_source = np.isin(points.owners, diagram.roots)
    frame = _with_level_limits(frame, buses[~is_source], guides, lengths.column)
    table = Table(frame.astype({"bus": object}), headers=headers)
    title = "Voltage against distance from the source"
    return Chart("voltage", title, table, lengths.column, series, "Voltage (pu)", "paths", guides, point_names="bus")


def _outwards(diagram: Diagram, lengths: Floats) -> tuple[Floats, list[Link]]:
    """Each bus's distance by the shortest way, and the edges from their nearer ends, the nearest first."""
    graph = nx.empty_graph(len(diagram.nodes))
    longest_first = np.argsort(-lengths)  # of parallel branches, the last one stays
    graph.add_weighted_edges_from((*diagram.edges[edge], float(lengths[edge])) for edge in longest_first)
    reached = nx.multi_source_dijkstra_path_length(graph, set(diagram.roots))
    order = {bus: place for place, bus in enumerate(reached)}
    distances = np.full(len(diagram.nodes), np.nan)
    distances[list(reached)] = list(reached.values())
    return distances, [(bus, other) for bus in reached for other in graph[bus] if order[other] > order[bus]]


def _named_phases(points: Rows, secondaries: Sequence[int]) -> list[str]:
    """For each row, the series that it belongs to."""
    if not points.phases:
        return [""] * len(points.owners)
    is_secondary = np.isin(points.owners, secondaries)
    phases = pd.Series(points.phases, dtype=object)
    commonest = phases[~is_secondary].value_counts().index[:MOST_PHASES_NAMED]
    return phases.where(phases.isin(commonest), OTHER_PHASES).mask(is_secondary, SECONDARIES).tolist()


def _links(edges: Sequence[Link], points: Rows, voltages_pu: Floats) -> list[Link]:
    """Pairs of rows. Where a transformer changes the phases, a phase hangs from the one nearest in voltage."""
    phases = points.phases or [""] * len(points.owners)
    rows_of_bus: defaultdict[int, dict[str, int]] = defaultdict(dict)
    for row, (bus, phase) in enumerate(zip(points.owners.tolist(), phases, strict=True)):
        rows_of_bus[bus][phase] = row
    links = []
    for near_bus, far_bus in edges:
        near_rows = rows_of_bus[near_bus]
        for phase, row in rows_of_bus[far_bus].items():
            if phase in near_rows:
                links.append((near_rows[phase], row))
            elif near_rows:
                others = list(near_rows.values())
                links.append((others[np.abs(voltages_pu[others] - voltages_pu[row]).argmin()], row))
    return links


def _paths(links: Sequence[Link]) -> list[int]:
    """The rows along lines that take in each link once, with a gap after each line."""
    onward = defaultdict(list)
    for near, far in links:
        onward[near].append(far)
    rows = []
    for start in list(onward):
        while onward[start]:
            row = start
            rows.append(row)
            while onward[row]:
                row = onward[row].pop()
                rows.append(row)
            rows.append(GAP)
    return rows


def _column_of_phase(column: str, phase: str) -> str:
    if phase == SECONDARIES:
        return f"{SECONDARIES}_{column}"
    return f"{column.removesuffix('_pu')}_{phase}_pu"


def _header_of_phase(column: str, phase: str) -> str:
    which = {OTHER_PHASES: "other phases", SECONDARIES: "low voltage"}.get(phase, f"phase {phase}")
    return f"{header(column, with_unit=False)}, {which}"


def _near_limits(buses: pd.DataFrame, voltages: list[str]) -> list[str]:
    guides = []
    if buses[voltages].min(axis=None) - buses["v_min_pu"].min() < NEAR_LIMIT_PU:
        guides.append("v_min_pu")
    if buses["v_max_pu"].max() - buses[voltages].max(axis=None) < NEAR_LIMIT_PU:
        guides.append("v_max_pu")
    return guides


def _with_level_limits(frame: pd.DataFrame, buses: pd.DataFrame, guides: list[str], distance: str) -> pd.DataFrame:
    """A limit that most buses share is one level line. Drawn along every path, its dashes would run together."""
    if not guides or buses.empty:
        return frame
    level = pd.DataFrame({distance: [0.0, frame[distance].max()]})
    frame = frame.copy()
    for name in guides:
        usual_pu = buses[name].mode().iloc[0]
        level[name] = usual_pu
        frame[name] = frame[name].mask(frame[name] == usual_pu)
    return pd.concat([frame, level], ignore_index=True)
