"""Xu 2021: CEC 2014, memory use, and the 30-bus study."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

from metaheuristics.catalogue import make_algorithm
from metaheuristics.running import minimise
from metaheuristics.search import Floats, Problem, Scores
from planner.studies.reproduce.figures import Figure, yes_or_no
from planner.studies.reproduce.function_runs import Series
from planner.studies.reproduce.published import function_means
from planner.studies.reproduce.settings import Comparison, Experiment, RunSettings

RUNS = 20
COMPACT = Series(name="cec2014", runs=RUNS, evaluations=35_000)
PARALLEL_AND_CLASSIC = Series(name="cec2014", runs=RUNS, evaluations=30_000)
# Table 3, in vectors of the problem's dimension.
MEMORY = {"ceo": 8, "pceo-public": 17, "pceo-private": 32, "eo": 35}
MEMORY_DIMENSION = 20_000
MEMORY_EVALUATIONS = 120
# The algorithms are judged against each other, so no time is spent on proving the optimum.
REFERENCE_SECONDS = 1
PARALLEL = ["pceo-public", "pceo-private"]
RIVALS = ["ga", "pso", "gsa", "boa"]


def _memory(settings: RunSettings) -> Iterator[Figure]:
    experiment = "Table 3: vectors in memory, judged by their order"
    held = {algorithm: _vectors_held(algorithm) for algorithm in MEMORY}
    least_first = sorted(held, key=lambda algorithm: held[algorithm])
    verdict = yes_or_no(least_first == list(MEMORY))
    for algorithm, published in MEMORY.items():
        yield Figure(experiment, "any", algorithm, published, held[algorithm], verdict)


def _placement(settings: RunSettings) -> Iterator[Figure]:
    experiment = "Fig. 5: pcEO gives the least loss, in kW"
    runs = settings.run_count(RUNS)
    for sites in (10, 20):
        comparison = Comparison(
            name=f"xu30-{sites}-sites",
            study="place",
            case="xu30",
            question={"units": sites, "siting": "sensitivity", "max_size_kw": 20_000, "time_limit": REFERENCE_SECONDS},
            runs=RUNS,
            evaluations=1200,
        )
        result = settings.compare(comparison, [*PARALLEL, *RIVALS])
        means = result.algorithms.set_index("name")["mean"]
        best_of_others = means.drop(PARALLEL).min()
        for algorithm, mean in means.items():
            verdict = settings.verdict(mean < best_of_others) if algorithm in PARALLEL else ""
            yield Figure(experiment, f"xu30, {sites} sites", str(algorithm), None, mean, verdict, runs)


def _vectors_held(algorithm: str) -> float:
    """The most memory that is in use whenever the objective is called, working copies included."""
    most_bytes = 0

    def objective(points: Floats) -> Scores:
        nonlocal most_bytes
        bytes_in_use, _ = tracemalloc.get_traced_memory()
        most_bytes = max(most_bytes, bytes_in_use)
        return Scores(points.sum(axis=1), np.zeros(len(points)))

    problem = Problem(objective, np.zeros(MEMORY_DIMENSION), np.ones(MEMORY_DIMENSION))
    minimise(problem, make_algorithm(algorithm), MEMORY_EVALUATIONS, 0)  # so that loading compiled code is not counted
    tracemalloc.start()
    try:
        minimise(problem, make_algorithm(algorithm), MEMORY_EVALUATIONS, 0)
    finally:
        tracemalloc.stop()
    return round(most_bytes / problem.lower.nbytes)


EXPERIMENTS: dict[str, Experiment] = {
    "table-2": partial(function_means, table="Table 2", series=COMPACT),
    "table-3": _memory,
    "tables-4-5": partial(function_means, table="Tables 4 and 5", series=PARALLEL_AND_CLASSIC),
    "placement": _placement,
}
