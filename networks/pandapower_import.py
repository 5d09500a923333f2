"""A pandapower network as the sheets of ours. Only its tables are read, so pandapower is never imported."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from networks.errors import Findings, listed
from networks.tables.records import sheet_of
from networks.tables.sheet import Sheet

LABEL = "pandapower network"
MODELLED = ("bus", "line", "trafo", "switch", "load", "sgen", "gen", "storage", "shunt", "ext_grid")
# pandapower's own power flow leaves these out too.
NOT_ELECTRICAL = ("controller", "group", "measurement", "poly_cost", "pwl_cost", "protection")
# Settings that change the physics in ways that we do not model, with the values at which they are idle.
UNMODELLED_SETTINGS: dict[str, dict[str, tuple[Any, ...]]] = {
    "load": {f"const_{kind}_{part}percent": (0,) for kind in "zi" for part in ("", "p_", "q_")},
    "trafo": {
        "tap_dependency_table": (False,),
        "tap_dependent_impedance": (False,),
        "tap2_pos": (),
        "leakage_resistance_ratio_hv": (0.5,),
        "leakage_reactance_ratio_hv": (0.5,),
    },
    "shunt": {"step_dependency_table": (False,)},
    "switch": {"z_ohm": (0,)},
}
Row = dict[str, Any]


def is_pandapower(case: object) -> bool:
    return any(kind.__name__ == "pandapowerNet" for kind in type(case).__mro__)


def pandapower_sheets(net: Any, findings: Findings) -> dict[str, Sheet]:
    """Buses are named by their index, as pandapower's own tables refer to them."""
    _refuse_unmodelled(net, findings)
    buses = {index: _bus_row(index, row) for index, row in _rows(net, "bus")}
    for table in ("line", "trafo", "switch", "load", "sgen", "gen", "storage", "shunt", "ext_grid"):
        for index, row in _rows(net, table):
            if unknown := [row[key] for key in row if key.endswith("bus") and row[key] not in buses]:
                findings.fault(f"unknown bus {listed(unknown)}", f"{LABEL}, {table} {index}")
    findings.raise_faults()
    _add_loads_and_shunts(net, buses)
    units = list(_generators(net, buses))
    branches = list(_branches(net, buses, findings))
    findings.raise_faults()
    settings = [("setting", "value"), ("name", net.name or None), ("base_mva", float(net.sn_mva))]
    sheets = {
        "buses": sheet_of(LABEL, ((f"bus {index}", row) for index, row in buses.items())),
        "branches": sheet_of(LABEL, ((row["name"], row) for row in branches)),
        "settings": Sheet(LABEL, settings),
    }
    return sheets | ({"generators": sheet_of(LABEL, ((row["name"], row) for row in units))} if units else {})


def _rows(net: Any, table: str, *, running: bool = False) -> Iterator[tuple[int, Row]]:
    """Each row, without its empty values."""
    frame = net[table]
    for index, row in frame.astype(object).where(frame.notna(), None).to_dict("index").items():
        if row.get("in_service", True) or not running:
            yield index, {key: value for key, value in row.items() if value is not None}


def _refuse_unmodelled(net: Any, findings: Findings) -> None:
    for table, frame in net.items():
        is_element = "in_service" in getattr(frame, "columns", ()) and not table.startswith(("_", "res_"))
        if is_element and table not in (*MODELLED, *NOT_ELECTRICAL) and frame["in_service"].any():
            indices = listed(frame.index[frame["in_service"].astype(bool)])
            findings.fault(f"the element '{table}' is not modelled (index {indices})", LABEL)
    for table, settings in UNMODELLED_SETTINGS.items():
        for index, row in _rows(net, table, running=True):
            for key in (key for key, idle in settings.items() if key in row and row[key] not in idle):
                findings.fault(f"{key} = {row[key]} is not modelled", f"{LABEL}, {table} {index}")
    if len(net.get("controller", ())):
        findings.warn("controllers are ignored; taps and set-points are taken as they stand", LABEL)


def _bus_row(index: int, row: Row) -> Row:
    return {
        "bus": str(index),
        "type": "pq",
        "label": str(row["name"]) if "name" in row else None,
        "base_kv": row.get("vn_kv"),
        "v_min_pu": row.get("min_vm_pu") or None,
        "v_max_pu": row["max_vm_pu"] if row.get("max_vm_pu", 2) < 2 else None,
        "in_service": row.get("in_service", True),
        **dict.fromkeys(("load_mw", "load_mvar", "shunt_mw", "shunt_mvar"), 0.0),
    }


def _add_loads_and_shunts(net: Any, buses: dict[int, Row]) -> None:
    for table in ("load", "storage"):
        for _, row in _rows(net, table, running=True):
            buses[row["bus"]]["load_mw"] += row.get("p_mw", math.nan) * row.get("scaling", 1)
            buses[row["bus"]]["load_mvar"] += row.get("q_mvar", math.nan) * row.get("scaling", 1)
    for _, row in _rows(net, "shunt", running=True):
        bus = buses[row["bus"]]
        factor = row.get("step", 1) * (bus["base_kv"] / row.get("vn_kv", bus["base_kv"])) ** 2
        bus["shunt_mw"] += row.get("p_mw", 0) * factor
        bus["shunt_mvar"] -= row.get("q_mvar", math.nan) * factor


def _generators(net: Any, buses: dict[int, Row]) -> Iterator[Row]:
    for table in ("sgen", "gen", "ext_grid"):
        for index, row in _rows(net, table, running=True):
            bus, scaling = buses[row["bus"]], row.get("scaling", 1)
            unit = {"name": f"{table} {index}", "bus": bus["bus"], "p_mw": row.get("p_mw", 0) * scaling}
            if table == "sgen":
                q_mvar = row.get("q_mvar", 0) * scaling
                yield unit | dict.fromkeys(("q_mvar", "q_min_mvar", "q_max_mvar"), q_mvar)
                continue
            if table == "ext_grid" or row.get("slack"):
                bus |= {"type": "slack", "angle_deg": row.get("va_degree", 0)}
            elif bus["type"] == "pq":
                bus["type"] = "pv"
            yield unit | {
                "v_set_pu": row.get("vm_pu"),
                "q_min_mvar": row.get("min_q_mvar"),
                "q_max_mvar": row.get("max_q_mvar"),
            }


def _branches(net: Any, buses: dict[int, Row], findings: Findings) -> Iterator[Row]:
    open_at = defaultdict(set)
    for index, row in _rows(net, "switch"):
        if row["et"] == "b":
            ends = {"from_bus": str(row["bus"]), "to_bus": str(row["element"]), "in_service": row["closed"]}
            yield {"name": f"switch {index}", **ends, "r_pu": 0.0, "x_pu": 0.0, "rating_ka": row.get("in_ka")}
        elif not row["closed"]:
            open_at[row["et"], row["element"]].add(row["bus"])
    for table, convert in (("line", _line), ("trafo", _transformer)):
        for index, row in _rows(net, table):
            try:
                start, end, impedance, charging, branch = convert(net, row, buses)
            except (KeyError, ArithmeticError, ValueError) as error:
                findings.fault(f"a value is missing or unusable: {error}", f"{LABEL}, {table} {index}")
                continue
            opened = open_at[table[0], index] | {
                bus for bus in (start, end) if table == "line" and not buses[bus]["in_service"]
            }
            if len(opened) == 1 and row["in_service"]:
                # Open at one end, the branch still draws its charging current through the other.
                drawn = (charging / 2 + charging / (2 + impedance * charging)) * net.sn_mva
                fed, drawn = (end, drawn) if start in opened else (start, drawn / branch.get("tap", 1) ** 2)
                buses[fed]["shunt_mw"] += drawn.real
                buses[fed]["shunt_mvar"] += drawn.imag
            yield branch | {
                "name": f"{table} {index}",
                "from_bus": str(start),
                "to_bus": str(end),
                "r_pu": impedance.real,
                "x_pu": impedance.imag,
                "g_pu": charging.real or None,
                "b_pu": charging.imag or None,
                "in_service": row["in_service"] and not opened,
            }


def _line(net: Any, row: Row, buses: dict[int, Row]) -> tuple[int, int, complex, complex, Row]:
    base_ohm = buses[row["from_bus"]]["base_kv"] ** 2 / net.sn_mva
    length_km, parallel = row["length_km"], row.get("parallel", 1)
    impedance = complex(row["r_ohm_per_km"], row["x_ohm_per_km"]) * length_km / parallel / base_ohm
    per_km = complex(row.get("g_us_per_km", 0) * 1e-6, 2 * math.pi * net.f_hz * row["c_nf_per_km"] * 1e-9)
    rating_ka = row.get("max_i_ka", 0) * _rating_factor(row)
    return (
        row["from_bus"],
        row["to_bus"],
        impedance,
        per_km * length_km * parallel * base_ohm,
        {"rating_ka": rating_ka},
    )


def _transformer(net: Any, row: Row, buses: dict[int, Row]) -> tuple[int, int, complex, complex, Row]:
    windings_kv = {"hv": complex(row["vn_hv_kv"]), "lv": complex(row["vn_lv_kv"])}
    steps = row.get("tap_pos", 0) - row.get("tap_neutral", 0) if "tap_pos" in row else 0
    changer = row.get(
        "tap_changer_type",
        "Ideal" if row.get("tap_phase_shifter") else None if "tap_changer_type" in net.trafo else "Ratio",
    )
    if steps and changer and row.get("tap_side") in windings_kv:
        step, step_rad = row.get("tap_step_percent", 0) / 100, math.radians(row.get("tap_step_degree", 0))
        if changer == "Ideal":
            windings_kv[row["tap_side"]] *= cmath.rect(1, steps * step_rad or 2 * math.asin(steps * step / 2))
        elif changer in ("Ratio", "Symmetrical"):
            windings_kv[row["tap_side"]] *= 1 + steps * cmath.rect(step, step_rad)
        else:
            raise ValueError(f"the tap changer type {changer} is not modelled")
    hv_kv, lv_kv = buses[row["hv_bus"]]["base_kv"], buses[row["lv_bus"]]["base_kv"]
    ratio = windings_kv["hv"] / windings_kv["lv"] * lv_kv / hv_kv
    rebase = net.sn_mva / (row["sn_mva"] * row.get("parallel", 1)) * (abs(windings_kv["lv"]) / lv_kv) ** 2
    reactance = math.copysign(math.sqrt(row["vk_percent"] ** 2 - row["vkr_percent"] ** 2), row["vk_percent"])
    leakage = complex(row["vkr_percent"], reactance) / 100 * rebase
    iron = row["pfe_kw"] / 1000 / row["sn_mva"]
    magnetising = complex(iron, -math.sqrt(max((row["i0_percent"] / 100) ** 2 - iron**2, 0))) / rebase
    t_to_pi = 1 + leakage * magnetising / 4
    branch = {
        "tap": abs(ratio),
        "shift_deg": row.get("shift_degree", 0) + math.degrees(cmath.phase(ratio)),
        "rating_mva": row["sn_mva"] * _rating_factor(row),
    }
    return row["hv_bus"], row["lv_bus"], leakage * t_to_pi, magnetising / t_to_pi, branch


def _rating_factor(row: Row) -> float:
    return row.get("parallel", 1) * row.get("df", 1) * row.get("max_loading_percent", 100) / 100
