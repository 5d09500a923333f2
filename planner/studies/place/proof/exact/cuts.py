"""Cuts with any multipliers of the limits, and what the dynamic programme's answer to them says."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices, compiled
from planner.optimisation.branch_flow.network import sum_below
from planner.studies.place.proof.exact.enclosure import (
    GROSS_P,
    GROSS_Q,
    HIGH,
    LOSS_BELOW,
    LOW,
    VOLTAGE,
    remainder_floor,
)
from planner.studies.place.proof.exact.sizing import Cut
from planner.studies.place.proof.exact.states import rated_flow, voltage_drop
from planner.studies.place.proof.exact.tangents import DROP_PRICE, LOSS, P_PRICE, Q_PRICE, add_function, eliminate
from planner.studies.place.proof.tree import L, P, Q, Tree, V

RELAXED_SWEEPS = 12
# A share of the ceiling that allows for rounding in the difference of two sums.
ROUNDING_SHARE = 1e-9


class PricedCut(NamedTuple):
    """`cost` has the coefficients of the function that the cut stands for, and `prices` those of the equations."""

    cut: Cut
    cost: Floats
    prices: Floats


def limit_count(tree: Tree) -> int:
    return 2 * len(tree.parent) + len(tree.rated_link)


def cut_with(tree: Tree, state: Floats, multipliers: Floats) -> PricedCut:
    """The identity at `state`'s ratios of the loss plus these multiples of the limits, which must not be negative."""
    bus_count = len(tree.parent)
    cost = np.zeros((4, bus_count))
    prices = np.empty((3, bus_count))
    slope, weight = np.empty((2, bus_count))
    constant = _add_loss_and_limits(tree, state, multipliers, cost)
    constant += eliminate(tree, state, cost, tree.size_price, slope, weight, prices)
    return PricedCut(Cut(constant, slope, weight, state), cost, prices)


@compiled
def _add_loss_and_limits(tree: Tree, state: Floats, multipliers: Floats, cost: Floats) -> float:
    constant = 0.0
    for limit in range(LOSS, len(multipliers)):
        factor = 1.0 if limit == LOSS else multipliers[limit]
        if factor > 0:
            constant += add_function(tree, state, limit, factor, cost)
    return constant


def narrow_loss_below(tree: Tree, box: Floats, of_loss: PricedCut, least_outside: Floats, ceiling: float) -> None:
    """What the rest of the feeder must lose leaves only so much for each subtree. The cut has no multipliers.

    A subtree has its own identity, in which the prices at its top stand for the rest of the feeder:

        loss below + p_price * gross P + q_price * gross Q = priced demand + v_price * v + its part of the cut,

    where that part is measured from having all the subtree's generation at its top.
    """
    p_price, q_price, drop_price = of_loss.prices[[P_PRICE, Q_PRICE, DROP_PRICE]]
    priced_demand = sum_below(tree.parent, p_price * tree.p_demand + q_price * tree.q_demand)
    has_link = tree.parent >= 0
    v_price = np.bincount(tree.parent[has_link], drop_price[has_link], minlength=len(tree.parent))
    v_price += tree.iron + p_price * tree.conductance - q_price * tree.susceptance
    most_loss = priced_demand + (ceiling - least_outside) + ROUNDING_SHARE * ceiling
    most_loss += (v_price * box[VOLTAGE]).max(axis=0)
    most_loss -= (p_price * box[GROSS_P]).min(axis=0) + (q_price * box[GROSS_Q]).min(axis=0)
    # The identity counts the iron loss too, and the box does not.
    most_loss -= sum_below(tree.parent, tree.iron * box[VOLTAGE, LOW])
    box[LOSS_BELOW, HIGH, has_link] = np.fmin(box[LOSS_BELOW, HIGH], most_loss)[has_link]


@compiled
def limit_excesses(tree: Tree, box: Floats, cut: Cut, sites: Indices, sizes: Floats) -> Floats:
    """How far each limit is broken by a plan as the dynamic programme sees it. That is the slope of its bound."""
    bus_count = len(tree.parent)
    state = _relaxed_state(tree, box, cut, sites, sizes)
    excesses = np.empty(2 * bus_count + len(tree.rated_link))
    for j in range(bus_count):
        excesses[j] = tree.v_low[j] - state[V, j]
        excesses[bus_count + j] = state[V, j] - tree.v_high[j]
    for rating in range(len(tree.rated_link)):
        direction = rated_flow(tree, cut.state, rating)
        along = (rated_flow(tree, state, rating) * direction.conjugate()).real / (abs(direction) + 1e-300)
        allowed = 1.0
        if tree.rated_in_amperes[rating]:
            root = np.sqrt(cut.state[V, tree.rated_end[rating]])
            allowed = 0.5 * (root + state[V, tree.rated_end[rating]] / root)
        excesses[2 * bus_count + rating] = along - allowed
    return excesses


@compiled
def _relaxed_state(tree: Tree, box: Floats, cut: Cut, sites: Indices, sizes: Floats) -> Floats:
    """The state in which each link's current is its tangent plus the remainder that the bound takes."""
    parent = tree.parent
    bus_count = len(parent)
    size_at = np.zeros(bus_count)
    generation = np.zeros(bus_count)
    for unit in range(len(sites)):
        j = sites[unit]
        size_at[j] = sizes[unit]
        while j >= 0:
            generation[j] += sizes[unit]
            j = parent[j]
    state = cut.state.copy()
    for _ in range(RELAXED_SWEEPS):
        for j in range(bus_count):
            state[P, j] = tree.p_demand[j] + tree.conductance[j] * state[V, j] - size_at[j]
            state[Q, j] = tree.q_demand[j] - tree.susceptance[j] * state[V, j] - tree.kvar_per_kw * size_at[j]
        for j in range(bus_count - 1, -1, -1):
            if parent[j] >= 0:
                ratio = complex(cut.state[P, j], cut.state[Q, j]) / cut.state[V, j]
                sign = 1.0 if cut.weight[j] > 0 else -1.0
                remainder = sign * remainder_floor(box, j, ratio, tree.kvar_per_kw, sign, generation[j], generation[j])
                along = ratio.real * state[P, j] + ratio.imag * state[Q, j]
                state[L, j] = 2 * along - (ratio.real**2 + ratio.imag**2) * state[V, j] + remainder
                state[P, parent[j]] += state[P, j] + tree.r[j] * state[L, j]
                state[Q, parent[j]] += state[Q, j] + tree.x[j] * state[L, j]
        for j in range(bus_count):
            if parent[j] >= 0:
                state[V, j] = state[V, parent[j]] - voltage_drop(tree, state, j)
    return state
