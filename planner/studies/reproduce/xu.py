"""Xu 2021: CEC 2014, memory use, and the 30-bus study."""

import tracemalloc
from collections.abc import Iterator

import numpy as np

from metaheuristics.catalogue import make_algorithm
from metaheuristics.search import Floats, Problem, Scores, minimise
from planner.studies.reproduce.experiment import Figure, Setting, published_means

RUNS = 20
# Table 3, in vectors of the problem's dimension.
MEMORY = {"ceo": 8, "pceo-public": 17, "pceo-private": 32, "eo": 35}
MEMORY_DIMENSION = 20_000
PARALLEL = ["pceo-public", "pceo-private"]


def figures(setting: Setting) -> Iterator[Figure]:
    yield from published_means(setting, "Table 2", "functions", RUNS, 35_000)
    yield from published_means(setting, "Tables 4 and 5", "functions", RUNS, 30_000)
    held = {name: _vectors_held(name) for name in MEMORY}
    in_order = sorted(held, key=held.__getitem__) == list(MEMORY)
    for name, published in MEMORY.items():
        yield Figure(
            "Table 3: vectors in memory, judged by their order",
            "any",
            name,
            published,
            held[name],
            "yes" if in_order else "no",
        )
    for sites in (10, 20):
        question = {"units": sites, "siting": "sensitivity", "max_size_kw": 20_000}
        result = setting.compare("place", "xu30", [*PARALLEL, "ga", "pso", "gsa", "boa"], RUNS, 1200, **question)
        means = result.algorithms.set_index("name")["mean"]
        for name, mean in means.items():
            verdict = setting.verdict(mean < means.drop(PARALLEL).min()) if name in PARALLEL else ""
            yield Figure(
                "Fig. 5: pcEO gives the least loss, in kW", f"xu30, {sites} sites", str(name), None, mean, verdict
            )


def _vectors_held(name: str) -> float:
    """The most memory that is in use whenever the objective is called, working copies included."""
    most = 0

    def objective(points: Floats) -> Scores:
        nonlocal most
        most = max(most, tracemalloc.get_traced_memory()[0])
        return Scores(points.sum(axis=1), np.zeros(len(points)))

    problem = Problem(objective, np.zeros(MEMORY_DIMENSION), np.ones(MEMORY_DIMENSION))
    minimise(problem, make_algorithm(name), 120, 0)  # so that loading compiled code is not counted
    tracemalloc.start()
    try:
        minimise(problem, make_algorithm(name), 120, 0)
    finally:
        tracemalloc.stop()
    return round(most / (8 * MEMORY_DIMENSION))
