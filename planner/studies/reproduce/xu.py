"""Xu 2021: CEC 2014, memory use, and the 30-bus study."""

import tracemalloc
from collections.abc import Iterator

import numpy as np

from metaheuristics.catalogue import make_algorithm
from metaheuristics.running import minimise
from metaheuristics.search import Floats, Problem, Scores
from planner.studies.reproduce.experiment import Experiment, Figure, RunSettings, published_means, yes_or_no

RUNS = 20
# Table 3, in vectors of the problem's dimension.
MEMORY = {"ceo": 8, "pceo-public": 17, "pceo-private": 32, "eo": 35}
MEMORY_DIMENSION = 20_000
MEMORY_EVALUATIONS = 120
PARALLEL = ["pceo-public", "pceo-private"]
RIVALS = ["ga", "pso", "gsa", "boa"]


def figures(settings: RunSettings) -> Iterator[Figure]:
    yield from published_means(settings, "Table 2", Experiment("functions", RUNS, 35_000))
    yield from published_means(settings, "Tables 4 and 5", Experiment("functions", RUNS, 30_000))
    yield from _memory()
    yield from _placement(settings, sites=10)
    yield from _placement(settings, sites=20)


def _memory() -> Iterator[Figure]:
    experiment = "Table 3: vectors in memory, judged by their order"
    held = {algorithm: _vectors_held(algorithm) for algorithm in MEMORY}
    least_first = sorted(held, key=lambda algorithm: held[algorithm])
    verdict = yes_or_no(least_first == list(MEMORY))
    for algorithm, published in MEMORY.items():
        yield Figure(experiment, "any", algorithm, published, held[algorithm], verdict)


def _placement(settings: RunSettings, sites: int) -> Iterator[Figure]:
    experiment = "Fig. 5: pcEO gives the least loss, in kW"
    question = {"units": sites, "siting": "sensitivity", "max_size_kw": 20_000}
    result = settings.compare(Experiment("place", RUNS, 1200, question), "xu30", [*PARALLEL, *RIVALS])
    means = result.algorithms.set_index("name")["mean"]
    best_of_others = means.drop(PARALLEL).min()
    for algorithm, mean in means.items():
        verdict = settings.verdict(mean < best_of_others) if algorithm in PARALLEL else ""
        yield Figure(experiment, f"xu30, {sites} sites", str(algorithm), None, mean, verdict)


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
