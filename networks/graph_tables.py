"""A networkx graph as rows: to check one that a user built or edited, and to export one."""

from collections.abc import Mapping
from typing import Any

import networkx as nx

from networks.errors import Findings
from networks.schema import SETTINGS
from networks.tables.header import match_columns
from networks.tables.records import sheet_of
from networks.tables.sheet import Sheet, tidy
from networks.topology import ordered_edges

Row = dict[str, Any]


def graph_rows(graph: nx.Graph) -> dict[str, list[Row]]:
    """The buses, branches and generators tables. A row's keys are the graph's own attribute names."""
    return {
        "buses": [{**_without(bus, "generators"), "bus": name} for name, bus in graph.nodes.items()],
        "branches": [_branch_row(start, end, branch) for start, end, branch in ordered_edges(graph)],
        "generators": [
            {**unit, "bus": name} for name, bus in graph.nodes.items() for unit in bus.get("generators", ())
        ],
    }


def graph_sheets(graph: nx.Graph, findings: Findings) -> dict[str, Sheet]:
    for name, bus in graph.nodes.items():
        units = bus.get("generators", [])
        if not isinstance(units, list | tuple) or not all(isinstance(unit, Mapping) for unit in units):
            findings.fault("'generators' must be a list of dictionaries", f"graph, bus {name}")
    if not graph.is_directed():
        for start, end, branch in graph.edges(data=True):
            has_sides = branch.get("tap") not in (None, 0, 1) or branch.get("shift_deg")
            if has_sides and branch.get("from_bus") not in (start, end):
                cause = "a tap or shift needs a side: use a directed graph, or set the edge's from_bus"
                findings.fault(cause, f"graph, branch {start}-{end}")
    findings.raise_faults()
    rows = graph_rows(graph)
    sheets = {
        "buses": sheet_of("graph", ((f"bus {row['bus']}", row) for row in rows["buses"])),
        "branches": sheet_of("graph", ((f"branch {row['from_bus']}-{row['to_bus']}", row) for row in rows["branches"])),
        "settings": _settings_sheet(graph),
    }
    if rows["generators"]:
        sheets["generators"] = sheet_of("graph", ((f"generator at {row['bus']}", row) for row in rows["generators"]))
    return sheets


def _settings_sheet(graph: nx.Graph) -> Sheet:
    """A graph's other attributes are the user's own business."""
    attributes = [(str(name), tidy(value)) for name, value in graph.graph.items()]
    matches = match_columns([name for name, _ in attributes], SETTINGS)
    return Sheet("graph", [("setting", "value"), *(attributes[match.position] for match in matches)])


def _branch_row(start: Any, end: Any, branch: Mapping[str, Any]) -> Row:
    if branch.get("from_bus") == end:
        start, end = end, start
    return {**_without(branch, "position"), "from_bus": start, "to_bus": end}


def _without(attributes: Mapping[str, Any], key: str) -> Row:
    return {name: value for name, value in attributes.items() if name != key}
