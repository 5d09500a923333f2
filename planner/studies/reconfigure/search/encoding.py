"""A configuration as a point in a box. Every point is a tree within the limit on switchings."""

import numpy as np

from metaheuristics import search
from networks.arrays import Flags, Floats, Indices, compiled
from planner.studies.place import api as place
from planner.studies.reconfigure.problem.definition import Configuration, Problem
from planner.studies.reconfigure.problem.trees import Graph, Tree, empty_tree, grow, loop_of
from planner.studies.reconfigure.search.evaluation import TreeEvaluator


class Encoding:
    """A point has a coordinate from -1 to 1 for each tie, and then those of the units, as in a placement.

    The ties are taken in turn. At 0 the tie stays open. Towards either end it closes, and the open point moves that
    far along the loop that it then makes. Each step turns a tree into a tree, and every tree can be reached.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._evaluate = TreeEvaluator(problem)
        self._first_tree = problem.links.nearest_tree()
        self._ties = np.flatnonzero(~self._first_tree)
        self._tree = empty_tree(problem.links.graph)
        self._units = place.Encoding(problem.placement) if problem.has_units else None
        self.scale = problem.base_kva
        lower, upper = -np.ones(len(self._ties)), np.ones(len(self._ties))
        if self._units:
            lower = np.append(lower, self._units.search_problem.lower)
            upper = np.append(upper, self._units.search_problem.upper)
        self.search_problem = search.Problem(lambda points: self._evaluate(*self.decode(points)), lower, upper)

    def decode(self, points: Floats) -> tuple[Flags, Indices, Floats]:
        """The closed links, the sites and the sizes of each row."""
        graph = self._problem.links.graph
        moves = self._within_switchings(points[:, : len(self._ties)].copy())
        closed = _decode(graph, self._tree, self._first_tree, self._ties, moves)
        if self._units is None:
            return closed, np.zeros((len(points), 0), dtype=np.int64), np.zeros((len(points), 0))
        return closed, *self._units.decode(points[:, len(self._ties) :])

    def plan(self, point: Floats) -> Configuration:
        closed, sites, sizes = self.decode(point[None, :])
        return Configuration.of(closed[0], self._problem.placement.plan(sites[0], sizes[0]))

    def _within_switchings(self, moves: Floats) -> Floats:
        """Only as many ties move as may close: those that would move farthest."""
        open_ties = np.flatnonzero(~self._problem.links.graph.is_closed[self._ties])
        if self._problem.most_closings < len(open_ties):
            farthest_first = np.argsort(-np.abs(moves[:, open_ties]), axis=1)
            np.put_along_axis(moves, open_ties[farthest_first[:, self._problem.most_closings :]], 0.0, axis=1)
        return moves


@compiled
def _decode(graph: Graph, tree: Tree, first_tree: Flags, ties: Indices, moves: Floats) -> Flags:
    closed = np.empty((len(moves), len(first_tree)), np.bool_)
    for row in range(len(moves)):
        for link in range(len(first_tree)):
            closed[row, link] = first_tree[link]
        for column in range(len(ties)):
            grow(graph, closed[row], tree)
            from_start, from_end = loop_of(graph, tree, ties[column])
            side = from_start if moves[row, column] < 0 else from_end
            steps = min(int(abs(moves[row, column]) * (len(side) + 0.5) + 0.5), len(side))
            if steps > 0:
                closed[row, ties[column]] = True
                closed[row, side[steps - 1]] = False
    return closed
