"""Where to draw each node of a graph."""

from collections import defaultdict
from collections.abc import Sequence

import networkx as nx
import numpy as np
from numpy.typing import NDArray

# A spring layout takes time in proportion to the square of the number of nodes.
MOST_SPRING_NODES = 300
# With more loops than this for each node, a drawing along a tree is a tangle.
FEW_LOOPS = 0.1


def lay_out(
    size: int, edges: Sequence[tuple[int, int]], roots: Sequence[int]
) -> tuple[NDArray[np.float64], dict[int, int]]:
    """Positions, and each node's parent where the graph is drawn as a tree from left to right."""
    graph = nx.Graph(edges)
    graph.add_nodes_from(range(size))
    loops = graph.number_of_edges() - size + len(roots)
    if loops > FEW_LOOPS * size and size <= MOST_SPRING_NODES and nx.is_connected(graph):
        spring = nx.kamada_kawai_layout(graph)
        centred = np.array([spring[node] for node in range(size)])
        return centred @ np.linalg.svd(centred, full_matrices=False)[2].T, {}
    graph.add_edges_from((size, root) for root in roots)
    parent = dict(nx.bfs_predecessors(graph, size))
    return _tree_positions(size, parent), {node: above for node, above in parent.items() if above != size}


def _tree_positions(size: int, parent: dict[int, int]) -> NDArray[np.float64]:
    """The longest path runs straight. Laterals take the nearest free lane, the farthest from the root first."""
    depth, height = {size: -1}, defaultdict[int, int](int)
    children = defaultdict(list)
    for node, above in parent.items():
        depth[node] = depth[above] + 1
        children[above].append(node)
    for node, above in reversed(parent.items()):
        height[above] = max(height[above], height[node] + 1)
    positions = np.zeros((size, 2))
    taken = {side: np.zeros(height[size] + 2) for side in (-1, 1)}
    first, *others = children[size]
    pending = [*((root, -1) for root in reversed(others)), (first, 0)]
    while pending:
        node, side = pending.pop()
        span = slice(max(depth[node] - 1, 0), depth[node] + height[node] + 2)
        lane = 0.0
        if node != first:
            side = side or min((-1, 1), key=lambda side: taken[side][span].max())
            lane = taken[side][span] = taken[side][span].max() + 1
        while True:
            positions[node] = depth[node], side * lane
            if not children[node]:
                break
            node, *laterals = sorted(children[node], key=height.__getitem__, reverse=True)
            pending += [(lateral, side) for lateral in laterals]
    return positions
