"""Each way of solving a dispatch problem, behind one call."""

import math
from dataclasses import replace

import numpy as np

from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.searching import by_algorithm, only_searches
from planner.optimisation.settings import EXACT_METHODS, SolveSettings
from planner.studies.dispatch.checker import TOLERANCE_MW, check_dispatch
from planner.studies.dispatch.encoding import Encoding
from planner.studies.dispatch.polish import polish
from planner.studies.dispatch.problem import Outputs, Problem

GREEDY_STEPS = 200


def solve(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Outputs]:
    if (nearest := out_of_reach(problem)) is not None:
        return Answer(plan=nearest, bound=math.inf)
    if settings.method in EXACT_METHODS:
        from planner.studies.dispatch.milp import DispatchRefinement  # Pyomo is slow to import
        from planner.studies.dispatch.model import DispatchFormulation

        answer = DispatchRefinement(DispatchFormulation(problem, grouped=True), settings, clock).run()
        return replace(answer, plan=_greedy(problem)) if answer.bound == math.inf else answer
    encoding = Encoding(problem)
    if settings.method == "greedy":
        answer = Answer(plan=_greedy(problem), no_bound=only_searches(settings), evaluations=1)
    else:
        answer = by_algorithm(encoding, settings, clock)
    if settings.polish and answer.plan is not None:
        answer.plan = min(
            answer.plan, encoding.balanced(polish(problem, answer.plan)), key=lambda plan: _rank(problem, plan)
        )
    return answer


def out_of_reach(problem: Problem) -> Outputs | None:
    """The nearest dispatch, if the demand is plainly more or less than the fleet can deliver."""
    fleet, (low, high) = problem.fleet, problem.limits
    # The extremes deliver the most and the least only while no unit's next MW is wholly lost.
    if (1 - fleet.loss_b0 - 2 * np.maximum(fleet.loss_b * low, fleet.loss_b * high).sum(axis=1) <= 0).any():
        return None
    if problem.surplus_mw(high) < -TOLERANCE_MW:
        return tuple(high.tolist())
    return tuple(low.tolist()) if problem.surplus_mw(low) > TOLERANCE_MW else None


def _greedy(problem: Problem) -> Outputs:
    """Raise the demand in small steps from every unit's minimum, and give each step to the cheapest unit."""
    outputs, encoding = problem.limits[0], Encoding(problem)
    for less_mw in np.linspace(-problem.surplus_mw(outputs), 0, GREEDY_STEPS + 1):
        outputs = np.array(encoding.balanced(outputs, less_mw))
    return tuple(outputs.tolist())


def _rank(problem: Problem, outputs: Outputs) -> tuple[bool, float]:
    checked = check_dispatch(problem.fleet, problem.demand_mw, outputs)
    return bool(checked.violations), checked.objective(*problem.weights)
