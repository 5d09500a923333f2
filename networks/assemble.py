"""Build the network graph from its sheets, checking that the rows fit together."""

from collections.abc import Mapping

import networkx as nx

from networks.branch_rows import branch_attributes
from networks.bus_names import known_bus
from networks.bus_rows import add_buses, add_buses_named_by, find_untyped_source, settle_bus_types
from networks.device_rows import add_capacitors, add_generators, add_loads
from networks.errors import Findings
from networks.schema import BRANCHES, BUSES, CAPACITORS, GENERATORS, LOADS, SETTINGS
from networks.tables.records import Records, read_records
from networks.tables.settings import read_settings
from networks.tables.sheet import Sheet
from networks.tie_lines import open_marked_ties, warn_of_unmarked_loops
from networks.topology import check_topology

LOAD_KEYS = ("load_kw", "load_kvar")
DEVICE_READERS = {"generators": add_generators, "loads": add_loads, "capacitors": add_capacitors}


def assemble(sheets: Mapping[str, Sheet], name: str, findings: Findings) -> nx.MultiDiGraph:
    """The checked graph. Each edge runs from `from_bus` to `to_bus`; attributes are named as the columns."""
    settings = read_settings(sheets.get("settings"), SETTINGS, findings)
    graph = nx.MultiDiGraph(**{"name": name, **settings})
    tables = {
        table.name: read_records(sheets[table.name], table, findings)
        for table in (BUSES, BRANCHES, GENERATORS, LOADS, CAPACITORS)
        if table.name in sheets
    }
    if "branches" not in tables:
        findings.fault("the sheet 'branches' is missing", name)
    _add_buses(graph, tables, name, findings)
    if "branches" in tables and graph:
        _connect(graph, tables)
    findings.raise_faults()
    check_topology(graph, findings, tables.get("buses", tables["branches"]).sheet.label)
    findings.raise_faults()
    return graph


def _add_buses(graph: nx.MultiDiGraph, tables: Mapping[str, Records], name: str, findings: Findings) -> None:
    branches = tables.get("branches")
    if "buses" in tables:
        loads_elsewhere = "loads" in tables or (branches is not None and branches.has("load_kw"))
        add_buses(graph, tables["buses"], loads_elsewhere=loads_elsewhere)
        return
    has_loads = branches is not None and (branches.has(*LOAD_KEYS) or not branches.misheaded.isdisjoint(LOAD_KEYS))
    if branches is None or not (has_loads or "loads" in tables):
        findings.fault("the sheet 'buses' is missing", name)
    elif branches.header_row is not None:
        if has_loads:
            for key in LOAD_KEYS:
                branches.require(key)
        open_marked_ties(branches, sources=())
        add_buses_named_by(graph, branches)


def _connect(graph: nx.MultiDiGraph, tables: Mapping[str, Records]) -> None:
    """Add the branches and the devices to the buses."""
    buses = tables.get("buses")
    branches = tables["branches"]
    if buses is not None and branches.is_typed:
        open_marked_ties(branches, _buses_of_type(graph, "slack"))
        if not buses.has("type"):
            find_untyped_source(graph, buses, branches)
    _add_branches(graph, branches)
    for table_name, add_devices in DEVICE_READERS.items():
        if table_name in tables:
            add_devices(graph, tables[table_name])
    if buses is not None:
        settle_bus_types(graph, buses)
    # Loops are usual where generators hold the voltage, as in a transmission network.
    sources = _buses_of_type(graph, "slack")
    may_have_loops = len(branches.rows) + len(sources) > len(graph)
    if branches.is_typed and may_have_loops and not _buses_of_type(graph, "pv"):
        warn_of_unmarked_loops(branches, sources)


def _buses_of_type(graph: nx.MultiDiGraph, bus_type: str) -> list[str]:
    return [name for name, bus in graph.nodes.items() if bus.get("type") == bus_type]


def _add_branches(graph: nx.MultiDiGraph, branches: Records) -> None:
    if not branches.rows and not branches.is_typed:
        return
    has_resistance = branches.require("r_ohm", "r_pu", "r_ohm_per_km")
    has_reactance = branches.require("x_ohm", "x_pu", "x_ohm_per_km")
    case_mva = graph.graph.get("base_mva")
    for position, record in enumerate(branches):
        start = known_bus(graph, record, "from_bus", branches)
        end = known_bus(graph, record, "to_bus", branches)
        if start is None or end is None or not (has_resistance and has_reactance):
            continue
        if start == end:
            branches.fault(record, "to_bus", f"the branch joins bus '{start}' to itself")
            continue
        to_bus = graph.nodes[end]
        attributes = branch_attributes(record, branches, graph.nodes[start], to_bus, case_mva)
        graph.add_edge(start, end, **attributes, position=position)
        for key in LOAD_KEYS:
            if record.get(key) and to_bus[key]:
                branches.fault(record, key, f"bus '{end}' already has a load; give each bus's load once")
            to_bus[key] += record.get(key, 0.0)
