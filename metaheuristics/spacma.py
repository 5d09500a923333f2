"""LSHADE-SPACMA: differential evolution with a shrinking population, mixed with CMA-ES."""

from dataclasses import dataclass

import numpy as np

from metaheuristics.covariance import AdaptiveNormal
from metaheuristics.parameters import number, share
from metaheuristics.search import Evaluator, Floats, finite

SMALLEST_POPULATION = 4
EDGE = 100.0


@dataclass(frozen=True, kw_only=True)
class LshadeSpacma:
    """LSHADE-SPACMA (Mohamed, Hadi, Fattouh and Jambi 2017). A `population` of 0 means 18 for each variable.

    Its normal distribution presumes a box from -100 to 100, so we scale to it.
    """

    population: int = number(0)
    memory_size: int = number(5, 1)
    archive_rate: float = number(1.4)
    best_share: float = share(0.11)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        n = evaluate.dimension
        largest = max(self.population or 18 * n, SMALLEST_POPULATION)
        points = rng.uniform(-EDGE, EDGE, (largest, n))
        fitness = finite(evaluate.scaled(points / EDGE))
        archive = np.empty((0, n))
        normal = AdaptiveNormal(rng.random(n), 0.5, largest // 2)
        memory = _Memory(self.memory_size)
        while True:
            order = np.argsort(fitness, kind="stable")
            points = points[order]
            fitness = fitness[order]

            scale, rate, by_difference = memory.draw(len(points), evaluate.progress, rng)
            if not normal.is_sound:
                by_difference[:] = True
            donors = self._donors(points, archive, scale, rng)
            donors[~by_difference] = normal.sample(rng, int(np.sum(~by_difference)))
            trials = _crossed(points, donors, rate, rng)
            trial_fitness = finite(evaluate.scaled(trials / EDGE))

            won = trial_fitness < fitness
            if won.any():
                memory.learn(scale[won], rate[won], by_difference[won], (fitness - trial_fitness)[won])
            archive = np.vstack([archive, points[won]])
            points = np.where(won[:, None], trials, points)
            fitness = np.minimum(fitness, trial_fitness)

            size = round(largest + (SMALLEST_POPULATION - largest) * evaluate.progress)
            kept = np.argsort(fitness, kind="stable")[:size]
            points = points[kept]
            fitness = fitness[kept]
            archive_size = round(self.archive_rate * size)
            archive = archive[rng.permutation(len(archive))[:archive_size]]
            if normal.is_sound:
                with np.errstate(all="ignore"):
                    normal.update(points[: size // 2])

    def _donors(self, best_first: Floats, archive: Floats, scale: Floats, rng: np.random.Generator) -> Floats:
        """The mutation current-to-pbest/1, whose second partner may come from the archive."""
        size = len(best_first)
        pool = np.vstack([best_first, archive])
        member = np.arange(size)
        leader = rng.integers(max(2, round(self.best_share * size)), size=size)
        first = (member + rng.integers(1, size, size=size)) % size
        # The second partner steps over the member and its first partner, so that all three differ.
        second = rng.integers(len(pool) - 2, size=size)
        second[second >= np.minimum(member, first)] += 1
        second[second >= np.maximum(member, first)] += 1
        return best_first + scale[:, None] * (best_first[leader] - best_first + best_first[first] - pool[second])


def _crossed(points: Floats, donors: Floats, rate: Floats, rng: np.random.Generator) -> Floats:
    """Binomial crossover. A donor's coordinate outside the box moves to halfway between its parent and the wall."""
    donors = np.where(np.abs(donors) > EDGE, (points + EDGE * np.sign(donors)) / 2, donors)
    count, dimension = points.shape
    from_donor = rng.random(points.shape) < rate[:, None]
    from_donor[np.arange(count), rng.integers(dimension, size=count)] = True
    return np.where(from_donor, donors, points)


class _Memory:
    """Recent successful scales, crossover rates and shares of differential donors. A rate of NaN is frozen at 0."""

    def __init__(self, size: int) -> None:
        self._scale, self._rate, self._share = np.full((3, size), 0.5)
        self._next = 0

    def draw(self, count: int, progress: float, rng: np.random.Generator) -> tuple[Floats, Floats, np.ndarray]:
        slots = rng.integers(len(self._scale), size=count)
        rate = self._rate[slots] + 0.1 * rng.standard_normal(count)
        rate = np.minimum(np.fmax(rate, 0), 1)  # fmax also turns a frozen rate into 0
        scale = 0.45 + 0.1 * rng.random(count) if progress <= 0.5 else np.zeros(count)
        redrawn = scale <= 0
        while redrawn.any():
            scale[redrawn] = np.minimum(self._scale[slots[redrawn]] + 0.1 * rng.standard_cauchy(redrawn.sum()), 1)
            redrawn = scale <= 0
        by_difference = rng.random(count) < self._share[slots]
        return scale, rate, by_difference

    def learn(self, scale: Floats, rate: Floats, by_difference: np.ndarray, gain: Floats) -> None:
        slot = self._next
        weights = gain / gain.sum()
        self._scale[slot] = weights @ scale**2 / (weights @ scale)
        frozen = np.isnan(self._rate[slot]) or not weights @ rate > 0
        self._rate[slot] = np.nan if frozen else weights @ rate**2 / (weights @ rate)
        self._share[slot] = np.clip(0.8 * self._share[slot] + 0.2 * weights[by_difference].sum(), 0.2, 0.8)
        self._next = (slot + 1) % len(self._scale)
