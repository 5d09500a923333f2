"""A network with its ties, as links that are open or closed.

A link is one branch, or several circuits that run closed between the same two buses and so switch together.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
from networkx.utils import UnionFind

from networks.arrays import Complexes, Flags, Indices
from networks.errors import Findings, listed
from networks.grid import Grid, compile_grid
from networks.reading import Network
from networks.topology import Edge, ordered_edges
from planner.studies.reconfigure.problem.trees import Graph

BRANCH_ARRAYS = ("start", "end", "impedance", "charging", "ratio", "max_power", "max_current")


@dataclass(frozen=True, eq=False)
class Links:
    """`grid` has every branch that is closed or that may be. `edges` and `link_of_branch` are by those branches."""

    grid: Grid
    edges: list[Edge]
    link_of_branch: Indices
    graph: Graph

    def __len__(self) -> int:
        return len(self.graph.start)

    @property
    def tie_count(self) -> int:
        """How many links every radial configuration leaves open."""
        return len(self) - int((~self.grid.is_source).sum())

    @property
    def loop_count(self) -> int:
        """How many loops are closed in the network as it is given."""
        return self.tie_count - int((~self.graph.is_closed).sum())

    @cached_property
    def first_branch(self) -> Indices:
        return np.unique(self.link_of_branch, return_index=True)[1]

    @cached_property
    def names(self) -> list[str]:
        return [self.grid.branches[branch] for branch in self.first_branch]

    @cached_property
    def share(self) -> Complexes:
        """By branch, its part of its link's current. A switch takes all of it from a line beside it."""
        grid = self.grid
        has_switch = self.summed(grid.is_switch).real[self.link_of_branch] > 0
        admittance = np.where(has_switch, grid.is_switch, 1 / np.where(grid.is_switch, 1, grid.impedance))
        return admittance / self.summed(admittance)[self.link_of_branch]

    @cached_property
    def impedance(self) -> Complexes:
        return self.summed(self.grid.impedance * np.abs(self.share) ** 2)

    def summed(self, by_branch: Any) -> Complexes:
        by_link = np.zeros(len(self), dtype=complex)
        np.add.at(by_link, self.link_of_branch, by_branch)
        return by_link

    def grid_with(self, closed: Flags) -> Grid:
        """The network with only these links."""
        kept = np.flatnonzero(closed[self.link_of_branch])
        arrays = {name: getattr(self.grid, name)[kept] for name in BRANCH_ARRAYS}
        arrays["accepted_loading"] = np.asarray(self.grid.accepted_loading)[kept]
        return replace(self.grid, branches=tuple(self.grid.branches[branch] for branch in kept), **arrays)

    def network_with(self, network: Network, closed: Flags) -> Network:
        """The open branches stay in its graph, out of service."""
        graph = _with_status(network.graph, self.edges, closed[self.link_of_branch].tolist())
        return replace(network, graph=graph, grid=self.grid_with(closed))

    def nearest_tree(self) -> Flags:
        """A radial configuration that closes nothing. It is the given one, if that is radial."""
        graph = self.graph
        joined = _sources_joined(graph)
        closed = np.zeros(len(self), dtype=bool)
        for link in sorted(np.flatnonzero(graph.is_closed), key=lambda link: bool(graph.is_switchable[link])):
            if joined[graph.start[link]] != joined[graph.end[link]]:
                joined.union(graph.start[link], graph.end[link])
                closed[link] = True
        return closed


def find_links(network: Network, findings: Findings, *, ties_are_rated: bool = True) -> Links:
    """A loop that no switch can open is a fault. Ties that cannot be used are warned of."""
    given = network.grid
    assert isinstance(given, Grid)
    all_edges = ordered_edges(network.graph)
    # A column that says yes anywhere lists the switches. One that only says no lists the exceptions.
    blank_is_switchable = not any(branch.get("switchable") for _, _, branch in all_edges)

    def is_switchable(branch: dict[str, Any]) -> bool:
        return bool(branch.get("switchable", blank_is_switchable))

    edges = []
    stranded = []
    for start, end, branch in all_edges:
        if start in given.index and end in given.index:
            if _is_closed(branch) or is_switchable(branch):
                edges.append((start, end, branch))
        elif is_switchable(branch) and all(network.graph.nodes[bus].get("in_service", True) for bus in (start, end)):
            stranded.append(f"{start}-{end}")
    if stranded:
        findings.warn(
            f"these branches lead to buses that are cut off, so they are not switched: {listed(stranded)}. "
            "To offer such a route as a tie, close all of its branches but one"
        )
    is_closed = np.array([_is_closed(branch) for _, _, branch in edges])
    grid = _with_ties(network, edges, is_closed, ties_are_rated)
    link_of_branch = _bundled(grid, is_closed)
    may_switch = np.array([is_switchable(branch) for _, _, branch in edges])
    links = Links(grid, edges, link_of_branch, _graph(grid, link_of_branch, is_closed, may_switch))
    _check_fixed_loops(links, findings)
    return links


def _is_closed(branch: dict[str, Any]) -> bool:
    return bool(branch.get("in_service", True))


def _with_status(graph: nx.MultiDiGraph, edges: list[Edge], statuses: Iterable[bool]) -> nx.MultiDiGraph:
    by_position = {branch["position"]: status for (_, _, branch), status in zip(edges, statuses, strict=True)}
    switched = graph.copy()
    for _, _, branch in switched.edges(data=True):
        if branch["position"] in by_position:
            branch["in_service"] = by_position[branch["position"]]
    return switched


def _with_ties(network: Network, edges: list[Edge], is_closed: Flags, ties_are_rated: bool) -> Grid:
    """The study's own grid, whose limits its options may have changed, with the ties added."""
    given = network.grid
    assert isinstance(given, Grid)
    graph = _with_status(network.graph, edges, [True] * len(edges))
    # Only the branches are wanted, and set-points that differ are no fault while a tie keeps them apart.
    for _, bus in graph.nodes(data=True):
        bus.update(v_set_pu=1.0, angle_deg=0.0)
    meshed = compile_grid(graph)
    arrays = {name: getattr(meshed, name).copy() for name in BRANCH_ARRAYS}
    for name in ("max_power", "max_current"):
        if not ties_are_rated:
            arrays[name][:] = np.inf
        arrays[name][is_closed] = getattr(given, name)
    arrays["accepted_loading"] = np.ones(len(edges))
    arrays["accepted_loading"][is_closed] = given.accepted_loading
    return replace(given, branches=meshed.branches, **arrays)


def _bundled(grid: Grid, is_closed: Flags) -> Indices:
    numbers: dict[object, int] = {}
    link_of_branch = []
    for branch, (start, end) in enumerate(zip(grid.start.tolist(), grid.end.tolist(), strict=True)):
        key: object = branch
        if is_closed[branch] and grid.ratio[branch] == 1:
            key = frozenset((start, end))
        elif is_closed[branch]:
            key = (start, end, grid.ratio[branch])
        link_of_branch.append(numbers.setdefault(key, len(numbers)))
    return np.array(link_of_branch, dtype=np.int64)


def _graph(grid: Grid, link_of_branch: Indices, is_closed: Flags, may_switch: Flags) -> Graph:
    _, first_branch = np.unique(link_of_branch, return_index=True)
    start, end = grid.start[first_branch], grid.end[first_branch]
    ends = np.concatenate([start, end])
    by_bus = np.argsort(ends, kind="stable")
    return Graph(
        start=start,
        end=end,
        is_switchable=np.bincount(link_of_branch, ~may_switch) == 0,
        is_closed=is_closed[first_branch],
        is_source=grid.is_source,
        first=np.searchsorted(ends[by_bus], np.arange(len(grid.buses) + 1)).astype(np.int64),
        incident=(by_bus % len(start)).astype(np.int64),
    )


def _sources_joined(graph: Graph) -> UnionFind:
    joined = UnionFind()
    joined.union(*np.flatnonzero(graph.is_source))
    return joined


def _check_fixed_loops(links: Links, findings: Findings) -> None:
    graph = links.graph
    node = graph.nodes_with_sources_joined()
    fixed = nx.Graph()
    for link in np.flatnonzero(~graph.is_switchable):
        start, end = int(node[graph.start[link]]), int(node[graph.end[link]])
        fixed.add_nodes_from((start, end))
        if not nx.has_path(fixed, start, end):
            fixed.add_edge(start, end, name=links.names[link])
            continue
        path = nx.utils.pairwise(nx.shortest_path(fixed, start, end))
        names = [*(fixed.edges[step]["name"] for step in path), links.names[link]]
        findings.fault(
            f"the branches {listed(names, 50)} form a loop or join two sources, and none of them is switchable, "
            "so the network cannot be made radial. Give one of them 1 in the column switchable"
        )
