"""Each way of solving a commitment problem, behind one call."""

import math
from dataclasses import replace

import numpy as np

from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.searching import by_algorithm, only_searches
from planner.optimisation.settings import EXACT_METHODS, SolveSettings
from planner.studies.commit.problem import Problem, Schedule
from planner.studies.commit.search.encoding import Encoding


def solve(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Schedule]:
    if settings.method == "greedy":
        return Answer(plan=_by_merit_order(problem), no_bound=only_searches(settings), evaluations=1)
    if settings.method not in EXACT_METHODS:
        return by_algorithm(Encoding(problem), settings, clock)
    return _solve_exactly(problem, settings, clock)


def _solve_exactly(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Schedule]:
    from planner.studies.commit.exact.model import CommitmentFormulation  # Pyomo is slow to import
    from planner.studies.commit.exact.refinement import CommitmentRefinement, nearest_miss

    first_guess = None
    if settings.method == "auto" and not clock.expired:
        first_guess = _by_merit_order(problem)
    formulation = CommitmentFormulation(problem, grouped=settings.method != "milp")
    refinement = CommitmentRefinement(formulation, settings, clock)
    if first_guess is not None:
        refinement.consider(first_guess)
    answer = refinement.run()
    if answer.bound == math.inf:
        return replace(answer, plan=nearest_miss(problem, settings, clock))
    return answer


def _by_merit_order(problem: Problem) -> Schedule:
    no_priorities = np.zeros(len(problem.units) * problem.hours)
    return Encoding(problem).plan(no_priorities)
