"""Where to draw each node of a graph."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from reports.document import Diagram, Symbol
from reports.geography import drawing_positions

# A spring layout takes time in proportion to the square of the number of nodes.
MOST_SPRING_NODES = 300
# With more loops than this for each node, a drawing along a tree is a tangle.
FEW_LOOPS = 0.1
# The sides of the longest path, as the sign of a lane's height.
BELOW = -1
TRUNK = 0
ABOVE = 1
# A switch takes the first of these places along its edge that has nearly the most room.
SHARES_OF_AN_EDGE = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8)
ENOUGH_ROOM = 0.9


class Layout(NamedTuple):
    """`parent` is empty unless the graph is drawn as a tree from left to right."""

    positions: NDArray[np.float64]
    parent: dict[int, int]
    # Whether both axes must have the same scale.
    is_map: bool = False

    def route(self, start: int, end: int) -> NDArray[np.float64]:
        """The points of an edge. In a tree it turns a corner on its way from the parent."""
        if self.parent.get(start) == end:
            start, end = end, start
        if self.parent.get(end) != start:
            return self.positions[[start, end]]
        corner = (self.positions[start, 0], self.positions[end, 1])
        return np.array([self.positions[start], corner, self.positions[end]])

    def places_of(self, symbols: Sequence[Symbol]) -> NDArray[np.float64]:
        """Where to draw each. On an edge, a switch keeps clear of the nodes and of the other symbols."""
        places = np.array([self._middle(symbol.at) for symbol in symbols]).reshape(-1, 2)
        for number, symbol in enumerate(symbols):
            if symbol.kind in ("opened", "closed"):
                start, end = self.route(*symbol.at)[-2:]
                tried = start + np.outer(SHARES_OF_AN_EDGE, end - start)
                obstacles = np.vstack([self.positions, np.delete(places, number, axis=0)])
                room = np.linalg.norm(tried[:, None] - obstacles, axis=2).min(axis=1)
                places[number] = tried[np.argmax(room >= ENOUGH_ROOM * room.max())]
        return places

    def _middle(self, at: Sequence[int]) -> NDArray[np.float64]:
        if len(at) == 1:
            return self.positions[at[0]]
        near, far = self.route(*at)[-2:]
        is_across_tree = bool(self.parent) and self.parent.get(at[0]) != at[1] and self.parent.get(at[1]) != at[0]
        if is_across_tree:  # its middle often falls on another node or edge
            return near + (far - near) * min(0.5, 0.55 / max(float(np.hypot(*(far - near))), 1e-9))
        return (near + far) / 2


def layout_of(diagram: Diagram) -> Layout:
    """By the diagram's own coordinates, if it has any."""
    if diagram.coordinates is None:
        return lay_out(len(diagram.nodes), diagram.edges, diagram.roots)
    edges = [*diagram.edges, *diagram.open_edges]
    return Layout(drawing_positions(diagram.coordinates, edges, is_geographic=diagram.is_geographic), {}, is_map=True)


def lay_out(size: int, edges: Sequence[tuple[int, int]], roots: Sequence[int]) -> Layout:
    graph = nx.Graph(edges)
    graph.add_nodes_from(range(size))
    loops = graph.number_of_edges() - size + len(roots)
    if loops > FEW_LOOPS * size and size <= MOST_SPRING_NODES and nx.is_connected(graph):
        spring = nx.kamada_kawai_layout(graph)
        centred = np.array([spring[node] for node in range(size)])
        principal_axes = np.linalg.svd(centred, full_matrices=False).Vh
        return Layout(centred @ principal_axes.T, {})

    # One extra node above the roots makes a single tree of several feeders.
    top = size
    graph.add_edges_from((top, root) for root in roots)
    parent = dict(nx.bfs_predecessors(graph, top))
    if len(parent) < size:  # a part that no root reaches is drawn as one more feeder
        graph.add_edges_from((top, min(part)) for part in list(nx.connected_components(graph)) if top not in part)
        parent = dict(nx.bfs_predecessors(graph, top))
    real_parent = {node: above for node, above in parent.items() if above != top}
    return Layout(_tree_positions(size, parent), real_parent)


def _tree_positions(size: int, parent: dict[int, int]) -> NDArray[np.float64]:
    """The longest path runs straight. Laterals take the nearest free lane, the farthest from the root first."""
    top = size
    depth = {top: -1}
    children = defaultdict(list)
    for node, above in parent.items():
        depth[node] = depth[above] + 1
        children[above].append(node)
    height: defaultdict[int, int] = defaultdict(int)
    for node, above in reversed(parent.items()):
        height[above] = max(height[above], height[node] + 1)

    positions = np.zeros((size, 2))
    # The outermost lane in use at each depth.
    taken = {side: np.zeros(height[top] + 2) for side in (BELOW, ABOVE)}
    first_root, *other_roots = children[top]
    pending = [(root, BELOW) for root in reversed(other_roots)]
    pending.append((first_root, TRUNK))
    while pending:
        node, side = pending.pop()
        span = slice(max(depth[node] - 1, 0), depth[node] + height[node] + 2)
        lane = 0.0
        if node != first_root:
            if side == TRUNK:
                side = ABOVE if taken[ABOVE][span].max() < taken[BELOW][span].max() else BELOW
            lane = taken[side][span].max() + 1
            taken[side][span] = lane
        while True:
            positions[node] = depth[node], side * lane
            if not children[node]:
                break
            node, *laterals = sorted(children[node], key=height.__getitem__, reverse=True)
            pending += [(lateral, side) for lateral in laterals]
    return positions
