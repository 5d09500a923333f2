"""The tangent identity, summed over the periods of a profile."""

from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices, compiled
from planner.framework.threads import side_by_side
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
from planner.studies.place.proof.exact.states import NO_LIMIT, loss_of, sweep, worst_limit
from planner.studies.place.proof.exact.tangents import LOSS, tangent
from planner.studies.place.proof.tree import P, Q, Tree, V

# The rows of an array that holds the coefficients of one tangent identity.
SLOPE, WEIGHT = range(2)
# Periods are summed in blocks of at least this many voltages, which threads share out. That is about two milliseconds.
VOLTAGES_IN_A_BLOCK = 16_000
# Each block costs a little to hand over. These numbers of them divide evenly among the usual numbers of threads.
BLOCK_COUNTS = (1, 2, 4, 8, 24)


class Loading(NamedTuple):
    """Period t's demand is `weights[t]` times the rows of `p_parts` and `q_parts`, which are by position."""

    weights: Floats
    p_parts: Floats
    q_parts: Floats
    output: Floats  # of a unit, for each unit of its size
    shares: Floats  # of the profile's hours
    # A period may be the mean of a cluster. These have no rows if none is.
    weight_spreads: Floats  # the farthest that any of the cluster's weights lies from the mean
    output_ranges: Floats  # [period, LOW or HIGH]


class Limits(NamedTuple):
    """The limits whose multiples join the loss, each in one period."""

    periods: Indices
    numbers: Indices
    multipliers: Floats


class Summed(NamedTuple):
    """For every plan that meets the limits, with G the total size below each link, the mean loss is at least

    constant + slope . sizes + the sum of curvature * (dist(G, box[GROSS_P])^2 + dist(kvar_per_kw G, box[GROSS_Q])^2).

    The last term needs ranges for G. `loss` is that of the plan at the tangent point, and `excess`, `period` and
    `limit` describe the limit that this plan breaks most.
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
    """Overwrite the tree's demand with that of the period."""
    for j in range(len(tree.parent)):
        tree.p_demand[j] = 0.0
        tree.q_demand[j] = 0.0
        for part in range(loading.weights.shape[1]):
            tree.p_demand[j] += loading.weights[period, part] * loading.p_parts[part, j]
            tree.q_demand[j] += loading.weights[period, part] * loading.q_parts[part, j]


def with_own_demand(tree: Tree) -> Tree:
    """A tree whose demand may be overwritten for each period."""
    p_demand, q_demand, p_spread, q_spread = np.zeros((4, len(tree.parent)))
    return tree._replace(p_demand=p_demand, q_demand=q_demand, p_spread=p_spread, q_spread=q_spread)


def summed_tangent(
    tree: Tree,
    loading: Loading,
    start: Floats,
    sites: Indices,
    sizes: Floats,
    limits: Limits,
    ranges: Floats,
    enclose_all: bool,
) -> Summed:
    """`ranges` is the widest enclosure, with the range of G. It is narrowed where a weight is negative, or always.

    With `enclose_all`, each period's multipliers are scaled down until they turn no weight negative.
    """
    period_count = len(loading.shares)
    most_blocks = max(period_count * len(tree.parent) // VOLTAGES_IN_A_BLOCK, 1)
    block_count = max(count for count in BLOCK_COUNTS if count <= most_blocks)
    edges = [block * period_count // block_count for block in range(block_count + 1)]

    def sum_block(span: tuple[int, int]) -> Summed:
        return _sum_block(with_own_demand(tree), loading, span, start.copy(), sites, sizes, limits, ranges, enclose_all)

    total = reduce(_added, side_by_side(sum_block, list(pairwise(edges))))
    mean_box = total.box
    mean_box[[GROSS_P, GROSS_Q]] /= np.maximum(total.curvature, 1e-300)
    mean_box[VOLTAGE] = 1.0
    mean_box[GENERATION] = ranges[GENERATION]
    return total


def _added(earlier: Summed, later: Summed) -> Summed:
    worse = later if later.excess > earlier.excess else earlier
    return worse._replace(
        constant=earlier.constant + later.constant,
        slope=earlier.slope + later.slope,
        curvature=earlier.curvature + later.curvature,
        box=earlier.box + later.box,
        loss=earlier.loss + later.loss,
    )


@compiled
def _sum_block(
    tree: Tree,
    loading: Loading,
    span: tuple[int, int],
    state: Floats,
    sites: Indices,
    sizes: Floats,
    limits: Limits,
    ranges: Floats,
    enclose_all: bool,
) -> Summed:
    """Over the periods in the range `span`. The box is a weighted sum, which is not yet divided by the curvature."""
    bus_count = len(tree.parent)
    constant = 0.0
    slope = np.zeros(bus_count)
    curvature = np.zeros(bus_count)
    mean_box = np.zeros_like(ranges)
    loss = 0.0
    worst_excess = 0.0
    worst_period = -1
    worst = NO_LIMIT

    # Work space for one period.
    produced = sizes.copy()
    box = ranges.copy()
    of_loss = np.empty((2, bus_count))
    of_limits = np.empty((2, bus_count))
    scratch = np.empty((2, bus_count))
    weight = np.empty(bus_count)
    for period in range(span[0], span[1]):
        output = loading.output[period]
        share = loading.shares[period]
        set_period(tree, loading, period)
        for unit in range(len(sizes)):
            produced[unit] = output * sizes[unit]
        if sweep(tree, sites, produced, state):
            loss += share * loss_of(tree, state)
        else:
            loss += np.inf
        limit, excess = worst_limit(tree, state)
        if excess > worst_excess:
            worst_excess = excess
            worst_period = period
            worst = limit

        constant += share * tangent(tree, state, LOSS, of_loss[SLOPE], of_loss[WEIGHT])
        constant_of_limits = _sum_limits(tree, state, limits, period, scratch, of_limits)
        scale = 1.0
        if enclose_all:
            for j in range(bus_count):
                if of_loss[WEIGHT, j] >= 0 and share * of_loss[WEIGHT, j] + scale * of_limits[WEIGHT, j] < 0:
                    scale = -0.999 * share * of_loss[WEIGHT, j] / of_limits[WEIGHT, j]
        constant += scale * constant_of_limits
        needs_box = enclose_all
        for j in range(bus_count):
            slope[j] += output * (share * of_loss[SLOPE, j] + scale * of_limits[SLOPE, j])
            weight[j] = share * of_loss[WEIGHT, j] + scale * of_limits[WEIGHT, j]
            needs_box |= weight[j] < 0

        if not needs_box:
            for j in range(bus_count):
                curvature[j] += weight[j] * output**2 / state[V, j]
        elif _enclose_period(tree, loading, period, ranges, box):
            constant += _add_remainders(tree, state, box, weight, output, curvature, mean_box)
        else:
            constant = np.inf
    return Summed(constant, slope, curvature, mean_box, loss, worst_excess, worst_period, worst)


@compiled
def _sum_limits(tree: Tree, state: Floats, limits: Limits, period: int, scratch: Floats, total: Floats) -> float:
    """Fill in the slopes and the weights of this period's limits, times their multipliers; return their constant."""
    constant = 0.0
    for j in range(total.shape[1]):
        total[SLOPE, j] = 0.0
        total[WEIGHT, j] = 0.0
    for row in range(len(limits.periods)):
        if limits.periods[row] == period:
            multiplier = limits.multipliers[row]
            constant += multiplier * tangent(tree, state, limits.numbers[row], scratch[SLOPE], scratch[WEIGHT])
            for j in range(total.shape[1]):
                total[SLOPE, j] += multiplier * scratch[SLOPE, j]
                total[WEIGHT, j] += multiplier * scratch[WEIGHT, j]
    return constant


@compiled
def _enclose_period(tree: Tree, loading: Loading, period: int, ranges: Floats, box: Floats) -> bool:
    """Fill `box` with an enclosure for the period, or for each one of its cluster. Say whether anything is left."""
    is_cluster = len(loading.output_ranges) > 0
    for side in (LOW, HIGH):
        output = loading.output_ranges[period, side] if is_cluster else loading.output[period]
        for row in range(len(box)):
            factor = output if row == GENERATION else 1.0
            for j in range(box.shape[2]):
                box[row, side, j] = ranges[row, side, j] * factor
    for j in range(box.shape[2]):
        tree.p_spread[j] = 0.0
        tree.q_spread[j] = 0.0
        for part in range(loading.weight_spreads.shape[1]):
            tree.p_spread[j] += loading.weight_spreads[period, part] * abs(loading.p_parts[part, j])
            tree.q_spread[j] += loading.weight_spreads[period, part] * abs(loading.q_parts[part, j])
    return enclose(tree, box, np.inf)


@compiled
def _add_remainders(
    tree: Tree, state: Floats, box: Floats, weight: Floats, output: float, curvature: Floats, mean_box: Floats
) -> float:
    """Convex terms join a weighted mean, which by Jensen's inequality lies below them. Return the others' floor."""
    floor = 0.0
    # A cluster's convex term is at least that of its mean, whose demand has no spread. So that is taken out again.
    p_spread = tree.p_spread.copy()
    q_spread = tree.q_spread.copy()
    for j in range(len(tree.parent) - 1, -1, -1):
        if tree.parent[j] >= 0:
            p_spread[tree.parent[j]] += p_spread[j]
            q_spread[tree.parent[j]] += q_spread[j]
        ratio = complex(state[P, j], state[Q, j]) / state[V, j]
        if weight[j] < 0:
            low = box[GENERATION, LOW, j]
            high = box[GENERATION, HIGH, j]
            floor += remainder_floor(box, j, ratio, tree.kvar_per_kw, weight[j], low, high)
            continue
        factor = weight[j] * output / box[VOLTAGE, HIGH, j]
        curvature[j] += factor * output
        for row, part, spread in ((GROSS_P, ratio.real, p_spread[j]), (GROSS_Q, ratio.imag, q_spread[j])):
            at_low = part * box[VOLTAGE, LOW, j]
            at_high = part * box[VOLTAGE, HIGH, j]
            mean_box[row, LOW, j] += factor * (box[row, LOW, j] + spread - max(at_low, at_high))
            mean_box[row, HIGH, j] += factor * (box[row, HIGH, j] - spread - min(at_low, at_high))
    return floor
