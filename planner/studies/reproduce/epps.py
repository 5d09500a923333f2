"""The EPPS chapter: its 20 functions, scaling, the synthesiser, and the two power studies."""

import math
from collections.abc import Iterator

import numpy as np
from threadpoolctl import threadpool_limits

from metaheuristics.catalogue import make_algorithm
from metaheuristics.functions.suites import find_functions
from metaheuristics.search import minimise
from planner.studies.reproduce.experiment import ALIKE, Figure, Setting, published_means

RUNS = 30
DIMENSIONS = (15, 30, 50, 100, 150, 200, 250, 300)
ACCURACY, MOST_EVALUATIONS = 1e-3, 3_000_000
# The chapter's fit to Fig. 3.5 is this many evaluations times exp(n / 80).
SCALING = {"epps": 10_000, "de": 55_000, "gso": 55_000}


def figures(setting: Setting) -> Iterator[Figure]:
    yield from published_means(setting, "Tables 3.3 and 3.4", "functions", RUNS, 150_000)
    yield from published_means(setting, "Table 3.5", "functions", RUNS, 300_000)
    yield from _scaling(setting)
    yield from published_means(setting, "Table 3.12", "functions", RUNS, 30_000)
    yield from published_means(setting, "Table 3.8", "commit", RUNS, 150_000)
    yield from published_means(
        setting, "Table 3.11", "dispatch", RUNS, 150_000, objective="combined", penalty_factor=0.35198
    )


def _scaling(setting: Setting) -> Iterator[Figure]:
    """A run is given up at ten times the published count. With fewer runs, the largest sizes are left out."""
    runs = setting.run_count(RUNS)
    for dimension in DIMENSIONS if setting.full and runs >= RUNS else DIMENSIONS[: 4 if setting.full else 1]:
        (function,) = find_functions("penalised-2", dimension)
        for name, factor in SCALING.items():
            published, spent = round(factor * math.exp(dimension / 80)), []
            budget = min(10 * published, MOST_EVALUATIONS)
            for seed in np.random.SeedSequence(setting.seed).spawn(runs):
                problem = function._problem(budget, np.random.default_rng(seed))
                with threadpool_limits(1):
                    run = minimise(
                        problem, make_algorithm(name), budget, seed, lambda run: run.best_fitness <= ACCURACY
                    )
                spent.append(run.spent if run.best_fitness <= ACCURACY else math.inf)
            ours = float(np.median(spent))
            verdict = "no, better" if published > ALIKE * ours else "yes" if ours <= ALIKE * published else "no, worse"
            yield Figure(
                "Fig. 3.5: median evaluations to reach 0.001",
                f"penalised-2, {dimension} variables",
                name,
                published,
                ours,
                verdict,
            )
