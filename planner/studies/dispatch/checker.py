"""The independent checker. It works from the fleet's own figures, and shares nothing with the models."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from networks.fleet.model import Fleet, Unit
from planner.framework.results import Violation

TOLERANCE_MW = 1e-6


@dataclass(frozen=True)
class Checked:
    """`emissions` is None if the fleet has no emission data."""

    outputs_mw: Sequence[float]
    fuel_costs: list[float]
    emissions: list[float] | None
    loss_mw: float
    violations: list[Violation]

    def objective(self, fuel_weight: float, emission_weight: float, loss_weight: float = 0.0) -> float:
        fuel, emitted = math.fsum(self.fuel_costs), math.fsum(self.emissions or ())
        return fuel_weight * fuel + emission_weight * emitted + loss_weight * self.loss_mw


def fuel_cost(unit: Unit, p_mw: float) -> float:
    """For one hour of running."""
    if unit.cost_points:
        return float(np.interp(p_mw, [at for at, _ in unit.cost_points], [cost for _, cost in unit.cost_points]))
    (a, b, c), (e, f) = unit.cost, unit.valve
    return a + b * p_mw + c * p_mw**2 + abs(e * math.sin(f * (unit.p_min_mw - p_mw)))


def emission(unit: Unit, p_mw: float) -> float:
    alpha, beta, gamma, xi, rate = unit.emission or (0.0,) * 5
    return alpha + beta * p_mw + gamma * p_mw**2 + xi * math.exp(rate * p_mw)


def breach(limit: str, where: str, value: float, low: float, high: float, what: str) -> list[Violation]:
    """A violation if the value, in MW, is outside its range."""
    if low - TOLERANCE_MW <= value <= high + TOLERANCE_MW:
        return []
    allowed, side = (low, "below") if value < low else (high, "above")
    message = f"{where}: {what} is {value:.8g} MW, {abs(value - allowed):.6g} MW {side} the {allowed:.8g} MW"
    return [Violation(limit, where, value, allowed, f"{message} {'needed' if value < low else 'allowed'}")]


def check_dispatch(fleet: Fleet, demand_mw: float, outputs_mw: Sequence[float]) -> Checked:
    running, p, broken = list(zip(fleet.units, outputs_mw, strict=True)), np.array(outputs_mw), []
    for unit, p_mw in running:
        where = f"unit {unit.name}"
        broken += breach("output", where, p_mw, unit.p_min_mw, unit.p_max_mw, "the output")
        if unit.p_initial_mw is not None and unit.initial_status_h > 0:
            change = p_mw - unit.p_initial_mw
            broken += breach("ramp", where, change, -unit.ramp_down_mw_per_h, unit.ramp_up_mw_per_h, "the change")
        for low, high in unit.zones:
            if low + TOLERANCE_MW < p_mw < high - TOLERANCE_MW:
                message = f"{where}: {p_mw:.8g} MW is in its prohibited zone of {low:g} to {high:g} MW"
                broken.append(Violation("zone", where, p_mw, low if p_mw - low < high - p_mw else high, message))
    loss_mw = float(np.sum(np.outer(p, p) * fleet.loss_b) + np.sum(p * fleet.loss_b0)) + fleet.loss_b00_mw
    broken += breach("balance", "the fleet", math.fsum(p) - loss_mw, demand_mw, demand_mw, "the power delivered")
    emissions = [emission(*pair) for pair in running] if any(unit.emission for unit in fleet.units) else None
    return Checked(outputs_mw, [fuel_cost(*pair) for pair in running], emissions, loss_mw, broken)
