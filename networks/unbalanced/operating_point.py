"""One solved flow of an unbalanced feeder in full detail: its tables by phase, and its sensitivities."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from networks.arguments import argument
from networks.arrays import Complexes, Floats
from networks.errors import Fault, InputError
from networks.model import Columns, Limits, branches_from_source, stages
from networks.unbalanced.feeder import GROUND, Feeder, Leg, Scaling
from networks.unbalanced.flow import UnbalancedSolver
from networks.unbalanced.measures import Flows, point_matrix
from networks.unbalanced.outline import Outline
from networks.unbalanced.sensitivity import loss_sensitivities


@dataclass(frozen=True, kw_only=True, eq=False)
class UnbalancedPoint:
    """`flows` has one row. `added` is the new units' power by bus, and `drawn` that of each leg of each device."""

    outline: Outline
    limits: Limits
    solver: UnbalancedSolver
    scaling: Scaling
    flows: Flows
    added: Complexes
    drawn: Complexes
    method: str

    @property
    def iterations(self) -> int:
        return int(self.flows.iterations[0])

    def reactive_warnings(self) -> list[str]:
        return []

    def loss_sensitivities(self, *, formula: bool) -> Floats:
        """With no new unit, and the controls frozen."""
        if formula:
            cause = "Xu's Eq. 15 is for a balanced network, and this feeder is unbalanced; leave this out"
            raise InputError(Fault(cause, argument("formula")))
        return loss_sensitivities(self.solver, self.scaling).real

    def bus_columns(self, network: Any, before: "UnbalancedPoint | None") -> Columns:
        """A row for each phase of each bus. Loads and generators show what they take and give at these voltages."""
        outline, feeder, buses = self.outline, self.outline.feeder, self.limits.bus_of_point
        columns: Columns = {
            "bus": np.array(outline.buses, dtype=object)[buses],
            "phase": self.limits.phases,
            "base_kv": outline.base_kv[buses],
            "branches_from_source": branches_from_source(outline, outline.closed_edges)[buses],
        }
        for stage, point in stages(before, self).items():
            columns[f"v{stage}_pu"] = point.flows.magnitudes[0]
        columns["angle_deg"] = np.degrees(np.angle(point_matrix(feeder) @ self.flows.voltage[0]))
        columns["v_min_pu"] = self.limits.v_min
        columns["v_max_pu"] = self.limits.v_max
        for stage, point in stages(before, self).items():
            unbalance_pct = np.full(len(outline.buses), np.nan)
            unbalance_pct[list(feeder.three_phase_buses)] = point.flows.unbalance_pct[0]
            columns[f"unbalance{stage}_pct"] = unbalance_pct[buses]
        for name, power in self._powers_by_point().items():
            columns[f"{name}_kw"] = power.real * outline.base_kva
            columns[f"{name}_kvar"] = power.imag * outline.base_kva
        return columns

    def _powers_by_point(self) -> dict[str, Complexes]:
        feeder = self.outline.feeder
        points_of_bus: list[list[int]] = [[] for _ in feeder.buses]
        for place, point in enumerate(feeder.points):
            points_of_bus[point.bus].append(place)
        load, added, generation = np.zeros((3, len(feeder.points)), dtype=complex)
        for bus in np.flatnonzero(self.added):
            leg_count = len(feeder.buses[bus].unit_legs)
            added[points_of_bus[bus][:leg_count]] = self.added[bus] / leg_count
        legs = [(device, leg) for device in feeder.devices for leg in device.legs]
        for (device, leg), drawn in zip(legs, self.drawn, strict=True):
            points = _points_that_share(feeder, leg, points_of_bus[feeder.index[device.bus]])
            for place in points:
                if device.kind == "load":
                    load[place] += drawn / len(points)
                else:
                    generation[place] -= drawn / len(points)
        return {"load": load, "dg": added, "generation": generation}

    def branch_columns(self, network: Any, before: "UnbalancedPoint | None") -> Columns:
        """A row for each conductor at the from end of each branch, but for those at ground."""
        outline, feeder = self.outline, self.outline.feeder
        branches, conductors, ratings_a = [], [], []
        for branch, element in enumerate(feeder.series_elements):
            first = feeder.first_conductor[outline.branch_elements[branch]]
            for conductor in np.flatnonzero(element.nodes[0] != GROUND):
                is_rated = self.limits.is_rated[branch] and conductor < element.phases
                branches.append(branch)
                conductors.append(first + conductor)
                ratings_a.append(element.rating_a if is_rated else np.nan)
        buses = np.array(outline.buses, dtype=object)
        columns: Columns = {
            "from_bus": buses[outline.start[branches]],
            "to_bus": buses[outline.end[branches]],
            "name": [outline.branches[branch] for branch in branches],
            "phase": [feeder.nodes[node].phase for node in feeder.conductor_nodes[conductors]],
            "p_kw": self.flows.powers_kva[0, conductors].real,
            "q_kvar": self.flows.powers_kva[0, conductors].imag,
            "current_a": np.abs(self.flows.currents_a[0, conductors]),
        }
        for stage, point in stages(before, self).items():
            columns[f"loss{stage}_kw"] = _conductor_losses_kw(outline, point.flows)
        if self.limits.is_rated.any():
            for stage, point in stages(before, self).items():
                columns[f"loading{stage}_pct"] = (
                    100 * np.abs(point.flows.currents_a[0, conductors]) / np.array(ratings_a)
                )
        return columns


def _points_that_share(feeder: Feeder, leg: Leg, points: list[int]) -> list[int]:
    """Of the points of a device's bus, the one across the same nodes as its leg, or else those that it touches."""
    same = [point for point in points if set(feeder.points[point].leg) == set(leg)]
    touched = [point for point in points if feeder.points[point].leg.start in leg]
    return same or touched or points


def _conductor_losses_kw(outline: Outline, flows: Flows) -> Floats:
    """Each branch's loss, shared among its rows by the squares of their currents.

    Phases are coupled, so what goes into one and does not come out is no measure of its loss.
    """
    feeder = outline.feeder
    losses_kw = []
    for place, element in zip(outline.branch_elements, feeder.series_elements, strict=True):
        conductors = feeder.first_conductor[place] + np.flatnonzero(element.nodes[0] != GROUND)
        weights = np.abs(flows.currents_a[0, conductors]) ** 2 + np.finfo(float).tiny
        losses_kw += list(flows.element_loss_kw[0, place] * (weights / weights.sum()))
    return np.array(losses_kw)
