"""The bound for a network with generation, new units, capacitors or taps.

Each link's loss is at least r |S|^2 over the highest voltage allowed. The true flows S also feed the losses. Take away
the paths that do so, and no flow grows, but a generator may give less, by at most the losses in all. So the root of the
loss is at least that of the mesh's least sum, less what so much power can change it by.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices, nested
from planner.studies.reconfigure.problem.trees import NONE, Graph
from planner.studies.reconfigure.proof.mesh_flow import Mesh, add_opening_costs, least_flow, outward, weigh_loops
from planner.studies.reconfigure.proof.relaxation import Relaxation
from planner.studies.reconfigure.proof.sizes import Programme, least_value
from planner.studies.reconfigure.proof.tree_bound import Paths, shared_weight, tree_bound


class Sites(NamedTuple):
    """Working space, by bus. `transfer` is the mesh's resistance matrix, with NaN for what is not yet worked out."""

    from_source: Floats
    through_loops: Floats
    potential: Complexes
    pull: Floats
    transfer: Floats
    column: Indices  # of each bus in `transfer`, if it has one
    paths: Paths
    programme: Programme

    @classmethod
    def for_graph(cls, graph: Graph, relaxation: Relaxation, tie_count: int) -> "Sites":
        buses = len(graph.is_source)
        unit_count = relaxation.site_sets.shape[1]
        paired = np.unique(relaxation.site_sets) if unit_count > 1 else np.zeros(0, dtype=np.int64)
        column = np.full(buses, NONE, dtype=np.int64)
        column[paired] = np.arange(len(paired))
        return cls(
            from_source=np.zeros(buses),
            through_loops=np.zeros((buses, tie_count)),
            potential=np.zeros(buses, dtype=complex),
            pull=np.zeros(buses),
            transfer=np.zeros((len(paired), len(paired))),
            column=column,
            paths=Paths.for_graph(graph),
            programme=Programme.for_units(unit_count),
        )


@nested
def generation_bound(
    graph: Graph,
    relaxation: Relaxation,
    mesh: Mesh,
    sites: Sites,
    loops: int,
    weights: Floats,
    is_alive: Flags,
    opening_costs: Floats,
    cutoff: float,
) -> float:
    """The least over the sets of sites that are alive, of which it strikes out those that reach the cutoff.

    `opening_costs` leave out the units, so they only guide the branching.
    """
    weigh_loops(mesh, loops, weights)
    _trace_paths(graph, mesh, sites, loops, weights)
    without_units = _solve_periods(graph, relaxation, mesh, sites, loops, weights, opening_costs)
    most_loss = max(cutoff - min(relaxation.size_cost, 0.0) * relaxation.max_total, 1e-30)
    kept, constant = 1.0, without_units
    if not relaxation.only_units_raise_voltage:
        # (root F - shift)^2 lies above its tangent in F, which is drawn where it meets the most loss.
        shift = _most_shift(relaxation, mesh, sites, loops, most_loss)
        kept = np.sqrt(most_loss) / (np.sqrt(most_loss) + shift)
        constant = kept * without_units - shift * np.sqrt(most_loss)
    squared_output = 0.0
    for period in range(len(relaxation.shares)):
        squared_output += relaxation.shares[period] * relaxation.output[period] ** 2 * (1 + relaxation.kvar_per_kw**2)

    programme = sites.programme
    bound = np.inf
    for number in range(len(is_alive)):
        if not is_alive[number]:
            continue
        buses = relaxation.site_sets[number]
        for unit in range(len(buses)):
            programme.largest[unit] = relaxation.max_size
            programme.pull[unit] = kept * sites.pull[buses[unit]] - relaxation.size_cost / 2
            for other in range(len(buses)):
                transfer = _transfer(mesh, sites, loops, buses[unit], buses[other])
                programme.curvature[unit, other] = kept * squared_output * transfer
        if relaxation.only_units_raise_voltage:
            value = _with_own_rise(relaxation, programme, constant, cutoff)
        else:
            value = constant + least_value(programme, relaxation, 0.0, cutoff - constant)
        if np.isnan(value):
            value = -np.inf
        if loops == 0 and value < cutoff:
            value = max(value, tree_bound(graph, relaxation, mesh.tree, sites.paths, programme, buses, cutoff))
        is_alive[number] = value < cutoff
        bound = min(bound, value)
    return bound


@nested
def _with_own_rise(relaxation: Relaxation, programme: Programme, constant: float, cutoff: float) -> float:
    """A voltage above the source's must be paid for, so the ceiling need not be the highest that is allowed.

    It peaks at a unit. If it is 2t higher there, a smaller unit would cut the sum of r |S|^2 by t^2 / R, where R is the
    resistance of its path. So the loss is at least (F + t^2 / R) / (v + 2t), and this takes the least over t.
    """
    value = constant + least_value(programme, relaxation, -relaxation.max_total, cutoff - constant)
    for unit in range(len(programme.largest)):
        # The programme's sizes are net of the losses that the unit feeds.
        fed = (cutoff + relaxation.total_shunt_range.real) / max(relaxation.output[0], 1e-30)
        programme.largest[unit] = min(programme.largest[unit] + fed, relaxation.max_size)
    if not value > 0:
        return value
    least_sum, v = value * relaxation.v_ceiling, relaxation.v_source
    return max(value, 2 * least_sum / (v + np.sqrt(v**2 + 4 * relaxation.total_resistance * least_sum)))


@nested
def _trace_paths(graph: Graph, mesh: Mesh, sites: Sites, loops: int, weights: Floats) -> None:
    tree = mesh.tree
    for bus in tree.order:
        link, parent = tree.link[bus], tree.parent[bus]
        if link == NONE:
            continue
        sites.from_source[bus] = sites.from_source[parent] + weights[link]
        signed = outward(graph, tree, bus) * weights[link]
        for loop in range(loops):
            sites.through_loops[bus, loop] = sites.through_loops[parent, loop] + signed * mesh.basis[loop, link]
    for row in range(len(sites.transfer)):
        for column in range(len(sites.transfer)):
            sites.transfer[row, column] = np.nan


@nested
def _transfer(mesh: Mesh, sites: Sites, loops: int, one: int, other: int) -> float:
    is_kept = sites.column[one] != NONE and sites.column[other] != NONE
    if is_kept and not np.isnan(sites.transfer[sites.column[one], sites.column[other]]):
        return sites.transfer[sites.column[one], sites.column[other]]
    resistance = shared_weight(mesh.tree, sites.from_source, one, other)
    for loop in range(loops):
        resistance -= sites.through_loops[one, loop] * sites.through_loops[other, loop]
    if is_kept:
        sites.transfer[sites.column[one], sites.column[other]] = resistance
    return resistance


@nested
def _solve_periods(
    graph: Graph, relaxation: Relaxation, mesh: Mesh, sites: Sites, loops: int, weights: Floats, opening_costs: Floats
) -> float:
    """The mean least sum without units. Fills `pull`, which is half of what a small unit at each bus takes off it."""
    tree = mesh.tree
    for link in range(len(opening_costs)):
        opening_costs[link] = 0.0
    for bus in range(len(sites.pull)):
        sites.pull[bus] = 0.0
    total = 0.0
    for period in range(len(relaxation.shares)):
        share = relaxation.shares[period]
        total += share * least_flow(graph, mesh, loops, weights, relaxation.demand[period])
        add_opening_costs(mesh, share, opening_costs)
        for bus in tree.order:
            link = tree.link[bus]
            if link != NONE:
                step = mesh.flow[link] * (outward(graph, tree, bus) * weights[link])
                potential = sites.potential[tree.parent[bus]] + step
                sites.potential[bus] = potential
                along_output = potential.real + relaxation.kvar_per_kw * potential.imag
                sites.pull[bus] += share * relaxation.output[period] * along_output
    return total


@nested
def _most_shift(relaxation: Relaxation, mesh: Mesh, sites: Sites, loops: int, most_loss: float) -> float:
    """How far the root of the least sum can fall when generators give less by the losses."""
    least_share = 1.0
    for share in relaxation.shares:
        least_share = min(least_share, share)
    # One period may hold all of the loss.
    loss = most_loss / np.sqrt(least_share)
    active = min(loss + relaxation.total_shunt_range.real, relaxation.most_generation.real)
    reactive = min(relaxation.most_x_over_r * loss + relaxation.total_shunt_range.imag, relaxation.most_generation.imag)
    resistance = 0.0
    for bus in range(len(relaxation.may_generate)):
        if relaxation.may_generate[bus]:
            resistance = max(resistance, _transfer(mesh, sites, loops, bus, bus))
    return np.sqrt(resistance * (active**2 + reactive**2))
