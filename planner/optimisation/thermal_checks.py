"""What the checkers of dispatch and commitment have in common. No model uses it to cost a plan."""

import math

import numpy as np

from networks.fleet.model import Unit
from planner.framework.results import Violation

TOLERANCE_MW = 1e-6


def fuel_cost(unit: Unit, p_mw: float) -> float:
    """For one hour of running."""
    if unit.cost_points:
        outputs_mw, costs = zip(*unit.cost_points, strict=True)
        return float(np.interp(p_mw, outputs_mw, costs))
    a, b, c = unit.cost
    e, f = unit.valve
    return a + b * p_mw + c * p_mw**2 + abs(e * math.sin(f * (unit.p_min_mw - p_mw)))


def check_range(limit: str, where: str, value_mw: float, low_mw: float, high_mw: float, what: str) -> list[Violation]:
    """A violation if the value is outside its range. `what` names the value in the message."""
    if low_mw - TOLERANCE_MW <= value_mw <= high_mw + TOLERANCE_MW:
        return []
    if value_mw < low_mw:
        allowed_mw = low_mw
        comparison = f"below the {low_mw:.8g} MW needed"
    else:
        allowed_mw = high_mw
        comparison = f"above the {high_mw:.8g} MW allowed"
    message = f"{where}: {what} is {value_mw:.8g} MW, {abs(value_mw - allowed_mw):.6g} MW {comparison}"
    return [Violation(limit, where, value_mw, allowed_mw, message)]
