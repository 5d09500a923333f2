"""Each way of solving a dispatch problem, behind one call."""

import math
from dataclasses import replace

import numpy as np

from planner.framework.clock import Clock, OutOfTime
from planner.optimisation.answers import Answer
from planner.optimisation.searching import by_algorithm, only_searches
from planner.optimisation.settings import EXACT_METHODS, SolveSettings
from planner.optimisation.thermal_checks import TOLERANCE_MW
from planner.studies.dispatch.checker import check_dispatch
from planner.studies.dispatch.encoding import Encoding
from planner.studies.dispatch.polish import polish
from planner.studies.dispatch.problem import Dispatch, Problem

GREEDY_STEPS = 200


def solve(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Dispatch]:
    nearest = _nearest_if_out_of_reach(problem)
    if nearest is not None:
        return Answer(plan=nearest, bound=math.inf)
    if settings.method in EXACT_METHODS:
        return _solve_exactly(problem, settings, clock)
    return _search(problem, settings, clock)


def _nearest_if_out_of_reach(problem: Problem) -> Dispatch | None:
    """The nearest dispatch, if the demand is plainly more or less than the fleet can deliver."""
    fleet = problem.fleet
    # The extremes deliver the most and the least only while no unit's next MW is wholly lost.
    most_coupled = np.maximum(fleet.loss_b * problem.least_mw, fleet.loss_b * problem.most_mw).sum(axis=1)
    least_delivered_share = 1 - fleet.loss_b0 - 2 * most_coupled
    if (least_delivered_share <= 0).any():
        return None
    if problem.surplus_mw(problem.most_mw) < -TOLERANCE_MW:
        return tuple(problem.most_mw.tolist())
    if problem.surplus_mw(problem.least_mw) > TOLERANCE_MW:
        return tuple(problem.least_mw.tolist())
    return None


def _solve_exactly(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Dispatch]:
    from planner.studies.dispatch.exact.model import DispatchFormulation  # Pyomo is slow to import
    from planner.studies.dispatch.exact.refinement import DispatchRefinement

    try:
        formulation = DispatchFormulation(problem, grouped=True, clock=clock)
    except OutOfTime:
        return Answer(bound=-math.inf)
    answer = DispatchRefinement(formulation, settings, clock).run()
    if answer.bound == math.inf:
        return replace(answer, plan=_greedy(problem))  # as the nearest miss
    return answer


def _search(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Dispatch]:
    encoding = Encoding(problem)
    if settings.method == "greedy":
        answer = Answer(plan=_greedy(problem), no_bound=only_searches(settings), evaluations=1)
    else:
        answer = by_algorithm(encoding, settings, clock)
    if settings.polish and answer.plan is not None:
        polished = encoding.balanced(polish(problem, answer.plan, clock.with_overtime()))
        if _rank(problem, polished) < _rank(problem, answer.plan):
            answer.plan = polished
    return answer


def _greedy(problem: Problem) -> Dispatch:
    """Raise the demand in small steps from every unit's minimum, and give each step to the cheapest unit."""
    encoding = Encoding(problem)
    outputs = problem.least_mw
    for less_mw in np.linspace(-problem.surplus_mw(outputs), 0, GREEDY_STEPS + 1):
        outputs = np.array(encoding.balanced(outputs, less_mw))
    return tuple(outputs.tolist())


def _rank(problem: Problem, outputs: Dispatch) -> tuple[bool, float]:
    """Feasible dispatches come first, and then the cheaper."""
    checked = check_dispatch(problem.fleet, problem.demand_mw, outputs)
    return bool(checked.violations), checked.objective(*problem.weights)
