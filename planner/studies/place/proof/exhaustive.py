"""Every plan of a small stepped problem, which settles any objective."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from metaheuristics.search import Scores
from networks.arrays import Floats, Indices
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer, Milestone
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import Objective
from planner.studies.place.proof.coverage import Prover
from planner.studies.place.search.evaluation import PlanEvaluator
from planner.studies.place.search.trials import BATCH_VOLTAGES

# About a second's work.
MOST_VOLTAGES = 20_000_000


class _Best(NamedTuple):
    """`cost` is infinite if the plan breaks a limit."""

    fitness: float
    cost: float
    plan: Plan


def can_try_all(problem: Problem, seconds: float = math.inf) -> bool:
    """The pass cannot be stopped, so it must fit in the `seconds` that are left."""
    if not problem.step or problem.horizon.is_reduced or not Prover.TRYING_EVERY_PLAN.covers(problem):
        return False
    most_plans = MOST_VOLTAGES * min(seconds, 1.0) // problem.voltages_in_a_plan
    plan_count = 0
    for units, steps in enumerate(_step_counts(problem, most_plans)):
        plan_count += len(steps) * math.comb(len(problem.candidates), units)
        if plan_count > most_plans:
            return False
        if units == problem.count:
            return True
    return False


def all_plans(problem: Problem) -> Iterator[tuple[Indices, Floats]]:
    """Sites and sizes, in batches."""
    batch_size = max(BATCH_VOLTAGES // problem.voltages_in_a_plan, 1)
    for units, steps in enumerate(_step_counts(problem)):
        site_sets = np.array(list(combinations(problem.candidates, units)), dtype=np.int64)
        plan_count = len(site_sets) * len(steps)
        for first in range(0, plan_count, batch_size):
            plan_numbers = np.arange(first, min(first + batch_size, plan_count))
            site_set, sizing = np.divmod(plan_numbers, len(steps))
            yield site_sets[site_set], steps[sizing].astype(float) * problem.step


def best_of_all(problem: Problem, objectives: Sequence[Objective]) -> list[Answer[Plan]]:
    """The proven best plan for each objective, from one pass."""
    evaluate = PlanEvaluator(problem)
    evaluations = 0
    best = [_Best(math.inf, math.inf, Plan())] * len(objectives)
    for sites, sizes in all_plans(problem):
        figures, violation = evaluate.figures(sites, sizes)
        evaluations += len(sites)
        for place, objective in enumerate(objectives):
            fitness = Scores(objective.of(figures) / problem.layout.base_kva, violation).fitness
            row = fitness.argmin()
            if fitness[row] < best[place].fitness:
                cost = math.inf if violation[row] else float(fitness[row])
                best[place] = _Best(fitness[row], cost, problem.plan(sites[row], sizes[row]))
    return [_answer(found, evaluations) for found in best]


def _answer(best: _Best, evaluations: int) -> Answer[Plan]:
    answer = Answer(plan=best.plan, bound=best.cost, evaluations=evaluations)
    if best.cost < math.inf:
        answer.history.append(Milestone(evaluations, best.cost, best.cost))
    return answer


def _step_counts(problem: Problem, most: float = math.inf) -> Iterator[Indices]:
    """For no unit, then one, and so on: each way to size them, in steps. It stops before there are too many."""
    largest = round(problem.max_size / problem.step)
    total = round(problem.max_total / problem.step)
    steps = np.zeros((1, 0), dtype=np.int64)
    yield steps
    for _ in range(problem.count):
        choices = np.minimum(total - steps.sum(axis=1), largest)
        if choices.sum() > most:
            return
        # Each row is repeated once for each size of the new unit, which counts up from one step.
        first_repeats = choices.cumsum() - choices
        added = np.arange(choices.sum()) - np.repeat(first_repeats, choices) + 1
        steps = np.column_stack([np.repeat(steps, choices, axis=0), added])
        yield steps
