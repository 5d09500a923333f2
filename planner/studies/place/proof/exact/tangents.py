"""The identity on which every bound rests.

Take any function F that is linear in the state, and any ratio s = S/v for each link. Then every AC solution has

    F = constant + sum of slope[j] * size[j] + sum of weight[j] * |S[j] - s[j] v[j]|^2 / v[j]

exactly. Where no weight is negative, the first two terms are a lower bound on F for all sizes at all buses.
"""

import numpy as np

from networks.arrays import Floats, compiled
from planner.studies.place.proof.exact.states import rated_flow
from planner.studies.place.proof.tree import L, P, Q, Tree, V

LOSS = -1


@compiled
def tangent(tree: Tree, state: Floats, limit: int, slope: Floats, weight: Floats) -> float:
    """Fill in the identity at `state`'s ratios and return its constant.

    F is the loss, with the price of the sizes, or else a function that is at most zero wherever that limit is met.
    """
    parent, r, x, size = tree.parent, tree.r, tree.x, len(tree.parent)
    cost = np.zeros((4, size))
    constant = _linear_function(tree, state, limit, cost)
    # The multiplier of a link's voltage equation is by_p * a + by_q * b + fixed, where a and b are those of
    # its parent's two power balances. Each starts as the sum over the position's children.
    by_p, by_q, fixed = np.zeros(size), np.zeros(size), np.zeros(size)
    for j in range(size - 1, -1, -1):
        sum_p, sum_q, sum_fixed = (by_p[j] + tree.conductance[j], by_q[j] - tree.susceptance[j], fixed[j] + cost[V, j])
        if parent[j] < 0:
            constant += sum_fixed * tree.v_low[j]
            continue
        s_p, s_q = state[P, j] / state[V, j], state[Q, j] / state[V, j]
        by_weight = 2 * (sum_p * s_p + sum_q * s_q) - (s_p**2 + s_q**2)
        pivot = 1 + 2 * (sum_p * r[j] + sum_q * x[j]) + by_weight * (r[j] ** 2 + x[j] ** 2)
        by_p[j], by_q[j] = (sum_p + by_weight * r[j]) / pivot, (sum_q + by_weight * x[j]) / pivot
        fixed[j] = (sum_fixed + sum_p * cost[P, j] + sum_q * cost[Q, j] + by_weight * cost[L, j]) / pivot
        by_p[parent[j]] += by_p[j]
        by_q[parent[j]] += by_q[j]
        fixed[parent[j]] += fixed[j]
    a, b = np.zeros(size), np.zeros(size)
    for j in range(size):
        slope[j] = weight[j] = 0.0
        i = parent[j]
        if i >= 0:
            m = by_p[j] * a[i] + by_q[j] * b[i] + fixed[j]
            weight[j] = cost[L, j] + r[j] * a[i] + x[j] * b[i] - (r[j] ** 2 + x[j] ** 2) * m
            a[j] = cost[P, j] + a[i] - 2 * r[j] * m + 2 * weight[j] * state[P, j] / state[V, j]
            b[j] = cost[Q, j] + b[i] - 2 * x[j] * m + 2 * weight[j] * state[Q, j] / state[V, j]
            slope[j] = tree.size_price * (limit == LOSS) - (a[j] + tree.kvar_per_kw * b[j])
            constant += a[j] * tree.p_demand[j] + b[j] * tree.q_demand[j]
    return constant


@compiled
def _linear_function(tree: Tree, state: Floats, limit: int, cost: Floats) -> float:
    """Fill in F's coefficient of each state variable and return its constant."""
    size = len(tree.parent)
    if limit == LOSS:
        for j in range(size):
            cost[L, j], cost[V, j] = tree.r[j], tree.iron[j]
        return tree.offset
    if limit < size:
        cost[V, limit] = -1.0
        return tree.v_low[limit]
    if limit < 2 * size:
        cost[V, limit - size] = 1.0
        return -tree.v_high[limit - size]
    # The part of the flow along its present direction is never more than its magnitude.
    rating = limit - 2 * size
    link, end, flow = tree.rated_link[rating], tree.rated_end[rating], rated_flow(tree, state, rating)
    along = flow.conjugate() / (np.sqrt(flow.real**2 + flow.imag**2) + 1e-300)
    series = along * tree.rated_share[rating]
    cost[P, link], cost[Q, link], cost[V, end] = (series.real, -series.imag, (along * tree.rated_shunt[rating]).real)
    if end != link:
        cost[L, link] = series.real * tree.r[link] - series.imag * tree.x[link]
    if not tree.rated_in_amperes[rating]:
        return -1.0
    # A square root lies below its tangent.
    root = np.sqrt(state[V, end])
    cost[V, end] -= 0.5 / root
    return -0.5 * root
