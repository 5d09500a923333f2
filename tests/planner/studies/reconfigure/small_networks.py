"""Small random networks with ties, and the best of all their trees by the public power flow."""

from itertools import combinations

import networkx as nx
import numpy as np

import planner
from planner.framework.checks import InputChecks
from planner.framework.common_options import Outputs
from planner.studies.reconfigure.options import ReconfigureQuestion
from planner.studies.reconfigure.request import prepare


def small_network(seed, *, sources=1, generators=False, extras=False, buses=8, ties=3):
    """`extras` adds capacitors, charging with iron loss, taps, ideal switches and a double circuit."""
    rng = np.random.default_rng(seed)
    graph = nx.MultiDiGraph(base_mva=10.0, v_min_pu=0.5, v_max_pu=1.2)
    for bus in range(buses):
        graph.add_node(str(bus), base_kv=11.0, type="pq", load_kw=0.0, load_kvar=0.0)
        node = graph.nodes[str(bus)]
        if bus < sources:
            node.update(type="slack", v_set_pu=1.0 + 0.01 * bus)
            continue
        if rng.random() < 0.75 or bus == buses - 1:
            node.update(load_kw=rng.uniform(100, 900), load_kvar=rng.uniform(0, 500))
        if generators and rng.random() < 0.3:
            node["generators"] = [{"p_kw": rng.uniform(300, 2500), "q_kvar": rng.uniform(-200, 400)}]
        if extras and rng.random() < 0.2:
            node["shunt_kvar"] = rng.uniform(100, 700)
    pairs = [(int(rng.integers(max(bus - 3, 0), bus)), bus) for bus in range(sources, buses)]
    spare = [pair for pair in combinations(range(buses), 2) if pair not in pairs and pair[1] >= sources]
    tie_pairs = [spare[place] for place in rng.choice(len(spare), ties, replace=False)]
    for number, pair in enumerate(pairs + tie_pairs):
        start, end = map(str, rng.permutation(pair))
        is_closed = number < len(pairs)
        branch = {"r_ohm": rng.uniform(0.2, 2), "x_ohm": rng.uniform(0.1, 2), "in_service": is_closed}
        kind = rng.integers(8) if extras else None
        if kind == 0:
            branch.update(b_pu=rng.uniform(0, 0.03), g_pu=rng.uniform(0, 0.0005))
        elif kind == 1:
            branch["tap"] = rng.uniform(0.96, 1.04)
        elif kind == 2 and pair[0] >= sources:
            branch.update(r_ohm=0.0, x_ohm=0.0)
        elif kind == 3 and is_closed:
            graph.add_edge(start, end, r_ohm=1.5, x_ohm=0.5, in_service=True)
        graph.add_edge(start, end, **branch)
    return graph


def problem_of(graph, **options):
    return prepare(graph, ReconfigureQuestion(**options), InputChecks(), Outputs()).problem


def links_of(graph):
    return list(dict.fromkeys(graph.edges()))


def opened(graph, open_links):
    switched = graph.copy()
    for start, end, branch in switched.edges(data=True):
        branch["in_service"] = (start, end) not in open_links
    return switched


def is_radial(graph, open_links):
    node = {name: "source" if bus["type"] == "slack" else name for name, bus in graph.nodes.items()}
    closed = nx.MultiGraph((node[start], node[end]) for start, end in links_of(graph) if (start, end) not in open_links)
    closed.add_nodes_from(node.values())
    return nx.is_tree(closed)


def all_trees(graph):
    """Each one's open links."""
    links = links_of(graph)
    tie_count = len(links) - sum(bus["type"] != "slack" for bus in graph.nodes.values())
    return [set(chosen) for chosen in combinations(links, tie_count) if is_radial(graph, chosen)]


def switchings(graph, open_links):
    given = {(start, end) for start, end, is_closed in graph.edges(data="in_service") if not is_closed}
    return len(given ^ open_links)


def open_links_of(result):
    return set(zip(result.open["from_bus"], result.open["to_bus"], strict=True))


def loss_of(graph, open_links):
    """Infinite if a limit is broken."""
    try:
        flow = planner.flow(opened(graph, open_links))
    except planner.ConvergenceError:
        return np.inf
    return np.inf if flow.violations else flow.loss_kw
