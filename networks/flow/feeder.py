"""A radial network as trees, with parallel branches combined and transformers referred to the source."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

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


class _Step(NamedTuple):
    """A bus in the walk, the position of its parent, and the parallel branches that feed it."""

    bus: int
    parent: int
    branches: list[int]


def build_feeder(grid: Grid) -> Feeder:
    steps = _walk(grid)
    bus = np.array([step.bus for step in steps], dtype=np.int64)
    parent = np.array([step.parent for step in steps], dtype=np.int64)
    position = np.argsort(bus)
    node = grid.node_of_bus
    turns = np.ones(len(bus), dtype=complex)
    impedance = np.zeros(len(bus), dtype=complex)
    source_voltage = (grid.v_set * np.exp(1j * grid.angle_rad))[bus]
    # A branch that the walk leaves out has both ends on one node, so it carries no share of any link's current.
    link = np.maximum(position[grid.start], position[grid.end])
    share = np.zeros(len(grid.branches), dtype=complex)
    for here in np.flatnonzero(parent >= 0):
        bundle, above = steps[here].branches, parent[here]
        ends_here = [node[grid.end[branch]] == node[bus[here]] for branch in bundle]
        ratios = [
            1 / grid.ratio[branch] if is_forward else grid.ratio[branch]
            for branch, is_forward in zip(bundle, ends_here, strict=True)
        ]
        if any(abs(ratio - ratios[0]) > 1e-12 for ratio in ratios):
            raise NotRadialError(f"the transformers in parallel at {grid.branches[bundle[0]]} differ in ratio")
        turns[here] = turns[above] * ratios[0]
        source_voltage[here] = source_voltage[above]
        link[bundle] = here
        referred = [
            grid.impedance[branch] / abs(turns[here if is_forward else above]) ** 2
            for branch, is_forward in zip(bundle, ends_here, strict=True)
        ]
        if grid.is_switch[bundle[0]]:
            share[bundle] = 1 / len(bundle)
        elif len(bundle) == 1:
            impedance[here] = referred[0]
            share[bundle] = 1
        else:
            impedance[here] = 1 / np.sum(1 / np.array(referred))
            share[bundle] = impedance[here] / np.array(referred)
    charging = np.zeros(len(bus), dtype=complex)
    half = grid.charging / 2 * np.abs(turns[position[grid.end]]) ** 2
    for ends in (grid.start, grid.end):
        np.add.at(charging, position[ends], half)
    feeder = Feeder(
        grid=grid,
        bus=bus,
        position=position,
        parent=parent,
        turns=turns,
        impedance=impedance,
        shunt=grid.shunt[bus] * np.abs(turns) ** 2 + charging,
        iron=charging.real.copy(),
        demand=(grid.load - grid.generation)[bus],
        source_voltage=source_voltage,
        link=link,
        share=share,
    )
    _check_rated_switches(feeder)
    return feeder


def _walk(grid: Grid) -> list[_Step]:
    """Depth first from the sources. Buses joined by switches are one node, so a loop of switches is no loop."""
    node = grid.node_of_bus.tolist()
    switches: list[dict[int, list[int]]] = [defaultdict(list) for _ in grid.buses]  # by the two buses
    lines: dict[tuple[int, int], list[int]] = defaultdict(list)  # by the two nodes
    neighbours: list[dict[int, None]] = [{} for _ in grid.buses]
    for branch, (start, end) in enumerate(zip(grid.start.tolist(), grid.end.tolist(), strict=True)):
        for near, far in ((start, end), (end, start)):
            neighbours[near][far] = None
            if grid.is_switch[branch]:
                switches[near][far].append(branch)
            elif node[near] != node[far]:
                lines[node[near], node[far]].append(branch)
            elif grid.ratio[branch] != 1:
                raise NotRadialError(f"switches join the two sides of the transformer {grid.branches[branch]}")

    sources = {node[bus]: bus for bus in reversed(np.flatnonzero(grid.kind == SLACK).tolist())}
    seen_buses = set(sources.values())
    fed_from = dict.fromkeys(sources, -1)  # by node
    stack = [_Step(bus, -1, []) for bus in sorted(seen_buses, reverse=True)]
    steps: list[_Step] = []
    while stack:
        step = stack.pop()
        here = node[step.bus]
        for other in reversed(neighbours[step.bus]):
            there = node[other]
            if there == here:
                branches = [] if other in seen_buses else switches[step.bus][other]
            elif there not in fed_from:
                fed_from[there] = here
                branches = lines[here, there]
            elif fed_from[there] == here or fed_from[here] == there:
                branches = []  # in parallel with a branch that the walk has taken
            else:
                closing = grid.branches[lines[here, there][0]]
                raise NotRadialError(f"branch {closing} closes a loop or joins two sources")
            if branches:
                seen_buses.add(other)
                stack.append(_Step(other, len(steps), branches))
        steps.append(step)
    return steps


def _check_rated_switches(feeder: Feeder) -> None:
    """Where a loop runs through a node's switches, the tree has the true voltages but not those switches' flows."""
    grid, node = feeder.grid, feeder.grid.node_of_bus
    start, end = feeder.position[grid.start], feeder.position[grid.end]
    follows_link = (np.maximum(start, end) == feeder.link) & (np.minimum(start, end) == feeder.parent[feeder.link])
    is_second_source = (grid.kind == SLACK) & (feeder.parent[feeder.position] >= 0)
    looped = np.concatenate([grid.start[~follows_link], grid.end[~follows_link], np.flatnonzero(is_second_source)])
    unknown = np.flatnonzero(grid.is_switch & grid.is_rated & np.isin(node[grid.start], node[looped]))
    if len(unknown):
        raise NotRadialError(f"the rated switch {grid.branches[unknown[0]]} is in a loop")
