"""Generators, loads and capacitors that have sheets of their own, added to their buses."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import networkx as nx

from networks.bus_names import known_bus
from networks.bus_rows import check_reactive_range, load_kva, require_loads
from networks.load_parts import ROUNDING, parts_text
from networks.tables.records import Record, Records
from networks.tables.schema import has_word

SET_POINT_TOLERANCE_PU = 1e-9


def add_generators(graph: nx.MultiDiGraph, generators: Records) -> None:
    if generators.rows and generators.is_typed:
        generators.require("p_kw")
    for record in generators:
        check_reactive_range(record, generators)
        name = known_bus(graph, record, "bus", generators)
        if name is None:
            continue
        bus = graph.nodes[name]
        attributes = {key: value for key, value in record.items() if key not in ("bus", "v_set_pu", "technology")}
        profile = None if generators.has("profile") else _profile_of_technology(record, bus)
        if profile:
            attributes["profile"] = profile
        bus["generators"].append({"p_kw": 0.0, **attributes})
        if "v_set_pu" not in record:
            continue
        bus.setdefault("type", "pv")
        if bus["type"] == "pq":
            generators.warn(record, "v_set_pu", f"ignored, since bus '{name}' is of type pq; make it pv to use it")
            continue
        bus.setdefault("v_set_pu", record["v_set_pu"])
        if abs(bus["v_set_pu"] - record["v_set_pu"]) > SET_POINT_TOLERANCE_PU:
            generators.fault(record, "v_set_pu", f"bus '{name}' is already set to {bus['v_set_pu']:g} pu")


def _profile_of_technology(record: Record, bus: Mapping[str, Any]) -> str | None:
    technology = record.get("technology", "")
    # PV is also the type of a generator that holds its voltage.
    holds_voltage = "v_set_pu" in record or bus.get("type") == "pv"
    if has_word(technology, r"solar|photovoltaics?") or (has_word(technology, "pv") and not holds_voltage):
        return "solar"
    return "wind" if has_word(technology, r"wind|wt") else None


def add_loads(graph: nx.MultiDiGraph, loads: Records) -> None:
    """The loads at one bus add up. A load that another sheet gives too is counted once."""
    require_loads(loads)
    for name, records in _rows_by_bus(graph, loads):
        bus = graph.nodes[name]
        parts_kva: dict[str, complex] = defaultdict(complex)
        for record in records:
            parts_kva[record.get("profile", bus.get("profile", "load"))] += load_kva(record)
        total_kva = sum(parts_kva.values())
        existing_kva = complex(bus["load_kw"], bus["load_kvar"])
        if existing_kva and not cmath.isclose(existing_kva, total_kva, rel_tol=ROUNDING):
            cause = f"bus '{name}' has a different load on another sheet; give each bus's load once"
            loads.fault(records[0], "load_kw", cause)
        if not existing_kva:
            bus.update(load_kw=total_kva.real, load_kvar=total_kva.imag)
        if any("profile" in record for record in records):
            bus["profile"] = parts_text(parts_kva)


def add_capacitors(graph: nx.MultiDiGraph, capacitors: Records) -> None:
    """The capacitors at one bus add up. One that the buses sheet gives too is counted once."""
    for name, records in _rows_by_bus(graph, capacitors):
        bus = graph.nodes[name]
        total_kvar = sum(record.get("q_kvar", 0.0) for record in records)
        if not bus.get("shunt_kvar"):
            bus["shunt_kvar"] = total_kvar
        elif not math.isclose(bus["shunt_kvar"], total_kvar, rel_tol=ROUNDING):
            cause = f"bus '{name}' has a different shunt_kvar on the buses sheet; give each capacitor once"
            capacitors.fault(records[0], "q_kvar", cause)


def _rows_by_bus(graph: nx.MultiDiGraph, devices: Records) -> Iterator[tuple[str, list[Record]]]:
    """The rows that are in service, for each bus that has any."""
    by_bus = defaultdict(list)
    for record in devices:
        name = known_bus(graph, record, "bus", devices)
        if name is not None and record.get("in_service", True):
            by_bus[name].append(record)
    yield from by_bus.items()
