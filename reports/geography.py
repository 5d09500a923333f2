"""From the coordinates that some nodes have to a place on the page for every node."""

from collections import Counter
from collections.abc import Sequence

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

Points = NDArray[np.float64]
# The angle between the branches that fan out from one node, in radians.
FAN_ANGLE = 0.7
# A weak pull to the middle, which settles nodes that no placed node reaches.
PULL = 1e-9


def drawing_positions(coordinates: Points, edges: Sequence[tuple[int, int]], *, is_geographic: bool) -> Points:
    """A node with no coordinates goes between its neighbours, or beside the one that it hangs from."""
    positions = _flattened(coordinates) if is_geographic else coordinates.copy()
    is_given = np.isfinite(positions.sum(axis=1))
    positions -= positions[is_given].mean(axis=0)
    if is_given.all():
        return positions
    graph = nx.Graph(edges)
    graph.add_nodes_from(range(len(positions)))
    hanging = _cut_hanging_nodes(graph, is_given)
    _place_between(graph, positions, is_given)
    _place_hanging(graph, positions, hanging)
    return positions


def _flattened(degrees: Points) -> Points:
    """A degree of longitude shrinks towards the poles. A network may also lie across the date line."""
    longitude, latitude = degrees.T
    if np.nanmax(longitude) - np.nanmin(longitude) > 180:
        longitude = longitude % 360
    return np.column_stack([longitude * np.cos(np.radians(np.nanmean(latitude))), latitude])


def _cut_hanging_nodes(graph: nx.Graph, is_given: NDArray[np.bool_]) -> dict[int, list[int]]:
    """Removes the trees that have no coordinates. Returns the nodes that hang from each node, the innermost first."""
    cut = []
    leaves = [node for node in graph if not is_given[node]]
    while leaves:
        leaf = leaves.pop()
        if leaf not in graph or graph.degree(leaf) != 1:
            continue
        (holder,) = graph[leaf]
        graph.remove_node(leaf)
        cut.append((holder, leaf))
        if not is_given[holder]:
            leaves.append(holder)
    hanging: dict[int, list[int]] = {}
    for holder, leaf in reversed(cut):
        hanging.setdefault(holder, []).append(leaf)
    return hanging


def _place_between(graph: nx.Graph, positions: Points, is_given: NDArray[np.bool_]) -> None:
    """Each node that is left goes to the mean of its neighbours."""
    free = [node for node in graph if not is_given[node]]
    if not free:
        return
    given = np.flatnonzero(is_given).tolist()
    laplacian = nx.laplacian_matrix(graph, [*free, *given]).astype(float)[: len(free)]
    among_free = laplacian[:, : len(free)] + PULL * sparse.eye_array(len(free))
    positions[free] = spsolve(among_free.tocsc(), -laplacian[:, len(free) :] @ positions[given])

    # Parallel ways between the same two nodes would lie on one another.
    step = _hanging_step(graph, positions)
    nodes_at: Counter[tuple[float, ...]] = Counter()
    for node in free:
        place = tuple((positions[node] / step).round(2))
        if nodes_at[place]:
            heading = _free_heading(graph, positions, node)
            positions[node] += nodes_at[place] * step / 2 * _direction(heading)
        nodes_at[place] += 1


def _direction(heading: float) -> Points:
    return np.array([np.cos(heading), np.sin(heading)])


def _place_hanging(graph: nx.Graph, positions: Points, hanging: dict[int, list[int]]) -> None:
    step = _hanging_step(graph, positions)
    headings: dict[int, float] = {}
    for holder, nodes in hanging.items():
        heading = headings[holder] if holder in headings else _free_heading(graph, positions, holder)
        spread = min(FAN_ANGLE, 2 * np.pi / len(nodes))
        for number, node in enumerate(nodes):
            headings[node] = heading + spread * (number - (len(nodes) - 1) / 2)
            positions[node] = positions[holder] + step * _direction(headings[node])


def _hanging_step(graph: nx.Graph, positions: Points) -> float:
    """Shorter than most edges, so that what is guessed does not crowd out what is known."""
    lengths = [float(np.hypot(*(positions[start] - positions[end]))) for start, end in graph.edges]
    lengths = [length for length in lengths if length > 0]
    if not lengths:
        return float(np.ptp(positions[list(graph)], axis=0).max()) / 20
    return 0.6 * float(np.median(lengths))


def _free_heading(graph: nx.Graph, positions: Points, node: int) -> float:
    """The middle of the widest gap between a node's edges."""
    east, north = (positions[list(graph[node])] - positions[node]).T
    angles = np.sort(np.arctan2(north, east))
    if not len(angles):
        return 0.0
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    return float(angles[gaps.argmax()] + gaps.max() / 2)
