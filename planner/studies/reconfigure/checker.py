"""The independent checker: radiality and supply on the graph, then the limits on the AC flow in every period."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np

from networks.arrays import Flags
from networks.errors import listed
from planner.framework.results import Violation
from planner.operation.time_series import TimeSeries
from planner.studies.place import api as place
from planner.studies.reconfigure.problem.definition import Configuration, Problem

# All the sources are one node, so that a path between two of them is a loop.
SOURCES = -1


@dataclass(frozen=True)
class Checked:
    """`flow` is None if the switches already fail. `objective` is None unless everything passes."""

    configuration: Configuration
    violations: list[Violation]
    flow: place.Checked | None = None

    @property
    def objective(self) -> float | None:
        return None if self.flow is None else self.flow.objective

    @property
    def series(self) -> TimeSeries | None:
        return None if self.flow is None else self.flow.series


# A long profile takes seconds to check, and the answer is the best configuration that a method has had checked.
_BEST_CHECKED: WeakKeyDictionary[Problem, Checked] = WeakKeyDictionary()


def check_configuration(problem: Problem, configuration: Configuration) -> Checked:
    best = _BEST_CHECKED.get(problem)
    if best is not None and best.configuration == configuration:
        return best
    checked = _check(problem, configuration)
    if best is None or _rank(checked) <= _rank(best):
        _BEST_CHECKED[problem] = checked
    return checked


def _rank(checked: Checked) -> float:
    return np.inf if checked.objective is None else checked.objective


def _check(problem: Problem, configuration: Configuration) -> Checked:
    closed = configuration.closed(problem.links)
    broken = [*_broken_shape(problem, closed), *_broken_switching_rules(problem, closed)]
    built = len(configuration.plan.devices)
    if built and not problem.has_units:
        broken.append(Violation("units", "the plan", built, 0, f"the plan has {built} units where none is allowed"))
    if broken:
        return Checked(configuration, broken)
    flow = place.check_plan(problem.placement_with(closed), configuration.plan)
    return Checked(configuration, flow.violations, flow)


def _broken_shape(problem: Problem, closed: Flags) -> list[Violation]:
    links = problem.links
    grid = links.grid
    node = np.where(grid.is_source, SOURCES, np.arange(len(grid.buses))).tolist()
    graph = nx.MultiGraph()
    graph.add_nodes_from(node)
    for branch, link in enumerate(links.link_of_branch.tolist()):
        if closed[link]:
            graph.add_edge(node[grid.start[branch]], node[grid.end[branch]], key=link)
    broken = []
    cut_off = [grid.buses[bus] for bus in sorted(set(node) - nx.node_connected_component(graph, SOURCES))]
    if cut_off:
        where = f"bus {listed(cut_off)}"
        broken.append(Violation("supply", where, len(cut_off), 0, f"no source supplies {where}"))
    loops = graph.number_of_edges() - len(graph) + nx.number_connected_components(graph)
    if loops:
        where = f"branch {listed(links.names[link] for _, _, link in nx.find_cycle(graph))}"
        broken.append(Violation("radiality", where, loops, 0, f"a loop is closed through {where}"))
    return broken


def _broken_switching_rules(problem: Problem, closed: Flags) -> list[Violation]:
    graph = problem.links.graph
    changed = np.flatnonzero(closed != graph.is_closed)
    broken = []
    for link in changed[~graph.is_switchable[changed]]:
        where = f"branch {problem.links.names[link]}"
        broken.append(Violation("switchable", where, 1, 0, f"{where} is switched, but is not switchable"))
    allowed = problem.max_switchings
    if allowed is not None and len(changed) > allowed:
        message = f"the plan has {len(changed)} switchings where {allowed} are allowed"
        broken.append(Violation("max_switchings", "the plan", len(changed), allowed, message))
    return broken
