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
        n = evaluate.dimension
        width = evaluate.upper - evaluate.lower
        size = max(self.population or 4 * n, 4)
        parents = size // 2
        weights = rank_weights(parents, offset=1)
        path_rate = 4 / (n + 4)
        length = expected_length(n)
        history: deque[Floats] = deque(maxlen=6 + math.ceil(3 * math.sqrt(n)))

        points = evaluate.lower + width * rng.uniform(0.1, 0.9, (size, n))
        fitness = finite(evaluate(points))
        path = np.zeros(n)
        mean = evaluate.lower + width / 2
        smoothed = mean
        while np.ptp(fitness) >= NOISE or evaluate.progress >= 0.8:
            selected = points[np.argsort(fitness, kind="stable")[:parents]]
            history.append(selected)
            new_mean = weights @ selected
            path = (1 - path_rate) * path + path_rate * (new_mean - mean)
            mean = new_mean

            generations = rng.integers(len(history), size=size)
            members = rng.integers(parents, size=(2, size))
            first, second = np.array(history)[generations, members]
            points = mean + (first - second) / math.sqrt(2) + length * rng.standard_normal((size, 1)) * path
            points += NOISE / length * rng.standard_normal((size, n))
            points = np.where(points < evaluate.lower, evaluate.lower + (evaluate.lower - points) % width, points)
            points = np.where(points > evaluate.upper, evaluate.upper - (points - evaluate.upper) % width, points)

            smoothed = 0.8 * smoothed + 0.2 * mean
            # The smoothed mean competes only for the reported best.
            with_smoothed = evaluate.clip(np.vstack([points, smoothed]))
            fitness = finite(evaluate(with_smoothed))[:-1]
