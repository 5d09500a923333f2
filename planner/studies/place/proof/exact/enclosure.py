"""Intervals that hold the state of every plan that meets the limits and keeps its loss under a ceiling."""

import numpy as np

from networks.arrays import Floats, compiled
from planner.studies.place.proof.tree import Tree

# For each position: the new generation at and below it; its link's P and Q as they would be without that
# generation, losses and shunts as they are; its link's squared current; and its squared voltage.
GENERATION, GROSS_P, GROSS_Q, CURRENT, VOLTAGE = range(5)
LOW, HIGH = 0, 1
PASSES = 4
# Intervals are taken to be empty only when they miss by more than rounding could explain.
SLACK = 1e-9


def widest_enclosure(tree: Tree) -> Floats:
    box = np.zeros((5, 2, len(tree.parent)))
    box[GENERATION, HIGH] = tree.max_total
    box[VOLTAGE] = tree.v_low, tree.v_high
    # The current is the difference of two voltages over the impedance.
    reach = np.sqrt(tree.v_high) + np.sqrt(tree.v_high[tree.parent])
    box[CURRENT, HIGH] = np.where(tree.parent < 0, 0, (reach / np.maximum(np.hypot(tree.r, tree.x), 1e-30)) ** 2)
    for link, end, share, shunt, in_amperes in zip(*tree[-5:], strict=True):
        if end == link and share:
            v_low, v_high = tree.v_low[link], tree.v_high[link]
            current = ((1 if in_amperes else v_low**-0.5) + abs(shunt) * v_high**0.5) / abs(share)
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
    parent, r, x, size = tree.parent, tree.r, tree.x, len(tree.parent)
    spare = loss_ceiling
    for j in range(size):
        spare -= r[j] * box[CURRENT, LOW, j] + tree.iron[j] * box[VOLTAGE, LOW, j]
    if spare < -SLACK:
        return False
    spare = max(spare, 0.0)
    # Each link may use up the spare loss, but not all of them at once. So the sums over a subtree keep the
    # least losses apart from what could come on top of them.
    floor_loss, extra_p, extra_q, steepest = np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size)
    for j in range(size):
        for row, demand, admittance in (
            (GROSS_P, tree.p_demand[j], tree.conductance[j]),
            (GROSS_Q, tree.q_demand[j], -tree.susceptance[j]),
        ):
            at_low, at_high = admittance * box[VOLTAGE, LOW, j], admittance * box[VOLTAGE, HIGH, j]
            box[row, LOW, j], box[row, HIGH, j] = demand + min(at_low, at_high), demand + max(at_low, at_high)
        floor_loss[j] = box[CURRENT, LOW, j]
    for j in range(size - 1, -1, -1):
        i = parent[j]
        if i < 0:
            continue
        p_high, q_high = box[GROSS_P, HIGH, j], box[GROSS_Q, HIGH, j]
        box[GROSS_P, HIGH, j] += min(extra_p[j], spare)
        box[GROSS_Q, HIGH, j] += min(extra_q[j], steepest[j] * spare) if 0 < steepest[j] < np.inf else extra_q[j]
        if r[j] > 0:
            box[CURRENT, HIGH, j] = min(box[CURRENT, HIGH, j], floor_loss[j] + spare / r[j])
        if not _narrow_link(tree.kvar_per_kw, box, j):
            return False
        room = box[CURRENT, HIGH, j] - floor_loss[j]
        box[GROSS_P, LOW, i] += box[GROSS_P, LOW, j] + r[j] * box[CURRENT, LOW, j]
        box[GROSS_Q, LOW, i] += box[GROSS_Q, LOW, j] + x[j] * box[CURRENT, LOW if x[j] > 0 else HIGH, j]
        box[GROSS_P, HIGH, i] += p_high + r[j] * floor_loss[j]
        box[GROSS_Q, HIGH, i] += q_high + x[j] * floor_loss[j]
        extra_p[i] += extra_p[j] + r[j] * room
        extra_q[i] += extra_q[j] + max(x[j], 0.0) * room
        steepest[i] = max(steepest[i], steepest[j], x[j] / r[j] if x[j] > 0 else 0.0)
    return True


@compiled
def _narrow_link(kvar_per_kw: float, box: Floats, j: int) -> bool:
    """Make the generation and the current agree with l v = P^2 + Q^2."""
    least_q, most_q = _magnitudes(box, GROSS_Q, kvar_per_kw, j)
    room = box[CURRENT, HIGH, j] * box[VOLTAGE, HIGH, j] * (1 + SLACK) - least_q**2
    if room < -(SLACK**2):
        return False
    reach = np.sqrt(max(room, 0.0)) + SLACK
    box[GENERATION, LOW, j] = max(box[GENERATION, LOW, j], box[GROSS_P, LOW, j] - reach)
    box[GENERATION, HIGH, j] = min(box[GENERATION, HIGH, j], box[GROSS_P, HIGH, j] + reach)
    least_p, most_p = _magnitudes(box, GROSS_P, 1.0, j)
    box[CURRENT, LOW, j] = max(box[CURRENT, LOW, j], (least_p**2 + least_q**2) / box[VOLTAGE, HIGH, j])
    highest = min(box[CURRENT, HIGH, j], (most_p**2 + most_q**2) / box[VOLTAGE, LOW, j])
    box[CURRENT, HIGH, j] = max(highest, box[CURRENT, LOW, j])
    return box[GENERATION, LOW, j] <= box[GENERATION, HIGH, j] + SLACK


@compiled
def _magnitudes(box: Floats, row: int, per_size: float, j: int) -> tuple[float, float]:
    low = box[row, LOW, j] - per_size * box[GENERATION, HIGH, j]
    high = box[row, HIGH, j] - per_size * box[GENERATION, LOW, j]
    return max(low, -high, 0.0), max(high, -low)


@compiled
def _narrow_voltages(tree: Tree, box: Floats) -> bool:
    for j in range(len(tree.parent)):
        i = tree.parent[j]
        if i < 0:
            continue
        r, x = tree.r[j], tree.x[j]
        rise = r + tree.kvar_per_kw * x
        for side, other in ((LOW, HIGH), (HIGH, LOW)):
            drop = r * box[GROSS_P, other, j] + x * box[GROSS_Q, other if x > 0 else side, j]
            drop -= rise * box[GENERATION, side if rise > 0 else other, j]
            v = box[VOLTAGE, side, i] - 2 * drop - (r * r + x * x) * box[CURRENT, other, j]
            box[VOLTAGE, side, j] = max(box[VOLTAGE, LOW, j], v) if side == LOW else min(box[VOLTAGE, HIGH, j], v)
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
    squared = 0.0
    for row, part, per_size in ((GROSS_P, ratio.real, 1.0), (GROSS_Q, ratio.imag, kvar_per_kw)):
        at_low, at_high = part * box[VOLTAGE, LOW, j], part * box[VOLTAGE, HIGH, j]
        least = box[row, LOW, j] - per_size * high - max(at_low, at_high)
        most = box[row, HIGH, j] - per_size * low - min(at_low, at_high)
        squared += (max(least, -most, 0.0) if weight > 0 else max(most, -least)) ** 2
    return weight * squared / box[VOLTAGE, HIGH if weight > 0 else LOW, j]
