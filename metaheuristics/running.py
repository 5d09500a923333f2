"""One run of an algorithm on a problem."""

from contextlib import suppress

import numpy as np

from metaheuristics.algorithm import Algorithm
from metaheuristics.search import Evaluator, Finished, Problem, Stop


def minimise(
    problem: Problem,
    algorithm: Algorithm,
    evaluations: int,
    seed: int | np.random.SeedSequence,
    stop: Stop | None = None,
) -> Evaluator:
    """One run. `stop` is asked before each batch but the first."""
    evaluator = problem.evaluator(evaluations, stop)
    with suppress(Finished):
        while not evaluator.dimension:
            evaluator(np.empty((min(evaluations, 1000), 0)))
        algorithm.run(evaluator, np.random.default_rng(seed))
    return evaluator
