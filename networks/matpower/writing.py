"""A network as the text of a MATPOWER case."""

import math
import re
from collections.abc import Iterable, Sequence

import networkx as nx

from networks.grid import per_unit_branch
from networks.schema import DEFAULT_V_MAX_PU, DEFAULT_V_MIN_PU, PRICES
from networks.tables.schema import FORMAT_VERSION
from networks.topology import live_parts, ordered_edges

TYPE_NUMBERS = {"pq": 1, "pv": 2, "slack": 3}
ISOLATED = 4
USUAL_BASE_MVA = 100.0


def matpower_text(graph: nx.MultiDiGraph, function_name: str) -> tuple[str, list[str]]:
    """The file, and a warning for each thing that the format cannot hold as it is."""
    case, edges = graph.graph, ordered_edges(graph)
    base_mva = case.get("base_mva", USUAL_BASE_MVA)
    numbered = all(re.fullmatch(r"[1-9][0-9]{0,8}", name) for name in graph)
    number = {name: int(name) if numbered else position for position, name in enumerate(graph, 1)}
    live_buses, live_edges, _ = live_parts(graph)
    iron_loss_mw = dict.fromkeys(graph, 0.0)
    for start, end, branch in live_edges:
        half_mw = per_unit_branch(graph, start, branch, base_mva)[1].real * base_mva / 2
        iron_loss_mw[start] += half_mw / branch.get("tap", 1.0) ** 2
        iron_loss_mw[end] += half_mw
    live = set(live_buses)
    bus_rows = [
        [
            number[name],
            TYPE_NUMBERS[bus["type"]] if name in live else ISOLATED,
            bus["load_kw"] / 1000,
            bus["load_kvar"] / 1000,
            bus.get("shunt_kw", 0) / 1000 + iron_loss_mw[name],
            bus.get("shunt_kvar", 0) / 1000,
            1,
            bus.get("v_start_pu", 1),
            bus.get("angle_deg", 0),
            bus.get("base_kv", 0),
            1,
            bus.get("v_max_pu", case.get("v_max_pu", DEFAULT_V_MAX_PU)),
            bus.get("v_min_pu", case.get("v_min_pu", DEFAULT_V_MIN_PU)),
        ]
        for name, bus in graph.nodes.items()
    ]
    lines = [
        f"function mpc = {re.sub(r'^(?![A-Za-z])', 'case_', re.sub(r'[^A-Za-z0-9]', '_', function_name))}",
        *(f"% {' '.join(case[key].split())}." for key in ("name", "description", "source") if key in case),
        "mpc.version = '2';",
        f"mpc.planner_format = {FORMAT_VERSION};",
        f"mpc.baseMVA = {_number(base_mva)};",
        *_table("bus", "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin", bus_rows),
        *_table("gen", "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin", _unit_rows(graph, number, base_mva)),
        *_table(
            "branch",
            "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax",
            _branch_rows(graph, number, base_mva),
        ),
    ]
    if not numbered or any("label" in bus for bus in graph.nodes.values()):
        lines += _texts("bus_name", (bus.get("label", name) for name, bus in graph.nodes.items()))
    if not numbered:
        lines += ["", "% MATPOWER numbers its buses; these are their names in Planner.", *_texts("bus_key", graph)[1:]]
    changes = {
        "rating_a": "ratings in amperes are written as MVA at nominal voltage",
        "g_pu": "branch conductances are written as bus shunts, which do not count as loss",
        "name": "branch names are left out",
    }
    used = [change for key, change in changes.items() if any(branch.get(key) for *_, branch in edges)]
    followers = (own for bus in graph.nodes.values() for own in (bus, *bus["generators"]))
    used += ["the names of profiles are left out"] * any("profile" in own for own in followers)
    used += ["prices are left out"] * any(price.key in case for price in PRICES)
    return "\n".join(lines) + "\n", [f"MATPOWER's format differs: {change}" for change in used]


def _unit_rows(graph: nx.MultiDiGraph, number: dict[str, int], base_mva: float) -> Iterable[list[float]]:
    for name, bus in graph.nodes.items():
        units, is_source = list(bus["generators"]), bus["type"] == "slack"
        if is_source and not any(unit.get("in_service", True) for unit in units):
            units.append({"p_kw": 0.0})
        for unit in units:
            p_mw = unit["p_kw"] / 1000
            q_mvar = [
                unit.get(key, blank) / 1000
                for key, blank in (("q_kvar", 0), ("q_max_kvar", math.inf), ("q_min_kvar", -math.inf))
            ]
            p_range_mw = [math.inf, -math.inf] if is_source else [p_mw, p_mw]
            yield [
                number[name],
                p_mw,
                *q_mvar,
                bus.get("v_set_pu", 1),
                base_mva,
                unit.get("in_service", True),
                *p_range_mw,
            ] + [0] * 11


def _branch_rows(graph: nx.MultiDiGraph, number: dict[str, int], base_mva: float) -> Iterable[list[float]]:
    for start, end, branch in ordered_edges(graph):
        impedance, charging = per_unit_branch(graph, start, branch, base_mva)
        ratings_kva = [
            branch.get("rating_kva"),
            branch.get("rating_a", 0) * graph.nodes[start].get("base_kv", 0) * math.sqrt(3),
        ]
        rating_mva = min(filter(None, ratings_kva), default=0) / 1000
        electrical = [impedance.real, impedance.imag, charging.imag, rating_mva, 0, 0]
        state = [branch.get("tap", 0), branch.get("shift_deg", 0), branch.get("in_service", True)]
        yield [number[start], number[end], *electrical, *state, -360, 360]


def _table(field: str, heading: str, rows: Iterable[Sequence[float]]) -> list[str]:
    body = ("\t" + "\t".join(map(_number, row)) + ";" for row in rows)
    return ["", "%\t" + "\t".join(heading.split()), f"mpc.{field} = [", *body, "];"]


def _texts(field: str, texts: Iterable[str]) -> list[str]:
    quoted = (" ".join(text.splitlines()).replace("'", "''") for text in texts)
    return ["", f"mpc.{field} = {{", *(f"\t'{text}';" for text in quoted), "};"]


def _number(value: float) -> str:
    return f"{value:.15g}".replace("inf", "Inf")
