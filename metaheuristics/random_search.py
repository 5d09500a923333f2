"""Uniform random points: the floor that any algorithm should beat."""

from dataclasses import dataclass

import numpy as np

from metaheuristics.search import Evaluator

BATCH = 100


@dataclass(frozen=True, kw_only=True)
class RandomSearch:
    """Independent uniform points in the box (Brooks 1958)."""

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        while True:
            evaluate(evaluate.uniform(rng, BATCH))
