"""Each way of solving a commitment problem, behind one call."""

import math
from dataclasses import replace

import numpy as np

from planner.answers import Answer
from planner.commitment.encoding import Encoding
from planner.commitment.problem import Problem, Schedule
from planner.effort import EXACT_METHODS, Effort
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
