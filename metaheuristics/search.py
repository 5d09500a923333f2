"""The one interface: a problem, an evaluator that counts, and an algorithm that calls it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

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
        if not np.count_nonzero(self.violation):
            return np.fmin(self.cost, np.inf)
        fitness = np.where(self.violation <= 0, self.cost, INFEASIBLE * (1 + self.violation))
        return np.fmin(fitness, np.inf)


def finite(fitness: Floats) -> Floats:
    """For algorithms that do arithmetic on fitness, which infinity would spoil."""
    return np.minimum(np.maximum(fitness, -1e150), 1e150)


@dataclass(frozen=True)
class Problem:
    """Minimise `objective` over a box. It takes a batch, with one point in each row."""

    objective: Callable[[Floats], Scores]
    lower: Floats
    upper: Floats

    def evaluator(self, budget: int, stop: "Stop | None") -> "Evaluator":
        return Evaluator(self, budget, stop)


class Improvement(NamedTuple):
    evaluations: int
    cost: float
    violation: float


class Finished(Exception):
    """The budget or the time is spent. It ends the algorithm that asked for more."""


Stop = Callable[["Evaluator"], bool]


class Evaluator:
    """Counts evaluations, stops exactly at the budget, and keeps the best point and its history.

    An algorithm sees only the variables that can move: `lower`, `upper` and `dimension` leave out the fixed ones.
    """

    # A larger batch is scored in parts, so that a time limit need not wait for all of it.
    most_coordinates_at_once = 500_000.0

    def __init__(self, problem: Problem, budget: int, stop: Stop | None = None) -> None:
        self._free = problem.lower < problem.upper
        self._fixed_point = problem.lower
        self.lower = problem.lower[self._free]
        self.upper = problem.upper[self._free]
        self.dimension = len(self.lower)
        self._centre = (self.lower + self.upper) / 2
        self._half_width = (self.upper - self.lower) / 2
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
        if self._stop and points.size > self.most_coordinates_at_once and len(points) > 1:
            return np.concatenate([self(half) for half in np.array_split(points, 2)])
        allowed = points[: self.budget - self.spent]
        if not len(allowed):
            raise Finished
        if self.spent and self._stop and self._stop(self):
            raise Finished
        if self.dimension < len(self._free):
            moving = allowed
            allowed = np.tile(self._fixed_point, (len(moving), 1))
            allowed[:, self._free] = moving
        scores = self._objective(allowed)
        fitness = scores.fitness
        best = int(fitness.argmin())
        if fitness[best] < self.best_fitness or self.best_point is None:
            self.best_point = allowed[best].copy()
            self.best_fitness = float(fitness[best])
            cost = float(scores.cost[best])
            violation = float(scores.violation[best])
            self.history.append(Improvement(self.spent + best + 1, cost, violation))
        self.spent += len(allowed)
        if len(allowed) < len(points):
            raise Finished
        return fitness

    def uniform(self, rng: np.random.Generator, count: int) -> Floats:
        return self.lower + rng.random((count, self.dimension)) * (self.upper - self.lower)

    def clip(self, points: Floats) -> Floats:
        return np.minimum(np.maximum(points, self.lower), self.upper)

    def within_or(self, points: Floats, previous: Floats) -> Floats:
        """A coordinate that has left the box takes its previous value."""
        return np.where((self.lower <= points) & (points <= self.upper), points, previous)

    def scaled(self, points: Floats) -> Floats:
        """The fitness of points given in coordinates that run from -1 to 1."""
        return self(self.clip(self._centre + points * self._half_width))
