"""The probability model that stands in for a population in the compact algorithms (Xu 2021, Eqs. 16-20)."""

import numpy as np
from scipy.special import ndtr, ndtri

from metaheuristics.compiling import compiled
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
        groups, dimension = self.mean.shape
        walls = np.empty((2, groups, dimension))
        _standardise_walls(self.mean, self.deviation, walls)
        points = rng.random((count * groups, dimension))
        _spread_between(ndtr(walls, walls), points)
        _unstandardise(self.mean, self.deviation, ndtri(points, points))
        return points

    def contest(self, first: Floats, first_fitness: Floats, second: Floats, second_fitness: Floats) -> None:
        """Shift each group's model towards the better of its two points. The first wins a tie."""
        _contest(self.mean, self.deviation, first, first_fitness, second, second_fitness, 1 / self._virtual_population)

    def cross(self, group: int, donor: int, rng: np.random.Generator) -> None:
        """Copy about half of the donor's pairs of mean and deviation."""
        copied = rng.random(self.mean.shape[1]) < 0.5
        self.mean[group, copied] = self.mean[donor, copied]
        self.deviation[group, copied] = self.deviation[donor, copied]


def inside(points: Floats) -> Floats:
    return np.minimum(np.maximum(points, -1.0), 1.0)


@compiled
def _standardise_walls(mean: Floats, deviation: Floats, walls: Floats) -> None:
    """Where -1 and 1 lie, in standard deviations from the mean."""
    for group in range(len(mean)):
        for axis in range(mean.shape[1]):
            walls[0, group, axis] = (-1 - mean[group, axis]) / deviation[group, axis]
            walls[1, group, axis] = (1 - mean[group, axis]) / deviation[group, axis]


@compiled
def _spread_between(wall_quantiles: Floats, draws: Floats) -> None:
    """Turn uniform draws into quantiles that lie between those of the walls."""
    for row in range(len(draws)):
        group = row % wall_quantiles.shape[1]
        for axis in range(draws.shape[1]):
            low = wall_quantiles[0, group, axis]
            high = wall_quantiles[1, group, axis]
            draws[row, axis] = low + draws[row, axis] * (high - low)


@compiled
def _unstandardise(mean: Floats, deviation: Floats, points: Floats) -> None:
    for row in range(len(points)):
        group = row % len(mean)
        for axis in range(points.shape[1]):
            value = mean[group, axis] + deviation[group, axis] * points[row, axis]
            points[row, axis] = min(max(value, -1.0), 1.0)


@compiled
def _contest(
    mean: Floats,
    deviation: Floats,
    first: Floats,
    first_fitness: Floats,
    second: Floats,
    second_fitness: Floats,
    weight: float,
) -> None:
    for group in range(len(mean)):
        towards_first = weight if first_fitness[group] <= second_fitness[group] else -weight
        for axis in range(mean.shape[1]):
            one = first[group, axis]
            other = second[group, axis]
            old_mean = mean[group, axis]
            new_mean = min(max(old_mean + towards_first * (one - other), -1.0), 1.0)
            variance = deviation[group, axis] ** 2 + old_mean**2 - new_mean**2 + towards_first * (one**2 - other**2)
            mean[group, axis] = new_mean
            deviation[group, axis] = np.sqrt(max(variance, SMALLEST_VARIANCE))
