"""A solved batch of an unbalanced feeder, in the terms that studies use for any network."""

import math
from dataclasses import dataclass

import numpy as np

from networks.arrays import Complexes, Flags, Floats
from networks.caching import unlocked_cached_property
from networks.model import Batch, Limits
from networks.unbalanced.curves import by_parts
from networks.unbalanced.equations import group_factors
from networks.unbalanced.feeder import Scaling
from networks.unbalanced.flow import UnbalancedSolver
from networks.unbalanced.measures import Flows
from networks.unbalanced.operating_point import UnbalancedPoint
from networks.unbalanced.outline import Outline


@dataclass(frozen=True, kw_only=True, eq=False)
class UnbalancedFlows:
    """`method` made the `flows`. `solver` is our own, whichever that was."""

    outline: Outline
    limits: Limits
    solver: UnbalancedSolver
    batch: Batch
    scaling: Scaling
    flows: Flows
    method: str

    @property
    def magnitude(self) -> Floats:
        return self.flows.magnitudes

    @unlocked_cached_property
    def loading(self) -> Floats:
        loading = np.zeros((len(self.batch.rows), len(self.outline.branches)))
        if self.limits.is_rated.any():
            loading[:, self.limits.is_rated] = self.rated_loading
        return loading

    @property
    def rated_loading(self) -> Floats:
        return rated_loading(self.flows, self.limits)

    @property
    def unbalance_pct(self) -> Floats:
        return self.flows.unbalance_pct

    @property
    def branch_loss(self) -> Floats:
        return self.flows.element_loss_kw[:, self.outline.branch_elements] / self.outline.base_kva

    @property
    def source_power(self) -> Floats:
        """All sources count as one."""
        return self.flows.source_power.real[:, None]

    @property
    def load_served(self) -> Floats:
        is_load = [device.kind == "load" for device in self.outline.feeder.devices for _ in device.legs]
        return self._drawn.real @ np.array(is_load, dtype=float)

    @property
    def is_at_reactive_limit(self) -> Flags:
        return np.zeros(len(self.batch.rows), dtype=bool)

    @property
    def operating_point(self) -> UnbalancedPoint | None:
        if not self.batch.periods.is_snapshot or len(self.batch.rows) != 1:
            return None
        return UnbalancedPoint(
            outline=self.outline,
            limits=self.limits,
            solver=self.solver,
            scaling=self.scaling,
            flows=self.flows,
            added=self.batch.power_by_bus(len(self.outline.buses))[0],
            drawn=self._drawn[0],
            method=self.method,
        )

    def are_solutions(self) -> Flags:
        """Each iteration solves the network's equations, so a flow that has settled is a solution of them."""
        return ~np.isnan(self.magnitude[:, 0])

    def stability_index(self) -> float:
        return math.nan

    @unlocked_cached_property
    def _drawn(self) -> Complexes:
        """By row, and by leg of each device."""
        legs = self.solver.layout.equations.legs
        active, reactive = group_factors(self.outline.feeder, self.scaling, len(self.batch.rows))
        drawn = np.empty((len(active), len(legs.group)), dtype=complex)
        for row, voltage in enumerate(self.flows.voltage):
            across = legs.across @ voltage
            nominal = by_parts(legs.admittance, (active[row] + 1j * reactive[row])[legs.group])
            factors, _ = legs.factors_and_slopes(across)
            drawn[row] = by_parts(nominal, factors).conj() * np.abs(across) ** 2
        return drawn


def rated_loading(flows: Flows, limits: Limits) -> Floats:
    """By rated branch. A study heeds either all the ratings or none."""
    return flows.loading if limits.is_rated.any() else np.zeros((len(flows.iterations), 0))
