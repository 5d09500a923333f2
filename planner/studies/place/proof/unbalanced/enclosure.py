"""A bound on the loss for each of many boxes of sizes, with an error of second order in a box's width.

Each leg's current is expanded about some voltage U0, which need not be a solution:

    J = J0 + a dU + b conj(dU) + d dx + remainder.

The remainders have closed forms in the radius of a disc that holds dU. The network's equation then shrinks the discs.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.model import LIMIT_TOLERANCE
from planner.studies.place.proof.unbalanced.ports import Discs, Ports

FLOW_STEPS = 9
ADJOINT_STEPS = 6
MOST_SHRINKINGS = 40
# The discs are shrunk until no box's keep less than this share of their radii.
SHRINKING_STALLS = 0.95
LEAST_VOLTAGE = 1e-9


class Bounded(NamedTuple):
    """In each box, the loss is at least constant + slopes . (sizes - middle). The constant is never NaN.

    `middle_loss` is about the loss at the middle, and is infinite if that seems to break a limit.
    """

    constant: Floats
    slopes: Floats
    middle_loss: Floats


class _Expansion:
    """Arrays are by box and leg."""

    def __init__(
        self, ports: Ports, discs: Discs, shares: Floats, middle: Floats, half_width: Floats, steps: int
    ) -> None:
        """`shares` is by box, unit and point. U0 is the discs' centres, moved by all but one of `steps` of the flow."""
        self._ports = ports
        self._sizes = np.einsum("bu,bup->bp", middle, shares)
        self._half_widths = np.einsum("bu,bup->bp", half_width, shares)
        self._least_voltage = np.maximum(np.abs(discs.centre) - discs.radius, LEAST_VOLTAGE)[ports.points]
        self._least_voltage = np.maximum(self._least_voltage, ports.v_min)
        voltage = np.tile(discs.centre, (len(middle), 1))
        for _ in range(steps):
            self._expand_at(_nearest_within(discs, voltage))
            voltage = ports.open_voltage - self.currents @ ports.impedance.T
        self.residual = voltage - self.voltage

        at_devices, at_points = self.voltage[:, ports.devices], self.voltage[:, ports.points]
        self._slope = ports.curves.slope(self._tangent)
        magnitude = np.abs(at_devices)
        per_size = -np.conj(ports.power_per_size / at_points)
        self.a = np.hstack([self._excess + self._slope * magnitude / 2, np.zeros_like(at_points)])
        self.b = np.hstack([self._slope * at_devices**2 / (2 * magnitude), -per_size * self._sizes / at_points.conj()])
        self.d = shares * per_size[:, None, :]

    def _expand_at(self, voltage: Complexes) -> None:
        ports = self._ports
        self.voltage = voltage
        self._tangent = ports.curves.tangent_at(np.abs(voltage[:, ports.devices]))
        self._excess = ports.curves.excess(self._tangent)
        of_units = -np.conj(ports.power_per_size / voltage[:, ports.points]) * self._sizes
        self.currents = np.hstack([self._excess * voltage[:, ports.devices], of_units])

    def remainders(self, radius: Floats) -> Floats:
        ports = self._ports
        magnitude = np.abs(self.voltage)
        near, size = radius[:, ports.devices], magnitude[:, ports.devices]
        of_devices = 1.5 * np.abs(self._slope) * near**2 + ports.curves.most_error(self._tangent, near) * (size + near)
        near, size = radius[:, ports.points], magnitude[:, ports.points]
        least = np.maximum(size - near, self._least_voltage)
        of_units = abs(ports.power_per_size) * near * (self._sizes * near / size + self._half_widths) / (size * least)
        return np.hstack([of_devices, of_units])

    def most_change(self, radius: Floats) -> Floats:
        """Of each current, apart from the term d dx."""
        ports = self._ports
        change = (np.abs(self.a) + np.abs(self.b)) * radius + self.remainders(radius)
        at_most = ports.most_device_currents + np.abs(self.currents[:, ports.devices])
        change[:, ports.devices] = np.minimum(change[:, ports.devices], at_most)
        return change


def bound_boxes(ports: Ports, discs: Discs, sites: Indices, low: Floats, high: Floats) -> Bounded:
    """For every solution within the discs and the voltage limits. The arrays are by box and unit."""
    bounded = _bound_after(FLOW_STEPS, ports, discs, sites, low, high)
    # Where the flow at a box's middle leaves the discs, their centres may be the better place to expand about.
    rows = np.flatnonzero(np.isinf(bounded.middle_loss) & (bounded.constant < np.inf))
    if len(rows):
        second = _bound_after(1, ports, discs, sites[rows], low[rows], high[rows])
        half_width = (high - low)[rows] / 2
        first_least = bounded.constant[rows] - (np.abs(bounded.slopes[rows]) * half_width).sum(axis=1)
        is_better = second.constant - (np.abs(second.slopes) * half_width).sum(axis=1) > first_least
        bounded.constant[rows[is_better]] = second.constant[is_better]
        bounded.slopes[rows[is_better]] = second.slopes[is_better]
    return bounded


def _bound_after(steps: int, ports: Ports, discs: Discs, sites: Indices, low: Floats, high: Floats) -> Bounded:
    half_width = (high - low) / 2
    expansion = _Expansion(ports, discs, ports.shares[sites], low + half_width, half_width, steps)
    coupling = np.abs(ports.impedance).T
    from_sizes = np.einsum("bu,buk->bk", half_width, np.abs(expansion.d @ ports.impedance[:, ports.points].T))
    radius = np.abs(expansion.voltage - discs.centre) + discs.radius
    for _ in range(MOST_SHRINKINGS):
        change = expansion.most_change(radius)
        spread = from_sizes + change @ coupling
        before = radius.sum(axis=1)
        radius = np.minimum(radius, np.abs(expansion.residual) + spread)
        if not (radius.sum(axis=1) < SHRINKING_STALLS * before).any():
            break

    # The loss is convex in the currents, so it lies above its tangent. An adjoint takes the voltages out of that.
    loss, gradient = ports.loss_at(expansion.currents)
    by_voltage = np.zeros_like(gradient)
    by_current = gradient
    for _ in range(ADJOINT_STEPS):
        by_voltage = -expansion.a.conj() * by_current - expansion.b * by_current.conj()
        by_current = gradient + by_voltage @ ports.impedance.conj()
    left_over = by_voltage + expansion.a.conj() * by_current + expansion.b * by_current.conj()
    middle_loss = loss - (by_voltage.conj() * expansion.residual).real.sum(axis=1)
    errors = np.abs(left_over) * radius + np.abs(by_current) * expansion.remainders(radius)
    loading = np.abs(ports.open_loading - expansion.currents @ ports.loading_by_current.T)
    by_size = np.abs(expansion.d @ ports.loading_by_current[:, ports.points].T)
    loading_spread = np.einsum("bu,buk->bk", half_width, by_size) + change @ np.abs(ports.loading_by_current).T
    change[:, ports.points] += np.einsum("bu,bup->bp", half_width, np.abs(expansion.d))
    tangent = middle_loss - errors.sum(axis=1)
    slopes = np.einsum("bp,bup->bu", by_current[:, ports.points].conj(), expansion.d).real
    # The loss is a sum of squares, so the tangent at any share of these flows lies below it too.
    least = tangent - (np.abs(slopes) * half_width).sum(axis=1)
    share = np.clip((least + loss) / (2 * loss), 0.0, 1.0)
    squares = 1 + 2 * (change**2 + np.abs(expansion.currents) ** 2).sum(axis=1)
    constant = share * (tangent + loss) - share**2 * loss - ports.concavity * squares - ports.loss_rounding
    slopes *= share[:, None]

    is_sound = np.isfinite(constant) & np.isfinite(slopes).all(axis=1)
    constant[~is_sound] = -np.inf
    slopes[~is_sound] = 0.0
    # Each voltage lies within `spread` of the one that the currents J0 drive.
    driven = expansion.voltage + expansion.residual
    is_outside_discs = (np.abs(driven - discs.centre) > discs.radius + spread + LIMIT_TOLERANCE).any(axis=1)
    constant[is_outside_discs | _breaks_limit(ports, driven, spread + LIMIT_TOLERANCE)] = np.inf
    constant[(loading - loading_spread > ports.max_loading + LIMIT_TOLERANCE).any(axis=1)] = np.inf
    middle_loss[(loading > ports.max_loading).any(axis=1)] = np.inf
    middle_loss[_breaks_limit(ports, driven, np.zeros_like(spread)) | ~is_sound] = np.inf
    return Bounded(constant, slopes, middle_loss)


def _breaks_limit(ports: Ports, voltage: Complexes, spread: Floats) -> Flags:
    magnitude, spread = np.abs(voltage[:, ports.points]), spread[:, ports.points]
    return ((magnitude + spread < ports.v_min) | (magnitude - spread > ports.v_max)).any(axis=1)


def _nearest_within(discs: Discs, voltage: Complexes) -> Complexes:
    """Any voltage but zero will do to expand about."""
    offset = voltage - discs.centre
    within = discs.centre + offset * np.minimum(1.0, discs.radius / np.maximum(np.abs(offset), 1e-300))
    return np.where(np.abs(within) > LEAST_VOLTAGE, within, LEAST_VOLTAGE)
