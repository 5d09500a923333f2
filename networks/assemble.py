"""Build the network graph from its sheets, checking that the rows fit together."""

import math
import re
from collections.abc import Mapping
from typing import Any

import networkx as nx

from networks.branch_rows import branch_attributes
from networks.errors import Findings, listed, suggestion
from networks.grid import kvar_per_kw
from networks.schema import BRANCHES, BUSES, DEFAULT_V_MAX_PU, DEFAULT_V_MIN_PU, GENERATORS, SETTINGS
from networks.tables.records import Record, Records, read_records
from networks.tables.settings import read_settings
from networks.tables.sheet import Sheet
from networks.topology import check_topology

LOAD_KEYS = ("load_kw", "load_kvar")
BUS_GENERATOR_KEYS = {"gen_kw": "p_kw", "gen_kvar": "q_kvar", "q_min_kvar": "q_min_kvar", "q_max_kvar": "q_max_kvar"}
LOWEST_SET_POINT_PU = 0.5
# Looking for a near match costs time in proportion to the number of buses.
SUGGESTIONS = 20


def assemble(sheets: Mapping[str, Sheet], name: str, findings: Findings) -> nx.MultiDiGraph:
    """The checked graph. Each edge runs from `from_bus` to `to_bus`; attributes are named as the columns."""
    settings = read_settings(sheets.get("settings"), SETTINGS, findings)
    graph = nx.MultiDiGraph(**{"name": name, **settings})
    read = {
        t.name: read_records(sheets[t.name], t, findings) for t in (BUSES, BRANCHES, GENERATORS) if t.name in sheets
    }
    buses, branches = read.get("buses"), read.get("branches")
    if branches is None:
        findings.fault("the sheet 'branches' is missing", name)
    if buses is not None:
        _add_buses(graph, buses, loads_elsewhere=branches is not None and branches.has("load_kw"))
    elif branches is not None and (branches.has(*LOAD_KEYS) or branches.unitless & set(LOAD_KEYS)):
        _add_buses_named_by(graph, branches)
    else:
        findings.fault("the sheet 'buses' is missing", name)
    if branches is not None and graph:
        _add_branches(graph, branches)
        if "generators" in read:
            _add_generators(graph, read["generators"])
        if buses is not None:
            _settle_bus_types(graph, buses)
    findings.raise_faults()
    check_topology(graph, findings, (buses or read["branches"]).sheet.label)
    findings.raise_faults()
    return graph


def _add_buses(graph: nx.MultiDiGraph, buses: Records, *, loads_elsewhere: bool) -> None:
    if buses.sheet.row_places is None and not loads_elsewhere:
        buses.require("load_kw")
        if not buses.has("power_factor"):
            buses.require("load_kvar")
    if not buses.rows:
        buses.findings.fault("there are no buses", buses.sheet.label)
    first_rows: dict[str, Record] = {}
    for record in buses:
        if "bus" not in record:
            continue
        if (first := first_rows.setdefault(record["bus"], record)) is not record:
            buses.fault(record, "bus", f"bus '{record['bus']}' is repeated; it is also in {buses.where(first)}")
            continue
        graph.add_node(record["bus"], **_bus_attributes(graph, record, buses))


def _bus_attributes(graph: nx.MultiDiGraph, record: Record, buses: Records) -> dict[str, Any]:
    bus = {"load_kw": 0.0, "load_kvar": 0.0, **record, "generators": []}
    del bus["bus"]
    if base_kv := bus.pop("base_kv", None) or graph.graph.get("base_kv"):
        bus["base_kv"] = base_kv
    elif "base_kv" in record.faulty:  # a stand-in, so that the one fault does not spread to every branch here
        bus["base_kv"] = next((other["base_kv"] for other in buses if "base_kv" in other), 1.0)
    if "power_factor" in bus:
        load_kvar = bus["load_kw"] * kvar_per_kw(bus.pop("power_factor"))
        bus["load_kvar"] = record.get("load_kvar", load_kvar)
    low = bus.get("v_min_pu", graph.graph.get("v_min_pu", DEFAULT_V_MIN_PU))
    high = bus.get("v_max_pu", graph.graph.get("v_max_pu", DEFAULT_V_MAX_PU))
    if low > high:
        buses.fault(record, "v_min_pu", f"the lowest voltage, {low:g} pu, is above the highest, {high:g} pu")
    generator = {key: bus.pop(column) for column, key in BUS_GENERATOR_KEYS.items() if column in bus}
    if any(generator.values()) or (generator and bus.get("type") == "pv"):
        _check_reactive_range(record, buses)
        bus["generators"].append({"p_kw": 0.0, **generator})
    return bus


def _add_buses_named_by(graph: nx.MultiDiGraph, branches: Records) -> None:
    """The layout common in papers. The one bus that nothing feeds is the source."""
    for key in LOAD_KEYS:
        branches.require(key)
    closed = [record for record in branches if record.get("in_service", True)]
    for record in branches:
        for name in (record[key] for key in ("from_bus", "to_bus") if key in record):
            graph.add_node(name, type="pq", load_kw=0.0, load_kvar=0.0, generators=[])
    levels_kv = {record["base_kv"] for record in branches if record.get("base_kv")} or {graph.graph.get("base_kv")}
    if len(levels_kv) > 1:
        branches.findings.fault("a case with several voltage levels needs a buses sheet", branches.sheet.label)
    if base_kv := levels_kv.pop():
        nx.set_node_attributes(graph, base_kv, "base_kv")
    fed = {record.get("to_bus") for record in closed} | {r.get("to_bus") for r in branches if r.get("load_kw")}
    sources = [name for name in graph if name not in fed]
    if len(sources) == 1:
        graph.add_node(sources[0], type="slack", v_set_pu=1.0)
    else:
        found = f"buses {listed(sources)} are all such" if sources else "there is none"
        branches.findings.fault(
            f"the source is the one bus that is never a to bus, but {found}; "
            "write each branch away from the source, or add a buses sheet",
            branches.sheet.label,
        )


def _add_branches(graph: nx.MultiDiGraph, branches: Records) -> None:
    if branches.rows or branches.sheet.row_places is None:
        complete = [branches.require(f"{part}_ohm", f"{part}_pu", f"{part}_ohm_per_km") for part in "rx"]
    for position, record in enumerate(branches):
        start, end = (_known_bus(graph, record, key, branches) for key in ("from_bus", "to_bus"))
        if start is None or end is None or not all(complete):
            continue
        if start == end:
            branches.fault(record, "to_bus", f"the branch joins bus '{start}' to itself")
            continue
        attributes = branch_attributes(
            record, branches, graph.nodes[start], graph.nodes[end], graph.graph.get("base_mva")
        )
        graph.add_edge(start, end, **attributes, position=position)
        for key in LOAD_KEYS:
            if record.get(key) and graph.nodes[end][key]:
                branches.fault(record, key, f"bus '{end}' already has a load; give each bus's load once")
            graph.nodes[end][key] += record.get(key, 0.0)


def _add_generators(graph: nx.MultiDiGraph, generators: Records) -> None:
    if generators.rows and generators.sheet.row_places is None:
        generators.require("p_kw")
    for record in generators:
        _check_reactive_range(record, generators)
        if (name := _known_bus(graph, record, "bus", generators)) is None:
            continue
        bus = graph.nodes[name]
        unit = {"p_kw": 0.0, **{key: value for key, value in record.items() if key not in ("bus", "v_set_pu")}}
        bus["generators"].append(unit)
        if "v_set_pu" not in record:
            continue
        if bus.setdefault("type", "pv") == "pq":
            generators.warn(record, "v_set_pu", f"ignored, since bus '{name}' is of type pq; make it pv to use it")
        elif abs(bus.setdefault("v_set_pu", record["v_set_pu"]) - record["v_set_pu"]) > 1e-9:
            generators.fault(record, "v_set_pu", f"bus '{name}' is already set to {bus['v_set_pu']:g} pu")


def _settle_bus_types(graph: nx.MultiDiGraph, buses: Records) -> None:
    idle_set_points = []
    for record in buses:
        if record.get("bus") not in graph:
            continue
        bus = graph.nodes[record["bus"]]
        if bus.setdefault("type", "pq") == "pq":
            if bus.pop("v_set_pu", 1.0) != 1.0:
                idle_set_points.append(record["bus"])
        elif bus["type"] == "pv" and "v_set_pu" not in bus:
            if not record.given("v_set_pu"):
                buses.fault(record, "v_set_pu", "a pv bus needs a voltage set-point, here or on its generator")
        elif bus.setdefault("v_set_pu", 1.0) < LOWEST_SET_POINT_PU:
            buses.fault(record, "v_set_pu", f"{bus['v_set_pu']:g} pu is too low for a set-point")
        elif bus["type"] == "pv" and not bus["generators"]:
            bus["generators"].append({"p_kw": 0.0})
    if idle_set_points:
        buses.findings.warn(f"v_set_pu is ignored at the pq buses {listed(idle_set_points)}", buses.sheet.label)
    has_source = any(bus["type"] == "slack" and bus.get("in_service", True) for bus in graph.nodes.values())
    if not has_source and not any("type" in record.faulty for record in buses):
        place = buses.place(None, buses.column_labels.get("type"))
        buses.findings.fault("there is no source bus; give at least one bus the type slack", *place)


def _check_reactive_range(record: Record, records: Records) -> None:
    if record.get("q_min_kvar", -math.inf) > record.get("q_max_kvar", math.inf):
        records.fault(record, "q_min_kvar", "the least reactive output is above the greatest")


def _known_bus(graph: nx.MultiDiGraph, record: Record, key: str, records: Records) -> str | None:
    name = record.get(key)
    if name is None or name in graph:
        return name
    # A program that held the column as floats writes bus 7 as 7.0.
    whole = re.fullmatch(r"(\d+)([.,]0+)?", name)
    for spelling in (whole[1], f"{whole[1]}.0") if whole else ():
        if spelling in graph:
            return spelling
    hint = suggestion(name, graph) if len(records.findings.faults) < SUGGESTIONS and not name.isdigit() else ""
    records.fault(record, key, f"unknown bus '{name}'{hint}")
    return None
