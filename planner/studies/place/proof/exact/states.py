"""The branch-flow state that given units drive, and how near it is to each limit."""

import numpy as np

from networks.arrays import Floats, Indices, compiled, inlined
from planner.studies.place.proof.tree import L, P, Q, Tree, V

MAX_SWEEPS = 100
TOLERANCE = 1e-13
# Keeps a sweep finite where no solution exists. Any state will do as a point of tangency.
LOWEST_V = 0.05
HIGHEST_L = 1e6
NO_LIMIT = -1


@compiled
def sweep(tree: Tree, sites: Indices, sizes: Floats, state: Floats) -> bool:
    """Move `state` to the solution, starting from where it is, and say whether it got there."""
    parent = tree.parent
    r = tree.r
    x = tree.x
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
        change = 0.0
        collapsed = False
        for j in range(len(parent)):
            if parent[j] >= 0:
                v = state[V, parent[j]] - voltage_drop(tree, state, j)
                if v < LOWEST_V * tree.v_high[j]:
                    v = LOWEST_V * tree.v_high[j]
                    collapsed = True
                change = max(change, abs(v - state[V, j]))
                state[V, j] = v
        if change < TOLERANCE:
            return not collapsed
    return False


@inlined
def voltage_drop(tree: Tree, state: Floats, j: int) -> float:
    """In the squared voltage, along the link into j."""
    r = tree.r[j]
    x = tree.x[j]
    return 2 * (r * state[P, j] + x * state[Q, j]) + (r * r + x * x) * state[L, j]


@compiled
def loss_of(tree: Tree, state: Floats) -> float:
    loss = 0.0
    for j in range(len(tree.parent)):
        loss += tree.r[j] * state[L, j] + tree.iron[j] * state[V, j]
    return loss


@compiled
def rated_flow(tree: Tree, state: Floats, rating: int) -> complex:
    """The power at a rated end, as a fraction of its rating."""
    link = tree.rated_link[rating]
    end = tree.rated_end[rating]
    series = complex(state[P, link], state[Q, link])
    if end != link:
        series += complex(tree.r[link], tree.x[link]) * state[L, link]
    return tree.rated_share[rating] * series + tree.rated_shunt[rating] * state[V, end]


@compiled
def worst_limit(tree: Tree, state: Floats) -> tuple[int, float]:
    """The number of the most broken limit, or NO_LIMIT, and its excess.

    Limits are numbered through the lower voltage limits, then the upper ones, and then the ratings.
    """
    bus_count = len(tree.parent)
    worst = NO_LIMIT
    excess = 0.0
    for j in range(bus_count):
        undervoltage = tree.v_low[j] - state[V, j]
        if undervoltage > excess:
            worst = j
            excess = undervoltage
        overvoltage = state[V, j] - tree.v_high[j]
        if overvoltage > excess:
            worst = bus_count + j
            excess = overvoltage
    for rating in range(len(tree.rated_link)):
        flow = rated_flow(tree, state, rating)
        loading_squared = flow.real**2 + flow.imag**2
        if tree.rated_in_amperes[rating]:
            loading_squared /= state[V, tree.rated_end[rating]]
        if loading_squared > (1 + excess) ** 2:
            worst = 2 * bus_count + rating
            excess = np.sqrt(loading_squared) - 1
    return worst, excess
