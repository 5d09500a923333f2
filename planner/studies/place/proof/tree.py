"""A radial placement problem as one flat tuple of arrays, which the compiled kernels of the exact method can take.

A state is an array with the rows P, Q, L and V. For the link into position j, they hold the power P + jQ that arrives
there, its squared current, and the squared voltage at j. All are referred to the source's side of any transformer.

This module imports little, so that a second process which compiles those kernels starts quickly.
"""

from typing import NamedTuple

from networks.arrays import Complexes, Flags, Floats, Indices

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
