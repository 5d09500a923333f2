"""For one set of sites and a range of sizes at each: the best sizes, and a proof that none are better."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices, compiled
from planner.studies.place.proof.exact.enclosure import GENERATION, HIGH, LOW, enclose, remainder_floor
from planner.studies.place.proof.exact.quadratic import solve_quadratic
from planner.studies.place.proof.exact.states import loss_of, rated_flow, sweep, worst_limit
from planner.studies.place.proof.exact.tangents import LOSS, tangent
from planner.studies.place.proof.tree import P, Q, Tree, V

MAX_STEPS = 30
FEASIBLE = 1e-9
CLEARANCE = 1e-9
LIMIT_SOFTNESS, SIZE_SOFTNESS = 1e-8, 1e-12
# Multipliers beyond this mean that the limits cannot be met, and would only distort the next step.
LARGEST_MULTIPLIER = 1e3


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
    size, most_rows = len(tree.parent), 2 * len(sites) + 6
    state, sizes, best_sizes = start.copy(), low.copy(), low.copy()
    limits, multipliers, rows = np.full(most_rows, LOSS), np.zeros(most_rows), 1
    constants, slopes, weights = np.empty(most_rows), np.empty((most_rows, size)), np.empty((most_rows, size))
    multipliers[0], bound, best_loss = 1.0, -np.inf, np.inf
    best_cut, box = Cut(0.0, np.zeros(size), np.zeros(size), start), widest[:0].copy()
    for _ in range(MAX_STEPS):
        converged = sweep(tree, sites, sizes, state)
        worst, excess = worst_limit(tree, state)
        loss = loss_of(tree, state) + tree.size_price * sizes.sum() + tree.offset
        if converged and excess <= FEASIBLE and loss < best_loss:
            best_loss, best_sizes = loss, sizes.copy()
        rows = _watch_limit(worst, limits, multipliers, rows)
        for row in range(rows):
            constants[row] = tangent(tree, state, limits[row], slopes[row], weights[row])
        hessian = _hessian(tree, sites, state, limits, weights, multipliers, rows)
        step, price = quadratic_step(tree, sites, sizes, low, high, hessian, constants, slopes, multipliers, rows)
        convex_share = _convex_share(weights, multipliers, rows)
        for share in (1.0, convex_share):
            cut = _combine(tree, state, constants, slopes, weights, multipliers, rows, share, price)
            value = _least_of_tangent(cut, sites, low, high)
            if _has_negative(cut.weight):
                if not len(box):
                    box = _enclose_sizes(tree, widest, sites, low, high, ceiling)
                value += _least_of_remainder(tree, cut, box) if len(box) else np.inf
            if value > bound:
                bound, best_cut = value, cut
            if convex_share == 1:
                break
        if bound >= min(ceiling, best_loss * (1 - 1e-10)) or not advance(sizes, step, low, high, tree.max_total):
            break
    return Sized(bound, best_loss, best_sizes if best_loss < np.inf else sizes, best_cut)


def is_ruled_out(
    tree: Tree, widest: Floats, start: Floats, sites: Indices, low: Floats, high: Floats, ceiling: float
) -> bool:
    """Whether the intervals, or the identity of one limit alone, leave no plan here below the ceiling.

    With every size fixed, the quadratic programme is degenerate and may propose no useful multipliers.
    """
    box = _enclose_sizes(tree, widest, sites, low, high, ceiling)
    if not len(box):
        return True
    state, (slope, weight) = start.copy(), np.empty((2, len(tree.parent)))
    sweep(tree, sites, low, state)
    limit, excess = worst_limit(tree, state)
    if excess <= FEASIBLE:
        return False
    cut = Cut(tangent(tree, state, limit, slope, weight), slope, weight, state)
    return _least_of_tangent(cut, sites, low, high) + _least_of_remainder(tree, cut, box) > FEASIBLE


@compiled
def _watch_limit(limit: int, limits: Indices, multipliers: Floats, rows: int) -> int:
    """Add a broken limit to those in the programme, in place of an idle one if there is no room."""
    idlest = rows - 1
    for row in range(rows):
        if limits[row] == limit:
            return rows
        if row and multipliers[row] < multipliers[idlest]:
            idlest = row
    place = rows if rows < len(limits) else idlest
    limits[place], multipliers[place] = limit, 0.0
    return max(rows, place + 1)


@compiled
def _hessian(
    tree: Tree, sites: Indices, state: Floats, limits: Indices, weights: Floats, multipliers: Floats, rows: int
) -> Floats:
    """Two units interact through the links that they share on their way to the source."""
    along_path = np.zeros(len(tree.parent))
    for row in range(1, rows):
        rating = limits[row] - 2 * len(tree.parent)
        if rating >= 0:  # a rating is a circle, which curves across the direction of the flow
            flow = rated_flow(tree, state, rating)
            across = (flow.conjugate() * tree.rated_share[rating] * complex(1, tree.kvar_per_kw)).imag
            along_path[tree.rated_link[rating]] += (
                min(multipliers[row], LARGEST_MULTIPLIER) * across**2 / (flow.real**2 + flow.imag**2 + 1e-12) ** 1.5
            )
    for j in range(len(tree.parent)):
        if tree.parent[j] >= 0:
            weight = 0.0
            for row in range(rows):
                weight += min(multipliers[row], LARGEST_MULTIPLIER) * weights[row, j]
            curvature = 2 * (1 + tree.kvar_per_kw**2) * max(weight, 0.1 * tree.r[j]) / state[V, j]
            along_path[j] += along_path[tree.parent[j]] + curvature
    hessian = np.empty((len(sites), len(sites)))
    for first in range(len(sites)):
        for second in range(first + 1):
            a, b = sites[first], sites[second]
            while a != b:
                a, b = (tree.parent[a], b) if a > b else (a, tree.parent[b])
            hessian[first, second] = hessian[second, first] = along_path[a] if a >= 0 else 0.0
        hessian[first, first] = hessian[first, first] * (1 + 1e-6) + 1e-9
    return hessian


@compiled
def quadratic_step(
    tree: Tree,
    sites: Indices,
    sizes: Floats,
    low: Floats,
    high: Floats,
    hessian: Floats,
    constants: Floats,
    slopes: Floats,
    multipliers: Floats,
    rows: int,
) -> tuple[Floats, float]:
    """The change in sizes and the multiplier of the cap on their total. Those of the limits are filled in."""
    count = len(sites)
    matrix, room = np.zeros((rows + 2 * count, count)), np.empty(rows + 2 * count)
    softness, gradient = np.full(len(room), SIZE_SOFTNESS), np.empty(count)
    room[0] = tree.max_total
    for row in range(1, rows):
        room[row], softness[row] = -constants[row] - CLEARANCE, LIMIT_SOFTNESS
    for unit in range(count):
        gradient[unit] = slopes[0, sites[unit]]
        for row in range(rows):
            matrix[row, unit] = slopes[row, sites[unit]] if row else 1.0
            room[row] -= matrix[row, unit] * sizes[unit]
        matrix[rows + unit, unit], room[rows + unit] = 1.0, high[unit] - sizes[unit]
        matrix[rows + count + unit, unit], room[rows + count + unit] = -1.0, sizes[unit] - low[unit]
    step, found = solve_quadratic(hessian, gradient, matrix, room, softness)
    for row in range(1, rows):
        multipliers[row] = found[row] if found[row] > 0 else 0.0
    return step, found[0] if found[0] > 0 else 0.0


@compiled
def _convex_share(weights: Floats, multipliers: Floats, rows: int) -> float:
    """The largest share of the limits' multipliers that turns no weight of the loss negative."""
    share = 1.0
    for j in range(weights.shape[1]):
        of_limits = 0.0
        for row in range(1, rows):
            of_limits += multipliers[row] * weights[row, j]
        if weights[0, j] + share * of_limits < 0 <= weights[0, j]:
            share = -0.999 * weights[0, j] / of_limits
    return share


@compiled
def _combine(
    tree: Tree,
    state: Floats,
    constants: Floats,
    slopes: Floats,
    weights: Floats,
    multipliers: Floats,
    rows: int,
    share: float,
    price: float,
) -> Cut:
    slope, weight = np.full(slopes.shape[1], share * price), np.zeros(slopes.shape[1])
    constant = -share * price * tree.max_total
    for row in range(rows):
        factor = share * multipliers[row] if row else 1.0
        constant += factor * constants[row]
        for j in range(len(slope)):
            slope[j] += factor * slopes[row, j]
            weight[j] += factor * weights[row, j]
    return Cut(constant, slope, weight, state.copy())


@compiled
def _least_of_tangent(cut: Cut, sites: Indices, low: Floats, high: Floats) -> float:
    least = cut.constant
    for unit in range(len(sites)):
        least += cut.slope[sites[unit]] * (low[unit] if cut.slope[sites[unit]] > 0 else high[unit])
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
        box[GENERATION, LOW, j] = box[GENERATION, HIGH, j] = 0.0
    for unit in range(len(sites)):
        j = sites[unit]
        while j >= 0:
            box[GENERATION, LOW, j] += low[unit]
            box[GENERATION, HIGH, j] = min(box[GENERATION, HIGH, j] + high[unit], tree.max_total)
            j = tree.parent[j]
    return box if enclose(tree, box, ceiling) and enclose(tree, box, ceiling) else box[:0].copy()


@compiled
def _least_of_remainder(tree: Tree, cut: Cut, box: Floats) -> float:
    least = 0.0
    for j in range(len(tree.parent)):
        if cut.weight[j] < 0:
            ratio = complex(cut.state[P, j], cut.state[Q, j]) / cut.state[V, j]
            low, high = box[GENERATION, LOW, j], box[GENERATION, HIGH, j]
            least += remainder_floor(box, j, ratio, tree.kvar_per_kw, cut.weight[j], low, high)
    return least


@compiled
def advance(sizes: Floats, step: Floats, low: Floats, high: Floats, max_total: float) -> bool:
    """Take the step, stay among the sizes that may be built, and say whether anything moved."""
    old, above_low, spare, moved = sizes.copy(), 0.0, max_total, False
    for unit in range(len(sizes)):
        if not np.isnan(step[unit]):
            sizes[unit] = min(max(sizes[unit] + step[unit], low[unit]), high[unit])
        above_low, spare = above_low + sizes[unit] - low[unit], spare - low[unit]
    for unit in range(len(sizes)):
        if above_low > max(spare, 0.0):
            sizes[unit] = low[unit] + (sizes[unit] - low[unit]) * max(spare, 0.0) / above_low
        moved |= abs(sizes[unit] - old[unit]) > 1e-13
    return moved
