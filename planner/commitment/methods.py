"""Each way of solving a commitment problem, behind one call."""

import math
from dataclasses import replace

import numpy as np

from planner.answers import Answer
from planner.commitment.encoding import Encoding
from planner.commitment.problem import Problem, Schedule, hours_held
from planner.dispatch.checker import TOLERANCE_MW
from planner.options import EXACT_METHODS, Effort
from planner.results import Violation
from planner.searching import by_algorithm, only_searches
from planner.watch import Watch


def solve(problem: Problem, effort: Effort, watch: Watch) -> Answer[Schedule]:
    if effort.method == "greedy":
        return Answer(plan=_by_merit_order(problem), no_bound=only_searches(effort), evaluations=1)
    if effort.method not in EXACT_METHODS:
        return by_algorithm(Encoding(problem), effort, watch)
    from planner.commitment.milp import CommitmentRefinement, nearest_miss  # Pyomo is slow to import
    from planner.commitment.model import CommitmentFormulation

    first = _by_merit_order(problem) if effort.method == "auto" and not watch.expired else None
    refinement = CommitmentRefinement(CommitmentFormulation(problem, grouped=effort.method != "milp"), effort, watch)
    if first:
        refinement.consider(first)
    answer = refinement.run()
    return replace(answer, plan=nearest_miss(problem, effort, watch)) if answer.bound == math.inf else answer


def _by_merit_order(problem: Problem) -> Schedule:
    return Encoding(problem).plan(np.zeros(len(problem.units) * problem.hours))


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
