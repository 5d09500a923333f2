"""Every plan of a small stepped problem, which settles any objective."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from metaheuristics.search import Scores
from networks.arrays import Floats, Indices
from planner.optimisation.answers import Answer, Milestone
from planner.studies.place.problem.definition import Plan, Problem
from planner.studies.place.problem.objectives import Objective
from planner.studies.place.search.evaluation import PlanEvaluator
from planner.studies.place.search.trials import BATCH_VOLTAGES

# About a second's work.
MOST_VOLTAGES = 20_000_000


def can_try_all(problem: Problem) -> bool:
    if not (problem.step and problem.power_flow.can_sweep) or problem.is_reduced:
        return False
    most, plans = MOST_VOLTAGES // problem.voltages_in_a_plan, 0
    for units, steps in enumerate(_step_counts(problem, most)):
        plans += len(steps) * math.comb(len(problem.candidates), units)
        if plans > most:
            return False
        if units == problem.count:
            return True
    return False


def _step_counts(problem: Problem, most: float = math.inf) -> Iterator[Indices]:
    """For no unit, then one, and so on: each way to size them, in steps. It stops before there are too many."""
    largest, total = round(problem.max_size / problem.step), round(problem.max_total / problem.step)
    steps = np.zeros((1, 0), dtype=np.int64)
    yield steps
    for _ in range(problem.count):
        choices = np.minimum(total - steps.sum(axis=1), largest)
        if choices.sum() > most:
            return
        added = np.arange(choices.sum()) - np.repeat(choices.cumsum() - choices, choices) + 1
        steps = np.column_stack([np.repeat(steps, choices, axis=0), added])
        yield steps


def all_plans(problem: Problem) -> Iterator[tuple[Indices, Floats]]:
    """Sites and sizes, in batches."""
    batch = max(BATCH_VOLTAGES // problem.voltages_in_a_plan, 1)
    for units, steps in enumerate(_step_counts(problem)):
        sets = np.array(list(combinations(problem.candidates, units)), dtype=np.int64)
        for first in range(0, len(sets) * len(steps), batch):
            which, sizing = np.divmod(np.arange(first, min(first + batch, len(sets) * len(steps))), len(steps))
            yield sets[which], steps[sizing].astype(float) * problem.step


def best_of_all(problem: Problem, goals: Sequence[Objective]) -> list[Answer[Plan]]:
    """The proven best plan for each goal, from one pass."""
    evaluate, kva, count = PlanEvaluator(problem), problem.grid.base_kva, 0
    best = [(math.inf, math.inf, Plan())] * len(goals)
    for sites, sizes in all_plans(problem):
        figures, violation = evaluate.figures(sites, sizes)
        count += len(sites)
        for place, goal in enumerate(goals):
            fitness = Scores(goal.of(figures) / kva, violation).fitness
            row = fitness.argmin()
            if fitness[row] < best[place][0]:
                best[place] = (
                    fitness[row],
                    math.inf if violation[row] else fitness[row],
                    Plan.of(sites[row], sizes[row]),
                )
    return [
        Answer(
            plan=plan,
            bound=float(cost),
            evaluations=count,
            history=[Milestone(count, cost, cost)] * int(cost < math.inf),
        )
        for _, cost, plan in best
    ]
