"""The prices that go with a dispatch: of one more MW, and of emission."""

import numpy as np

from networks.arguments import argument
from networks.fleet.model import Fleet
from planner.framework.checks import InputChecks
from planner.studies.dispatch.checker import emission, fuel_cost
from planner.studies.dispatch.problem import Outputs, Problem, curve_slope

AT_AN_END_MW = 1e-4


def marginal_price(problem: Problem, outputs: Outputs) -> float | None:
    """The cost of one more MW delivered. It is defined where the units that are free to move agree on it."""
    shares, prices = problem.delivered_share(np.array(outputs)), []
    for unit, output in enumerate(outputs):
        low, high = problem.stretch_at(unit, output)
        if min(output - low, high - output) > AT_AN_END_MW:
            prices.append(curve_slope(problem.curves, unit, output, output) / shares[unit])
    agree = prices and np.ptp(prices) <= 1e-3 * np.abs(prices).max() + 1e-7
    return float(np.mean(prices)) if agree else None


def price_penalty_factor(fleet: Fleet, demand_mw: float, checks: InputChecks) -> float:
    """Cost over emission at full output, of the unit with which those of lower ratio first cover the demand."""
    emitting = [unit for unit in fleet.units if emission(unit, unit.p_max_mw)]
    ratios = sorted((fuel_cost(u, u.p_max_mw) / emission(u, u.p_max_mw), u.p_max_mw) for u in emitting)
    covered_mw, factor = sum(unit.p_max_mw for unit in fleet.units) - sum(mw for _, mw in ratios), 0.0
    for ratio, p_max_mw in ratios:
        covered_mw, factor = covered_mw + p_max_mw, ratio
        if covered_mw >= demand_mw:
            break
    if factor <= 0:
        checks.fault("at this demand the usual rule gives no positive factor, so give one", argument("penalty_factor"))
    return factor
