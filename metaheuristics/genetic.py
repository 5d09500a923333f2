"""A real-coded genetic algorithm."""

from dataclasses import dataclass

import numpy as np

from metaheuristics.parameters import number, share
from metaheuristics.search import Evaluator, Floats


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
        points = evaluate.uniform(rng, self.population)
        fitness = evaluate(points)
        while True:
            children = self._offspring(points, fitness, rng)
            self._mutate(children, evaluate, rng)
            children = evaluate.clip(children)
            elite = fitness.argmin()
            points = np.vstack([points[elite], children])
            fitness = np.append(fitness[elite], evaluate(children))

    def _offspring(self, points: Floats, fitness: Floats, rng: np.random.Generator) -> Floats:
        count = self.population - 1
        first, second = rng.integers(self.population, size=(2, 2, count))
        winners = np.where(fitness[first] <= fitness[second], first, second)
        mothers, fathers = points[winners]
        is_crossed = rng.random((count, 1)) < self.crossover_rate
        blends = mothers + rng.uniform(-0.5, 1.5, mothers.shape) * (fathers - mothers)
        return np.where(is_crossed, blends, mothers)

    def _mutate(self, children: Floats, evaluate: Evaluator, rng: np.random.Generator) -> None:
        count = len(children)
        genes = rng.integers(evaluate.dimension, size=count)
        is_mutated = rng.random(count) < self.mutation_rate
        size = self.mutation_size * (1 - evaluate.progress) * (evaluate.upper - evaluate.lower)[genes]
        children[np.arange(count), genes] += np.where(is_mutated, size * rng.standard_normal(count), 0.0)
