"""cEO and both pcEO strategies (Xu 2021, Algorithms 2-4). Each group keeps one particle and one model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from metaheuristics.equilibrium import CANDIDATES, EquilibriumMove, Pool
from metaheuristics.parameters import number
from metaheuristics.probability import ProbabilityModel, inside
from metaheuristics.search import Evaluator, Floats


@dataclass(frozen=True, kw_only=True)
class CompactEquilibrium(EquilibriumMove):
    """cEO (Xu 2021, Algorithm 2). The particle is drawn afresh from the model every `interval` steps."""

    virtual_population: int = number(200, 1)
    interval: int = number(7, 1)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        model = ProbabilityModel(1, evaluate.dimension, self.virtual_population)
        for _ in self._steps(evaluate, rng, model, [_random_pool(evaluate, rng)]):
            pass

    def _steps(
        self, evaluate: Evaluator, rng: np.random.Generator, model: ProbabilityModel, pools: Sequence[Pool]
    ) -> Iterator[tuple[int, Floats]]:
        """Move every group's particle, then yield the step and their fitness. `pools` has one for each group."""
        for step in count():
            if step % self.interval == 0:
                points = model.sample(rng)
                fitness = evaluate.scaled(points)
            targets = np.concatenate([pool.pick(rng, 1) for pool in pools])
            moved = inside(self.move(points, targets, evaluate.progress, rng))
            moved_fitness = evaluate.scaled(moved)
            for group, pool in enumerate(pools):
                pool.offer(moved[group : group + 1], moved_fitness[group : group + 1])
            model.contest(moved, moved_fitness, points, fitness)
            points = moved
            fitness = moved_fitness
            yield step, fitness


@dataclass(frozen=True, kw_only=True)
class _ParallelCompactEquilibrium(CompactEquilibrium):
    """The paper leaves the size of a disturbance open; 0.1 of the half-range, fading with time, is ours."""

    groups: int = number(4, 2)
    disturbance: float = number(0.1)

    def _disturbed(self, point: Floats, evaluate: Evaluator, rng: np.random.Generator) -> Floats:
        return inside(point + self.disturbance * (1 - evaluate.progress) * rng.standard_normal(len(point)))


@dataclass(frozen=True, kw_only=True)
class PrivateParallelEquilibrium(_ParallelCompactEquilibrium):
    """Private pcEO (Xu 2021, Algorithm 3): a pool for each group, and an exchange at every step."""

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        model = ProbabilityModel(self.groups, evaluate.dimension, self.virtual_population)
        pools = [_random_pool(evaluate, rng) for _ in range(self.groups)]
        for _ in self._steps(evaluate, rng, model, pools):
            for group, pool in enumerate(pools):
                offset = 1 + int(rng.random() * (self.groups - 1))
                other = (group + offset) % self.groups
                if pools[other].fitness[0] < pool.fitness[0]:
                    from_other = rng.random(evaluate.dimension) < 0.5
                    trial = np.where(from_other, pools[other].points[0], pool.points[0])
                    model.cross(group, other, rng)
                else:
                    trial = self._disturbed(pool.points[0], evaluate, rng)
                _challenge_best(pool, trial, evaluate)


@dataclass(frozen=True, kw_only=True)
class PublicParallelEquilibrium(_ParallelCompactEquilibrium):
    """Public pcEO (Xu 2021, Algorithm 4): one pool for all groups."""

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        model = ProbabilityModel(self.groups, evaluate.dimension, self.virtual_population)
        pool = _random_pool(evaluate, rng)
        for step, fitness in self._steps(evaluate, rng, model, [pool] * self.groups):
            if step % self.interval == 0:
                model.cross(int(fitness.argmax()), int(fitness.argmin()), rng)
            trial = self._disturbed(pool.pick(rng, 1)[0], evaluate, rng)
            _challenge_best(pool, trial, evaluate)


def _random_pool(evaluate: Evaluator, rng: np.random.Generator) -> Pool:
    # Random, since a pool of zeros would favour the centre of the box.
    return Pool(rng.uniform(-1, 1, (CANDIDATES, evaluate.dimension)))


def _challenge_best(pool: Pool, trial: Floats, evaluate: Evaluator) -> None:
    fitness = float(evaluate.scaled(trial[None, :])[0])
    if fitness < pool.fitness[0]:
        pool.points[0] = trial
        pool.fitness[0] = fitness
