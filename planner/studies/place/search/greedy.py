"""Greedy placement: one unit at a time, each at its best site and size, and never moved again."""

from contextlib import suppress

import numpy as np

from metaheuristics.search import Finished
from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.searching import UNLIMITED
from planner.optimisation.settings import SolveSettings
from planner.studies.place.problem.definition import Problem
from planner.studies.place.search.trials import Trials

FIRST_POINTS = 9
HALVINGS = 20
# After this many halvings a size is known well enough to tell the sites apart.
HALVINGS_FOR_ALL = 8
FINALISTS = 10


def place_greedily(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    trials = Trials(problem, settings.evaluations or UNLIMITED, clock, "Placing one unit at a time")
    sites, sizes = np.zeros(0, dtype=np.int64), np.zeros(0)
    with suppress(Finished):
        trials(sites, sizes[None, :])
        for _ in range(problem.count):
            largest = problem.whole_steps(min(problem.max_size, problem.max_total - sizes.sum()))
            if largest <= 0:
                break
            site, size = _best_unit(trials, sites, sizes, largest)
            sites = np.append(sites, site)
            sizes = np.append(sizes, size)
    return trials.answer()


def _best_unit(trials: Trials, sites: Indices, sizes: Floats, largest: float) -> tuple[int, float]:
    """Every free site is sized at once, by looking to both sides of its best size at a halving distance."""
    problem = trials.problem
    free = problem.candidates[~np.isin(problem.candidates, sites)]
    best_size = np.zeros(len(free))
    best_fitness = np.full(len(free), np.inf)
    offsets = np.linspace(0, largest, FIRST_POINTS)
    spacing = largest / (FIRST_POINTS - 1)
    for halving in range(HALVINGS):
        tried = np.clip(best_size[:, None] + offsets, 0, largest)
        if problem.step:
            tried = np.rint(tried / problem.step) * problem.step
        all_sites = np.column_stack([np.tile(sites, (tried.size, 1)), np.repeat(free, len(offsets))])
        all_sizes = np.column_stack([np.tile(sizes, (tried.size, 1)), tried.ravel()])
        fitness = trials(all_sites, all_sizes).scores.fitness.reshape(tried.shape)
        is_better = fitness.min(axis=1) < best_fitness
        best_size[is_better] = tried[is_better, fitness[is_better].argmin(axis=1)]
        best_fitness = np.minimum(best_fitness, fitness.min(axis=1))
        if halving == HALVINGS_FOR_ALL:
            kept = np.argsort(best_fitness)[:FINALISTS]
            free, best_size, best_fitness = free[kept], best_size[kept], best_fitness[kept]
        spacing /= 2
        offsets = max(spacing, problem.step) * np.array([-1.0, 1.0])
    winner = best_fitness.argmin()
    return int(free[winner]), float(best_size[winner])
