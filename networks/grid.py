"""The live part of a network as per-unit arrays, compiled once from its graph."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.errors import Findings, listed
from networks.generators import running_generators, scheduled_generators
from networks.schema import DEFAULT_V_MAX_PU, DEFAULT_V_MIN_PU
from networks.topology import live_parts

PQ, PV, SLACK = 0, 1, 2
# Below this, a branch's admittance would drown the others in rounding error, and its loss is as good as nil.
SWITCH_IMPEDANCE_PU = 1e-9


@dataclass(frozen=True, eq=False)
class Grid:
    """Powers are per unit on `base_kva`, a power of ten near the load, so that tolerances suit any size."""

    base_kva: float
    buses: tuple[str, ...]
    kind: Indices
    base_kv: Floats  # NaN where it is not given
    load: Complexes
    generation: Complexes  # only the part that the flow does not decide
    shunt: Complexes  # admittance to ground
    v_set: Floats
    v_start: Floats  # NaN where it is not given
    angle_rad: Floats
    v_min: Floats
    v_max: Floats
    q_min: Floats
    q_max: Floats
    branches: tuple[str, ...]
    start: Indices
    end: Indices
    impedance: Complexes
    charging: Complexes  # total admittance to ground, half at each end
    ratio: Complexes
    max_power: Floats  # infinite where there is no rating
    max_current: Floats
    q_limits: bool = False  # whether the case itself asks for reactive limits to be enforced
    length_km: Floats | None = None  # zero where it is not given
    # By branch, where an overload that exists already is accepted: the factor by which the two maxima above were
    # raised over the rating. Searches and proofs then need only the maxima.
    accepted_loading: Floats | float = 1.0

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.buses)}

    @cached_property
    def is_source(self) -> Flags:
        return self.kind == SLACK

    @cached_property
    def takes_units(self) -> Flags:
        return ~self.is_source

    @property
    def is_three_phase(self) -> Flags:
        return np.ones(len(self.buses), dtype=bool)

    @cached_property
    def is_switch(self) -> Flags:
        return np.abs(self.impedance) < SWITCH_IMPEDANCE_PU

    @cached_property
    def is_rated(self) -> Flags:
        return np.isfinite(self.max_power) | np.isfinite(self.max_current)

    @cached_property
    def node_of_bus(self) -> Indices:
        """Buses joined by switches share one electrical node."""
        start, end = self.start[self.is_switch], self.end[self.is_switch]
        links = sparse.coo_array((np.ones(len(start)), (start, end)), shape=(len(self.buses), len(self.buses)))
        _, nodes = connected_components(links, directed=False)
        return nodes.astype(np.int64)

    @property
    def load_kw(self) -> float:
        return float(self.load.real.sum() * self.base_kva)


def compile_grid(graph: nx.MultiDiGraph) -> Grid:
    names, edges, _ = live_parts(graph)
    case = graph.graph
    buses = [graph.nodes[name] for name in names]
    units = [running_generators(bus) for bus in buses]
    index = {name: position for position, name in enumerate(names)}

    def of_buses(key: str, default: float = 0.0) -> Floats:
        return np.array([bus.get(key, default) for bus in buses], dtype=float)

    def of_units(key: str, default: float = 0.0) -> Floats:
        return np.array([sum(unit.get(key, default) for unit in here) for here in units], dtype=float)

    def of_branches(key: str, default: float = 0.0) -> Floats:
        return np.array([branch.get(key, default) for _, _, branch in edges], dtype=float)

    kind = np.array([_kind(bus["type"], here) for bus, here in zip(buses, units, strict=True)], dtype=np.int64)
    load_kva = of_buses("load_kw") + 1j * of_buses("load_kvar")
    generation_kw = np.array([sum(unit.get("p_kw", 0.0) for unit in scheduled_generators(bus)) for bus in buses])
    generation_kvar = np.where(kind == PQ, of_units("q_kvar"), 0.0)
    generation_kva = generation_kw + 1j * generation_kvar
    size_kva = max(np.abs(load_kva).sum(), np.abs(generation_kva[kind != SLACK]).sum(), 1.0)
    base_kva = 10.0 ** round(math.log10(size_kva))
    start = np.array([index[from_bus] for from_bus, _, _ in edges], dtype=np.int64)
    base_kv = of_buses("base_kv", math.nan)
    per_unit = [per_unit_branch(graph, from_bus, branch, base_kva / 1000) for from_bus, _, branch in edges]
    max_current = of_branches("rating_a", math.inf) * np.nan_to_num(base_kv[start], nan=1.0) * math.sqrt(3)
    grid = Grid(
        base_kva=base_kva,
        buses=tuple(names),
        kind=kind,
        base_kv=base_kv,
        load=load_kva / base_kva,
        generation=generation_kva / base_kva,
        shunt=(of_buses("shunt_kw") + 1j * of_buses("shunt_kvar")) / base_kva,
        v_set=of_buses("v_set_pu", 1.0),
        v_start=of_buses("v_start_pu", math.nan),
        angle_rad=np.radians(of_buses("angle_deg")),
        v_min=of_buses("v_min_pu", case.get("v_min_pu", DEFAULT_V_MIN_PU)),
        v_max=of_buses("v_max_pu", case.get("v_max_pu", DEFAULT_V_MAX_PU)),
        q_min=of_units("q_min_kvar", -math.inf) / base_kva,
        q_max=of_units("q_max_kvar", math.inf) / base_kva,
        branches=tuple(_branch_label(*edge) for edge in edges),
        start=start,
        end=np.array([index[to_bus] for _, to_bus, _ in edges], dtype=np.int64),
        impedance=np.array([impedance for impedance, _ in per_unit]),
        charging=np.array([charging for _, charging in per_unit]),
        ratio=of_branches("tap", 1.0) * np.exp(1j * np.radians(of_branches("shift_deg"))),
        max_power=of_branches("rating_kva", math.inf) / base_kva,
        max_current=max_current / base_kva,
        q_limits=bool(case.get("q_limits")),
        length_km=of_branches("length_km"),
    )
    _check_switches(grid)
    return grid


def per_unit_branch(
    graph: nx.MultiDiGraph, start: str, branch: Mapping[str, Any], base_mva: float
) -> tuple[complex, complex]:
    """The series impedance and the total shunt admittance of a branch, on the given base."""
    # Reading has made sure that a base is given wherever a value other than zero needs one.
    base_ohm = branch.get("base_kv", graph.nodes[start].get("base_kv", 1.0)) ** 2 / base_mva
    rebase = base_mva / branch.get("base_mva", graph.graph.get("base_mva", 1.0))
    impedance = complex(branch.get("r_ohm", 0), branch.get("x_ohm", 0)) / base_ohm
    impedance += complex(branch.get("r_pu", 0), branch.get("x_pu", 0)) * rebase
    charging = complex(branch.get("g_pu", 0), branch.get("b_pu", 0)) / rebase
    return impedance, charging + 1e-6j * branch.get("b_us", 0) * base_ohm


def kvar_per_kw(power_factor: float) -> float:
    return math.tan(math.acos(power_factor))


def _kind(bus_type: str, units: list[Any]) -> int:
    if bus_type == "slack":
        return SLACK
    if bus_type == "pv" and units:
        return PV
    return PQ


def _branch_label(start: str, end: str, branch: Mapping[str, Any]) -> str:
    if "name" in branch:
        return f"{start}-{end} ({branch['name']})"
    return f"{start}-{end}"


def _check_switches(grid: Grid) -> None:
    findings = Findings()
    for branch in np.flatnonzero(grid.is_switch & (grid.ratio != 1)):
        findings.fault(f"branch {grid.branches[branch]} has a tap or shift, so it needs an impedance")
    held: dict[int, list[int]] = {}
    for bus in np.flatnonzero(grid.kind != PQ):
        held.setdefault(grid.node_of_bus[bus], []).append(int(bus))
    for buses in held.values():
        angles = {grid.angle_rad[bus] for bus in buses if grid.kind[bus] == SLACK}
        if len(buses) > 1 and (np.ptp(grid.v_set[buses]) > 1e-9 or len(angles) > 1):
            names = listed(grid.buses[bus] for bus in buses)
            findings.fault(f"buses {names} are joined by switches but set to different voltages")
    findings.raise_faults()
