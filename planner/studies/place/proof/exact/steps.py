"""The steps of sequential quadratic programming on the sizes. They only propose, so no bound depends on them.

The programme has a row for the loss, and then one for each limit that is watched. Only the first `row_count` are used.
"""

import numpy as np

from networks.arrays import Floats, Indices, compiled
from planner.studies.place.proof.exact.quadratic import solve_quadratic
from planner.studies.place.proof.exact.states import rated_flow
from planner.studies.place.proof.tree import Tree, V

LOSS_ROW = 0
CLEARANCE = 1e-9
LIMIT_SOFTNESS = 1e-8
SIZE_SOFTNESS = 1e-12
# Multipliers beyond this mean that the limits cannot be met, and would only distort the next step.
LARGEST_MULTIPLIER = 1e3


@compiled
def watch_limit(limit: int, limits: Indices, multipliers: Floats, row_count: int) -> int:
    """Add a broken limit to the programme, in place of an idle one if there is no room. Return the new row count."""
    idlest = row_count - 1
    for row in range(row_count):
        if limits[row] == limit:
            return row_count
        if row != LOSS_ROW and multipliers[row] < multipliers[idlest]:
            idlest = row
    new_row = row_count if row_count < len(limits) else idlest
    limits[new_row] = limit
    multipliers[new_row] = 0.0
    return max(row_count, new_row + 1)


@compiled
def size_hessian(
    tree: Tree, sites: Indices, state: Floats, limits: Indices, weights: Floats, multipliers: Floats, row_count: int
) -> Floats:
    """Two units interact through the links that they share on their way to the source."""
    bus_count = len(tree.parent)
    along_path = np.zeros(bus_count)
    for row in range(1, row_count):
        rating = limits[row] - 2 * bus_count
        if rating >= 0:  # a rating is a circle, which curves across the direction of the flow
            flow = rated_flow(tree, state, rating)
            across = (flow.conjugate() * tree.rated_share[rating] * complex(1, tree.kvar_per_kw)).imag
            loading_cubed = (flow.real**2 + flow.imag**2 + 1e-12) ** 1.5
            along_path[tree.rated_link[rating]] += min(multipliers[row], LARGEST_MULTIPLIER) * across**2 / loading_cubed
    for j in range(bus_count):
        if tree.parent[j] >= 0:
            weight = 0.0
            for row in range(row_count):
                weight += min(multipliers[row], LARGEST_MULTIPLIER) * weights[row, j]
            curvature = 2 * (1 + tree.kvar_per_kw**2) * max(weight, 0.1 * tree.r[j]) / state[V, j]
            along_path[j] += along_path[tree.parent[j]] + curvature

    hessian = np.empty((len(sites), len(sites)))
    for first in range(len(sites)):
        for second in range(first + 1):
            # Climb from both sites until the paths meet. They meet at -1 if the sites have different sources.
            junction = sites[first]
            other = sites[second]
            while junction != other:
                if junction > other:
                    junction = tree.parent[junction]
                else:
                    other = tree.parent[other]
            shared = along_path[junction] if junction >= 0 else 0.0
            hessian[first, second] = shared
            hessian[second, first] = shared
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
    row_count: int,
) -> tuple[Floats, float]:
    """The change in sizes and the multiplier of the cap on their total. Those of the limits are filled in."""
    unit_count = len(sites)
    # The constraints are the cap, which takes the loss's row, then the limits, the upper sizes and the lower sizes.
    cap_row = LOSS_ROW
    constraint_count = row_count + 2 * unit_count
    matrix = np.zeros((constraint_count, unit_count))
    room = np.empty(constraint_count)
    softness = np.empty(constraint_count)
    gradient = np.empty(unit_count)
    room[cap_row] = tree.max_total
    for row in range(constraint_count):
        softness[row] = SIZE_SOFTNESS
    for row in range(1, row_count):
        room[row] = -constants[row] - CLEARANCE
        softness[row] = LIMIT_SOFTNESS
    for unit in range(unit_count):
        gradient[unit] = slopes[LOSS_ROW, sites[unit]]
        for row in range(row_count):
            matrix[row, unit] = 1.0 if row == cap_row else slopes[row, sites[unit]]
            room[row] -= matrix[row, unit] * sizes[unit]
        upper_row = row_count + unit
        matrix[upper_row, unit] = 1.0
        room[upper_row] = high[unit] - sizes[unit]
        lower_row = upper_row + unit_count
        matrix[lower_row, unit] = -1.0
        room[lower_row] = sizes[unit] - low[unit]

    step, found = solve_quadratic(hessian, gradient, matrix, room, softness)
    # Written so that a NaN becomes zero too.
    for row in range(1, row_count):
        multipliers[row] = found[row] if found[row] > 0 else 0.0
    cap_multiplier = found[cap_row] if found[cap_row] > 0 else 0.0
    return step, cap_multiplier


@compiled
def advance(sizes: Floats, step: Floats, low: Floats, high: Floats, max_total: float) -> bool:
    """Take the step, stay among the sizes that may be built, and say whether anything moved."""
    before = sizes.copy()
    above_low = 0.0
    allowed_above_low = max_total
    for unit in range(len(sizes)):
        if not np.isnan(step[unit]):
            sizes[unit] = min(max(sizes[unit] + step[unit], low[unit]), high[unit])
        above_low = above_low + sizes[unit] - low[unit]
        allowed_above_low -= low[unit]
    allowed_above_low = max(allowed_above_low, 0.0)
    moved = False
    for unit in range(len(sizes)):
        if above_low > allowed_above_low:
            sizes[unit] = low[unit] + (sizes[unit] - low[unit]) * allowed_above_low / above_low
        if abs(sizes[unit] - before[unit]) > 1e-13:
            moved = True
    return moved
