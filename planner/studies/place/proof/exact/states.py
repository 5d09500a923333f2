"""The branch-flow state that given units drive, and how near it is to each limit."""

import numpy as np

from networks.arrays import Floats, Indices, compiled
from planner.studies.place.proof.tree import L, P, Q, Tree, V

MAX_SWEEPS = 100
TOLERANCE = 1e-13
# Keeps a sweep finite where no solution exists. Any state will do as a point of tangency.
LOWEST_V, HIGHEST_L = 0.05, 1e6


@compiled
def sweep(tree: Tree, sites: Indices, sizes: Floats, state: Floats) -> bool:
    """Move `state` to the solution, starting from where it is, and say whether it got there."""
    parent, r, x = tree.parent, tree.r, tree.x
    for _ in range(MAX_SWEEPS):
        for j in range(len(parent)):
            state[P, j] = tree.p_demand[j] + tree.conductance[j] * state[V, j]
            state[Q, j] = tree.q_demand[j] - tree.susceptance[j] * state[V, j]
        for unit in range(len(sites)):
            state[P, sites[unit]] -= sizes[unit]
            state[Q, sites[unit]] -= tree.kvar_per_kw * sizes[unit]
        for j in range(len(parent) - 1, -1, -1):
            if parent[j] >= 0:
                state[L, j] = min((state[P, j] ** 2 + state[Q, j] ** 2) / state[V, j], HIGHEST_L)
                state[P, parent[j]] += state[P, j] + r[j] * state[L, j]
                state[Q, parent[j]] += state[Q, j] + x[j] * state[L, j]
        change, collapsed = 0.0, False
        for j in range(len(parent)):
            if parent[j] >= 0:
                drop = 2 * (r[j] * state[P, j] + x[j] * state[Q, j]) + (r[j] ** 2 + x[j] ** 2) * state[L, j]
                v = state[V, parent[j]] - drop
                if v < LOWEST_V * tree.v_high[j]:
                    v, collapsed = LOWEST_V * tree.v_high[j], True
                change, state[V, j] = max(change, abs(v - state[V, j])), v
        if change < TOLERANCE:
            return not collapsed
    return False


@compiled
def loss_of(tree: Tree, state: Floats) -> float:
    loss = 0.0
    for j in range(len(tree.parent)):
        loss += tree.r[j] * state[L, j] + tree.iron[j] * state[V, j]
    return loss


@compiled
def rated_flow(tree: Tree, state: Floats, rating: int) -> complex:
    """The power at a rated end, as a fraction of its rating."""
    link, end = tree.rated_link[rating], tree.rated_end[rating]
    series = complex(state[P, link], state[Q, link])
    if end != link:
        series += complex(tree.r[link], tree.x[link]) * state[L, link]
    return tree.rated_share[rating] * series + tree.rated_shunt[rating] * state[V, end]


@compiled
def worst_limit(tree: Tree, state: Floats) -> tuple[int, float]:
    """The most broken limit and its excess. Limits count through lower voltages, upper voltages and ratings."""
    size, worst, excess = len(tree.parent), -1, 0.0
    for j in range(size):
        if tree.v_low[j] - state[V, j] > excess:
            worst, excess = j, tree.v_low[j] - state[V, j]
        if state[V, j] - tree.v_high[j] > excess:
            worst, excess = size + j, state[V, j] - tree.v_high[j]
    for rating in range(len(tree.rated_link)):
        allowed = state[V, tree.rated_end[rating]] if tree.rated_in_amperes[rating] else 1.0
        flow = rated_flow(tree, state, rating)
        squared = (flow.real**2 + flow.imag**2) / allowed
        if squared > (1 + excess) ** 2:
            worst, excess = 2 * size + rating, np.sqrt(squared) - 1
    return worst, excess
