"""The graph's buses, from the buses sheet or from the branches that name them."""

import math
from collections import Counter
from typing import Any

import networkx as nx

from networks.bus_names import buses_named_by
from networks.errors import listed
from networks.grid import kvar_per_kw
from networks.schema import DEFAULT_V_MAX_PU, DEFAULT_V_MIN_PU
from networks.tables.records import Record, Records

BUS_GENERATOR_KEYS = {"gen_kw": "p_kw", "gen_kvar": "q_kvar", "q_min_kvar": "q_min_kvar", "q_max_kvar": "q_max_kvar"}
LOWEST_SET_POINT_PU = 0.5
# Programs and textbooks number the types of bus in different ways.
TYPE_NUMBERINGS = (
    {"3": "slack", "2": "pv", "1": "pq", "0": "pq", "4": "isolated"},  # MATPOWER, PSS/E and the IEEE common format
    {"1": "slack", "2": "pv", "3": "pq", "0": "pq"},
    {"0": "slack", "1": "pv", "2": "pq"},
    {"0": "slack", "2": "pv", "1": "pq"},
)


def add_buses(graph: nx.MultiDiGraph, buses: Records, *, loads_elsewhere: bool) -> None:
    if buses.is_typed and not loads_elsewhere:
        require_loads(buses)
    if not buses.rows and not buses.misheaded:
        buses.findings.fault("there are no buses", buses.sheet.label)
    _name_numbered_types(buses)
    # A stand-in for a faulty voltage, so that the one fault does not spread to every branch at its bus.
    stand_in_kv = next((record["base_kv"] for record in buses if "base_kv" in record), 1.0)
    first_rows: dict[str, Record] = {}
    for record in buses:
        if "bus" not in record:
            continue
        first = first_rows.setdefault(record["bus"], record)
        if first is record:
            graph.add_node(record["bus"], **_bus_attributes(graph, record, buses, stand_in_kv))
        else:
            buses.fault(record, "bus", f"bus '{record['bus']}' is repeated; it is also in {buses.where(first)}")


def require_loads(records: Records) -> None:
    records.require("load_kw")
    if not records.has("power_factor"):
        records.require("load_kvar")


def load_kva(record: Record) -> complex:
    """A row's load. Reactive power that is given wins over a power factor."""
    load_kw = record.get("load_kw", 0.0)
    if "load_kvar" not in record and "power_factor" in record:
        return complex(load_kw, load_kw * kvar_per_kw(record["power_factor"]))
    return complex(load_kw, record.get("load_kvar", 0.0))


def _name_numbered_types(buses: Records) -> None:
    """Numbers are read if every numbering that gives one source and some load buses reads them alike."""
    numbered = [record for record in buses if record.get("type", "").isdigit()]
    if not numbered:
        return
    counts = Counter(record["type"] for record in numbered)
    named_sources = sum(record.get("type") == "slack" for record in buses)
    readings = []
    for numbering in TYPE_NUMBERINGS:
        reading = {code: numbering.get(code) for code in sorted(counts)}
        sources = named_sources + sum(counts[code] for code in counts if reading[code] == "slack")
        has_load_buses = "pq" in reading.values() or len(numbered) < len(buses.rows)
        if None not in reading.values() and sources == 1 and has_load_buses and reading not in readings:
            readings.append(reading)
    place = buses.place(buses.header_row, buses.column_labels["type"])
    if len(readings) != 1:
        cause = "programs number the types of bus differently, and these numbers do not tell how; write slack, pv or pq"
        buses.findings.fault(cause, *place)
        for record in numbered:
            del record["type"]
            record.faulty += ("type",)
        return
    for record in numbered:
        record["type"] = readings[0][record["type"]]
        if record["type"] == "isolated":
            record.update(type="pq", in_service=False)
    if set(readings[0].values()) - {"slack", "pq"}:
        meanings = listed(f"{code} as {kind}" for code, kind in readings[0].items())
        buses.findings.warn(f"the types are read thus: {meanings}", *place)


def _bus_attributes(graph: nx.MultiDiGraph, record: Record, buses: Records, stand_in_kv: float) -> dict[str, Any]:
    load = load_kva(record)
    bus = {"load_kw": 0.0, "load_kvar": 0.0, **record, "generators": []}
    bus.update(load_kw=load.real, load_kvar=load.imag)
    for key in ("bus", "power_factor", "vm_pu"):
        bus.pop(key, None)
    base_kv = bus.pop("base_kv", None) or graph.graph.get("base_kv")
    if base_kv:
        bus["base_kv"] = base_kv
    elif "base_kv" in record.faulty:
        bus["base_kv"] = stand_in_kv
    low_pu = bus.get("v_min_pu", graph.graph.get("v_min_pu", DEFAULT_V_MIN_PU))
    high_pu = bus.get("v_max_pu", graph.graph.get("v_max_pu", DEFAULT_V_MAX_PU))
    if low_pu > high_pu:
        buses.fault(record, "v_min_pu", f"the lowest voltage, {low_pu:g} pu, is above the highest, {high_pu:g} pu")
    generator = {key: bus.pop(column) for column, key in BUS_GENERATOR_KEYS.items() if column in bus}
    if any(generator.values()) or (generator and bus.get("type") == "pv"):
        check_reactive_range(record, buses)
        bus["generators"].append({"p_kw": 0.0, **generator})
    return bus


def check_reactive_range(record: Record, records: Records) -> None:
    if record.get("q_min_kvar", -math.inf) > record.get("q_max_kvar", math.inf):
        records.fault(record, "q_min_kvar", "the least reactive output is above the greatest")


def add_buses_named_by(graph: nx.MultiDiGraph, branches: Records) -> None:
    """The layout common in papers. The one bus that nothing feeds is the source."""
    findings = branches.findings
    label = branches.sheet.label
    faults_before = len(findings.faults)
    for name in buses_named_by(branches):
        graph.add_node(name, type="pq", load_kw=0.0, load_kvar=0.0, generators=[])
    has_slips = len(findings.faults) > faults_before
    levels_kv = {record["base_kv"] for record in branches if record.get("base_kv")} or {graph.graph.get("base_kv")}
    if len(levels_kv) > 1:
        findings.fault("a case with several voltage levels needs a buses sheet", label)
    base_kv = levels_kv.pop()
    if base_kv:
        nx.set_node_attributes(graph, base_kv, "base_kv")
    sources = _unfed_buses(graph, branches)
    if len(sources) == 1:
        graph.add_node(sources[0], type="slack", v_set_pu=1.0)
    elif not has_slips and branches.has("from_bus") and branches.has("to_bus"):
        found = f"buses {listed(sources)} are all such" if sources else "there is none"
        findings.fault(
            f"the source is the one bus that is never a to bus, but {found}; "
            "write each branch away from the source, or add a buses sheet",
            label,
        )


def _unfed_buses(graph: nx.MultiDiGraph, branches: Records) -> list[str]:
    feeding = [record for record in branches if record.get("in_service", True) or record.get("load_kw")]
    fed = {record.get("to_bus") for record in feeding}
    return [name for name in graph if name not in fed]


def find_untyped_source(graph: nx.MultiDiGraph, buses: Records, branches: Records) -> None:
    """A buses sheet may list loads only. The source is then found as in a case that has no such sheet."""
    sources = _unfed_buses(graph, branches)
    if len(sources) == 1:
        graph.nodes[sources[0]]["type"] = "slack"
        message = f"there is no column type, so bus '{sources[0]}', which is never a to bus, is taken for the source"
        buses.findings.warn(message, buses.sheet.label)


def settle_bus_types(graph: nx.MultiDiGraph, buses: Records) -> None:
    idle_set_points = []
    for record in buses:
        if record.get("bus") not in graph:
            continue
        bus = graph.nodes[record["bus"]]
        bus.setdefault("type", "pq")
        if bus["type"] != "pq":
            _settle_set_point(bus, record, buses)
        elif bus.pop("v_set_pu", 1.0) != 1.0:
            idle_set_points.append(record["bus"])
    if idle_set_points:
        buses.findings.warn(f"v_set_pu is ignored at the pq buses {listed(idle_set_points)}", buses.sheet.label)
    has_source = any(bus["type"] == "slack" and bus.get("in_service", True) for bus in graph.nodes.values())
    if not has_source and not any("type" in record.faulty for record in buses):
        place = buses.place(None, buses.column_labels.get("type"))
        buses.findings.fault("there is no source bus; give at least one bus the type slack", *place)


def _settle_set_point(bus: dict[str, Any], record: Record, buses: Records) -> None:
    if record.get("vm_pu"):
        bus.setdefault("v_set_pu", record["vm_pu"])
    if bus["type"] == "pv" and "v_set_pu" not in bus:
        if not record.given("v_set_pu"):
            buses.fault(record, "v_set_pu", "a pv bus needs a voltage set-point, here or on its generator")
        return
    bus.setdefault("v_set_pu", 1.0)
    if bus["v_set_pu"] < LOWEST_SET_POINT_PU:
        buses.fault(record, "v_set_pu", f"{bus['v_set_pu']:g} pu is too low for a set-point")
    elif bus["type"] == "pv" and not bus["generators"]:
        bus["generators"].append({"p_kw": 0.0})
