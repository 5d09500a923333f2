"""The best plan of one problem for each of several objectives, found together."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from metaheuristics.search import Scores
from planner.framework.clock import Clock
from planner.framework.workers import solve_each
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.place.methods.slow import is_slow
from planner.studies.place.methods.solving import solve
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import Objective
from planner.studies.place.proof.coverage import no_bound_reason
from planner.studies.place.proof.exhaustive import best_of_all, can_try_all
from planner.studies.place.search.evaluation import PlanEvaluator
from planner.studies.place.search.local_search import search


class _Aim(NamedTuple):
    """`number` gives each search its own seed."""

    number: int
    objective: Objective


def best_plans(
    problem: Problem, objectives: list[Objective], settings: SolveSettings, jobs: int | None, clock: Clock
) -> list[Answer[Plan]]:
    """Each objective gets the best plan that any of the searches found. If time runs out, later ones get no answer."""
    if settings.method in ("auto", "exact") and can_try_all(problem, clock.remaining):
        return best_of_all(problem, objectives)
    aims = [_Aim(number, objective) for number, objective in enumerate(objectives)]
    answers = solve_each(partial(_search, problem, settings), aims, jobs, clock, "Weight set")
    plans = list(dict.fromkeys(answer.plan for answer in answers if answer.plan is not None))
    if not plans:
        return answers
    figures, violation = PlanEvaluator(problem).figures_of(plans)
    improved = []
    for answer, objective in zip(answers, objectives, strict=False):
        best = Scores(objective.of(figures), violation).fitness.argmin()
        improved.append(replace(answer, plan=plans[best]))
    return improved


def _search(problem: Problem, settings: SolveSettings, aim: _Aim, clock: Clock) -> Answer[Plan]:
    seed = int(np.random.SeedSequence([settings.seed, aim.number]).generate_state(1)[0])
    problem = replace(problem, objective=aim.objective)
    settings = replace(settings, seed=seed)
    if settings.method not in ("auto", "exact") or is_slow(problem):
        return solve(problem, settings, clock)
    # Neighbouring sets of weights share their plans, which stands in for restarts and for a broad search.
    answer = search(problem, settings, clock, restarts=0, breadth=3 * problem.count)
    return replace(answer, no_bound=no_bound_reason(problem))
