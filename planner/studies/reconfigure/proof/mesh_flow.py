"""The lossless flow with the least sum of weight times squared flow, in the mesh of the links that are not yet open.

Any tree in that mesh carries one of the flows that the mesh allows, so its own sum is no less. Flows differ from the
least one by currents around the loops. Moving link e's flow by d adds at least |d|^2 / freedom[e] to the sum, which
prices opening that link, and limits the flows of the trees that are worth a look.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices, nested
from planner.studies.reconfigure.problem.trees import NONE, Graph, Tree, empty_tree, grow

# A loop of switches has no resistance, so each loop is given this share of all the weights.
RIDGE = 1e-12


class Mesh(NamedTuple):
    """Working space. A flow is positive from a link's start to its end.

    The links of loop k are `members[k, : sizes[k]]`. The rows of `basis` span the loops and are orthonormal under the
    weights.
    """

    tree: Tree
    usable: Flags
    members: Indices
    signs: Floats
    sizes: Indices
    basis: Floats
    freedom: Floats
    flow: Complexes
    below: Complexes

    @classmethod
    def for_graph(cls, graph: Graph, tie_count: int) -> "Mesh":
        links = len(graph.start)
        return cls(
            tree=empty_tree(graph),
            usable=np.zeros(links, dtype=bool),
            members=np.zeros((tie_count, links), dtype=np.int64),
            signs=np.zeros((tie_count, links)),
            sizes=np.zeros(tie_count, dtype=np.int64),
            basis=np.zeros((tie_count, links)),
            freedom=np.zeros(links),
            flow=np.zeros(links, dtype=complex),
            below=np.zeros(len(graph.is_source), dtype=complex),
        )


@nested
def outward(graph: Graph, tree: Tree, bus: int) -> float:
    """The sign of a flow into a bus from its parent."""
    return 1.0 if graph.end[tree.link[bus]] == bus else -1.0


@nested
def find_loops(graph: Graph, mesh: Mesh) -> int:
    """List a loop for each usable link outside a spanning tree, and return how many there are."""
    tree = mesh.tree
    grow(graph, mesh.usable, tree)
    loops = 0
    for link in range(len(graph.start)):
        near, far = graph.start[link], graph.end[link]
        if not mesh.usable[link] or tree.link[near] == link or tree.link[far] == link:
            continue
        mesh.members[loops, 0] = link
        mesh.signs[loops, 0] = 1.0
        size = 1
        while near != far and tree.depth[near] + tree.depth[far] > 0:
            if tree.depth[near] >= tree.depth[far]:
                mesh.members[loops, size] = tree.link[near]
                mesh.signs[loops, size] = outward(graph, tree, near)
                near = tree.parent[near]
            else:
                mesh.members[loops, size] = tree.link[far]
                mesh.signs[loops, size] = -outward(graph, tree, far)
                far = tree.parent[far]
            size += 1
        mesh.sizes[loops] = size
        loops += 1
    return loops


@nested
def weigh_loops(mesh: Mesh, loops: int, weights: Floats) -> None:
    """Fill `basis` and `freedom`, by Gram-Schmidt."""
    links = len(weights)
    ridge = 1e-30
    for link in range(links):
        mesh.freedom[link] = 0.0
        ridge += RIDGE * weights[link]
    for loop in range(loops):
        row = mesh.basis[loop]
        for link in range(links):
            row[link] = 0.0
        for place in range(mesh.sizes[loop]):
            row[mesh.members[loop, place]] = mesh.signs[loop, place]
        for earlier in range(loop):
            other = mesh.basis[earlier]
            overlap = 0.0
            for place in range(mesh.sizes[loop]):
                link = mesh.members[loop, place]
                overlap += mesh.signs[loop, place] * (weights[link] + ridge) * other[link]
            if overlap != 0:
                for link in range(links):
                    row[link] -= overlap * other[link]
        norm = 0.0
        for link in range(links):
            norm += (weights[link] + ridge) * row[link] ** 2
        scale = 1 / np.sqrt(norm)
        for link in range(links):
            row[link] *= scale
            mesh.freedom[link] += row[link] ** 2


@nested
def least_flow(graph: Graph, mesh: Mesh, loops: int, weights: Floats, demand: Complexes) -> float:
    """Fill `flow`, and return its weighted sum of squares."""
    tree, flow = mesh.tree, mesh.flow
    for link in range(len(flow)):
        flow[link] = 0
    for bus in range(len(demand)):
        mesh.below[bus] = demand[bus]
    for place in range(len(demand) - 1, -1, -1):
        bus = tree.order[place]
        if tree.link[bus] != NONE:
            flow[tree.link[bus]] = mesh.below[bus] * outward(graph, tree, bus)
            mesh.below[tree.parent[bus]] += mesh.below[bus]
    for loop in range(loops):
        # The flow is already orthogonal to the earlier loops, so only this loop's own links count.
        overlap = 0j
        for place in range(mesh.sizes[loop]):
            link = mesh.members[loop, place]
            overlap += flow[link] * (mesh.signs[loop, place] * weights[link])
        row = mesh.basis[loop]
        overlap *= row[mesh.members[loop, 0]]
        for link in range(len(flow)):
            flow[link] -= complex(overlap.real * row[link], overlap.imag * row[link])
    total = 0.0
    for link in range(len(flow)):
        total += weights[link] * (flow[link].real ** 2 + flow[link].imag ** 2)
    return total


@nested
def add_opening_costs(mesh: Mesh, share: float, costs: Floats) -> None:
    """What the sum must rise by if each link on a loop is opened."""
    for link in range(len(costs)):
        if mesh.freedom[link] > 0:
            costs[link] += share * (mesh.flow[link].real ** 2 + mesh.flow[link].imag ** 2) / mesh.freedom[link]
