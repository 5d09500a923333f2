"""pandapower's buses, with the loads, shunts and generators that stand on them."""

from collections import Counter, defaultdict
from typing import Any

from networks.arguments import mention
from networks.errors import listed
from networks.load_parts import parts_text
from networks.pandapower_import.elements import Element, Row, Tables
from networks.pandapower_import.options import FlowOptions

Buses = dict[Any, Row]
# pandapower writes this for no upper voltage limit, and 0 for no lower one.
NO_UPPER_LIMIT_PU = 2
# The profile of an element that names none.
USUAL_PROFILES = {"load": "load", "storage": "firm"}


def bus_rows(tables: Tables) -> Buses:
    """By pandapower's index, which is also the bus's name."""
    buses = {}
    for bus in tables.elements("bus"):
        with tables.reading(bus):
            v_max_pu = bus.number("max_vm_pu", NO_UPPER_LIMIT_PU)
            buses[bus.index] = {
                "bus": str(bus.index),
                "type": "pq",
                "label": bus.text("name"),
                "base_kv": bus.positive("vn_kv"),
                "v_min_pu": bus.optional_number("min_vm_pu") or None,
                "v_max_pu": v_max_pu if v_max_pu < NO_UPPER_LIMIT_PU else None,
                "in_service": bus.in_service,
                **dict.fromkeys(("load_mw", "load_mvar", "shunt_mw", "shunt_mvar"), 0.0),
            }
    return buses


def add_loads(tables: Tables, buses: Buses) -> None:
    """Storage is a load while it charges, and a negative one while it discharges."""
    parts_kva: dict[Any, dict[str, complex]] = defaultdict(lambda: defaultdict(complex))
    for table, usual_profile in USUAL_PROFILES.items():
        for load in tables.running(table):
            with tables.reading(load):
                power_mva = complex(load.number("p_mw"), load.number("q_mvar")) * load.number("scaling", 1)
                index = load.values["bus"]
                buses[index]["load_mw"] += power_mva.real
                buses[index]["load_mvar"] += power_mva.imag
                if power_mva:
                    parts_kva[index][load.text("profile") or usual_profile] += 1000 * power_mva
    for index, parts in parts_kva.items():
        if list(parts) != ["load"]:
            buses[index]["profile"] = parts_text(parts)


def add_shunts(tables: Tables, buses: Buses) -> None:
    for shunt in tables.running("shunt"):
        with tables.reading(shunt):
            bus = buses[shunt.values["bus"]]
            factor = shunt.number("step", 1) * (bus["base_kv"] / shunt.positive("vn_kv", bus["base_kv"])) ** 2
            bus["shunt_mw"] += shunt.number("p_mw", 0) * factor
            bus["shunt_mvar"] -= shunt.number("q_mvar") * factor


def generator_rows(tables: Tables, buses: Buses, options: FlowOptions) -> list[Row]:
    """Also sets the type of each bus whose voltage is held."""
    rows = []
    for sgen in tables.running("sgen"):
        with tables.reading(sgen):
            rows.append(_generator_row(sgen, buses, options) | _fixed_reactive_output(sgen, options))
    sources = set()
    for generator in (*tables.running("gen"), *tables.running("ext_grid")):
        with tables.reading(generator):
            bus = buses[generator.values["bus"]]
            if generator.table == "ext_grid" or generator.values.get("slack"):
                sources.add(generator.name)
                bus["type"] = "slack"
                bus["angle_deg"] = generator.number("va_degree", 0) if options.calculate_voltage_angles else 0
            elif bus["type"] == "pq":
                bus["type"] = "pv"
            rows.append(_generator_row(generator, buses, options) | _voltage_control(generator))
    if not sources and not tables.findings.faults:
        tables.findings.fault("there is no source: no ext_grid, and no gen with slack, is in service", tables.label)
    _mark_sources(rows, sources)
    if not options.enforce_q_lims:
        _warn_of_reactive_limits(tables)
    return rows


def _generator_row(generator: Element, buses: Buses, options: FlowOptions) -> Row:
    p_mw = generator.number("p_mw", 0 if generator.table == "ext_grid" else None)
    if options.enforce_p_lims and generator.table != "ext_grid":
        p_mw = generator.within_limits("p_mw")
    return {
        "name": generator.name,
        "bus": buses[generator.values["bus"]]["bus"],
        "p_mw": p_mw * generator.number("scaling", 1),
        "profile": generator.text("profile"),
    }


def _fixed_reactive_output(sgen: Element, options: FlowOptions) -> Row:
    q_mvar = sgen.within_limits("q_mvar") if options.enforce_q_lims else sgen.number("q_mvar", 0)
    return dict.fromkeys(("q_mvar", "q_min_mvar", "q_max_mvar"), q_mvar * sgen.number("scaling", 1))


def _voltage_control(generator: Element) -> Row:
    return {
        "v_set_pu": generator.number("vm_pu"),
        "q_min_mvar": generator.optional_number("min_q_mvar"),
        "q_max_mvar": generator.optional_number("max_q_mvar"),
    }


def _mark_sources(rows: list[Row], sources: set[str]) -> None:
    """Where a source shares its bus, say which row is which."""
    row_counts = Counter(row["bus"] for row in rows)
    source_buses = {row["bus"] for row in rows if row["name"] in sources}
    for row in rows:
        if row["name"] in sources:
            row["profile"] = None
        if row["bus"] in source_buses and row_counts[row["bus"]] > 1:
            row["is_source"] = row["name"] in sources


def _warn_of_reactive_limits(tables: Tables) -> None:
    outside = []
    for sgen in tables.running("sgen"):
        with tables.reading(sgen):
            if abs(sgen.within_limits("q_mvar") - sgen.number("q_mvar", 0)) > 1e-9:
                outside.append(sgen.index)
    if outside:
        tables.findings.warn(
            f"the q_mvar of sgen {listed(outside, 5)} is outside min_q_mvar and max_q_mvar; "
            f"{mention('q_limits', True)} enforces them",
            tables.label,
        )
