"""The EPPS chapter: its 20 functions, scaling, the synthesiser, and the two power studies."""

import math
from collections.abc import Iterator

import numpy as np
from threadpoolctl import threadpool_limits

from metaheuristics.catalogue import make_algorithm
from metaheuristics.functions.function import Function, problem_for_run
from metaheuristics.functions.suites import find_functions
from metaheuristics.running import minimise
from metaheuristics.search import Evaluator
from planner.studies.reproduce.experiment import Experiment, Figure, RunSettings, judge_by_factor, published_means

RUNS = 30
DIMENSIONS = (15, 30, 50, 100, 150, 200, 250, 300)
ACCURACY = 1e-3
MOST_EVALUATIONS = 3_000_000
# The chapter's fit to Fig. 3.5 is this many evaluations times exp(n / 80).
SCALING = {"epps": 10_000, "de": 55_000, "gso": 55_000}
COST_AND_EMISSION = {"objective": "combined", "penalty_factor": 0.35198}


def figures(settings: RunSettings) -> Iterator[Figure]:
    yield from published_means(settings, "Tables 3.3 and 3.4", Experiment("functions", RUNS, 150_000))
    yield from published_means(settings, "Table 3.5", Experiment("functions", RUNS, 300_000))
    yield from _scaling(settings)
    yield from published_means(settings, "Table 3.12", Experiment("functions", RUNS, 30_000))
    yield from published_means(settings, "Table 3.8", Experiment("commit", RUNS, 150_000))
    yield from published_means(settings, "Table 3.11", Experiment("dispatch", RUNS, 150_000, COST_AND_EMISSION))


def _scaling(settings: RunSettings) -> Iterator[Figure]:
    """A run is given up at ten times the published count."""
    experiment = "Fig. 3.5: median evaluations to reach 0.001"
    for dimension in _dimensions(settings):
        (function,) = find_functions("penalised-2", dimension)
        problem = f"penalised-2, {dimension} variables"
        for algorithm, factor in SCALING.items():
            published = round(factor * math.exp(dimension / 80))
            budget = min(10 * published, MOST_EVALUATIONS)
            seeds = np.random.SeedSequence(settings.seed).spawn(settings.run_count(RUNS))
            counts = [_evaluations_needed(function, algorithm, budget, seed) for seed in seeds]
            ours = float(np.median(counts))
            yield Figure(experiment, problem, algorithm, published, ours, judge_by_factor(published, ours))


def _dimensions(settings: RunSettings) -> tuple[int, ...]:
    """With fewer runs than the chapter's, the largest sizes are left out."""
    if not settings.full:
        return DIMENSIONS[:1]
    if settings.run_count(RUNS) < RUNS:
        return DIMENSIONS[:4]
    return DIMENSIONS


def _evaluations_needed(function: Function, algorithm: str, budget: int, seed: np.random.SeedSequence) -> float:
    problem = problem_for_run(function, budget, np.random.default_rng(seed))
    with threadpool_limits(1):
        run = minimise(problem, make_algorithm(algorithm), budget, seed, _is_accurate)
    return run.spent if _is_accurate(run) else math.inf


def _is_accurate(run: Evaluator) -> bool:
    return run.best_fitness <= ACCURACY
