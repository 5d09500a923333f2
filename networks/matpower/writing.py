"""A network as the text of a MATPOWER case."""

import cmath
import math
import re
from collections.abc import Iterable, Iterator, Sequence

import networkx as nx

from networks.coordinates import GEOGRAPHIC_KEYS, PLANE_KEYS
from networks.errors import ConvergenceError
from networks.flow.solve import PowerFlow
from networks.generators import source_generators
from networks.grid import compile_grid, per_unit_branch
from networks.matpower.case import ISOLATED
from networks.schema import DEFAULT_V_MAX_PU, DEFAULT_V_MIN_PU, PRICES
from networks.tables.schema import FORMAT_VERSION
from networks.topology import live_parts, ordered_edges

TYPE_NUMBERS = {"pq": 1, "pv": 2, "slack": 3}
USUAL_BASE_MVA = 100.0
# MATPOWER divides by each impedance. This one changes no result that matters, and is far from rounding error.
SWITCH_REACTANCE_PU = 1e-6
UNUSED_GENERATOR_COLUMNS = 11
BUS_HEADING = "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin"
GENERATOR_HEADING = "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin"
BRANCH_HEADING = "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax"

Rows = Iterator[list[float]]


def matpower_text(graph: nx.MultiDiGraph, function_name: str) -> tuple[str, list[str]]:
    """The file, and a warning for each thing that the format cannot hold as it is."""
    case = graph.graph
    base_mva = case.get("base_mva", USUAL_BASE_MVA)
    are_numbered = all(re.fullmatch(r"[1-9][0-9]{0,8}", name) for name in graph)
    number = {name: int(name) if are_numbered else position for position, name in enumerate(graph, 1)}
    lines = [
        f"function mpc = {_identifier(function_name)}",
        *(f"% {' '.join(case[key].split())}." for key in ("name", "description", "source") if key in case),
        "mpc.version = '2';",
        f"mpc.planner_format = {FORMAT_VERSION};",
        f"mpc.baseMVA = {_number(base_mva)};",
        *_table("bus", BUS_HEADING, _bus_rows(graph, number, base_mva)),
        *_table("gen", GENERATOR_HEADING, _generator_rows(graph, number, base_mva)),
        *_table("branch", BRANCH_HEADING, _branch_rows(graph, number, base_mva)),
    ]
    if not are_numbered or any("label" in bus for bus in graph.nodes.values()):
        lines += ["", *_texts("bus_name", (bus.get("label", name) for name, bus in graph.nodes.items()))]
    if not are_numbered:
        lines += ["", "% MATPOWER numbers its buses; these are their names in Planner.", *_texts("bus_key", graph)]
    warnings = [f"MATPOWER's format differs: {change}" for change in _changes(graph, base_mva)]
    return "\n".join(lines) + "\n", warnings


def _identifier(name: str) -> str:
    identifier = re.sub(r"[^A-Za-z0-9]", "_", name)
    return identifier if identifier[:1].isalpha() else f"case_{identifier}"


def _changes(graph: nx.MultiDiGraph, base_mva: float) -> list[str]:
    edges = ordered_edges(graph)
    by_branch_column = {
        "rating_a": "ratings in amperes are written as MVA at nominal voltage",
        "g_pu": "branch conductances are written as bus shunts, which do not count as loss",
        "name": "branch names are left out",
    }
    changes = [change for key, change in by_branch_column.items() if any(branch.get(key) for *_, branch in edges)]
    impedances = [per_unit_branch(graph, start, branch, base_mva)[0] for start, _, branch in edges]
    if 0 in impedances:
        changes.append(f"switches are written with a reactance of {SWITCH_REACTANCE_PU:g} pu")
    buses = list(graph.nodes.values())
    generators = [generator for bus in buses for generator in bus["generators"]]
    if any("profile" in follower for follower in (*buses, *generators)):
        changes.append("the names of profiles are left out")
    if any(key in bus for bus in buses for key in (*PLANE_KEYS, *GEOGRAPHIC_KEYS)):
        changes.append("coordinates are left out")
    if any(price.key in graph.graph for price in PRICES):
        changes.append("prices are left out")
    if graph.graph.get("q_limits"):
        changes.append("the setting q_limits is left out")
    return changes


def _start_voltages(graph: nx.MultiDiGraph) -> dict[str, complex]:
    """Where there are switches or phase shifts, MATPOWER may not converge from 1 pu, so it is given the solution."""
    grid = compile_grid(graph)
    if not grid.is_switch.any() and not grid.ratio.imag.any():
        return {}
    power_flow = PowerFlow(grid)
    try:
        voltage = power_flow.solve(method="newton").voltage
    except ConvergenceError:
        voltage = power_flow.nodal.flat_start()[grid.node_of_bus]
    return dict(zip(grid.buses, voltage.tolist(), strict=True))


def _bus_rows(graph: nx.MultiDiGraph, number: dict[str, int], base_mva: float) -> Rows:
    live_buses, live_edges, _ = live_parts(graph)
    live = set(live_buses)
    iron_loss_mw = dict.fromkeys(graph, 0.0)
    for start, end, branch in live_edges:
        _, charging = per_unit_branch(graph, start, branch, base_mva)
        half_mw = charging.real * base_mva / 2
        iron_loss_mw[start] += half_mw / branch.get("tap", 1.0) ** 2
        iron_loss_mw[end] += half_mw
    area = zone = 1
    starts = _start_voltages(graph)
    for name, bus in graph.nodes.items():
        v_start_pu = bus.get("v_start_pu", 1)
        angle_deg = bus.get("angle_deg", 0)
        if name in starts:
            v_start_pu = abs(starts[name])
        if name in starts and bus["type"] != "slack":
            angle_deg = math.degrees(cmath.phase(starts[name]))
        yield [
            number[name],
            TYPE_NUMBERS[bus["type"]] if name in live else ISOLATED,
            bus["load_kw"] / 1000,
            bus["load_kvar"] / 1000,
            bus.get("shunt_kw", 0) / 1000 + iron_loss_mw[name],
            bus.get("shunt_kvar", 0) / 1000,
            area,
            v_start_pu,
            angle_deg,
            bus.get("base_kv", 0),
            zone,
            bus.get("v_max_pu", graph.graph.get("v_max_pu", DEFAULT_V_MAX_PU)),
            bus.get("v_min_pu", graph.graph.get("v_min_pu", DEFAULT_V_MIN_PU)),
        ]


def _generator_rows(graph: nx.MultiDiGraph, number: dict[str, int], base_mva: float) -> Rows:
    """A source's own row comes first, since MATPOWER gives the balance to the first generator at its bus."""
    for name, bus in graph.nodes.items():
        sources = source_generators(bus)
        others = [generator for generator in bus["generators"] if not any(generator is source for source in sources)]
        if bus["type"] == "slack" and not sources:
            sources = [{"p_kw": 0.0}]
        for position, generator in enumerate([*sources, *others]):
            is_source = position < len(sources)
            # Of several rows for one source, only the first may have an output: MATPOWER would fix the others'.
            p_mw = 0.0 if is_source and position > 0 else generator["p_kw"] / 1000
            p_max_mw, p_min_mw = (math.inf, -math.inf) if is_source else (p_mw, p_mw)
            yield [
                number[name],
                p_mw,
                generator.get("q_kvar", 0) / 1000,
                generator.get("q_max_kvar", math.inf) / 1000,
                generator.get("q_min_kvar", -math.inf) / 1000,
                bus.get("v_set_pu", 1),
                base_mva,
                generator.get("in_service", True),
                p_max_mw,
                p_min_mw,
                *[0] * UNUSED_GENERATOR_COLUMNS,
            ]


def _branch_rows(graph: nx.MultiDiGraph, number: dict[str, int], base_mva: float) -> Rows:
    for start, end, branch in ordered_edges(graph):
        impedance, charging = per_unit_branch(graph, start, branch, base_mva)
        if impedance == 0:
            impedance = 1j * SWITCH_REACTANCE_PU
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
    return [f"mpc.{field} = {{", *(f"\t'{text}';" for text in quoted), "};"]


def _number(value: float) -> str:
    return f"{value:.15g}".replace("inf", "Inf")
