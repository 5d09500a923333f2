"""The prices that go with a dispatch: of one more MW, and of emission."""

import numpy as np

from networks.arguments import argument
from networks.fleet.model import Fleet
from planner.framework.checks import InputChecks
from planner.optimisation.thermal_checks import fuel_cost
from planner.studies.dispatch.checker import emission
from planner.studies.dispatch.curves import curve_slope
from planner.studies.dispatch.problem import Dispatch, Problem

AT_AN_END_MW = 1e-4


def marginal_price(problem: Problem, outputs: Dispatch) -> float | None:
    """The cost of one more MW delivered. It is defined where the units that are free to move agree on it."""
    shares = problem.delivered_share(np.array(outputs))
    prices = []
    for unit, output_mw in enumerate(outputs):
        stretch = problem.stretch_at(unit, output_mw)
        if min(output_mw - stretch.low, stretch.high - output_mw) > AT_AN_END_MW:
            prices.append(curve_slope(problem.curves, unit, output_mw, inside=output_mw) / shares[unit])
    if not prices:
        return None
    allowed_spread = 1e-3 * np.abs(prices).max() + 1e-7
    if np.ptp(prices) <= allowed_spread:
        return float(np.mean(prices))
    return None


def price_penalty_factor(fleet: Fleet, demand_mw: float, checks: InputChecks) -> float:
    """Cost over emission at full output, of the unit with which those of lower ratio first cover the demand."""
    emitters = []
    for unit in fleet.units:
        full_emission = emission(unit, unit.p_max_mw)
        if full_emission:
            emitters.append((fuel_cost(unit, unit.p_max_mw) / full_emission, unit.p_max_mw))
    emitters.sort()

    # The units that emit nothing are counted first.
    covered_mw = sum(unit.p_max_mw for unit in fleet.units) - sum(p_max_mw for _, p_max_mw in emitters)
    factor = 0.0
    for ratio, p_max_mw in emitters:
        factor = ratio
        covered_mw += p_max_mw
        if covered_mw >= demand_mw:
            break
    if factor <= 0:
        checks.fault("at this demand the usual rule gives no positive factor, so give one", argument("penalty_factor"))
    return factor
