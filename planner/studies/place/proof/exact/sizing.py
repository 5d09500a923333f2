"""For one set of sites and a range of sizes at each: the best sizes, and a proof that none are better."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices, compiled
from planner.studies.place.proof.exact.enclosure import GENERATION, HIGH, LOW, enclose, remainder_floor
from planner.studies.place.proof.exact.states import loss_of, sweep, worst_limit
from planner.studies.place.proof.exact.steps import LOSS_ROW, advance, quadratic_step, size_hessian, watch_limit
from planner.studies.place.proof.exact.tangents import LOSS, tangent
from planner.studies.place.proof.tree import P, Q, Tree, V

MAX_STEPS = 30
# A limit that is broken by no more than this counts as met.
FEASIBLE = 1e-9


class Cut(NamedTuple):
    """The tangent identity for the loss plus multiples of the limits: never more than a feasible plan's loss."""

    constant: float
    slope: Floats
    weight: Floats
    state: Floats


class Sized(NamedTuple):
    """`loss` is infinite if no sizes were found that meet the limits."""

    bound: float
    loss: float
    sizes: Floats
    cut: Cut


@compiled
def size_sites(
    tree: Tree, widest: Floats, start: Floats, sites: Indices, low: Floats, high: Floats, ceiling: float
) -> Sized:
    """Sequential quadratic programming that stops once its bound reaches `ceiling`.

    The bound holds for the plans whose loss is below the ceiling.
    """
    bus_count = len(tree.parent)
    state = start.copy()
    sizes = low.copy()

    # One tangent identity in each row: that of the loss, and then those of the limits that are watched.
    most_rows = 2 * len(sites) + 6
    row_count = 1
    limits = np.empty(most_rows, np.int64)
    limits[LOSS_ROW] = LOSS
    multipliers = np.zeros(most_rows)
    multipliers[LOSS_ROW] = 1.0
    constants = np.empty(most_rows)
    slopes = np.empty((most_rows, bus_count))
    weights = np.empty((most_rows, bus_count))

    bound = -np.inf
    best_cut = Cut(0.0, np.zeros(bus_count), np.zeros(bus_count), start)
    best_loss = np.inf
    best_sizes = low.copy()
    box = widest[:0].copy()  # found only when a negative weight needs it
    for _ in range(MAX_STEPS):
        converged = sweep(tree, sites, sizes, state)
        worst, excess = worst_limit(tree, state)
        loss = loss_of(tree, state) + tree.size_price * _total(sizes) + tree.offset
        if converged and excess <= FEASIBLE and loss < best_loss:
            best_loss = loss
            best_sizes = sizes.copy()

        row_count = watch_limit(worst, limits, multipliers, row_count)
        for row in range(row_count):
            constants[row] = tangent(tree, state, limits[row], slopes[row], weights[row])
        hessian = size_hessian(tree, sites, state, limits, weights, multipliers, row_count)
        step, cap_multiplier = quadratic_step(
            tree, sites, sizes, low, high, hessian, constants, slopes, multipliers, row_count
        )

        convex_share = _convex_share(weights, multipliers, row_count)
        for share in (1.0, convex_share):
            cut = _combine(tree, state, constants, slopes, weights, multipliers, row_count, share, cap_multiplier)
            value = _least_of_tangent(cut, sites, low, high)
            if _has_negative(cut.weight):
                if not len(box):
                    box = _enclose_sizes(tree, widest, sites, low, high, ceiling)
                value += _least_of_remainder(tree, cut, box) if len(box) else np.inf
            if value > bound:
                bound = value
                best_cut = cut
            if convex_share == 1:
                break

        if bound >= min(ceiling, best_loss * (1 - 1e-10)):
            break
        if not advance(sizes, step, low, high, tree.max_total):
            break
    if best_loss == np.inf:
        best_sizes = sizes
    return Sized(bound, best_loss, best_sizes, best_cut)


def is_ruled_out(
    tree: Tree, widest: Floats, start: Floats, sites: Indices, low: Floats, high: Floats, ceiling: float
) -> bool:
    """Whether the intervals, or the identity of one limit alone, leave no plan here below the ceiling.

    With every size fixed, the quadratic programme is degenerate and may propose no useful multipliers.
    """
    box = _enclose_sizes(tree, widest, sites, low, high, ceiling)
    if not len(box):
        return True
    state = start.copy()
    sweep(tree, sites, low, state)
    limit, excess = worst_limit(tree, state)
    if excess <= FEASIBLE:
        return False
    slope = np.empty(len(tree.parent))
    weight = np.empty(len(tree.parent))
    constant = tangent(tree, state, limit, slope, weight)
    cut = Cut(constant, slope, weight, state)
    least_excess = _least_of_tangent(cut, sites, low, high) + _least_of_remainder(tree, cut, box)
    return least_excess > FEASIBLE


@compiled
def _total(sizes: Floats) -> float:
    """numba's own `sum`, like its `full`, takes many times as long to compile as a loop."""
    total = 0.0
    for size in sizes:
        total += size
    return total


@compiled
def _convex_share(weights: Floats, multipliers: Floats, row_count: int) -> float:
    """The largest share of the limits' multipliers that turns no weight of the loss negative."""
    share = 1.0
    for j in range(weights.shape[1]):
        of_loss = weights[LOSS_ROW, j]
        of_limits = 0.0
        for row in range(1, row_count):
            of_limits += multipliers[row] * weights[row, j]
        if of_loss >= 0 and of_loss + share * of_limits < 0:
            share = -0.999 * of_loss / of_limits
    return share


@compiled
def _combine(
    tree: Tree,
    state: Floats,
    constants: Floats,
    slopes: Floats,
    weights: Floats,
    multipliers: Floats,
    row_count: int,
    share: float,
    cap_multiplier: float,
) -> Cut:
    """The identity of the loss, plus those of the limits and of the cap at `share` of their multipliers."""
    bus_count = slopes.shape[1]
    constant = -share * cap_multiplier * tree.max_total
    slope = np.empty(bus_count)
    for j in range(bus_count):
        slope[j] = share * cap_multiplier
    weight = np.zeros(bus_count)
    for row in range(row_count):
        factor = 1.0 if row == LOSS_ROW else share * multipliers[row]
        constant += factor * constants[row]
        for j in range(bus_count):
            slope[j] += factor * slopes[row, j]
            weight[j] += factor * weights[row, j]
    return Cut(constant, slope, weight, state.copy())


@compiled
def _least_of_tangent(cut: Cut, sites: Indices, low: Floats, high: Floats) -> float:
    least = cut.constant
    for unit in range(len(sites)):
        slope = cut.slope[sites[unit]]
        size = low[unit] if slope > 0 else high[unit]
        least += slope * size
    return least


@compiled
def _has_negative(values: Floats) -> bool:
    found = False
    for value in values:
        found |= value < 0
    return found


@compiled
def _enclose_sizes(tree: Tree, widest: Floats, sites: Indices, low: Floats, high: Floats, ceiling: float) -> Floats:
    """The enclosure of these sizes, or an array of no length if it is empty."""
    box = widest.copy()
    for j in range(len(tree.parent)):
        box[GENERATION, LOW, j] = 0.0
        box[GENERATION, HIGH, j] = 0.0
    for unit in range(len(sites)):
        j = sites[unit]
        while j >= 0:
            box[GENERATION, LOW, j] += low[unit]
            box[GENERATION, HIGH, j] = min(box[GENERATION, HIGH, j] + high[unit], tree.max_total)
            j = tree.parent[j]
    for _ in range(2):  # the second round narrows the box further
        if not enclose(tree, box, ceiling):
            return box[:0].copy()
    return box


@compiled
def _least_of_remainder(tree: Tree, cut: Cut, box: Floats) -> float:
    """The least sum of the terms with a negative weight. The others are at least zero."""
    least = 0.0
    for j in range(len(tree.parent)):
        if cut.weight[j] < 0:
            ratio = complex(cut.state[P, j], cut.state[Q, j]) / cut.state[V, j]
            low = box[GENERATION, LOW, j]
            high = box[GENERATION, HIGH, j]
            least += remainder_floor(box, j, ratio, tree.kvar_per_kw, cut.weight[j], low, high)
    return least
