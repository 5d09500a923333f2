"""What proves at a glance that a fleet has no schedule."""

import numpy as np

from networks.arrays import Floats
from networks.fleet.model import Unit
from planner.framework.results import Violation
from planner.optimisation.thermal_checks import TOLERANCE_MW
from planner.studies.commit.problem import Problem
from planner.studies.commit.units import UnitLimits, hours_held


def plain_shortfalls(problem: Problem) -> list[Violation]:
    """Hours that no schedule can serve, as adding up what each unit can and must give shows."""
    least_renewable_mw, most_renewable_mw = problem.renewable_range_mw
    least_mw = least_renewable_mw + sum(least_output_mw(unit, problem.hours) for unit in problem.units)
    most_mw = most_renewable_mw + sum(most_output_mw(unit, problem.hours) for unit in problem.units)
    violations = []
    for hour in range(problem.hours):
        violations += _check_hour(
            where=f"hour {hour + 1}",
            demand_mw=float(problem.demand_mw[hour]),
            reserve_mw=float(problem.reserve_mw[hour]),
            least_mw=float(least_mw[hour]),
            most_mw=float(most_mw[hour]),
        )
    return violations


def _check_hour(*, where: str, demand_mw: float, reserve_mw: float, least_mw: float, most_mw: float) -> list[Violation]:
    needed_mw = demand_mw + reserve_mw
    shortfall_mw = needed_mw - most_mw
    if shortfall_mw > TOLERANCE_MW:
        what = "demand and reserve need" if reserve_mw else "the demand is"
        message = f"{where}: {what} {needed_mw:g} MW but at most {most_mw:g} MW can run"
        limit = "balance" if demand_mw > most_mw else "reserve"
        return [Violation(limit, where, most_mw, needed_mw, f"{message}, a shortfall of {shortfall_mw:g} MW")]
    surplus_mw = least_mw - demand_mw
    if surplus_mw > TOLERANCE_MW:
        message = f"{where}: the demand is {demand_mw:g} MW but at least {least_mw:g} MW must run"
        return [Violation("balance", where, least_mw, demand_mw, f"{message}, a surplus of {surplus_mw:g} MW")]
    return []


def least_output_mw(unit: Unit, hours: int) -> Floats:
    """In each hour, if the unit ramps down as fast as it can and stops as soon as it may."""
    limits = UnitLimits.of(unit)
    hours_on = hours_held(unit, hours).on
    output_mw = np.zeros(hours)
    above_minimum_mw = limits.initial or 0.0
    for hour in range(hours_on):
        above_minimum_mw = max(above_minimum_mw - limits.ramp_down, 0.0)
        output_mw[hour] = unit.p_min_mw + above_minimum_mw
    return output_mw


def most_output_mw(unit: Unit, hours: int) -> Floats:
    """In each hour, with its reserve, if the unit starts as soon as it may and ramps up as fast as it can."""
    limits = UnitLimits.of(unit)
    hours_off = hours_held(unit, hours).off
    if unit.initial_status_h < 0:
        above_minimum_mw = limits.after_start
    elif limits.initial is None:
        above_minimum_mw = limits.span
    else:
        above_minimum_mw = limits.initial + limits.ramp_up
    output_mw = np.zeros(hours)
    for hour in range(hours_off, hours):
        output_mw[hour] = unit.p_min_mw + min(above_minimum_mw, limits.span)
        above_minimum_mw += limits.ramp_up
    return output_mw
