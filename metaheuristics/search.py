"""The one interface: a problem, an evaluator that counts, and an algorithm that calls it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Fitness of a point that breaks a constraint by next to nothing: above any real cost, yet safe to square.
INFEASIBLE = 1e100


class Scores(NamedTuple):
    """One entry for each point. `violation` is 0 for a feasible point."""

    cost: Floats
    violation: Floats

    @property
    def fitness(self) -> Floats:
        """One number that ranks feasible points by cost, then the others by violation, then NaN."""
        fitness = np.where(self.violation <= 0, self.cost, INFEASIBLE * (1 + self.violation))
        return np.fmin(fitness, np.inf)


@dataclass(frozen=True)
class Problem:
    """Minimise `objective` over a box. It takes a batch, with one point in each row."""

    objective: Callable[[Floats], Scores]
    lower: Floats
    upper: Floats


class Improvement(NamedTuple):
    evaluations: int
    cost: float
    violation: float


class Finished(Exception):
    """The budget or the time is spent. It ends the algorithm that asked for more."""


Stop = Callable[["Evaluator"], bool]


class Evaluator:
    """Counts evaluations, stops exactly at the budget, and keeps the best point and its history."""

    def __init__(self, problem: Problem, budget: int, stop: Stop | None = None) -> None:
        self.lower, self.upper = problem.lower, problem.upper
        self.dimension = len(problem.lower)
        self.budget = budget
        self.spent = 0
        self.best_point: Floats | None = None
        self.best_fitness = np.inf
        self.history: list[Improvement] = []
        self._objective = problem.objective
        self._stop = stop

    @property
    def progress(self) -> float:
        """The spent fraction of the budget."""
        return self.spent / self.budget

    def __call__(self, points: Floats) -> Floats:
        """The fitness of each row. Raises Finished, after evaluating as many rows as the budget allows."""
        allowed = points[: self.budget - self.spent]
        if not len(allowed) or (self.spent and self._stop and self._stop(self)):
            raise Finished
        scores = self._objective(allowed)
        fitness = scores.fitness
        best = int(fitness.argmin())
        if fitness[best] < self.best_fitness or self.best_point is None:
            self.best_point, self.best_fitness = allowed[best].copy(), float(fitness[best])
            cost, violation = float(scores.cost[best]), float(scores.violation[best])
            self.history.append(Improvement(self.spent + best + 1, cost, violation))
        self.spent += len(allowed)
        if len(allowed) < len(points):
            raise Finished
        return fitness

    def uniform(self, rng: np.random.Generator, count: int) -> Floats:
        return self.lower + rng.random((count, self.dimension)) * (self.upper - self.lower)

    def clip(self, points: Floats) -> Floats:
        return np.minimum(np.maximum(points, self.lower), self.upper)

    def scaled(self, points: Floats) -> Floats:
        """The fitness of points given in coordinates that run from -1 to 1."""
        return self(self.clip(self.lower + (points + 1) / 2 * (self.upper - self.lower)))


class Algorithm(Protocol):
    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        """Search until `evaluate` raises Finished, drawing every random number from `rng`."""


def minimise(
    problem: Problem,
    algorithm: Algorithm,
    evaluations: int,
    seed: int | np.random.SeedSequence,
    stop: Stop | None = None,
) -> Evaluator:
    """One run. `stop` is asked before each batch but the first."""
    evaluator = Evaluator(problem, evaluations, stop)
    with suppress(Finished):
        algorithm.run(evaluator, np.random.default_rng(seed))
    return evaluator
