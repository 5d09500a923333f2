"""A depth-first walk over all the trees that may cost less than a cutoff.

Each step takes a loop and branches on which of its links is the first to open, so every tree is met once.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Flags, Floats, Indices, compiled, nested
from planner.studies.reconfigure.problem.definition import Problem
from planner.studies.reconfigure.problem.trees import Graph
from planner.studies.reconfigure.proof.generation_bound import Sites, generation_bound
from planner.studies.reconfigure.proof.load_bound import Feeds, load_bound
from planner.studies.reconfigure.proof.mesh_flow import Mesh, find_loops
from planner.studies.reconfigure.proof.relaxation import CLOSED, OPEN, UNDECIDED, Relaxation

# The places in `Stack.counts`.
DEPTH, NODES, LEAVES, IS_FRESH = range(4)


class Stack(NamedTuple):
    """A row for each depth, which is the number of links opened. The walk can stop and go on from here."""

    decided: Indices
    weights: Floats
    is_alive: Flags
    children: Indices
    child_count: Indices
    next_child: Indices
    counts: Indices
    opening_costs: Floats
    # The trees that no bound could strike out.
    leaves: Flags
    leaf_bounds: Floats


class Walk:
    def __init__(self, problem: Problem, relaxation: Relaxation, most_leaves: int) -> None:
        graph, ties = problem.links.graph, problem.links.tie_count
        depths, links = ties + 1, len(graph.start)
        self._problem = problem
        self._relaxation = relaxation
        self._mesh = Mesh.for_graph(graph, ties)
        periods = len(relaxation.shares) if relaxation.only_loads else 1
        self._feeds = Feeds.for_graph(graph, periods)
        self._sites = Sites.for_graph(graph, relaxation, ties)
        self._stack = Stack(
            decided=np.zeros((depths, links), dtype=np.int64),
            weights=np.zeros((depths, periods, links)),
            is_alive=np.zeros((depths, len(relaxation.site_sets)), dtype=bool),
            children=np.zeros((depths, links), dtype=np.int64),
            child_count=np.zeros(depths, dtype=np.int64),
            next_child=np.zeros(depths, dtype=np.int64),
            counts=np.zeros(4, dtype=np.int64),
            opening_costs=np.zeros(links),
            leaves=np.zeros((most_leaves, links), dtype=bool),
            leaf_bounds=np.zeros(most_leaves),
        )

    @property
    def is_finished(self) -> bool:
        return bool(self._stack.counts[DEPTH] < 0)

    @property
    def nodes(self) -> int:
        """Since the walk was made."""
        return int(self._stack.counts[NODES])

    def restart(self) -> None:
        stack = self._stack
        stack.decided[0] = np.where(self._problem.links.graph.is_switchable, UNDECIDED, CLOSED)
        stack.weights[0] = self._relaxation.impedance.real / self._relaxation.v_ceiling
        stack.is_alive[0] = True
        stack.counts[DEPTH] = 0
        stack.counts[IS_FRESH] = 1

    def advance(self, cutoff: float, nodes: int) -> tuple[Flags, Floats]:
        """The trees met in at most so many nodes, and their bounds. The cutoff must not rise before a restart."""
        problem, stack = self._problem, self._stack
        graph = problem.links.graph
        limits = (cutoff, problem.most_closings, problem.most_closings + problem.links.loop_count)
        stack.counts[LEAVES] = 0
        last_node = self.nodes + nodes
        if self._relaxation.only_loads:
            _walk_loads(graph, self._relaxation, self._mesh, self._feeds, stack, *limits, last_node)
        else:
            _walk_generation(graph, self._relaxation, self._mesh, self._sites, stack, *limits, last_node)
        found = stack.counts[LEAVES]
        return stack.leaves[:found].copy(), stack.leaf_bounds[:found].copy()


# There is a walk for each bound, so that a study compiles only the one that it needs.
@compiled
def _walk_loads(
    graph: Graph,
    relaxation: Relaxation,
    mesh: Mesh,
    feeds: Feeds,
    stack: Stack,
    cutoff: float,
    most_closings: int,
    most_openings: int,
    last_node: int,
) -> None:
    while _next_node(graph, mesh, stack, most_closings, most_openings, last_node):
        depth = stack.counts[DEPTH]
        loops = find_loops(graph, mesh)
        decided, weights = stack.decided[depth], stack.weights[depth]
        bound = load_bound(graph, relaxation, mesh, feeds, loops, decided, weights, stack.opening_costs, cutoff)
        _branch(mesh, stack, loops, bound, cutoff)


@compiled
def _walk_generation(
    graph: Graph,
    relaxation: Relaxation,
    mesh: Mesh,
    sites: Sites,
    stack: Stack,
    cutoff: float,
    most_closings: int,
    most_openings: int,
    last_node: int,
) -> None:
    while _next_node(graph, mesh, stack, most_closings, most_openings, last_node):
        depth = stack.counts[DEPTH]
        loops = find_loops(graph, mesh)
        weights, is_alive = stack.weights[depth, 0], stack.is_alive[depth]
        bound = generation_bound(graph, relaxation, mesh, sites, loops, weights, is_alive, stack.opening_costs, cutoff)
        _branch(mesh, stack, loops, bound, cutoff)


@nested
def _next_node(graph: Graph, mesh: Mesh, stack: Stack, most_closings: int, most_openings: int, last_node: int) -> bool:
    """Move to the next node that is within the limit on switchings. False if the walk must pause or is over."""
    counts = stack.counts
    while counts[DEPTH] >= 0 and counts[NODES] < last_node and counts[LEAVES] < len(stack.leaves):
        depth = counts[DEPTH]
        if not counts[IS_FRESH]:
            if stack.next_child[depth] == stack.child_count[depth]:
                counts[DEPTH] -= 1
                continue
            _enter_child(stack, depth)
            depth += 1
        counts[DEPTH] = depth
        counts[IS_FRESH] = 0
        stack.child_count[depth] = 0
        stack.next_child[depth] = 0
        if _is_within_switchings(graph, stack.decided[depth], most_closings, most_openings):
            counts[NODES] += 1
            for link in range(len(mesh.usable)):
                mesh.usable[link] = stack.decided[depth, link] != OPEN
            return True
    return False


@nested
def _enter_child(stack: Stack, depth: int) -> None:
    """The link opens in this child, and stays closed in those that follow."""
    opened = stack.children[depth, stack.next_child[depth]]
    stack.next_child[depth] += 1
    for link in range(stack.decided.shape[1]):
        stack.decided[depth + 1, link] = stack.decided[depth, link]
    for period in range(stack.weights.shape[1]):
        for link in range(stack.decided.shape[1]):
            stack.weights[depth + 1, period, link] = stack.weights[depth, period, link]
    for number in range(stack.is_alive.shape[1]):
        stack.is_alive[depth + 1, number] = stack.is_alive[depth, number]
    stack.decided[depth + 1, opened] = OPEN
    stack.decided[depth, opened] = CLOSED


@nested
def _is_within_switchings(graph: Graph, decided: Indices, most_closings: int, most_openings: int) -> bool:
    closings = openings = 0
    for link in range(len(decided)):
        if graph.is_closed[link] and decided[link] == OPEN:
            openings += 1
        elif not graph.is_closed[link] and decided[link] == CLOSED:
            closings += 1
    return closings <= most_closings and openings <= most_openings


@nested
def _branch(mesh: Mesh, stack: Stack, loops: int, bound: float, cutoff: float) -> None:
    """Keep a tree as a leaf, or list the children of a mesh. A bound that is NaN strikes out nothing."""
    if bound >= cutoff:
        return
    if loops == 0:
        leaf = stack.counts[LEAVES]
        for link in range(len(mesh.usable)):
            stack.leaves[leaf, link] = mesh.usable[link]
        stack.leaf_bounds[leaf] = bound
        stack.counts[LEAVES] += 1
        return
    depth = stack.counts[DEPTH]
    decided, children, costs = stack.decided[depth], stack.children[depth], stack.opening_costs
    loop = _narrowest_loop(mesh, decided, costs, loops, cutoff - bound)
    count = 0
    for link in mesh.members[loop, : mesh.sizes[loop]]:
        if decided[link] == UNDECIDED:
            place = count
            while place > 0 and costs[children[place - 1]] > costs[link]:
                children[place] = children[place - 1]
                place -= 1
            children[place] = link
            count += 1
    stack.child_count[depth] = count


@nested
def _narrowest_loop(mesh: Mesh, decided: Indices, costs: Floats, loops: int, slack: float) -> int:
    """The loop whose children look to hold the fewest trees. Those fill a ball, whose radius the slack sets."""
    narrowest = 0
    fewest = np.inf
    for loop in range(loops):
        trees = 0.0
        for link in mesh.members[loop, : mesh.sizes[loop]]:
            if decided[link] == UNDECIDED:
                trees += max(1 - costs[link] / slack, 0.0) ** (loops // 2 + 1) + 1e-6
        if trees < fewest:
            narrowest = loop
            fewest = trees
    return narrowest
