"""What a batch of flows tells, whichever solver made it."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Protocol

import numpy as np
from scipy import sparse

from networks.arrays import Complexes, Floats, Indices
from networks.caching import unlocked_cached_property
from networks.unbalanced import matrices
from networks.unbalanced.feeder import GROUND, Feeder, Scaling, with_ground
from networks.unbalanced.matrices import Matrix

ROTATION = np.exp(2j * np.pi / 3)


class Flows(ABC):
    """Every array has a row for each plan, which is NaN if its flow did not converge. Treat them as read-only.

    A measure is worked out when it is first read.
    """

    feeder: Feeder
    iterations: Indices

    @property
    @abstractmethod
    def loss(self) -> Floats:
        """Per unit, in the series elements."""

    @property
    @abstractmethod
    def source_power(self) -> Complexes:
        """Per unit, from all sources."""

    @property
    @abstractmethod
    def voltage(self) -> Complexes:
        """Per unit to ground, by `feeder.nodes`."""

    @property
    @abstractmethod
    def currents_a(self) -> Complexes:
        """Into each conductor of each element; see `feeder.first_conductor`."""

    @unlocked_cached_property
    def magnitudes(self) -> Floats:
        """Per unit, by `feeder.points`."""
        return np.abs(self.voltage @ point_matrix(self.feeder).T)

    @unlocked_cached_property
    def loading(self) -> Floats:
        """The largest phase current over the rating, by `feeder.rated_elements`."""
        rated = rated_conductors(self.feeder)
        return np.maximum.reduceat(
            np.abs(self.currents_a[:, rated.conductors]) / rated.rating_a, rated.first[:-1], axis=1
        )

    @unlocked_cached_property
    def unbalance_pct(self) -> Floats:
        """Negative over positive sequence voltage, by `feeder.three_phase_buses`."""
        positive, negative = np.split(self._sequence_magnitudes(), 2, axis=1)
        return 100 * negative / positive

    def _sequence_magnitudes(self) -> Floats:
        return np.abs(self.voltage @ sequence_matrix(self.feeder).T)

    @unlocked_cached_property
    def powers_kva(self) -> Complexes:
        """Into each conductor, as `currents_a`."""
        volts = with_ground(self.voltage * self.feeder.node_base_v)[:, self.feeder.conductor_nodes]
        return volts * self.currents_a.conj() / 1000

    @unlocked_cached_property
    def element_loss_kw(self) -> Floats:
        """By `feeder.elements`, shunts included."""
        return np.add.reduceat(self.powers_kva.real, self.feeder.first_conductor[:-1], axis=1)


class FeederSolver(Protocol):
    feeder: Feeder

    @property
    def rows_at_once(self) -> int: ...

    def solve(self, sites: Indices, power: Complexes, change: Scaling | None = None) -> Flows:
        """Plan `p` injects `power[p, u]` per unit at the bus `sites[p, u]`, for each unit `u`."""
        ...


def point_matrix(feeder: Feeder) -> Matrix:
    """Gives each point's voltage in per unit of its own base, from the nodes'."""
    legs = [point.leg for point in feeder.points]
    scale = np.array([1.0 if leg.end == GROUND else 3**-0.5 for leg in legs])
    return Matrix(sparse.diags_array(scale) @ matrices.across(legs, len(feeder.nodes)))


def sequence_matrix(feeder: Feeder) -> Matrix:
    """Gives the positive sequence of each three-phase bus, and then the negative.

    The positive is the one that prevails in the base case, since a script may number its phases in either order.
    """
    nodes = np.array([feeder.buses[bus].nodes[:3] for bus in feeder.three_phase_buses], dtype=np.int64).reshape(-1, 3)
    forward = ROTATION ** np.arange(3) / 3
    base = feeder.base_voltage_v[nodes]
    is_forward = np.abs(base @ forward) >= np.abs(base @ forward.conj())
    positive = np.where(is_forward[:, None], forward, forward.conj())
    values = np.concatenate([positive, positive.conj()]).ravel()
    pointers = np.arange(0, len(values) + 1, 3)
    return Matrix((values, np.tile(nodes.ravel(), 2), pointers), shape=(2 * len(nodes), len(feeder.nodes)))


class RatedConductors(NamedTuple):
    """`first` is where each rated element starts among `conductors`, and last their number."""

    conductors: Indices
    rating_a: Floats
    first: Indices


def rated_conductors(feeder: Feeder) -> RatedConductors:
    rated = np.array(feeder.rated_elements, dtype=np.int64)
    phases = np.array([feeder.elements[index].phases for index in rated], dtype=np.int64)
    ratings = np.array([feeder.elements[index].rating_a for index in rated], dtype=float)
    first = np.concatenate([[0], np.cumsum(phases)])
    conductors = np.arange(first[-1]) + np.repeat(feeder.first_conductor[rated] - first[:-1], phases)
    return RatedConductors(conductors, np.repeat(ratings, phases), first)
