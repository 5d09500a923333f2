"""The bound for one tree with units at one set of sites, whatever flows against the load.

It rests on the inequality in `load_bound`. The ceilings and the potentials are those with every unit at its largest,
and the programme over the sizes then lowers those largest sizes.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Floats, Indices, nested
from planner.studies.reconfigure.problem.trees import NONE, Graph, Tree
from planner.studies.reconfigure.proof.relaxation import Relaxation
from planner.studies.reconfigure.proof.sizes import Programme, least_value

MOST_ROUNDS = 8
# Another round is worth its time if the last one closed this share of the way to the cutoff.
WORTHWHILE = 0.1


class Paths(NamedTuple):
    """Working space, by bus. Flows are those into the bus, and the last three are sums from its source."""

    flow: Complexes
    least_flow: Complexes
    ceiling: Floats
    weight: Floats
    potential: Complexes
    least_potential: Complexes

    @classmethod
    def for_graph(cls, graph: Graph) -> "Paths":
        buses = len(graph.is_source)
        return cls(
            flow=np.zeros(buses, dtype=complex),
            least_flow=np.zeros(buses, dtype=complex),
            ceiling=np.zeros(buses),
            weight=np.zeros(buses),
            potential=np.zeros(buses, dtype=complex),
            least_potential=np.zeros(buses, dtype=complex),
        )


@nested
def tree_bound(
    graph: Graph, relaxation: Relaxation, tree: Tree, paths: Paths, programme: Programme, sites: Indices, cutoff: float
) -> float:
    """`programme.largest` holds the largest sizes to begin with. Infinite if the voltage must fall too low."""
    bound = -np.inf
    for _ in range(MOST_ROUNDS):
        for unit in range(len(sites)):
            programme.pull[unit] = -relaxation.size_cost / 2
            for other in range(len(sites)):
                programme.curvature[unit, other] = 0.0
        constant = 0.0
        for period in range(len(relaxation.shares)):
            _sum_flows(relaxation, tree, paths, programme, sites, period)
            without_units = _weigh_paths(graph, relaxation, tree, paths)
            if without_units == np.inf:
                return np.inf
            constant += relaxation.shares[period] * without_units
            _add_period(relaxation, tree, paths, programme, sites, period)
        if not constant > -np.inf:
            break
        value = constant + least_value(programme, relaxation, 0.0, cutoff - constant)
        gain = value - bound
        if gain > 0:
            bound = value
        if not (bound < cutoff and gain > WORTHWHILE * (cutoff - bound) and len(sites)):
            break
    return bound


@nested
def _sum_flows(
    relaxation: Relaxation, tree: Tree, paths: Paths, programme: Programme, sites: Indices, period: int
) -> None:
    for bus in range(len(paths.flow)):
        paths.flow[bus] = relaxation.demand[period, bus]
        paths.least_flow[bus] = relaxation.demand[period, bus]
    output = complex(1, relaxation.kvar_per_kw) * relaxation.output[period]
    for unit in range(len(sites)):
        paths.least_flow[sites[unit]] -= output * programme.largest[unit]
    for place in range(len(paths.flow) - 1, -1, -1):
        bus = tree.order[place]
        if tree.parent[bus] != NONE:
            paths.flow[tree.parent[bus]] += paths.flow[bus]
            paths.least_flow[tree.parent[bus]] += paths.least_flow[bus]


@nested
def _weigh_paths(graph: Graph, relaxation: Relaxation, tree: Tree, paths: Paths) -> float:
    """The weighted sum without units. It is infinite if a voltage is too low, and minus that if a weight fails."""
    total = 0.0
    for bus in tree.order:
        link, parent = tree.link[bus], tree.parent[bus]
        if link == NONE:
            paths.ceiling[bus] = relaxation.v_high[bus]
            paths.weight[bus] = 0.0
            paths.potential[bus] = 0
            paths.least_potential[bus] = 0
            continue
        z, least = relaxation.impedance[link], paths.least_flow[bus]
        is_forward = graph.end[link] == bus
        parent_tap = relaxation.tap_squared[link] if is_forward else 1.0
        own_tap = 1.0 if is_forward else relaxation.tap_squared[link]
        fallen = paths.ceiling[parent] / parent_tap - 2 * (z.real * least.real + z.imag * least.imag)
        paths.ceiling[bus] = min(fallen * own_tap, relaxation.v_high[bus])
        if paths.ceiling[bus] < relaxation.v_low[bus]:
            return np.inf
        above = paths.least_potential[parent]
        weight = (z.real + 2 * (z.real * above.real + z.imag * above.imag)) * own_tap / paths.ceiling[bus]
        if weight < 0:
            total = -np.inf
        flow = paths.flow[bus]
        paths.weight[bus] = paths.weight[parent] + weight
        paths.potential[bus] = paths.potential[parent] + flow * weight
        here = above + least * weight
        paths.least_potential[bus] = here
        total += weight * (flow.real**2 + flow.imag**2)
        # Where power flows back, a shunt that draws more than its least lowers the flows.
        extra = relaxation.shunt_range[bus]
        total += 2 * (extra.real * min(here.real, 0.0) + extra.imag * min(here.imag, 0.0))
    return total


@nested
def _add_period(
    relaxation: Relaxation, tree: Tree, paths: Paths, programme: Programme, sites: Indices, period: int
) -> None:
    share, output = relaxation.shares[period], relaxation.output[period]
    squared_output = output**2 * (1 + relaxation.kvar_per_kw**2)
    for unit in range(len(sites)):
        potential = paths.potential[sites[unit]]
        programme.pull[unit] += share * output * (potential.real + relaxation.kvar_per_kw * potential.imag)
        for other in range(len(sites)):
            shared = shared_weight(tree, paths.weight, sites[unit], sites[other])
            programme.curvature[unit, other] += share * squared_output * shared


@nested
def shared_weight(tree: Tree, from_source: Floats, near: int, far: int) -> float:
    """The weight of the links that lie on the paths to both buses."""
    while near != far and tree.depth[near] + tree.depth[far] > 0:
        if tree.depth[near] >= tree.depth[far]:
            near = tree.parent[near]
        else:
            far = tree.parent[far]
    return from_source[near]
