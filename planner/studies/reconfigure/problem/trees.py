"""Compiled walks over the links. A tree here has a root at each source, so a path between two sources is a loop."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Flags, Indices, compiled, inlined

NONE = -1


class Graph(NamedTuple):
    """The links at bus b are `incident[first[b] : first[b + 1]]`. `is_closed` is how the case gives each link."""

    start: Indices
    end: Indices
    is_switchable: Flags
    is_closed: Flags
    is_source: Flags
    first: Indices
    incident: Indices

    def nodes_with_sources_joined(self) -> Indices:
        """By bus, its node in a graph in which a path between two sources is a loop."""
        return np.where(self.is_source, NONE, np.arange(len(self.is_source)))


class Tree(NamedTuple):
    """`order` lists the buses, each after its parent. The rest are by bus, and `link` is the one that feeds it."""

    order: Indices
    parent: Indices
    link: Indices
    depth: Indices


def empty_tree(graph: Graph) -> Tree:
    return Tree(*(np.zeros(len(graph.is_source), dtype=np.int64) for _ in Tree._fields))


@inlined
def grow(graph: Graph, usable: Flags, tree: Tree) -> int:
    """Fill `tree` breadth first over the usable links, and return how many buses it reaches."""
    reached = 0
    for bus in range(len(graph.is_source)):
        tree.parent[bus] = NONE
        tree.link[bus] = NONE
        tree.depth[bus] = NONE
        if graph.is_source[bus]:
            tree.depth[bus] = 0
            tree.order[reached] = bus
            reached += 1
    visited = 0
    while visited < reached:
        bus = tree.order[visited]
        visited += 1
        for place in range(graph.first[bus], graph.first[bus + 1]):
            link = graph.incident[place]
            other = graph.start[link] + graph.end[link] - bus
            if usable[link] and tree.depth[other] == NONE:
                tree.parent[other] = bus
                tree.link[other] = link
                tree.depth[other] = tree.depth[bus] + 1
                tree.order[reached] = other
                reached += 1
    return reached


@compiled
def loop_of(graph: Graph, tree: Tree, tie: int) -> tuple[Indices, Indices]:
    """The switchable links on the loop that a tie would close: up from its start, and up from its end."""
    near, far = graph.start[tie], graph.end[tie]
    from_start = np.empty(tree.depth[near], np.int64)
    from_end = np.empty(tree.depth[far], np.int64)
    start_count = end_count = 0
    while near != far and tree.depth[near] + tree.depth[far] > 0:
        if tree.depth[near] >= tree.depth[far]:
            if graph.is_switchable[tree.link[near]]:
                from_start[start_count] = tree.link[near]
                start_count += 1
            near = tree.parent[near]
        else:
            if graph.is_switchable[tree.link[far]]:
                from_end[end_count] = tree.link[far]
                end_count += 1
            far = tree.parent[far]
    return from_start[:start_count], from_end[:end_count]


def exchanges(graph: Graph, closed: Flags, reach: int | None = None) -> tuple[Indices, Indices]:
    """The ties, and for each a link of its loop that may open instead, at most `reach` switches along."""
    tree = empty_tree(graph)
    grow(graph, closed, tree)
    ties: list[int] = []
    opened: list[int] = []
    for tie in np.flatnonzero(~closed).tolist():
        for side in loop_of(graph, tree, tie):
            links = side[:reach].tolist()
            opened += links
            ties += [tie] * len(links)
    return np.array(ties, dtype=np.int64), np.array(opened, dtype=np.int64)


def exchanged(closed: Flags, ties: Indices, opened: Indices) -> Flags:
    """A row for each exchange."""
    rows = np.tile(closed, (len(ties), 1))
    rows[np.arange(len(ties)), ties] = True
    rows[np.arange(len(ties)), opened] = False
    return rows
