"""Each way of solving a commitment problem, behind one call."""

import math
from dataclasses import replace

import numpy as np

from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.searching import by_algorithm, only_searches
from planner.optimisation.settings import EXACT_METHODS, SolveSettings
from planner.studies.commit.encoding import Encoding
from planner.studies.commit.problem import Problem, Schedule


def solve(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Schedule]:
    if settings.method == "greedy":
        return Answer(plan=_by_merit_order(problem), no_bound=only_searches(settings), evaluations=1)
    if settings.method not in EXACT_METHODS:
        return by_algorithm(Encoding(problem), settings, clock)
    from planner.studies.commit.milp import CommitmentRefinement, nearest_miss  # Pyomo is slow to import
    from planner.studies.commit.model import CommitmentFormulation

    first = _by_merit_order(problem) if settings.method == "auto" and not clock.expired else None
    refinement = CommitmentRefinement(
        CommitmentFormulation(problem, grouped=settings.method != "milp"), settings, clock
    )
    if first:
        refinement.consider(first)
    answer = refinement.run()
    return replace(answer, plan=nearest_miss(problem, settings, clock)) if answer.bound == math.inf else answer


def _by_merit_order(problem: Problem) -> Schedule:
    return Encoding(problem).plan(np.zeros(len(problem.units) * problem.hours))
