"""The probability model that stands in for a population in the compact algorithms (Xu 2021, Eqs. 16-20)."""

import numpy as np
from scipy.special import ndtr, ndtri

from metaheuristics.search import Floats

INITIAL_DEVIATION = 10.0
SMALLEST_VARIANCE = 1e-20


class ProbabilityModel:
    """A normal distribution for each group and coordinate, cut off at -1 and 1."""

    def __init__(self, groups: int, dimension: int, virtual_population: int) -> None:
        self.mean = np.zeros((groups, dimension))
        self.deviation = np.full((groups, dimension), INITIAL_DEVIATION)
        self._virtual_population = virtual_population

    def sample(self, rng: np.random.Generator, count: int = 1) -> Floats:
        """One point for each group or, where there is one group, `count` points."""
        low = ndtr((-1 - self.mean) / self.deviation)
        high = ndtr((1 - self.mean) / self.deviation)
        groups, dimension = self.mean.shape
        quantiles = low + rng.random((count * groups, dimension)) * (high - low)
        return inside(self.mean + self.deviation * ndtri(quantiles))

    def contest(self, first: Floats, first_fitness: Floats, second: Floats, second_fitness: Floats) -> None:
        """Shift each group's model towards the better of its two points. The first wins a tie."""
        towards_first = np.where(first_fitness <= second_fitness, 1.0, -1.0)[:, None] / self._virtual_population
        mean = inside(self.mean + towards_first * (first - second))
        variance = self.deviation**2 + self.mean**2 - mean**2 + towards_first * (first**2 - second**2)
        self.mean = mean
        self.deviation = np.sqrt(np.maximum(variance, SMALLEST_VARIANCE))

    def cross(self, group: int, donor: int, rng: np.random.Generator) -> None:
        """Copy about half of the donor's pairs of mean and deviation."""
        copied = rng.random(self.mean.shape[1]) < 0.5
        self.mean[group, copied] = self.mean[donor, copied]
        self.deviation[group, copied] = self.deviation[donor, copied]


def inside(points: Floats) -> Floats:
    return np.minimum(np.maximum(points, -1.0), 1.0)
