"""The Pyomo model of a placement on a radial feeder, on the branch-flow block of one period."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Floats
from networks.flow.feeder import Feeder
from networks.flow.operating_point import BalancedPoint
from networks.grid import PV
from planner.operation.plans import Plan
from planner.operation.time_series import TimeSeries
from planner.optimisation.branch_flow.equations import SMALLEST_COEFFICIENT, BranchFlow, Injection
from planner.optimisation.branch_flow.network import State, ac_state, sum_below
from planner.optimisation.branch_flow.tangents import Power, Tangent, Tangents
from planner.optimisation.coverage import power_flow_of
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.unit_model import UnitModel

ONLY_PERIOD = 0


class BranchFlowModel(UnitModel):
    def __init__(self, problem: Problem, feeder: Feeder) -> None:
        super().__init__(problem)
        self._feeder = feeder
        q_limits = power_flow_of(problem).q_limits
        self._flow = BranchFlow(self.model, feeder, feeder.demand[None, :], self._injection, q_limits=q_limits)
        self._add_units_below()
        self._add_objective(self._flow.loss_kw(ONLY_PERIOD))
        self._least_flows = self._least_flows_without_units()
        self._tangents = Tangents(self._flow, self._lift)
        self._tangents.add_around(
            ONLY_PERIOD,
            self._state_of(problem.nominal),
            reactive_flows_change=bool(problem.technology.kvar_per_kw) or feeder.holds_voltage,
        )

    def add_tangents_at(self, plan: Plan, snapshot: TimeSeries) -> None:
        self._tangents.add_at(ONLY_PERIOD, self._state_of(snapshot))

    def cut_off_solution(self, tolerance_kw: float) -> bool:
        return self._tangents.cut_off_solution(tolerance_kw)

    def _injection(self, period: int, bus: str) -> Injection:
        if bus not in self.model.sites:
            return Injection()
        size_kw = self.model.size_kw[bus]
        return Injection(p_kw=size_kw, q_kvar=float(self.problem.technology.kvar_per_kw) * size_kw)

    def _add_units_below(self) -> None:
        """`fed_from_below` is zero for a link with no unit below it."""
        model = self.model
        names = self._flow.names
        model.fed_from_below = pyo.Var(model.links, bounds=(0, 1))
        model.needs_unit_below = pyo.Constraint(model.links)
        for link in self._flow.links:
            name = names[link]
            units_below = sum(model.fed_from_below[names[child]] for child in self._flow.children[link])
            if name in model.sites:
                units_below += model.build[name]
            model.needs_unit_below[name] = model.fed_from_below[name] <= units_below

    def _least_flows_without_units(self) -> dict[Power, Floats]:
        """A link with no unit below it carries at least the demand there."""
        feeder = self._feeder
        limits = self._flow.voltage_limits
        conductance = feeder.shunt.real
        susceptance = feeder.shunt.imag
        least_p = feeder.demand.real + np.minimum(conductance * limits.low, conductance * limits.high)
        least_q = feeder.demand.imag - np.maximum(susceptance * limits.low, susceptance * limits.high)
        # A generator that holds a voltage, or a series capacitor, may supply any amount of reactive power.
        least_q[feeder.grid.kind[feeder.bus] == PV] = -np.inf
        least_q[feeder.parent[feeder.impedance.imag < 0]] = -np.inf
        return {Power.ACTIVE: sum_below(feeder.parent, least_p), Power.REACTIVE: sum_below(feeder.parent, least_q)}

    def _lift(self, tangent: Tangent) -> Any:
        """What the tangent must fall short by when no unit is below its link. Adding it tightens the relaxation."""
        link = tangent.link
        v_low = self._flow.voltage_limits.low[link]
        v_high = self._flow.voltage_limits.high[link]
        touching_flow = max(tangent.ratio * v_low, tangent.ratio * v_high)
        distance = max(self._least_flows[tangent.power][link] - touching_flow, 0.0)
        shortfall = float(distance**2 / v_high)
        if shortfall < SMALLEST_COEFFICIENT:
            return 0
        return shortfall * (1 - self.model.fed_from_below[self._flow.names[link]])

    def _state_of(self, snapshot: TimeSeries) -> State:
        assert isinstance(snapshot.operating_point, BalancedPoint)
        solution = snapshot.operating_point.solution
        return ac_state(self._feeder, solution.voltage, solution.injection)
