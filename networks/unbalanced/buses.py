"""Which nodes are live phases, and which buses have a ground."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from networks.arrays import Complexes, Flags, Floats
from networks.unbalanced import matrices
from networks.unbalanced.feeder import GROUND, Element, Leg, Node, Source

# With no load, a neutral or a dead phase stays below this share of the bus's base.
LIVE_PU = 0.3
# Phases that differ by more than this to ground are those of a delta with a grounded centre tap.
UNEVEN_RATIO = 1.5
# This is far above what keeps a winding from floating, and far below the fault level of the smallest transformer.
PROBE_VA = 3000.0
# At low voltage the probe is gentler, so that it does not lift a neutral that is grounded through a rod.
GREATEST_PROBE_S = 0.01
# The same at every node, so that a floating system is centred on the ground.
LEAK_S = 1e-7


def no_load_voltage_v(elements: Sequence[Element], sources: Sequence[Source], size: int) -> Complexes:
    """By node, with no device, shunt capacitor, fault or line charging."""
    admittance = _bare_admittance_s(elements, sources, size)
    leak = sparse.diags_array(np.full(size, LEAK_S))
    return splu(sparse.csc_array(admittance + leak)).solve(matrices.injected_a(sources, size))


def floating_nodes(elements: Sequence[Element], sources: Sequence[Source], node_base_v: Floats) -> Flags:
    """Pull all nodes of each zone between transformers gently towards 1 pu. Only those with no ground follow."""
    size = len(node_base_v)
    wires = [
        Leg(start, end)
        for element in elements
        if element.kind in ("line", "reactor") and len(element.nodes) == 2
        for start, end in element.nodes.T
        if GROUND not in (start, end)
    ]
    incidence = abs(matrices.across(wires, size))
    _, zone = connected_components(incidence.T @ incidence, directed=False)
    pull = np.minimum(PROBE_VA, GREATEST_PROBE_S * node_base_v**2) / np.bincount(zone)[zone]
    admittance = matrices.scaled(_bare_admittance_s(elements, sources, size), node_base_v)
    voltage = splu(sparse.csc_array(admittance + sparse.diags_array(pull))).solve(pull + 0j)
    return np.abs(voltage) > 0.5


def _bare_admittance_s(elements: Sequence[Element], sources: Sequence[Source], size: int) -> matrices.Matrix:
    bare: list[Element | Source] = list(sources)
    for element in elements:
        if element.kind == "line":
            bare.append(replace(element, admittance_s=_without_charging(element.admittance_s)))
        elif element.kind != "fault" and not (element.kind == "capacitor" and element.is_shunt):
            bare.append(element)
    return matrices.admittance_s(bare, size)


def _without_charging(line_s: Complexes) -> Complexes:
    """A conductor that is open at either end is left out."""
    count = len(line_s) // 2
    series = -line_s[:count, count:]
    is_open = ~(series.any(axis=0) & series.any(axis=1))
    series[is_open, :] = 0
    series[:, is_open] = 0
    bare = np.empty_like(line_s)
    bare[:count, :count] = bare[count:, count:] = series
    bare[:count, count:] = bare[count:, :count] = -series
    return bare


def live_phases(no_load_pu: dict[int, float], nodes: Sequence[Node], floats: Flags) -> tuple[tuple[int, ...], bool]:
    """The live phases among one bus's nodes, whose magnitudes are given, and whether they have a ground."""
    live = sorted((node for node, pu in no_load_pu.items() if pu > LIVE_PU), key=lambda node: nodes[node].number)
    if any(floats[node] for node in live):
        phases = [node for node in live if nodes[node].number <= 3]
        if len(phases) >= 2:
            return tuple(phases), False
    magnitudes = [no_load_pu[node] for node in live]
    if len(live) == 3 and max(magnitudes) > UNEVEN_RATIO * min(magnitudes):
        return tuple(live), False
    return tuple(live), True


def line_to_line_v(voltage_v: Complexes, is_floating: bool) -> float:
    """The voltage level of one bus, from its nodes."""
    voltages = voltage_v.tolist()
    largest = max(map(abs, voltages), default=0.0)
    phases = [voltage for voltage in voltages if abs(voltage) > LIVE_PU * largest]
    if len(phases) >= 3 or (len(phases) == 2 and is_floating):
        return max(abs(first - second) for first, second in combinations(phases, 2))
    return largest * 3**0.5
