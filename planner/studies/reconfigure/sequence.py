"""How to get from the given switches to the chosen ones."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from networks.arrays import Flags, Floats
from planner.framework.clock import Clock
from planner.studies.reconfigure.problem.definition import Configuration, Problem
from planner.studies.reconfigure.problem.trees import empty_tree, exchanged, exchanges, grow
from planner.studies.reconfigure.search.evaluation import TreeEvaluator

# A third of the least step between two vector groups.
MOST_ANGLE_DEG = 10.0


class Step(NamedTuple):
    """Close one link and then open another. `closes` is None where the step only opens a loop that was given closed."""

    closes: int | None
    opens: int
    closed_after: Flags


def switching_steps(problem: Problem, chosen: Configuration, clock: Clock) -> list[Step]:
    """Every bus stays supplied throughout. Of the pairs that are left, each step takes the best, if time allows."""
    graph = problem.links.graph
    target = chosen.closed(problem.links)
    steps = _opening_loops(problem, target)
    closed = steps[-1].closed_after if steps else graph.is_closed
    evaluate = TreeEvaluator(problem)
    while (closed != target).any():
        ties, opened = exchanges(graph, closed)
        is_wanted = target[ties] & ~target[opened]
        ties, opened = ties[is_wanted], opened[is_wanted]
        rows = exchanged(closed, ties, opened)
        best = 0
        if clock.interrupted or not clock.expired:
            best = int(evaluate.with_plan(rows, chosen.plan).fitness.argmin())
        closed = rows[best]
        steps.append(Step(int(ties[best]), int(opened[best]), closed))
    return steps


def _opening_loops(problem: Problem, target: Flags) -> list[Step]:
    graph = problem.links.graph
    node = graph.nodes_with_sources_joined()
    mesh = nx.MultiGraph()
    for link in np.flatnonzero(graph.is_closed).tolist():
        mesh.add_edge(node[graph.start[link]], node[graph.end[link]], key=link)
    closed = graph.is_closed
    steps = []
    for _ in range(problem.links.loop_count):
        # The target has no loop, so some link of every loop is open in it.
        start, end, link = next(edge for edge in nx.find_cycle(mesh) if not target[edge[2]])
        mesh.remove_edge(start, end, link)
        closed = closed.copy()
        closed[link] = False
        steps.append(Step(None, link, closed))
    return steps


def phase_warnings(problem: Problem, steps: list[Step]) -> list[str]:
    """Closing a tie between two phase shifts drives a fault current round the loop."""
    links = problem.links
    grid = links.grid
    shift_rad = np.angle(grid.ratio[links.first_branch])
    warnings = []
    closed = links.graph.is_closed
    for step in steps:
        if step.closes is not None:
            angle_rad = _angles_at_no_load(problem, closed, shift_rad)
            across = angle_rad[links.graph.start[step.closes]] - shift_rad[step.closes]
            across_deg = abs(np.angle(np.exp(1j * (across - angle_rad[links.graph.end[step.closes]])), deg=True))
            if across_deg > MOST_ANGLE_DEG:
                warnings.append(
                    f"the two sides of {links.names[step.closes]} are {across_deg:.0f} degrees apart, so they must not "
                    f"be joined. Open {links.names[step.opens]} first, which interrupts the loads between them"
                )
        closed = step.closed_after
    return warnings


def _angles_at_no_load(problem: Problem, closed: Flags, shift_rad: Floats) -> Floats:
    graph = problem.links.graph
    tree = empty_tree(graph)
    grow(graph, closed, tree)
    angle_rad = problem.links.grid.angle_rad.copy()
    for bus in tree.order[~graph.is_source[tree.order]]:
        link = tree.link[bus]
        lag_rad = shift_rad[link] if graph.end[link] == bus else -shift_rad[link]
        angle_rad[bus] = angle_rad[tree.parent[bus]] - lag_rad
    return angle_rad
