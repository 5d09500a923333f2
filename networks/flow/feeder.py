"""A radial network as trees, with parallel branches combined and transformers referred to the source."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from networks.arrays import Complexes, Floats, Indices
from networks.grid import PV, SLACK, Grid


class NotRadialError(ValueError):
    """Its text says where the network is not a tree."""


@dataclass(frozen=True, eq=False)
class Feeder:
    """Arrays are by position in depth-first order, so a parent comes before its whole subtree.

    A position also stands for the link from its parent. A bus's true voltage is `turns` times its referred one.
    """

    grid: Grid
    bus: Indices
    position: Indices  # by bus
    parent: Indices  # -1 at a source
    turns: Complexes
    impedance: Complexes
    shunt: Complexes  # with the halves of each branch's charging
    iron: Floats  # the part of the shunt's conductance that counts as loss
    demand: Complexes
    source_voltage: Complexes  # of the source that feeds each position
    link: Indices  # by branch: the position whose link it is part of
    share: Complexes  # by branch: its part of that link's current

    @property
    def holds_voltage(self) -> bool:
        """Whether a generator away from the sources holds a voltage."""
        return bool((self.grid.kind == PV).any())


def build_feeder(grid: Grid) -> Feeder:
    bus, parent, bundles = _walk(grid)
    count = len(bus)
    position = np.argsort(bus)
    turns, impedance = np.ones(count, dtype=complex), np.zeros(count, dtype=complex)
    source_voltage = (grid.v_set * np.exp(1j * grid.angle_rad))[bus]
    link, share = np.zeros(len(grid.branches), dtype=np.int64), np.ones(len(grid.branches), dtype=complex)
    for here in np.flatnonzero(parent >= 0):
        bundle, above = bundles[here], parent[here]
        steps = [1 / grid.ratio[b] if grid.end[b] == bus[here] else grid.ratio[b] for b in bundle]
        if any(abs(step - steps[0]) > 1e-12 for step in steps):
            raise NotRadialError(f"the transformers in parallel at {grid.branches[bundle[0]]} differ in ratio")
        turns[here], source_voltage[here], link[bundle] = turns[above] * steps[0], source_voltage[above], here
        referred = [grid.impedance[b] / abs(turns[position[grid.end[b]]]) ** 2 for b in bundle]
        if len(bundle) == 1:
            impedance[here] = 0 if grid.is_switch[bundle[0]] else referred[0]
        elif grid.is_switch[bundle].any():
            share[bundle] = grid.is_switch[bundle] / grid.is_switch[bundle].sum()
        else:
            impedance[here] = 1 / np.sum(1 / np.array(referred))
            share[bundle] = impedance[here] / np.array(referred)
    charging = np.zeros(count, dtype=complex)
    half = grid.charging / 2 * np.abs(turns[position[grid.end]]) ** 2
    for ends in (grid.start, grid.end):
        np.add.at(charging, position[ends], half)
    shunt = grid.shunt[bus] * np.abs(turns) ** 2 + charging
    demand = (grid.load - grid.generation)[bus]
    return Feeder(
        grid, bus, position, parent, turns, impedance, shunt, charging.real.copy(), demand, source_voltage, link, share
    )


def _walk(grid: Grid) -> tuple[Indices, Indices, list[list[int]]]:
    """By position: the bus, its parent's position, and the parallel branches between them."""
    neighbours: list[dict[int, list[int]]] = [defaultdict(list) for _ in grid.buses]
    for branch, (start, end) in enumerate(zip(grid.start.tolist(), grid.end.tolist(), strict=True)):
        neighbours[start][end].append(branch)
        neighbours[end][start].append(branch)
    sources = np.flatnonzero(grid.kind == SLACK).tolist()
    seen = set(sources)
    buses: list[int] = []
    parents, bundles = [], []
    stack: list[tuple[int, int, list[int]]] = [(source, -1, []) for source in reversed(sources)]
    while stack:
        bus, parent, bundle = stack.pop()
        for other, branches in reversed(neighbours[bus].items()):
            if parent >= 0 and other == buses[parent]:
                continue
            if other in seen:
                raise NotRadialError(f"branch {grid.branches[branches[0]]} closes a loop or joins two sources")
            seen.add(other)
            stack.append((other, len(buses), branches))
        buses.append(bus)
        parents.append(parent)
        bundles.append(bundle)
    return np.array(buses, dtype=np.int64), np.array(parents, dtype=np.int64), bundles
