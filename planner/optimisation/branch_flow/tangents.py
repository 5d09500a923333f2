"""Tangents that stand in for the cone l v >= P^2 + Q^2 and for the circles of the ratings."""

from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Floats
from planner.optimisation.branch_flow.equations import SMALLEST_COEFFICIENT, BranchFlow, linear_sum
from planner.optimisation.branch_flow.network import State, ratings_of

# The first tangents stand at these multiples of a link's flow without new devices.
FIRST_MULTIPLES = (1.1, 1.0, 0.85, 0.65, 0.45, 0.25, 0.1, -0.15, -0.5, -1.2, -3.0)
# Reactive flows that change only through the losses need fewer.
STEADY_MULTIPLES = (1.0, 0.95, 0.9, 0.85)
FIRST_DIRECTIONS = np.exp(2j * np.pi * np.arange(8) / 8)
# As shares of a rating: where an AC solution is near enough to get a tangent, and where the model's is past it.
NEARLY_LOADED = 1 - 1e-3
OVERLOADED = 1 + 1e-8


class Power(Enum):
    ACTIVE = "active"
    REACTIVE = "reactive"

    def flows_in(self, state: State) -> Floats:
        return state.p if self is Power.ACTIVE else state.q


class Tangent(NamedTuple):
    """flow^2 / v >= 2 ratio flow - ratio^2 v, for the active or the reactive flow of one link in one period."""

    period: int
    link: int
    power: Power
    ratio: float


class Tangents:
    """Adds the constraint lists `tangents` and `ratings` to the flow's block. Both start empty.

    A study that knows more about its flows may give `lift`, which returns an expression to add to a tangent's right
    side. The bound stays valid only if every feasible plan meets the lifted tangent.
    """

    def __init__(self, flow: BranchFlow, lift: Callable[[Tangent], Any] | None = None) -> None:
        self._flow = flow
        self._lift = lift
        self._ratings = ratings_of(flow.feeder)
        self._added: set[Tangent] = set()
        flow.block.tangents = pyo.ConstraintList()
        flow.block.ratings = pyo.ConstraintList()

    def add_around(self, period: int, state: State, *, reactive_flows_change: bool = True) -> None:
        """Add a first spread of tangents, around the state without new devices."""
        multiples = {
            Power.ACTIVE: FIRST_MULTIPLES,
            Power.REACTIVE: FIRST_MULTIPLES if reactive_flows_change else STEADY_MULTIPLES,
        }
        for link in self._flow.links:
            for power in Power:
                for multiple in multiples[power]:
                    ratio = multiple * power.flows_in(state)[link] / state.v_squared[link]
                    self._add_cone_tangent(period, link, power, ratio)
        for rating, end in enumerate(self._ratings.end):
            for direction in FIRST_DIRECTIONS:
                self._add_rating_tangent(period, rating, direction, state.v_squared[end])

    def add_at(self, period: int, state: State) -> None:
        """Add the tangents at an AC solution, which make the model exact there."""
        for link in self._flow.links:
            for power in Power:
                self._add_cone_tangent(period, link, power, power.flows_in(state)[link] / state.v_squared[link])
        self._cut_ratings(period, state, NEARLY_LOADED)

    def cut_off_solution(self, tolerance_kw: float) -> bool:
        """Add tangents where the loaded solution is outside a cone or a rating, and say whether any were added.

        `tolerance_kw` is about how much loss the solution may leave out in each period.
        """
        was_cut = False
        for period in self._flow.periods:
            state = self._flow.solved_state(period)
            was_cut |= self._cut_cones(period, state, tolerance_kw)
            was_cut |= self._cut_ratings(period, state, OVERLOADED)
        return was_cut

    def _cut_cones(self, period: int, state: State, tolerance_kw: float) -> bool:
        feeder = self._flow.feeder
        links = self._flow.links
        was_cut = False
        for link in links:
            kva_per_current = feeder.grid.base_kva * abs(feeder.impedance[link])
            v_squared = state.v_squared[link]
            for power in Power:
                flow = power.flows_in(state)[link]
                modelled = self._current_of(period, link, power).value or 0.0
                if kva_per_current * (flow**2 / v_squared - modelled) > tolerance_kw / len(links):
                    was_cut |= self._add_cone_tangent(period, link, power, flow / v_squared)
        return was_cut

    def _current_of(self, period: int, link: int, power: Power) -> Any:
        block = self._flow.block
        currents = block.current_of_p if power is Power.ACTIVE else block.current_of_q
        return currents[period, self._flow.names[link]]

    def _add_cone_tangent(self, period: int, link: int, power: Power, ratio: float) -> bool:
        """Say whether the tangent is new."""
        ratio = float(f"{ratio:.6g}")
        tangent = Tangent(period, link, power, ratio)
        if ratio**2 < SMALLEST_COEFFICIENT or tangent in self._added:
            return False
        self._added.add(tangent)
        flow = self._flow
        carried = flow.p(period, link) if power is Power.ACTIVE else flow.q(period, link)
        floor = linear_sum([(2 * ratio, carried), (-(ratio**2), flow.v_squared(period, link))])
        if self._lift is not None:
            floor += self._lift(tangent)
        flow.block.tangents.add(self._current_of(period, link, power) >= floor)
        return True

    def _cut_ratings(self, period: int, state: State, threshold: float) -> bool:
        """Add a tangent to each rating that is loaded past the threshold, and say whether there is one."""
        ratings = self._ratings
        link = ratings.link
        v_squared = state.v_squared[ratings.end]
        arriving = state.p[link] + 1j * state.q[link]
        sent = arriving + self._flow.feeder.impedance[link] * state.current_squared[link]
        loading = ratings.share * np.where(ratings.end == link, arriving, sent) + ratings.shunt * v_squared
        allowed = np.where(ratings.in_amperes, v_squared**0.5, 1)
        past = np.flatnonzero(np.abs(loading) > threshold * allowed)
        for rating in past:
            self._add_rating_tangent(period, int(rating), loading[rating] / abs(loading[rating]), v_squared[rating])
        return len(past) > 0

    def _add_rating_tangent(self, period: int, rating: int, direction: complex, v_squared: float) -> None:
        """The part of the flow along `direction` is within the rating."""
        flow = self._flow
        ratings = self._ratings
        link = ratings.link[rating]
        end = ratings.end[rating]
        series = ratings.share[rating] / direction
        per_current = 0.0
        if end != link:
            per_current = (series * flow.feeder.impedance[link]).real
        per_v_squared = (ratings.shunt[rating] / direction).real
        allowed = 1.0
        if ratings.in_amperes[rating]:  # a square root lies below its tangent
            per_v_squared -= 0.5 / v_squared**0.5
            allowed = 0.5 * v_squared**0.5
        terms = [
            (series.real, flow.p(period, link)),
            (-series.imag, flow.q(period, link)),
            (per_current, flow.current_squared(period, link)),
            (per_v_squared, flow.v_squared(period, end)),
        ]
        loading = linear_sum(terms)
        if not isinstance(loading, int):
            flow.block.ratings.add(loading <= float(allowed))
