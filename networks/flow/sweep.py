"""Backward/forward sweep for a batch of plans on a radial feeder."""

import numpy as np

from networks.arrays import Complexes, Floats, Indices, compiled
from networks.flow.batch import NO_CHANGE, BatchFlow, Change
from networks.flow.feeder import Feeder

MAX_ITERATIONS = 200
TOLERANCE_PU = 1e-11
# Plans are swept side by side in lanes. Each position has one block of rows in a flat array, with the lanes
# innermost. With these offsets fixed, the compiler can see that rows never overlap, and vectorises each loop.
LANES = 32
BLOCK = 6 * LANES
# Unsigned, which spares the test for a negative index.
P, Q, V_RE, V_IM, I_RE, I_IM = np.arange(0, BLOCK, LANES, dtype=np.uint64)
# A small second array carries a voltage or a current along a lateral, and totals over all positions.
CARRIED_RE, CARRIED_IM, CHANGE, LOSS = np.arange(0, 4 * LANES, LANES, dtype=np.uint64)


class Sweep:
    def __init__(self, feeder: Feeder, tolerance_pu: float = TOLERANCE_PU) -> None:
        self._tolerance_pu = tolerance_pu
        self._tree = (feeder.parent, feeder.impedance, feeder.shunt, feeder.iron, feeder.source_voltage)
        self._feeder = feeder

    def solve(self, sites: Indices, power: Complexes, change: Change = NO_CHANGE) -> BatchFlow:
        feeder, count = self._feeder, len(sites)
        flow = BatchFlow(np.empty((count, len(feeder.bus)), complex), np.empty(count), np.empty(count, np.int64))
        _sweep_batch(
            self._tree,
            feeder.demand,
            feeder.bus,
            feeder.turns,
            feeder.position[sites],
            power,
            np.ascontiguousarray(change.factors),
            np.ascontiguousarray(change.injections[:, feeder.bus]) if change.injections.size else NO_CHANGE.injections,
            self._tolerance_pu,
            *flow,
        )
        return flow


Tree = tuple[Indices, Complexes, Complexes, Floats, Complexes]


@compiled
def _sweep_batch(
    tree: Tree,
    demand: Complexes,
    bus: Indices,
    turns: Complexes,
    positions: Indices,
    power: Complexes,
    factors: Floats,
    injections: Complexes,
    tolerance: float,
    voltage: Complexes,
    loss: Floats,
    iterations: Indices,
) -> None:
    parent, _, _, _, source_voltage = tree
    size = len(parent)
    work, running = np.zeros(size * BLOCK), np.zeros(4 * LANES)
    for first in range(0, len(positions), LANES):
        unfinished = lanes = min(LANES, len(positions) - first)
        width = LANES if lanes > LANES // 4 else lanes
        for here in range(size):
            at = np.uint64(here * BLOCK)
            s, v = demand[here], source_voltage[here]
            for slot in range(np.uint64(width)):
                work[at + P + slot], work[at + Q + slot] = s.real, s.imag
                work[at + V_RE + slot], work[at + V_IM + slot] = v.real, v.imag
                work[at + I_RE + slot] = work[at + I_IM + slot] = 0.0
        for part in range(len(injections)):
            for here in range(size):
                at, s = np.uint64(here * BLOCK), injections[part, here]
                for slot in range(np.uint64(lanes)):
                    work[at + P + slot] -= factors[np.uint64(first) + slot, part] * s.real
                    work[at + Q + slot] -= factors[np.uint64(first) + slot, part] * s.imag
        for lane in range(lanes):
            iterations[first + lane] = 0
            for unit in range(positions.shape[1]):
                at = np.uint64(positions[first + lane, unit] * BLOCK + lane)
                work[at + P] -= power[first + lane, unit].real
                work[at + Q] -= power[first + lane, unit].imag
        _forward(tree, work, running, width)
        for iteration in range(1, MAX_ITERATIONS + 1):
            _backward(parent, work, running, width)
            _forward(tree, work, running, width)
            # A plan's answer is taken in the iteration in which it converges, whatever its neighbours do.
            for lane in range(lanes):
                # The loss carries any NaN, which the maximum drops.
                plan, change = first + lane, running[CHANGE + lane] + 0 * running[LOSS + lane]
                converged = change < tolerance * tolerance
                if iterations[plan] or not (converged or iteration == MAX_ITERATIONS or not change < size):
                    continue
                iterations[plan], unfinished = iteration, unfinished - 1
                scale = 1.0 if converged else np.nan
                loss[plan] = scale * running[LOSS + lane]
                for here in range(size):
                    at = np.uint64(here * BLOCK + lane)
                    referred = complex(scale * work[at + V_RE], scale * work[at + V_IM])
                    voltage[plan, np.uint64(bus[here])] = turns[here] * referred
            if unfinished == 0:
                break


@compiled
def _backward(parent: Indices, work: Floats, running: Floats, width: int) -> None:
    """Turn each position's own current into that of its whole subtree."""
    both = np.uint64(LANES + width)  # the real parts and, straight after them, the imaginary
    for lane in range(both):
        running[lane] = 0.0
    for here in range(len(parent) - 1, -1, -1):
        # The maximum is always `here`. It hides the falling index, for which LLVM would not vectorise.
        at = np.uint64(max(here, parent[here]) * BLOCK) + I_RE
        for lane in range(both):
            current = running[lane] + work[at + lane]
            work[at + lane] = running[lane] = current
        if parent[here] != here - 1:
            above = np.uint64(max(parent[here], 0) * BLOCK) + I_RE
            for lane in range(both if parent[here] >= 0 else np.uint64(0)):
                work[above + lane] += running[lane]
            for lane in range(both):
                running[lane] = 0.0


@compiled
def _forward(tree: Tree, work: Floats, running: Floats, width: int) -> None:
    """New voltages, each position's own current at them, the loss, and the largest squared change."""
    parent, impedance, shunt, iron, _ = tree
    for lane in range(np.uint64(width)):
        running[CHANGE + lane] = running[LOSS + lane] = 0.0
    for here in range(len(parent)):
        if parent[here] != here - 1 or here == 0:
            # A source stands in as its own parent, across no impedance.
            above = np.uint64((parent[here] if parent[here] >= 0 else here) * BLOCK)
            for lane in range(np.uint64(width)):
                running[CARRIED_RE + lane] = work[above + V_RE + lane]
                running[CARRIED_IM + lane] = work[above + V_IM + lane]
        at = np.uint64(here * BLOCK)
        r, x, g, b, g_loss = impedance[here].real, impedance[here].imag, shunt[here].real, shunt[here].imag, iron[here]
        for lane in range(np.uint64(width)):
            i_re, i_im = work[at + I_RE + lane], work[at + I_IM + lane]
            re = running[CARRIED_RE + lane] - (r * i_re - x * i_im)
            im = running[CARRIED_IM + lane] - (r * i_im + x * i_re)
            squared = re * re + im * im
            change = (re - work[at + V_RE + lane]) ** 2 + (im - work[at + V_IM + lane]) ** 2
            running[CHANGE + lane] = change if change > running[CHANGE + lane] else running[CHANGE + lane]
            running[LOSS + lane] += r * (i_re * i_re + i_im * i_im) + g_loss * squared
            inverse = 1.0 / squared
            conductance, susceptance = work[at + P + lane] * inverse + g, b - work[at + Q + lane] * inverse
            work[at + V_RE + lane] = running[CARRIED_RE + lane] = re
            work[at + V_IM + lane] = running[CARRIED_IM + lane] = im
            work[at + I_RE + lane] = conductance * re - susceptance * im
            work[at + I_IM + lane] = conductance * im + susceptance * re
