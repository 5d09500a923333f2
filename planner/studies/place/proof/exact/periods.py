"""The tangent identity, summed over the periods of a profile."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices, compiled
from planner.studies.place.proof.exact.enclosure import (
    GENERATION,
    GROSS_P,
    GROSS_Q,
    HIGH,
    LOW,
    VOLTAGE,
    enclose,
    remainder_floor,
)
from planner.studies.place.proof.exact.states import loss_of, sweep, worst_limit
from planner.studies.place.proof.exact.tangents import LOSS, tangent
from planner.studies.place.proof.tree import P, Q, Tree, V


class Loading(NamedTuple):
    """Period t's demand is `weights[t]` times the rows of `p_parts` and `q_parts`, which are by position."""

    weights: Floats
    p_parts: Floats
    q_parts: Floats
    output: Floats
    shares: Floats


class Limits(NamedTuple):
    """The limits whose multiples join the loss, each in one period."""

    periods: Indices
    numbers: Indices
    multipliers: Floats


class Summed(NamedTuple):
    """For every plan that meets the limits, with G the total size below each link, the mean loss is at least

    constant + slope . sizes + the sum of curvature * (dist(G, box[GROSS_P])^2 + dist(kvar_per_kw G, box[GROSS_Q])^2).

    The last term needs ranges for G. `loss`, `excess`, `period` and `limit` describe the plan at the tangent point.
    """

    constant: float
    slope: Floats
    curvature: Floats
    box: Floats
    loss: float
    excess: float
    period: int
    limit: int


@compiled
def set_period(tree: Tree, loading: Loading, period: int) -> None:
    for j in range(len(tree.parent)):
        tree.p_demand[j] = tree.q_demand[j] = 0.0
        for part in range(loading.weights.shape[1]):
            tree.p_demand[j] += loading.weights[period, part] * loading.p_parts[part, j]
            tree.q_demand[j] += loading.weights[period, part] * loading.q_parts[part, j]


@compiled
def summed_tangent(
    tree: Tree,
    loading: Loading,
    state: Floats,
    sites: Indices,
    sizes: Floats,
    limits: Limits,
    ranges: Floats,
    enclose_all: bool,
) -> Summed:
    """`ranges` is the widest enclosure, with the range of G. It is narrowed where a weight is negative, or always.

    With `enclose_all`, each period's multipliers are scaled down until they turn no weight negative.
    """
    size = len(tree.parent)
    slope, curvature, mean_box, box = np.zeros(size), np.zeros(size), np.zeros_like(ranges), ranges.copy()
    own, of_limits, scratch, produced = np.empty((2, size)), np.empty((2, size)), np.empty((2, size)), sizes.copy()
    constant, loss, excess, worst_period, worst = 0.0, 0.0, 0.0, -1, -1
    for period in range(len(loading.shares)):
        output, share = loading.output[period], loading.shares[period]
        set_period(tree, loading, period)
        for unit in range(len(sizes)):
            produced[unit] = output * sizes[unit]
        loss += share * loss_of(tree, state) if sweep(tree, sites, produced, state) else np.inf
        limit, by = worst_limit(tree, state)
        if by > excess:
            excess, worst_period, worst = by, period, limit
        constant += share * tangent(tree, state, LOSS, own[0], own[1])
        by_limits, scale, needs_box = _sum_limits(tree, state, limits, period, scratch, of_limits), 1.0, enclose_all
        for j in range(size):
            if enclose_all and share * own[1, j] + scale * of_limits[1, j] < 0 <= own[1, j]:
                scale = -0.999 * share * own[1, j] / of_limits[1, j]
        constant += scale * by_limits
        for j in range(size):
            slope[j] += output * (share * own[0, j] + scale * of_limits[0, j])
            own[1, j] = share * own[1, j] + scale * of_limits[1, j]
            needs_box |= own[1, j] < 0
        if needs_box and not _enclose_period(tree, ranges, output, box):
            constant = np.inf
        elif needs_box:
            constant += _add_remainders(tree, state, box, own[1], output, curvature, mean_box)
        else:
            for j in range(size):
                curvature[j] += own[1, j] * output**2 / state[V, j]
    for j in range(size):
        for side in (LOW, HIGH):
            mean_box[GROSS_P, side, j] /= max(curvature[j], 1e-300)
            mean_box[GROSS_Q, side, j] /= max(curvature[j], 1e-300)
            mean_box[VOLTAGE, side, j], mean_box[GENERATION, side, j] = 1.0, ranges[GENERATION, side, j]
    return Summed(constant, slope, curvature, mean_box, loss, excess, worst_period, worst)


@compiled
def _sum_limits(tree: Tree, state: Floats, limits: Limits, period: int, scratch: Floats, total: Floats) -> float:
    """Fill in the slopes and the weights of this period's limits, times their multipliers; return their constant."""
    constant = 0.0
    for j in range(total.shape[1]):
        total[0, j] = total[1, j] = 0.0
    for row in range(len(limits.periods)):
        if limits.periods[row] == period:
            constant += limits.multipliers[row] * tangent(tree, state, limits.numbers[row], scratch[0], scratch[1])
            for j in range(total.shape[1]):
                total[0, j] += limits.multipliers[row] * scratch[0, j]
                total[1, j] += limits.multipliers[row] * scratch[1, j]
    return constant


@compiled
def _enclose_period(tree: Tree, ranges: Floats, output: float, box: Floats) -> bool:
    for row in range(len(box)):
        for side in (LOW, HIGH):
            for j in range(box.shape[2]):
                box[row, side, j] = ranges[row, side, j] * (output if row == GENERATION else 1.0)
    return enclose(tree, box, np.inf)


@compiled
def _add_remainders(
    tree: Tree, state: Floats, box: Floats, weight: Floats, output: float, curvature: Floats, mean_box: Floats
) -> float:
    """Convex terms join a weighted mean, which by Jensen's inequality lies below them. Return the others' floor."""
    floor = 0.0
    for j in range(len(tree.parent)):
        ratio = complex(state[P, j], state[Q, j]) / state[V, j]
        if weight[j] < 0:
            floor += remainder_floor(
                box, j, ratio, tree.kvar_per_kw, weight[j], box[GENERATION, LOW, j], box[GENERATION, HIGH, j]
            )
            continue
        factor = weight[j] * output / box[VOLTAGE, HIGH, j]
        curvature[j] += factor * output
        for row, part in ((GROSS_P, ratio.real), (GROSS_Q, ratio.imag)):
            at_low, at_high = part * box[VOLTAGE, LOW, j], part * box[VOLTAGE, HIGH, j]
            mean_box[row, LOW, j] += factor * (box[row, LOW, j] - max(at_low, at_high))
            mean_box[row, HIGH, j] += factor * (box[row, HIGH, j] - min(at_low, at_high))
    return floor
