"""The compact algorithms that Xu 2021 compares with cEO, with that paper's parameters."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from metaheuristics.levy import levy_steps
from metaheuristics.parameters import number, share
from metaheuristics.probability import ProbabilityModel, inside
from metaheuristics.search import Evaluator, Floats


def _wrapped(points: Floats) -> Floats:
    return (points + 1) % 2 - 1


@dataclass(frozen=True, kw_only=True)
class CompactDifferential:
    """cDE (Mininno, Neri, Cupertino and Naso 2011): rand/1/bin with a persistent elite."""

    virtual_population: int = number(200, 1)
    scale: float = number(0.5)
    crossover_rate: float = share(0.5)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        model = ProbabilityModel(1, evaluate.dimension, self.virtual_population)
        elite = model.sample(rng)
        elite_fitness = evaluate.scaled(elite)
        while True:
            base, first, second = model.sample(rng, 3)
            crossed = rng.random(evaluate.dimension) < self.crossover_rate
            crossed[int(rng.random() * evaluate.dimension)] = True
            trial = np.where(crossed, _wrapped(base + self.scale * (first - second)), elite)
            fitness = evaluate.scaled(trial)
            model.contest(trial, fitness, elite, elite_fitness)
            if fitness[0] <= elite_fitness[0]:
                elite = trial
                elite_fitness = fitness


@dataclass(frozen=True, kw_only=True)
class _PairContests(ABC):
    """Each step evaluates a sample and a moved point, and the two contest."""

    virtual_population: int = number(200, 1)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        model = ProbabilityModel(1, evaluate.dimension, self.virtual_population)
        best = model.sample(rng)[0]
        moved = model.sample(rng)[0]
        velocity = np.zeros(evaluate.dimension)
        best_fitness = evaluate.scaled(best[None, :])[0]
        while True:
            sampled, moved, velocity = self._step(model, best, moved, velocity, rng)
            pair = np.array([moved, sampled])
            fitness = evaluate.scaled(pair)
            model.contest(pair[:1], fitness[:1], pair[1:], fitness[1:])
            if fitness.min() < best_fitness and self._accepts(rng):
                best = pair[fitness.argmin()]
                best_fitness = fitness.min()

    @abstractmethod
    def _step(
        self, model: ProbabilityModel, best: Floats, moved: Floats, velocity: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats, Floats]:
        """The sample, the moved point and the velocity."""

    def _accepts(self, rng: np.random.Generator) -> bool:
        return True


@dataclass(frozen=True, kw_only=True)
class CompactSwarm(_PairContests):
    """cPSO (Neri, Mininno and Iacca 2013): one particle, with a sample in place of its personal best."""

    inertia: float = number(-0.2, -10)
    cognitive: float = number(-0.07, -10)
    social: float = number(3.74, -10)

    def _step(
        self, model: ProbabilityModel, best: Floats, moved: Floats, velocity: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats, Floats]:
        sampled = model.sample(rng)[0]
        cognitive_draws, social_draws = rng.random((2, len(best)))
        cognitive_pull = self.cognitive * cognitive_draws * (sampled - moved)
        social_pull = self.social * social_draws * (best - moved)
        velocity = self.inertia * velocity + cognitive_pull + social_pull
        velocity = np.minimum(np.maximum(velocity, -1e6), 1e6)
        return sampled, _wrapped(moved + velocity), velocity


@dataclass(frozen=True, kw_only=True)
class CompactCuckoo(_PairContests):
    """cCS: our compact reconstruction of cuckoo search (Yang and Deb 2009), with the parameters of Xu 2021."""

    step: float = number(0.01)
    discovery_rate: float = share(0.25)

    def _step(
        self, model: ProbabilityModel, best: Floats, moved: Floats, velocity: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats, Floats]:
        sampled, first, second = model.sample(rng, 3)
        chance, length = rng.random((2, len(best)))
        flight = self.step * levy_steps(rng, best.shape) * (sampled - best) * rng.standard_normal(len(best))
        discovery = np.where(chance < self.discovery_rate, length * (first - second), 0.0)
        return sampled, inside(sampled + flight + discovery), velocity


@dataclass(frozen=True, kw_only=True)
class CompactBat(_PairContests):
    """cBA: our compact reconstruction of the bat algorithm (Yang 2010), with the parameters of Xu 2021."""

    loudness: float = share(0.5)
    pulse_rate: float = share(0.5)
    top_frequency: float = number(2.0)

    def _step(
        self, model: ProbabilityModel, best: Floats, moved: Floats, velocity: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats, Floats]:
        sampled = model.sample(rng)[0]
        velocity = velocity + self.top_frequency * rng.random() * (sampled - best)
        stays_near_best = rng.random() > self.pulse_rate
        moved = best + 0.001 * rng.standard_normal(len(best)) if stays_near_best else sampled + velocity
        return sampled, inside(moved), velocity

    def _accepts(self, rng: np.random.Generator) -> bool:
        return rng.random() < self.loudness
