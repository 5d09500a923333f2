"""Closed-form limits on how far each load's or generator's current can stray from a linearisation.

A leg draws its voltage times G f(u) + j B g(u), where u is the voltage's magnitude over the rated one. Each of the two
factors has four pieces of the form a + b / u + c u^e. They may meet in a kink or a jump.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Floats
from networks.unbalanced import curves
from networks.unbalanced.equations import Legs

# Where a piece has no finite end, it is evaluated here. Its terms are constant there, or else far too large to use.
LEAST_U = 1e-12
MOST_U = 1e12


class Tangent(NamedTuple):
    """By box and leg: the magnitude u, and by part too, the factor there and its slope."""

    u: Floats
    factors: Floats
    slopes: Floats


class DeviceCurves:
    """The pieces' arrays are [piece, part, 1, leg], where the parts are for the kW and for the kvar."""

    def __init__(self, legs: Legs) -> None:
        self.rated = legs.rated
        self._parts = np.array([legs.admittance.real, 1j * legs.admittance.imag])[:, None, :]
        table = legs.curves[legs.curve].T
        self.has_drop_out = bool((table[curves.DROP_OUT] > 0).any())
        leg_count = len(legs.rated)
        limits = [np.zeros(leg_count), table[curves.V_LOW], table[curves.V_MIN], table[curves.V_MAX]]
        edges = np.clip(np.maximum.accumulate([*limits, np.full(leg_count, np.inf)]), LEAST_U, MOST_U)
        self._start = edges[:-1, None, None, :]
        self._end = edges[1:, None, None, :]
        self._a, self._b, self._c, self._e = np.zeros((4, 4, 2, 1, leg_count))
        is_exponential = table[curves.IS_EXPONENTIAL] > 0
        for part, first in enumerate((curves.ACTIVE, curves.REACTIVE)):
            columns = table[first:]
            self._a[0, part] = 1.0
            self._a[1, part] = columns[curves.BELOW_IMPEDANCE]
            self._b[1, part] = columns[curves.BELOW_CURRENT]
            self._a[2, part] = np.where(is_exponential, 0.0, columns[curves.IMPEDANCE])
            self._b[2, part] = np.where(is_exponential, 0.0, columns[curves.CURRENT])
            self._c[2, part] = np.where(is_exponential, 1.0, columns[curves.POWER])
            self._e[2, part] = np.where(is_exponential, columns[curves.EXPONENT], 0.0) - 2
            self._a[3, part] = columns[curves.ABOVE]

    def most_excess(self) -> Floats:
        """The farthest that each leg's admittance can be from its nominal one, at any voltage."""
        ends = np.array([self._start, self._end])
        terms = np.array([self._b / ends, self._c * ends**self._e])  # each is monotonic
        highest = self._a + terms.max(axis=1).sum(axis=0)
        lowest = self._a + terms.min(axis=1).sum(axis=0)
        farthest = np.where(self._start < self._end, np.maximum(highest - 1, 1 - lowest), 0.0)
        return self._magnitude(farthest.max(axis=0))[0]

    def tangent_at(self, magnitude: Floats) -> Tangent:
        u = np.clip(magnitude / self.rated, 2 * LEAST_U, MOST_U)
        is_on_piece = (self._start < u) & (u <= self._end)
        power = self._c * u**self._e
        factors = np.where(is_on_piece, self._a + self._b / u + power, 0.0).sum(axis=0)
        slopes = np.where(is_on_piece, (self._e * power - self._b / u) / u, 0.0).sum(axis=0)
        return Tangent(u, factors, slopes)

    def excess(self, tangent: Tangent) -> Complexes:
        """The admittance beyond the nominal one."""
        return (self._parts * (tangent.factors - 1)).sum(axis=0)

    def slope(self, tangent: Tangent) -> Complexes:
        """Of the admittance, by the voltage's magnitude."""
        return (self._parts * tangent.slopes).sum(axis=0) / self.rated

    def most_error(self, tangent: Tangent, radius: Floats) -> Floats:
        """Of the admittance against its tangent, while the voltage's magnitude is within `radius` of the tangent's.

        On each piece, the error is at most that at an end, plus the greatest second derivative times width^2 / 8.
        """
        low = np.maximum(tangent.u - radius / self.rated, self._start)
        high = np.minimum(tangent.u + radius / self.rated, self._end)
        is_reached = (low <= high) & (self._start < self._end)
        at_ends = bend_of_current = bend_of_power = np.zeros(1)
        for end in (low, high):
            u = np.where(is_reached, end, 1.0)
            current, power = self._b / u, self._c * u**self._e
            error = self._a + current + power - tangent.factors - tangent.slopes * (u - tangent.u)
            at_ends = np.maximum(at_ends, np.abs(error))
            bend_of_current = np.maximum(bend_of_current, np.abs(2 * current) / u**2)
            bend_of_power = np.maximum(bend_of_power, np.abs(self._e * (self._e - 1) * power) / u**2)
        errors = at_ends + (bend_of_current + bend_of_power) * (high - low) ** 2 / 8
        return self._magnitude(np.where(is_reached, errors, 0.0).max(axis=0))

    def _magnitude(self, by_part: Floats) -> Floats:
        return np.hypot(*(np.abs(self._parts) * by_part))
