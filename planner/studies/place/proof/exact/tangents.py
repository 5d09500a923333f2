"""The identity on which every bound rests.

Take any function F that is linear in the state, and any ratio s = S/v for each link. Then every AC solution has

    F = constant + sum of slope[j] * size[j] + sum of weight[j] * |S[j] - s[j] v[j]|^2 / v[j]

exactly. Where no weight is negative, the first two terms are a lower bound on F for all sizes at all buses.
"""

import numpy as np

from networks.arrays import Floats, compiled, nested
from planner.studies.place.proof.exact.states import NO_LIMIT, rated_flow
from planner.studies.place.proof.tree import L, P, Q, Tree, V

# In place of a limit's number, this asks for the identity of the loss.
LOSS = NO_LIMIT
# A price is the multiplier of an equation. For each position, those of its power balances and its link's voltage drop.
P_PRICE, Q_PRICE, DROP_PRICE = range(3)


@compiled
def tangent(tree: Tree, state: Floats, limit: int, slope: Floats, weight: Floats) -> float:
    """Fill in the identity at `state`'s ratios and return its constant.

    F is the loss, with the price of the sizes, or else a function that is at most zero wherever that limit is met.
    """
    cost = np.zeros((4, len(tree.parent)))
    prices = np.empty((3, len(tree.parent)))
    constant = add_function(tree, state, limit, 1.0, cost)
    size_price = tree.size_price if limit == LOSS else 0.0
    return constant + eliminate(tree, state, cost, size_price, slope, weight, prices)


@compiled
def eliminate(
    tree: Tree, state: Floats, cost: Floats, size_price: float, slope: Floats, weight: Floats, prices: Floats
) -> float:
    """Fill in the identity of the function whose coefficients are `cost` and `size_price`, and return its constant."""
    parent = tree.parent
    r = tree.r
    x = tree.x
    bus_count = len(parent)
    constant = 0.0

    # The price of a link's voltage drop is by_p * p_price + by_q * q_price + fixed, with the prices of its parent's
    # two power balances. Each part starts as the sum over the children.
    by_p = np.zeros(bus_count)
    by_q = np.zeros(bus_count)
    fixed = np.zeros(bus_count)
    for j in range(bus_count - 1, -1, -1):
        sum_p = by_p[j] + tree.conductance[j]
        sum_q = by_q[j] - tree.susceptance[j]
        sum_fixed = fixed[j] + cost[V, j]
        if parent[j] < 0:
            constant += sum_fixed * tree.v_low[j]
            continue
        p_ratio = state[P, j] / state[V, j]
        q_ratio = state[Q, j] / state[V, j]
        by_weight = 2 * (sum_p * p_ratio + sum_q * q_ratio) - (p_ratio**2 + q_ratio**2)
        pivot = 1 + 2 * (sum_p * r[j] + sum_q * x[j]) + by_weight * (r[j] ** 2 + x[j] ** 2)
        by_p[j] = (sum_p + by_weight * r[j]) / pivot
        by_q[j] = (sum_q + by_weight * x[j]) / pivot
        fixed[j] = (sum_fixed + sum_p * cost[P, j] + sum_q * cost[Q, j] + by_weight * cost[L, j]) / pivot
        by_p[parent[j]] += by_p[j]
        by_q[parent[j]] += by_q[j]
        fixed[parent[j]] += fixed[j]

    # The prices of power are zero at a source, and follow from there down the tree.
    p_price = prices[P_PRICE]
    q_price = prices[Q_PRICE]
    for j in range(bus_count):
        above = parent[j]
        if above < 0:
            slope[j] = 0.0
            weight[j] = 0.0
            p_price[j] = 0.0
            q_price[j] = 0.0
            prices[DROP_PRICE, j] = 0.0
            continue
        drop_price = by_p[j] * p_price[above] + by_q[j] * q_price[above] + fixed[j]
        prices[DROP_PRICE, j] = drop_price
        weight[j] = cost[L, j] + r[j] * p_price[above] + x[j] * q_price[above] - (r[j] ** 2 + x[j] ** 2) * drop_price
        p_price[j] = cost[P, j] + p_price[above] - 2 * r[j] * drop_price + 2 * weight[j] * state[P, j] / state[V, j]
        q_price[j] = cost[Q, j] + q_price[above] - 2 * x[j] * drop_price + 2 * weight[j] * state[Q, j] / state[V, j]
        slope[j] = size_price - (p_price[j] + tree.kvar_per_kw * q_price[j])
        constant += p_price[j] * tree.p_demand[j] + q_price[j] * tree.q_demand[j]
    return constant


@nested
def add_function(tree: Tree, state: Floats, limit: int, factor: float, cost: Floats) -> float:
    """Add `factor` times F's coefficient of each state variable to `cost`, and return as much of F's constant."""
    bus_count = len(tree.parent)
    if limit == LOSS:
        for j in range(bus_count):
            cost[L, j] += factor * tree.r[j]
            cost[V, j] += factor * tree.iron[j]
        return factor * tree.offset
    if limit < bus_count:  # a lower voltage limit
        cost[V, limit] -= factor
        return factor * tree.v_low[limit]
    if limit < 2 * bus_count:  # an upper one
        cost[V, limit - bus_count] += factor
        return -factor * tree.v_high[limit - bus_count]

    # The part of the flow along its present direction is never more than its magnitude.
    rating = limit - 2 * bus_count
    link = tree.rated_link[rating]
    end = tree.rated_end[rating]
    flow = rated_flow(tree, state, rating)
    along = factor * flow.conjugate() / (np.sqrt(flow.real**2 + flow.imag**2) + 1e-300)
    series = along * tree.rated_share[rating]
    cost[P, link] += series.real
    cost[Q, link] -= series.imag
    cost[V, end] += (along * tree.rated_shunt[rating]).real
    if end != link:
        cost[L, link] += series.real * tree.r[link] - series.imag * tree.x[link]
    if not tree.rated_in_amperes[rating]:
        return -factor
    # A square root lies below its tangent.
    root = np.sqrt(state[V, end])
    cost[V, end] -= 0.5 * factor / root
    return -0.5 * factor * root
