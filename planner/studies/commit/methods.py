"""Each way of solving a commitment problem, behind one call."""

import math
from dataclasses import replace

import numpy as np

from planner.framework.clock import Clock, OutOfTime
from planner.optimisation.answers import Answer
from planner.optimisation.searching import by_algorithm, only_searches
from planner.optimisation.settings import EXACT_METHODS, SolveSettings
from planner.studies.commit.checker import check_schedule
from planner.studies.commit.problem import Problem, Schedule
from planner.studies.commit.search.encoding import Encoding


def solve(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Schedule]:
    if settings.method == "greedy":
        return Answer(plan=_by_merit_order(problem), no_bound=only_searches(settings), evaluations=1)
    if settings.method not in EXACT_METHODS:
        return by_algorithm(Encoding(problem), settings, clock)
    return _solve_exactly(problem, settings, clock)


def _solve_exactly(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Schedule]:
    from planner.studies.commit.exact.refinement import nearest_miss  # Pyomo is slow to import

    first_guess = None
    if settings.method == "auto" and not clock.expired:
        first_guess = _by_merit_order(problem)
        if check_schedule(problem, first_guess).violations:
            first_guess = None
    try:
        answer = _solve_model(problem, settings, clock, first_guess)
    except OutOfTime:
        return Answer(plan=first_guess, bound=-math.inf, work_name="rounds")
    if answer.bound == math.inf and answer.plan is None:
        return replace(answer, plan=nearest_miss(problem, settings, clock))
    return answer


def _solve_model(
    problem: Problem, settings: SolveSettings, clock: Clock, first_guess: Schedule | None
) -> Answer[Schedule]:
    """`milp` gives the solver the plain model. Raises OutOfTime if the clock expires while the model is built."""
    from planner.optimisation.solvers import is_highs
    from planner.studies.commit.exact.model import CommitmentFormulation
    from planner.studies.commit.exact.refinement import CommitmentRefinement
    from planner.studies.commit.staged.solve import solve_in_stages

    is_plain = settings.method == "milp"
    formulation = CommitmentFormulation(problem, grouped=not is_plain, clock=clock)
    if formulation.is_exact and not is_plain and is_highs(settings.solver):
        return solve_in_stages(formulation, settings.target_gap, clock, first_guess)
    refinement = CommitmentRefinement(formulation, settings, clock)
    if first_guess is not None:
        refinement.consider(first_guess)
    return refinement.run()


def _by_merit_order(problem: Problem) -> Schedule:
    no_priorities = np.zeros(len(problem.units) * problem.hours)
    return Encoding(problem).plan(no_priorities)
