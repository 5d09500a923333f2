"""Greedy placement: one unit at a time, each at its best site and size, and never moved again."""

import numpy as np

from metaheuristics.search import Scores
from networks.arrays import Floats, Indices
from planner.studies.place.search.trials import Trials

FIRST_POINTS = 9
HALVINGS = 20
# After this many halvings a size is known well enough to tell the sites apart.
HALVINGS_FOR_ALL = 8
FINALISTS = 10


def place_greedily(trials: Trials) -> None:
    problem = trials.problem
    sites, sizes = np.zeros(0, dtype=np.int64), np.zeros(0)
    trials(sites, sizes[None, :])
    for _ in range(problem.count):
        largest = problem.whole_steps(min(problem.max_size, problem.max_total - sizes.sum()))
        if largest <= 0:
            return
        site, size = _best_unit(trials, sites, sizes, largest)
        sites, sizes = np.append(sites, site), np.append(sizes, size)


def _best_unit(trials: Trials, sites: Indices, sizes: Floats, largest: float) -> tuple[int, float]:
    """Every free site is sized at once, by looking to both sides of its best size at a halving distance."""
    step = trials.problem.step
    free = trials.problem.candidates[~np.isin(trials.problem.candidates, sites)]
    best_size, best_fitness = np.zeros(len(free)), np.full(len(free), np.inf)
    offsets, spacing = np.linspace(0, largest, FIRST_POINTS), largest / (FIRST_POINTS - 1)
    for halving in range(HALVINGS):
        tried = np.clip(best_size[:, None] + offsets, 0, largest)
        tried = np.rint(tried / step) * step if step else tried
        all_sites = np.column_stack([np.tile(sites, (tried.size, 1)), np.repeat(free, len(offsets))])
        all_sizes = np.column_stack([np.tile(sizes, (tried.size, 1)), tried.ravel()])
        fitness = Scores(*trials(all_sites, all_sizes)[:2]).fitness.reshape(tried.shape)
        better = fitness.min(axis=1) < best_fitness
        best_size[better] = tried[better, fitness[better].argmin(axis=1)]
        best_fitness = np.minimum(best_fitness, fitness.min(axis=1))
        if halving == HALVINGS_FOR_ALL:
            kept = np.argsort(best_fitness)[:FINALISTS]
            free, best_size, best_fitness = free[kept], best_size[kept], best_fitness[kept]
        spacing /= 2
        offsets = max(spacing, step) * np.array([-1.0, 1.0])
    winner = best_fitness.argmin()
    return int(free[winner]), float(best_size[winner])
