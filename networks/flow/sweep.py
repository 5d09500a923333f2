"""Backward/forward sweep for a batch of plans on a radial feeder."""

import numpy as np

from networks.arrays import Complexes, Floats, Indices, compiled
from networks.flow.batch import BatchFlow
from networks.flow.feeder import Feeder

MAX_ITERATIONS = 200
TOLERANCE_PU = 1e-11
# Plans swept side by side. They lie on the innermost axis, so the loops over them vectorise.
LANES = 64


class Sweep:
    def __init__(self, feeder: Feeder, tolerance_pu: float = TOLERANCE_PU) -> None:
        self._tolerance_pu = tolerance_pu
        self._tree = (feeder.parent, feeder.impedance, feeder.shunt, feeder.iron, feeder.source_voltage)
        self._feeder = feeder

    def solve(self, sites: Indices, power: Complexes) -> BatchFlow:
        feeder, count = self._feeder, len(sites)
        flow = BatchFlow(np.empty((count, len(feeder.bus)), complex), np.empty(count), np.empty(count, np.int64))
        _sweep_batch(
            self._tree,
            feeder.demand,
            feeder.bus,
            feeder.turns,
            feeder.position[sites],
            power,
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
    tolerance: float,
    voltage: Complexes,
    loss: Floats,
    iterations: Indices,
) -> None:
    parent, impedance, shunt, iron, source_voltage = tree
    size, width = len(parent), max(min(LANES, len(positions)), 1)
    p, q = np.empty((size, width)), np.empty((size, width))
    v_re, v_im = np.empty((size, width)), np.empty((size, width))
    i_re, i_im = np.empty((size, width)), np.empty((size, width))
    change, lane_loss = np.empty(width), np.empty(width)
    for first in range(0, len(positions), width):
        lanes = min(width, len(positions) - first)
        for here in range(size):
            for lane in range(width):
                p[here, lane], q[here, lane] = demand[here].real, demand[here].imag
                v_re[here, lane], v_im[here, lane] = source_voltage[here].real, source_voltage[here].imag
        for lane in range(lanes):
            iterations[first + lane] = 0
            for unit in range(positions.shape[1]):
                p[positions[first + lane, unit], lane] -= power[first + lane, unit].real
                q[positions[first + lane, unit], lane] -= power[first + lane, unit].imag
        unfinished = lanes
        for iteration in range(1, MAX_ITERATIONS + 1):
            _currents(parent, shunt, p, q, v_re, v_im, i_re, i_im)
            _voltages(parent, impedance, i_re, i_im, v_re, v_im, change)
            has_loss = False
            # A plan's answer is taken in the iteration in which it converges, whatever its neighbours do.
            for lane in range(lanes):
                converged = change[lane] < tolerance * tolerance
                plan = first + lane
                if iterations[plan] or not (converged or iteration == MAX_ITERATIONS or not change[lane] < size):
                    continue
                iterations[plan], unfinished = iteration, unfinished - 1
                if not converged:
                    voltage[plan], loss[plan] = np.nan, np.nan
                    continue
                if not has_loss:
                    _losses(impedance, iron, i_re, i_im, v_re, v_im, lane_loss)
                    has_loss = True
                loss[plan] = lane_loss[lane]
                for here in range(size):
                    voltage[plan, bus[here]] = turns[here] * complex(v_re[here, lane], v_im[here, lane])
            if unfinished == 0:
                break


@compiled
def _currents(
    parent: Indices,
    shunt: Complexes,
    p: Floats,
    q: Floats,
    v_re: Floats,
    v_im: Floats,
    i_re: Floats,
    i_im: Floats,
) -> None:
    size, width = p.shape
    for here in range(size):
        g, b = shunt[here].real, shunt[here].imag
        for lane in range(width):
            re, im = v_re[here, lane], v_im[here, lane]
            inverse = 1.0 / (re * re + im * im)
            conductance, susceptance = p[here, lane] * inverse + g, b - q[here, lane] * inverse
            i_re[here, lane] = conductance * re - susceptance * im
            i_im[here, lane] = conductance * im + susceptance * re
    for here in range(size - 1, 0, -1):
        if parent[here] >= 0:
            _add(i_re[here], i_re[parent[here]])
            _add(i_im[here], i_im[parent[here]])


@compiled
def _add(source: Floats, target: Floats) -> None:
    for lane in range(len(source)):
        target[lane] += source[lane]


@compiled
def _voltages(
    parent: Indices,
    impedance: Complexes,
    i_re: Floats,
    i_im: Floats,
    v_re: Floats,
    v_im: Floats,
    change: Floats,
) -> None:
    """`change` gets each lane's largest squared change in voltage, or NaN."""
    change[:] = 0.0
    for here in range(len(parent)):
        above, r, x = parent[here], impedance[here].real, impedance[here].imag
        if above < 0:
            continue
        re_above, im_above, re_here, im_here = v_re[above], v_im[above], v_re[here], v_im[here]
        for lane in range(len(change)):
            re = re_above[lane] - (r * i_re[here, lane] - x * i_im[here, lane])
            im = im_above[lane] - (r * i_im[here, lane] + x * i_re[here, lane])
            step = (re - re_here[lane]) ** 2 + (im - im_here[lane]) ** 2
            change[lane] = step if (step > change[lane]) | (step != step) else change[lane]
            re_here[lane], im_here[lane] = re, im


@compiled
def _losses(
    impedance: Complexes, iron: Floats, i_re: Floats, i_im: Floats, v_re: Floats, v_im: Floats, loss: Floats
) -> None:
    loss[:] = 0.0
    for here in range(len(impedance)):
        r, g = impedance[here].real, iron[here]
        for lane in range(len(loss)):
            loss[lane] += r * (i_re[here, lane] ** 2 + i_im[here, lane] ** 2)
            loss[lane] += g * (v_re[here, lane] ** 2 + v_im[here, lane] ** 2)
