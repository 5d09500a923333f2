"""Intervals that hold the state of every plan that meets the limits and keeps its loss under a ceiling."""

import numpy as np

from networks.arrays import Floats, compiled
from planner.studies.place.proof.tree import Tree

# An enclosure, or box, is an array [row, LOW or HIGH, position]. Its rows are these.
# For each position: the new generation at and below it; its link's P and Q as they would be without that
# generation, losses and shunts as they are; its link's squared current; its squared voltage; and the loss in the
# links below it.
ROWS = 6
GENERATION, GROSS_P, GROSS_Q, CURRENT, VOLTAGE, LOSS_BELOW = range(ROWS)
LOW, HIGH = range(2)
PASSES = 4
# Intervals are taken to be empty only when they miss by more than rounding could explain.
SLACK = 1e-9


def widest_enclosure(tree: Tree) -> Floats:
    box = np.zeros((ROWS, 2, len(tree.parent)))
    box[LOSS_BELOW, HIGH] = np.inf
    box[GENERATION, HIGH] = tree.max_total
    box[VOLTAGE, LOW] = tree.v_low
    box[VOLTAGE, HIGH] = tree.v_high
    # The current is the difference of two voltages over the impedance.
    widest_difference = np.sqrt(tree.v_high) + np.sqrt(tree.v_high[tree.parent])
    impedance = np.maximum(np.hypot(tree.r, tree.x), 1e-30)
    box[CURRENT, HIGH] = np.where(tree.parent < 0, 0, (widest_difference / impedance) ** 2)
    for rating, link in enumerate(tree.rated_link):
        share = tree.rated_share[rating]
        if tree.rated_end[rating] == link and share:
            rated_current = 1 if tree.rated_in_amperes[rating] else tree.v_low[link] ** -0.5
            charging_current = abs(tree.rated_shunt[rating]) * tree.v_high[link] ** 0.5
            current = (rated_current + charging_current) / abs(share)
            box[CURRENT, HIGH, link] = min(box[CURRENT, HIGH, link], current**2)
    return box


@compiled
def enclose(tree: Tree, box: Floats, loss_ceiling: float) -> bool:
    """Narrow `box` in place, and say whether anything is left in it."""
    for _ in range(PASSES):  # noqa: SIM110 (numba has no all)
        if not (_narrow_flows(tree, box, loss_ceiling) and _narrow_voltages(tree, box)):
            return False
    return True


@compiled
def _narrow_flows(tree: Tree, box: Floats, loss_ceiling: float) -> bool:
    """Sum the flows up the tree, and say whether anything is left in the box."""
    parent = tree.parent
    r = tree.r
    x = tree.x
    bus_count = len(parent)
    spare_loss = loss_ceiling
    for j in range(bus_count):
        spare_loss -= r[j] * box[CURRENT, LOW, j] + tree.iron[j] * box[VOLTAGE, LOW, j]
    if spare_loss < -SLACK:
        return False
    spare_loss = max(spare_loss, 0.0)

    # Each link may use up the spare loss, but not all of them at once. So the sums over a subtree keep the
    # least losses apart from what could come on top of them.
    least_current = np.zeros(bus_count)
    extra_p = np.zeros(bus_count)
    extra_q = np.zeros(bus_count)
    highest_x_over_r = np.zeros(bus_count)
    for j in range(bus_count):
        for row, demand, spread, admittance in (
            (GROSS_P, tree.p_demand[j], tree.p_spread[j], tree.conductance[j]),
            (GROSS_Q, tree.q_demand[j], tree.q_spread[j], -tree.susceptance[j]),
        ):
            at_low = admittance * box[VOLTAGE, LOW, j]
            at_high = admittance * box[VOLTAGE, HIGH, j]
            box[row, LOW, j] = demand - spread + min(at_low, at_high)
            box[row, HIGH, j] = demand + spread + max(at_low, at_high)
        least_current[j] = box[CURRENT, LOW, j]
        box[LOSS_BELOW, LOW, j] = 0.0

    for j in range(bus_count - 1, -1, -1):
        above = parent[j]
        if above < 0:
            continue
        p_without_extra = box[GROSS_P, HIGH, j]
        q_without_extra = box[GROSS_Q, HIGH, j]
        spare_below = max(box[LOSS_BELOW, HIGH, j] - box[LOSS_BELOW, LOW, j], 0.0)
        spare_below = min(spare_below, spare_loss)
        extra_p[j] = min(extra_p[j], spare_below)
        if 0 < highest_x_over_r[j] < np.inf:
            extra_q[j] = min(extra_q[j], highest_x_over_r[j] * spare_below)
        box[GROSS_P, HIGH, j] += extra_p[j]
        box[GROSS_Q, HIGH, j] += extra_q[j]
        if r[j] > 0:
            box[CURRENT, HIGH, j] = min(box[CURRENT, HIGH, j], least_current[j] + spare_loss / r[j])
        if not _narrow_link(tree.kvar_per_kw, box, j):
            return False

        side_of_least_q = LOW if x[j] > 0 else HIGH
        box[GROSS_P, LOW, above] += box[GROSS_P, LOW, j] + r[j] * box[CURRENT, LOW, j]
        box[GROSS_Q, LOW, above] += box[GROSS_Q, LOW, j] + x[j] * box[CURRENT, side_of_least_q, j]
        box[GROSS_P, HIGH, above] += p_without_extra + r[j] * least_current[j]
        box[GROSS_Q, HIGH, above] += q_without_extra + x[j] * least_current[j]
        box[LOSS_BELOW, LOW, above] += box[LOSS_BELOW, LOW, j] + r[j] * least_current[j]
        extra_current = box[CURRENT, HIGH, j] - least_current[j]
        extra_p[above] += extra_p[j] + r[j] * extra_current
        extra_q[above] += extra_q[j] + max(x[j], 0.0) * extra_current
        x_over_r = x[j] / r[j] if x[j] > 0 else 0.0
        highest_x_over_r[above] = max(highest_x_over_r[above], highest_x_over_r[j], x_over_r)
    return True


@compiled
def _narrow_link(kvar_per_kw: float, box: Floats, j: int) -> bool:
    """Make the generation and the current agree with l v = P^2 + Q^2."""
    least_q, most_q = _magnitudes(box, GROSS_Q, kvar_per_kw, j)
    most_p_squared = box[CURRENT, HIGH, j] * box[VOLTAGE, HIGH, j] * (1 + SLACK) - least_q**2
    if most_p_squared < -(SLACK**2):
        return False
    allowed_p = np.sqrt(max(most_p_squared, 0.0)) + SLACK
    box[GENERATION, LOW, j] = max(box[GENERATION, LOW, j], box[GROSS_P, LOW, j] - allowed_p)
    box[GENERATION, HIGH, j] = min(box[GENERATION, HIGH, j], box[GROSS_P, HIGH, j] + allowed_p)
    least_p, most_p = _magnitudes(box, GROSS_P, 1.0, j)
    box[CURRENT, LOW, j] = max(box[CURRENT, LOW, j], (least_p**2 + least_q**2) / box[VOLTAGE, HIGH, j])
    most_current = min(box[CURRENT, HIGH, j], (most_p**2 + most_q**2) / box[VOLTAGE, LOW, j])
    box[CURRENT, HIGH, j] = max(most_current, box[CURRENT, LOW, j])
    return box[GENERATION, LOW, j] <= box[GENERATION, HIGH, j] + SLACK


@compiled
def _magnitudes(box: Floats, row: int, per_size: float, j: int) -> tuple[float, float]:
    """The least and the greatest magnitude of a link's P or Q, net of the generation below it."""
    low = box[row, LOW, j] - per_size * box[GENERATION, HIGH, j]
    high = box[row, HIGH, j] - per_size * box[GENERATION, LOW, j]
    return max(low, -high, 0.0), max(high, -low)


@compiled
def _narrow_voltages(tree: Tree, box: Floats) -> bool:
    """Carry the voltages down the tree, and say whether anything is left in the box."""
    for j in range(len(tree.parent)):
        above = tree.parent[j]
        if above < 0:
            continue
        r = tree.r[j]
        x = tree.x[j]
        rise_per_size = r + tree.kvar_per_kw * x
        for side, opposite in ((LOW, HIGH), (HIGH, LOW)):
            q_side = opposite if x > 0 else side
            generation_side = side if rise_per_size > 0 else opposite
            drop = r * box[GROSS_P, opposite, j] + x * box[GROSS_Q, q_side, j]
            drop -= rise_per_size * box[GENERATION, generation_side, j]
            v = box[VOLTAGE, side, above] - 2 * drop - (r * r + x * x) * box[CURRENT, opposite, j]
            if side == LOW:
                box[VOLTAGE, LOW, j] = max(box[VOLTAGE, LOW, j], v)
            else:
                box[VOLTAGE, HIGH, j] = min(box[VOLTAGE, HIGH, j], v)
        if box[VOLTAGE, LOW, j] > box[VOLTAGE, HIGH, j] + SLACK:
            return False
    return True


@compiled
def remainder_floor(
    box: Floats, j: int, ratio: complex, kvar_per_kw: float, weight: float, low: float, high: float
) -> float:
    """The least that link j's term in the tangent identity can be, with the generation below it in low..high.

    For one value of the generation this is convex if the weight is positive, and concave if not.
    """
    distance_squared = 0.0
    for row, part, per_size in ((GROSS_P, ratio.real, 1.0), (GROSS_Q, ratio.imag, kvar_per_kw)):
        at_low = part * box[VOLTAGE, LOW, j]
        at_high = part * box[VOLTAGE, HIGH, j]
        least = box[row, LOW, j] - per_size * high - max(at_low, at_high)
        most = box[row, HIGH, j] - per_size * low - min(at_low, at_high)
        distance = max(least, -most, 0.0) if weight > 0 else max(most, -least)
        distance_squared += distance**2
    voltage_side = HIGH if weight > 0 else LOW
    return weight * distance_squared / box[VOLTAGE, voltage_side, j]
