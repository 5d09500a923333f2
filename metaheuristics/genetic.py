"""A real-coded genetic algorithm."""

from dataclasses import dataclass

import numpy as np

from metaheuristics.parameters import number, share
from metaheuristics.search import Evaluator


@dataclass(frozen=True, kw_only=True)
class Genetic:
    """GA (Holland 1975), with the rates of Xu 2021, which names no operators.

    Ours are binary tournaments, blend crossover, a fading normal mutation of one gene, and one elite.
    """

    population: int = number(30, 2)
    crossover_rate: float = share(0.4)
    mutation_rate: float = share(0.5)
    mutation_size: float = share(0.2)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        points, count = evaluate.uniform(rng, self.population), self.population - 1
        fitness = evaluate(points)
        while True:
            first, second = rng.integers(self.population, size=(2, 2, count))
            mothers, fathers = points[np.where(fitness[first] <= fitness[second], first, second)]
            crossed = rng.random((count, 1)) < self.crossover_rate
            children = mothers + crossed * rng.uniform(-0.5, 1.5, mothers.shape) * (fathers - mothers)
            genes, mutated = rng.integers(evaluate.dimension, size=count), rng.random(count) < self.mutation_rate
            size = self.mutation_size * (1 - evaluate.progress) * (evaluate.upper - evaluate.lower)[genes]
            children[np.arange(count), genes] += mutated * size * rng.standard_normal(count)
            children, elite = evaluate.clip(children), fitness.argmin()
            points, fitness = np.vstack([points[elite], children]), np.append(fitness[elite], evaluate(children))
