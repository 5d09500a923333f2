"""A balanced network behind the interface that studies use."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from networks.arguments import mention
from networks.arrays import Complexes, Flags, Indices
from networks.batch import Change
from networks.flow.flows import BalancedFlows
from networks.flow.screening import Screen
from networks.flow.solve import PowerFlow
from networks.grid import PQ, PV, SLACK, Grid
from networks.model import Batch, Limits, Screened

RADIAL = "balanced radial network"
MESHED = "balanced meshed network"
HELD_VOLTAGE = "generator that holds a voltage"
NEGATIVE_RESISTANCE = "negative resistance"


class BalancedModel:
    no_stability_index = ""
    size_precision = 1e-7
    collapse_precision = 1e-7
    has_weak_services = False
    is_thread_safe = True
    stand_in = None
    with_controls_acting = None
    confirmed_by = ""

    def __init__(self, power_flow: PowerFlow) -> None:
        self.power_flow = power_flow

    def __reduce__(self) -> tuple[Callable[..., "BalancedModel"], tuple[PowerFlow]]:
        """Another process prepares its own solvers."""
        return BalancedModel, (self.power_flow,)

    @property
    def layout(self) -> Grid:
        return self.power_flow.grid

    @cached_property
    def limits(self) -> Limits:
        grid, nodal = self.layout, self.power_flow.nodal
        is_held = grid.kind == SLACK
        unenforced = []
        if not self.power_flow.q_limits and (grid.kind == PV).any():
            is_held = grid.kind != PQ
            unenforced.append(f"Generators' reactive limits were not enforced; {mention('q_limits')} enforces them.")
        source_of_node = {nodal.node[bus]: grid.buses[bus] for bus in np.flatnonzero(grid.is_source)}
        return Limits(
            points=grid.buses,
            bus_of_point=np.arange(len(grid.buses)),
            v_min=grid.v_min,
            v_max=grid.v_max,
            has_set_point=grid.kind != PQ,
            is_held=is_held,
            branches=grid.branches,
            is_rated=grid.is_rated,
            max_loading=np.ones(len(grid.branches)) * grid.accepted_loading,
            sources=tuple(source_of_node[node] for node in sorted(source_of_node)),
            unenforced=tuple(unenforced),
        )

    @cached_property
    def traits(self) -> dict[str, str]:
        feeder = self.power_flow.feeder
        if feeder is None:
            cause = self.power_flow.not_radial
            traits = {MESHED: f"the network is meshed ({cause})"}
            resistance, conductance = self.layout.impedance.real, self.layout.charging.real
        else:
            traits = {RADIAL: "the bounds do not cover this radial feeder"}
            resistance, conductance = feeder.impedance.real, feeder.iron
            if feeder.holds_voltage:
                traits[HELD_VOLTAGE] = "a generator holds a voltage"
        if (resistance < 0).any() or (conductance < 0).any():
            reason = "a branch has negative resistance or conductance, and the model assumes that none has"
            traits[NEGATIVE_RESISTANCE] = reason
        return traits

    @property
    def bus_order(self) -> Indices:
        feeder = self.power_flow.feeder
        return np.arange(len(self.layout.buses)) if feeder is None else feeder.position

    @cached_property
    def _screen(self) -> Screen:
        return Screen(self.power_flow)

    @property
    def movable_margins(self) -> Flags:
        return self._screen.movable

    def screen(self, sites: Indices, power: Complexes, change: Change, *, with_stability: bool) -> Screened:
        return self._screen.run(sites, power, change, with_stability)

    def solve_batch(self, batch: Batch) -> BalancedFlows:
        return BalancedFlows.in_one_batch(self.power_flow, batch)

    def solve(self, batch: Batch, method: str = "auto") -> BalancedFlows:
        if batch.periods.is_snapshot and len(batch.rows) == 1:
            return BalancedFlows.of_snapshot(self.power_flow, batch, method)
        return self.solve_batch(batch).verified(method)

    def check(self, batch: Batch) -> BalancedFlows:
        """A snapshot is solved again by sparse Newton-Raphson. Periods are tested against the nodal equations."""
        return self.solve(batch, "newton" if batch.periods.is_snapshot else "auto")

    def confirm(self, batch: Batch) -> None:
        """The check is already independent of the searches."""

    def name_of_method(self, method: str) -> str:
        self.power_flow.check_method(method)
        if method != "auto":
            return method
        return "sweep" if self.power_flow.can_sweep else "newton"
