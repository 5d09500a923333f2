"""pandapower's lines, transformers and switches as branches, in per unit on the network's sn_mva."""

import cmath
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from networks.pandapower_import.buses import Buses
from networks.pandapower_import.elements import Element, ElementError, Row, Tables
from networks.pandapower_import.options import FlowOptions

# pandapower gives a line's resistance at this temperature, and assumes this coefficient if it has no column alpha.
REFERENCE_CELSIUS = 20
USUAL_ALPHA_PER_KELVIN = 4e-3
SWITCHED_TABLES = {"l": "line", "t": "trafo"}


@dataclass(frozen=True)
class PiModel:
    """`start` and `end` are bus indices. `columns` holds the rating, and any tap and shift."""

    start: Any
    end: Any
    impedance: complex
    charging: complex
    columns: Row


def branch_rows(tables: Tables, buses: Buses, options: FlowOptions) -> list[Row]:
    """Also adds to the buses' shunts what branches draw while they are open at one end."""
    rows = []
    open_ends = defaultdict(set)
    for switch in tables.elements("switch"):
        with tables.reading(switch):
            if switch.values["et"] == "b":
                rows.append(_switch_row(switch, buses))
            elif not switch.values["closed"]:
                table = SWITCHED_TABLES.get(switch.values["et"])
                open_ends[table, switch.values["element"]].add(switch.values["bus"])
    for table, model_of in (("line", _line), ("trafo", _transformer)):
        for element in tables.elements(table):
            with tables.reading(element):
                model = model_of(element, tables.net, buses, options)
                opened = set() if options.neglect_open_switch_branches else set(open_ends[table, element.index])
                is_on = element.in_service and opened == open_ends[table, element.index]
                if table == "line":
                    opened |= {bus for bus in (model.start, model.end) if not buses[bus]["in_service"]}
                if is_on and len(opened) == 1:
                    _add_charging(model, opened, buses, tables.net.sn_mva)
                rows.append(_branch_row(element, model, buses, in_service=is_on and not opened))
    return rows


def _switch_row(switch: Element, buses: Buses) -> Row:
    return {
        "name": switch.name,
        "from_bus": buses[switch.values["bus"]]["bus"],
        "to_bus": buses[switch.values["element"]]["bus"],
        "in_service": bool(switch.values["closed"]),
        "r_pu": 0.0,
        "x_pu": 0.0,
        "rating_ka": switch.optional_number("in_ka"),
    }


def _branch_row(element: Element, model: PiModel, buses: Buses, *, in_service: bool) -> Row:
    return {
        **model.columns,
        "name": element.name,
        "from_bus": buses[model.start]["bus"],
        "to_bus": buses[model.end]["bus"],
        "r_pu": model.impedance.real,
        "x_pu": model.impedance.imag,
        "g_pu": model.charging.real or None,
        "b_pu": model.charging.imag or None,
        "in_service": in_service,
    }


def _add_charging(model: PiModel, opened: set[Any], buses: Buses, base_mva: float) -> None:
    """Open at one end, a branch still draws its charging current through the other."""
    drawn_mva = (model.charging / 2 + model.charging / (2 + model.impedance * model.charging)) * base_mva
    if model.start in opened:
        fed = buses[model.end]
    else:
        fed = buses[model.start]
        drawn_mva /= model.columns.get("tap", 1) ** 2
    fed["shunt_mw"] += drawn_mva.real
    fed["shunt_mvar"] += drawn_mva.imag


def _line(line: Element, net: Any, buses: Buses, options: FlowOptions) -> PiModel:
    start, end = line.values["from_bus"], line.values["to_bus"]
    base_ohm = buses[start]["base_kv"] ** 2 / net.sn_mva
    length_km = line.number("length_km")
    parallel = line.positive("parallel", 1)
    r_ohm_per_km = line.number("r_ohm_per_km")
    if options.consider_line_temperature:
        alpha = line.number("alpha", 0 if "alpha" in net.line else USUAL_ALPHA_PER_KELVIN)
        r_ohm_per_km *= 1 + alpha * (line.number("temperature_degree_celsius") - REFERENCE_CELSIUS)
    impedance = complex(r_ohm_per_km, line.number("x_ohm_per_km")) * length_km / parallel / base_ohm
    g_s_per_km = line.number("g_us_per_km", 0) * 1e-6
    b_s_per_km = 2 * math.pi * net.f_hz * line.number("c_nf_per_km") * 1e-9
    charging = complex(g_s_per_km, b_s_per_km) * length_km * parallel * base_ohm
    columns = {"rating_ka": line.number("max_i_ka", 0) * _rating_factor(line), "length_km": abs(length_km)}
    return PiModel(start, end, impedance, charging, columns)


def _transformer(trafo: Element, net: Any, buses: Buses, options: FlowOptions) -> PiModel:
    start, end = trafo.values["hv_bus"], trafo.values["lv_bus"]
    hv_kv, lv_kv = buses[start]["base_kv"], buses[end]["base_kv"]
    hv_winding_kv = trafo.positive("vn_hv_kv") * _tap_factor(trafo, "hv", net)
    lv_winding_kv = trafo.positive("vn_lv_kv") * _tap_factor(trafo, "lv", net)
    ratio = hv_winding_kv / lv_winding_kv * lv_kv / hv_kv
    sn_mva = trafo.positive("sn_mva")
    rebase = net.sn_mva / (sn_mva * trafo.positive("parallel", 1)) * (abs(lv_winding_kv) / lv_kv) ** 2
    leakage = _leakage_pu(trafo) * rebase
    magnetising = _magnetising_pu(trafo) / rebase
    t_to_pi = 1 + leakage * magnetising / 4 if options.trafo_model == "t" else 1
    shift_deg = trafo.number("shift_degree", 0) if options.calculate_voltage_angles else 0
    columns = {"tap": abs(ratio), "shift_deg": shift_deg + math.degrees(cmath.phase(ratio))}
    rating_mva = sn_mva * _rating_factor(trafo)
    if options.trafo_loading == "power":
        columns["rating_mva"] = rating_mva
    else:
        # Each winding has its rated current. Seen from the high side, the lesser of the two binds.
        lv_rated_kv = trafo.number("vn_lv_kv") * abs(hv_winding_kv / lv_winding_kv)
        columns["rating_ka"] = rating_mva / math.sqrt(3) / max(trafo.number("vn_hv_kv"), lv_rated_kv)
    return PiModel(start, end, leakage * t_to_pi, magnetising / t_to_pi, columns)


def _leakage_pu(trafo: Element) -> complex:
    vk_percent, vkr_percent = trafo.number("vk_percent"), trafo.number("vkr_percent")
    if abs(vkr_percent) > abs(vk_percent):
        raise ElementError("vkr_percent is above vk_percent")
    reactance_percent = math.copysign(math.sqrt(vk_percent**2 - vkr_percent**2), vk_percent)
    return complex(vkr_percent, reactance_percent) / 100


def _magnetising_pu(trafo: Element) -> complex:
    conductance = trafo.number("pfe_kw") / 1000 / trafo.number("sn_mva")
    admittance = trafo.number("i0_percent") / 100
    return complex(conductance, -math.sqrt(max(admittance**2 - conductance**2, 0)))


def _tap_factor(trafo: Element, side: str, net: Any) -> complex:
    """What the tap changers on this side multiply its winding's voltage by."""
    factor = 1 + 0j
    for tap in ("tap", "tap2"):
        # As in pandapower, a position means nothing without the neutral one.
        if trafo.text(f"{tap}_side") != side or not (trafo.has(f"{tap}_pos") and trafo.has(f"{tap}_neutral")):
            continue
        steps = trafo.number(f"{tap}_pos") - trafo.number(f"{tap}_neutral")
        changer = _changer_type(trafo, tap, net)
        if not steps or changer is None:
            continue
        step_pu = trafo.number(f"{tap}_step_percent", 0) / 100
        step_rad = math.radians(trafo.number(f"{tap}_step_degree", 0))
        if changer in ("Ratio", "Symmetrical"):
            factor *= 1 + steps * cmath.rect(step_pu, step_rad)
        elif changer != "Ideal":
            raise ElementError(f"the tap changer type {changer} is not modelled")
        elif step_rad:
            factor *= cmath.rect(1, steps * step_rad)
        else:
            factor *= cmath.rect(1, 2 * math.asin(steps * step_pu / 2))
    return factor


def _changer_type(trafo: Element, tap: str, net: Any) -> str | None:
    if f"{tap}_changer_type" in net.trafo:
        return trafo.text(f"{tap}_changer_type")
    # Before version 3, pandapower had only this flag.
    if f"{tap}_phase_shifter" in net.trafo:
        return "Ideal" if trafo.values.get(f"{tap}_phase_shifter") else "Ratio"
    return None


def _rating_factor(branch: Element) -> float:
    return branch.number("parallel", 1) * branch.number("df", 1) * branch.number("max_loading_percent", 100) / 100
