"""Planes in the injections alone, which every AC solution of a radial feeder lies above, for many periods at once.

Take any function F that is linear in the state, and any ratio s = S/v for each link. Adding multiples of the linear
branch-flow equations to F removes the state from it, and leaves

    F = constant - sum of Re(conj(price[j]) injection[j]) + sum of weight[j] |S[j] - s[j] v[j]|^2 / v[j]

for every AC solution. Where no weight is negative, the first two terms are a plane below F. It touches F at the
solution whose ratios are s. Arrays have a row for each position in the feeder and a column for each plane.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Floats, Indices
from networks.flow.feeder import Feeder
from planner.optimisation.branch_flow.network import ratings_of, voltage_limits


class States(NamedTuple):
    """`power` is what arrives at each position."""

    power: Complexes
    v_squared: Floats

    def only(self, columns: Indices) -> "States":
        return States(self.power[:, columns], self.v_squared[:, columns])


class StateFunction(NamedTuple):
    """The coefficients of a linear function. `power` holds those of P and Q as its real and imaginary parts."""

    constant: Floats
    source: Floats
    power: Complexes
    current_squared: Floats
    v_squared: Floats

    @classmethod
    def zero(cls, size: int, count: int) -> "StateFunction":
        shape = (size, count)
        return cls(np.zeros(count), np.zeros(count), np.zeros(shape, dtype=complex), np.zeros(shape), np.zeros(shape))


class Identity(NamedTuple):
    constant: Floats
    price: Complexes
    weight: Floats


class FeederPlanes:
    """No generator of the feeder may hold a voltage."""

    def __init__(self, feeder: Feeder) -> None:
        self.feeder = feeder
        self.limits = voltage_limits(feeder)
        self._ratings = ratings_of(feeder)
        self._links: list[int] = np.flatnonzero(feeder.parent >= 0).tolist()
        self._sources = np.flatnonzero(feeder.parent < 0)

    def states(self, voltage: Complexes, drawn: Complexes) -> States:
        """Of AC solutions, given their true voltages and the power that is drawn, both by position."""
        feeder = self.feeder
        referred = voltage / feeder.turns[:, None]
        current = feeder.shunt[:, None] * referred + (drawn / referred).conj()
        for link in reversed(self._links):
            current[feeder.parent[link]] += current[link]
        return States(referred * current.conj(), np.abs(referred) ** 2)

    def source_function(self, count: int) -> StateFunction:
        function = StateFunction.zero(len(self.feeder.parent), count)
        function.source[:] = 1
        return function

    def margins(self, states: States) -> list[Floats]:
        """Those of the lower voltage limits, the upper ones and the ratings. Each is positive where it is broken."""
        is_link = (self.feeder.parent >= 0)[:, None]
        allowed = np.where(self._ratings.in_amperes[:, None], states.v_squared[self._ratings.end] ** 0.5, 1)
        return [
            np.where(is_link, self.limits.low[:, None] - states.v_squared, -1),
            np.where(is_link, states.v_squared - self.limits.high[:, None], -1),
            np.abs(self._rated_flows(states)) - allowed,
        ]

    def limit_function(self, kind: int, places: Indices, states: States) -> StateFunction:
        """Functions that are at most zero wherever a limit is met. `kind` and `places` index those of `margins`."""
        columns = np.arange(len(places))
        function = StateFunction.zero(len(self.feeder.parent), len(places))
        if kind == 0:
            function.v_squared[places, columns] = -1
            function.constant[:] = self.limits.low[places]
        elif kind == 1:
            function.v_squared[places, columns] = 1
            function.constant[:] = -self.limits.high[places]
        else:
            self._fill_ratings(function, places, states)
        return function

    def identity(self, function: StateFunction, states: States, demand: Complexes) -> Identity:
        """At the ratios of `states`. `demand` is the load less existing generation."""
        feeder = self.feeder
        ratio = states.power / states.v_squared
        # The multiplier of a link's voltage equation is Re(conj(by_price) price) + fixed, with its parent's price.
        # Each starts as the position's own part, and gains those of its children.
        by_price = np.repeat(feeder.shunt.conj()[:, None], ratio.shape[1], axis=1)
        fixed = function.v_squared.copy()
        for link in reversed(self._links):
            z, below = feeder.impedance[link], by_price[link]
            by_weight = 2 * _dot(below, ratio[link]) - np.abs(ratio[link]) ** 2
            pivot = 1 + 2 * _dot(below, z) + by_weight * abs(z) ** 2
            fixed[link] += _dot(below, function.power[link]) + by_weight * function.current_squared[link]
            fixed[link] /= pivot
            by_price[link] = (below + by_weight * z) / pivot
            by_price[feeder.parent[link]] += by_price[link]
            fixed[feeder.parent[link]] += fixed[link]

        price, weight = np.zeros(ratio.shape, dtype=complex), np.zeros(ratio.shape)
        price[self._sources] = function.source
        for link in self._links:
            z, above = feeder.impedance[link], price[feeder.parent[link]]
            multiplier = _dot(by_price[link], above) + fixed[link]
            weight[link] = function.current_squared[link] + _dot(above, z) - abs(z) ** 2 * multiplier
            price[link] = function.power[link] + above - 2 * z * multiplier + 2 * weight[link] * ratio[link]
        per_v_squared = (function.source * by_price.real + fixed)[self._sources]
        constant = function.constant + self.limits.low[self._sources] @ per_v_squared + _dot(price, demand).sum(axis=0)
        return Identity(constant, price, weight)

    def _rated_flows(self, states: States) -> Complexes:
        ratings = self._ratings
        arriving = states.power[ratings.link]
        lost = self.feeder.impedance[ratings.link, None] * np.abs(arriving) ** 2 / states.v_squared[ratings.link]
        carried = np.where((ratings.end == ratings.link)[:, None], arriving, arriving + lost)
        return ratings.share[:, None] * carried + ratings.shunt[:, None] * states.v_squared[ratings.end]

    def _fill_ratings(self, function: StateFunction, places: Indices, states: States) -> None:
        """The part of a flow along its present direction is never more than its magnitude."""
        ratings, columns = self._ratings, np.arange(len(places))
        link, end = ratings.link[places], ratings.end[places]
        along = np.exp(-1j * np.angle(self._rated_flows(states)[places, columns]))
        series = along * ratings.share[places]
        function.power[link, columns] = series.conj()
        function.current_squared[link, columns] = np.where(end == link, 0, (series * self.feeder.impedance[link]).real)
        # A square root lies below its tangent.
        root = states.v_squared[end, columns] ** 0.5
        in_amperes = ratings.in_amperes[places]
        function.v_squared[end, columns] = (along * ratings.shunt[places]).real - np.where(in_amperes, 0.5 / root, 0)
        function.constant[:] = np.where(in_amperes, -0.5 * root, -1)


def _dot(first: Complexes, second: Complexes | complex) -> Floats:
    return (first.conj() * second).real
