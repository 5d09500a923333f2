"""A radial placement problem as one flat tuple of arrays, which the compiled kernels of the exact method can take.

A state is an array with the rows P, Q, L and V. For the link into position j, they hold the power P + jQ that arrives
there, its squared current, and the squared voltage at j. All are referred to the source's side of any transformer.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.flow.feeder import Feeder
from planner.optimisation.branch_flow.network import ratings_of, voltage_limits
from planner.studies.place.problem.definition import Problem

P, Q, L, V = range(4)


class Tree(NamedTuple):
    parent: Indices
    r: Floats
    x: Floats
    p_demand: Floats
    q_demand: Floats
    # Where one period stands for a cluster, the demand in each of those is at most this far from it.
    p_spread: Floats
    q_spread: Floats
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
    # The fields of `branch_flow.network.Ratings`.
    rated_link: Indices
    rated_end: Indices
    rated_share: Complexes
    rated_shunt: Complexes
    rated_in_amperes: Flags


def size_price(problem: Problem) -> float:
    """In units of loss, for each unit of size."""
    objective = problem.objective
    if not objective.per_loss_kw:
        return 0.0
    return float(objective.per_size_kw / objective.per_loss_kw)


def size_offset(problem: Problem) -> float:
    return float(max(-size_price(problem), 0.0) * problem.max_total)


def build_tree(problem: Problem, feeder: Feeder) -> Tree:
    limits = voltage_limits(feeder)
    ratings = ratings_of(feeder)
    return Tree(
        parent=feeder.parent,
        r=feeder.impedance.real.copy(),
        x=feeder.impedance.imag.copy(),
        p_demand=feeder.demand.real.copy(),
        q_demand=feeder.demand.imag.copy(),
        p_spread=np.zeros(len(feeder.bus)),
        q_spread=np.zeros(len(feeder.bus)),
        conductance=feeder.shunt.real.copy(),
        susceptance=feeder.shunt.imag.copy(),
        iron=feeder.iron,
        v_low=limits.low,
        v_high=limits.high,
        kvar_per_kw=float(problem.technology.kvar_per_kw),
        max_total=float(problem.max_total),
        size_price=size_price(problem),
        offset=size_offset(problem),
        rated_link=ratings.link,
        rated_end=ratings.end,
        rated_share=ratings.share,
        rated_shunt=ratings.shunt,
        rated_in_amperes=ratings.in_amperes,
    )
