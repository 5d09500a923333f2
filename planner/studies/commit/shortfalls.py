"""What proves at a glance that a fleet has no schedule."""

import numpy as np

from networks.arrays import Floats
from networks.fleet.model import Unit
from planner.framework.results import Violation
from planner.studies.commit.problem import Problem, Reach, hours_held
from planner.studies.dispatch.checker import TOLERANCE_MW


def plain_shortfalls(problem: Problem) -> list[Violation]:
    """Hours that no schedule can serve, as adding up what each unit can and must give shows."""
    least_renewable_mw, most_renewable_mw = problem.renewable_range_mw
    least_mw = least_renewable_mw + sum(least_output_mw(unit, problem.hours) for unit in problem.units)
    most_mw = most_renewable_mw + sum(most_output_mw(unit, problem.hours) for unit in problem.units)
    found = []
    for hour in range(problem.hours):
        where = f"hour {hour + 1}"
        demand, reserve = float(problem.demand_mw[hour]), float(problem.reserve_mw[hour])
        least, most = float(least_mw[hour]), float(most_mw[hour])
        needed = demand + reserve
        if needed - most > TOLERANCE_MW:
            what = "demand and reserve need" if reserve else "the demand is"
            message = f"{where}: {what} {needed:g} MW but at most {most:g} MW can run"
            message += f", a shortfall of {needed - most:g} MW"
            limit = "balance" if demand > most else "reserve"
            found.append(Violation(limit, where, most, needed, message))
        elif least - demand > TOLERANCE_MW:
            message = f"{where}: the demand is {demand:g} MW but at least {least:g} MW must run"
            message += f", a surplus of {least - demand:g} MW"
            found.append(Violation("balance", where, least, demand, message))
    return found


def least_output_mw(unit: Unit, hours: int) -> Floats:
    """In each hour, if the unit ramps down as fast as it can and stops as soon as it may."""
    reach = Reach.of(unit)
    hours_on, _ = hours_held(unit, hours)
    output_mw = np.zeros(hours)
    above_minimum_mw = reach.initial or 0.0
    for hour in range(hours_on):
        above_minimum_mw = max(above_minimum_mw - reach.ramp_down, 0.0)
        output_mw[hour] = unit.p_min_mw + above_minimum_mw
    return output_mw


def most_output_mw(unit: Unit, hours: int) -> Floats:
    """In each hour, with its reserve, if the unit starts as soon as it may and ramps up as fast as it can."""
    reach = Reach.of(unit)
    _, hours_off = hours_held(unit, hours)
    if unit.initial_status_h < 0:
        above_minimum_mw = reach.after_start
    elif reach.initial is None:
        above_minimum_mw = reach.span
    else:
        above_minimum_mw = reach.initial + reach.ramp_up
    output_mw = np.zeros(hours)
    for hour in range(hours_off, hours):
        output_mw[hour] = unit.p_min_mw + min(above_minimum_mw, reach.span)
        above_minimum_mw += reach.ramp_up
    return output_mw
