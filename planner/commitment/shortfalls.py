"""What proves at a glance that a fleet has no schedule."""

import numpy as np

from planner.commitment.problem import Problem, hours_held
from planner.dispatch.checker import TOLERANCE_MW
from planner.results import Violation


def plain_shortfalls(problem: Problem) -> list[Violation]:
    """Hours that no schedule can serve, as adding up the capacities shows."""
    held = np.array([hours_held(unit, problem.hours) for unit in problem.units])
    hours = np.arange(problem.hours)
    most = np.array([unit.p_max_mw for unit in problem.units]) @ (hours >= held[:, 1:]) + problem.renewable_range_mw[1]
    least = np.array([unit.p_min_mw for unit in problem.units]) @ (hours < held[:, :1]) + problem.renewable_range_mw[0]
    found = []
    for hour, (demand, reserve) in enumerate(zip(problem.demand_mw.tolist(), problem.reserve_mw.tolist(), strict=True)):
        where, what = f"hour {hour + 1}", "demand and reserve need" if reserve else "the demand is"
        if (short := demand + reserve - most[hour]) > TOLERANCE_MW:
            message = f"{where}: {what} {demand + reserve:g} MW but at most {most[hour]:g} MW can run"
            message += f", a shortfall of {short:g} MW"
            found.append(
                Violation(
                    "balance" if demand > most[hour] else "reserve", where, float(most[hour]), demand + reserve, message
                )
            )
        elif (surplus := least[hour] - demand) > TOLERANCE_MW:
            message = f"{where}: the demand is {demand:g} MW but at least {least[hour]:g} MW must run"
            message += f", a surplus of {surplus:g} MW"
            found.append(Violation("balance", where, float(least[hour]), demand, message))
    return found
