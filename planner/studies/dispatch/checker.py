"""The independent checker. It works from the fleet's own figures, and shares nothing with the models."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from networks.fleet.model import Fleet, Unit
from planner.framework.results import Violation
from planner.optimisation.thermal_checks import TOLERANCE_MW, check_range, fuel_cost


@dataclass(frozen=True)
class Checked:
    """`emissions` is None if the fleet has no emission data."""

    outputs_mw: Sequence[float]
    fuel_costs: list[float]
    emissions: list[float] | None
    loss_mw: float
    violations: list[Violation]

    @property
    def total_fuel_cost(self) -> float:
        return math.fsum(self.fuel_costs)

    @property
    def total_emission(self) -> float:
        return math.fsum(self.emissions or ())

    def objective(self, fuel_weight: float, emission_weight: float, loss_weight: float = 0.0) -> float:
        return fuel_weight * self.total_fuel_cost + emission_weight * self.total_emission + loss_weight * self.loss_mw


def emission(unit: Unit, p_mw: float) -> float:
    """For one hour of running."""
    if not unit.emission:
        return 0.0
    alpha, beta, gamma, xi, rate = unit.emission
    return alpha + beta * p_mw + gamma * p_mw**2 + xi * math.exp(rate * p_mw)


def check_dispatch(fleet: Fleet, demand_mw: float, outputs_mw: Sequence[float]) -> Checked:
    running = list(zip(fleet.units, outputs_mw, strict=True))
    violations = []
    for unit, p_mw in running:
        violations += _check_unit(unit, p_mw)

    loss_mw = _loss_mw(fleet, outputs_mw)
    delivered_mw = math.fsum(outputs_mw) - loss_mw
    violations += check_range("balance", "the fleet", delivered_mw, demand_mw, demand_mw, "the power delivered")

    fuel_costs = [fuel_cost(unit, p_mw) for unit, p_mw in running]
    emissions = None
    if any(unit.emission for unit in fleet.units):
        emissions = [emission(unit, p_mw) for unit, p_mw in running]
    return Checked(outputs_mw, fuel_costs, emissions, loss_mw, violations)


def _check_unit(unit: Unit, p_mw: float) -> list[Violation]:
    where = f"unit {unit.name}"
    violations = check_range("output", where, p_mw, unit.p_min_mw, unit.p_max_mw, "the output")
    if unit.p_initial_mw is not None and unit.initial_status_h > 0:
        rise_mw = p_mw - unit.p_initial_mw
        violations += check_range("ramp", where, rise_mw, -unit.ramp_down_mw_per_h, unit.ramp_up_mw_per_h, "the change")
    for low, high in unit.zones:
        if low + TOLERANCE_MW < p_mw < high - TOLERANCE_MW:
            nearest_edge = low if p_mw - low < high - p_mw else high
            message = f"{where}: {p_mw:.8g} MW is in its prohibited zone of {low:g} to {high:g} MW"
            violations.append(Violation("zone", where, p_mw, nearest_edge, message))
    return violations


def _loss_mw(fleet: Fleet, outputs_mw: Sequence[float]) -> float:
    p = np.array(outputs_mw)
    quadratic_mw = np.sum(np.outer(p, p) * fleet.loss_b)
    linear_mw = np.sum(p * fleet.loss_b0)
    return float(quadratic_mw + linear_mw) + fleet.loss_b00_mw
