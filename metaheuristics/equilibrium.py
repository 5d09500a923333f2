"""The equilibrium optimiser (Xu 2021, Algorithm 1), and the pool and move that its compact forms share."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from metaheuristics.parameters import number, share
from metaheuristics.search import Evaluator, Floats

CANDIDATES = 4
SMALLEST_TURNOVER = 1e-12


class Pool:
    """Four good points. A newcomer overwrites the first that it beats and demotes none, as in the paper."""

    def __init__(self, points: Floats) -> None:
        self.points = points.copy()
        self.fitness = [np.inf] * CANDIDATES

    def offer(self, points: Floats, fitness: Floats) -> None:
        held, newcomers = self.fitness, {}
        for index, value in enumerate(fitness.tolist()):
            if value < held[-1]:
                place = bisect_right(held, value)  # overwriting keeps the four in order
                held[place], newcomers[place] = value, index
        for place, index in newcomers.items():
            self.points[place] = points[index]

    def pick(self, rng: np.random.Generator, count: int) -> Floats:
        """Uniformly among the four and their average."""
        entries = np.concatenate((self.points, self.points.sum(axis=0, keepdims=True) / CANDIDATES))
        return entries[(rng.random(count) * len(entries)).astype(np.intp)]


@dataclass(frozen=True, kw_only=True)
class EquilibriumMove:
    """Eqs. 2-7, with unit volume. The parameters are the paper's m, a2 of Eq. 4, and gp."""

    exploration: float = number(2.0)
    exploitation: float = number(1.0)
    generation_probability: float = share(0.5)

    def move(self, points: Floats, targets: Floats, progress: float, rng: np.random.Generator) -> Floats:
        time = (1 - progress) ** (self.exploitation * progress)
        turnover, side = rng.random((2, *points.shape))
        turnover += SMALLEST_TURNOVER
        rate, chance = rng.random((2, len(points), 1))
        decay = np.copysign(self.exploration * np.expm1(-time * turnover), 0.5 - side)
        control = 0.5 * rate * (chance >= self.generation_probability)
        generation = control * (targets - turnover * points) * decay
        return targets + (points - targets) * decay + generation / turnover * (1 - decay)


@dataclass(frozen=True, kw_only=True)
class EquilibriumOptimiser(EquilibriumMove):
    """EO (Xu 2021, Algorithm 1), with the original's memory: a particle that worsens goes back."""

    population: int = number(30, 1)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        pool = Pool(evaluate.uniform(rng, CANDIDATES))
        points = evaluate.uniform(rng, self.population)
        fitness = evaluate(points)
        pool.offer(points, fitness)
        while True:
            moved = evaluate.clip(self.move(points, pool.pick(rng, len(points)), evaluate.progress, rng))
            moved_fitness = evaluate(moved)
            pool.offer(moved, moved_fitness)
            points = np.where((moved_fitness <= fitness)[:, None], moved, points)
            fitness = np.minimum(moved_fitness, fitness)
