"""A radial problem in branch-flow form, shared by the Pyomo model and the exact method.

The state of the link into position j is the power P + jQ that arrives there, its squared current l, and the
squared voltage v at j. All are referred to the source's side of any transformer.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.flow.feeder import Feeder
from planner.studies.place.problem.definition import Problem

P, Q, L, V = range(4)
# The bounds leave out states with a voltage below this, even where the case sets no lower limit.
LOWEST_VOLTAGE_PU = 1e-3


class Tree(NamedTuple):
    parent: Indices
    r: Floats
    x: Floats
    p_demand: Floats
    q_demand: Floats
    conductance: Floats
    susceptance: Floats
    iron: Floats
    v_low: Floats  # squared; at a source both are its set-point
    v_high: Floats
    kvar_per_kw: float
    max_total: float
    # The exact method minimises the loss plus size_price times the total size, plus an offset that keeps that sum
    # at or above the loss. So a ceiling on the sum is one on the loss too.
    size_price: float
    offset: float
    # A rating is |share * (S + z l) + shunt * v| <= 1 at the sending end, and the same without z l at the other.
    # A rating in amperes has the root of v on the right instead.
    rated_link: Indices
    rated_end: Indices
    rated_share: Complexes
    rated_shunt: Complexes
    rated_in_amperes: Flags


def sum_below(parent: Indices, values: Complexes) -> Complexes:
    """Each position's value plus those of its whole subtree."""
    sums, parents = values.tolist(), parent.tolist()
    for j in reversed(range(len(sums))):
        if parents[j] >= 0:
            sums[parents[j]] += sums[j]
    return np.array(sums)


def size_price(problem: Problem) -> float:
    """In units of loss, for each unit of size."""
    return (
        float(problem.objective.per_size_kw / problem.objective.per_loss_kw) if problem.objective.per_loss_kw else 0.0
    )


def size_offset(problem: Problem) -> float:
    return float(max(-size_price(problem), 0.0) * problem.max_total)


def build_tree(problem: Problem, feeder: Feeder) -> Tree:
    grid, turns = feeder.grid, np.abs(feeder.turns)
    v_source, is_source = np.abs(feeder.source_voltage) ** 2, feeder.parent < 0
    v_low = (np.maximum(grid.v_min[feeder.bus], LOWEST_VOLTAGE_PU) / turns) ** 2
    v_high = (grid.v_max[feeder.bus] / turns) ** 2
    ratings = []
    for branch in np.flatnonzero(grid.is_rated):
        link, to_end = feeder.link[branch], feeder.position[grid.end[branch]]
        shunt = np.conj(grid.charging[branch] / 2) * turns[to_end] ** 2
        for end in (feeder.parent[link], link):
            is_to_end = grid.node_of_bus[feeder.bus[end]] == grid.node_of_bus[grid.end[branch]]
            current = grid.max_current[branch] * turns[end] * (abs(grid.ratio[branch]) if is_to_end else 1)
            for size, in_amperes in ((grid.max_power[branch], False), (current, True)):
                if np.isfinite(size):
                    end_shunt = -shunt if end == link else shunt
                    ratings.append((link, end, np.conj(feeder.share[branch]) / size, end_shunt / size, in_amperes))
    link_of, end_of, share, end_shunts, amperes = zip(*ratings, strict=True) if ratings else [()] * 5
    return Tree(
        parent=feeder.parent,
        r=feeder.impedance.real.copy(),
        x=feeder.impedance.imag.copy(),
        p_demand=feeder.demand.real.copy(),
        q_demand=feeder.demand.imag.copy(),
        conductance=feeder.shunt.real.copy(),
        susceptance=feeder.shunt.imag.copy(),
        iron=feeder.iron,
        v_low=np.where(is_source, v_source, v_low),
        v_high=np.where(is_source, v_source, v_high),
        kvar_per_kw=float(problem.technology.kvar_per_kw),
        max_total=float(problem.max_total),
        size_price=size_price(problem),
        offset=size_offset(problem),
        rated_link=np.array(link_of, dtype=np.int64),
        rated_end=np.array(end_of, dtype=np.int64),
        rated_share=np.array(share, dtype=complex),
        rated_shunt=np.array(end_shunts, dtype=complex),
        rated_in_amperes=np.array(amperes, dtype=bool),
    )
