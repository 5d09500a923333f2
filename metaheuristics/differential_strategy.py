"""The differential evolution strategy."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from metaheuristics.covariance import expected_length, rank_weights
from metaheuristics.parameters import number
from metaheuristics.search import Evaluator, Floats, finite

NOISE = 1e-6


@dataclass(frozen=True, kw_only=True)
class DifferentialStrategy:
    """DES (Jagodziński and Arabas 2017). A `population` of 0 means four for each variable."""

    population: int = number(0)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        while True:
            self._until_flat(evaluate, rng)

    def _until_flat(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        n, low, width = evaluate.dimension, evaluate.lower, evaluate.upper - evaluate.lower
        size, rate, length = max(self.population or 4 * n, 4), 4 / (n + 4), expected_length(n)
        weights, history = rank_weights(size // 2, offset=1), deque[Floats](maxlen=6 + math.ceil(3 * math.sqrt(n)))
        points = low + width * rng.uniform(0.1, 0.9, (size, n))
        fitness, path = finite(evaluate(points)), np.zeros(n)
        mean = smoothed = low + width / 2
        while np.ptp(fitness) >= NOISE or evaluate.progress >= 0.8:
            history.append(points[np.argsort(fitness, kind="stable")[: size // 2]])
            path, mean = (1 - rate) * path + rate * (weights @ history[-1] - mean), weights @ history[-1]
            first, second = np.array(history)[
                rng.integers(len(history), size=size), rng.integers(size // 2, size=(2, size))
            ]
            points = mean + (first - second) / math.sqrt(2) + length * rng.standard_normal((size, 1)) * path
            points += NOISE / length * rng.standard_normal((size, n))
            points = np.where(points < low, low + (low - points) % width, points)
            points = np.where(points > evaluate.upper, evaluate.upper - (points - evaluate.upper) % width, points)
            smoothed = 0.8 * smoothed + 0.2 * mean
            # The smoothed mean competes only for the reported best.
            fitness = finite(evaluate(evaluate.clip(np.vstack([points, smoothed]))))[:-1]
