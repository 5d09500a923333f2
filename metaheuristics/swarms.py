"""Swarm rivals: two particle swarms, butterflies, gravitation and grey wolves."""

import math
from dataclasses import dataclass

import numpy as np

from metaheuristics.parameters import number, share
from metaheuristics.search import INFEASIBLE, Evaluator, finite


@dataclass(frozen=True, kw_only=True)
class ParticleSwarm:
    """PSO (Kennedy and Eberhart 1995), with the parameters of Xu 2021.

    The speed limit, a share of the range, is ours.
    """

    population: int = number(30, 1)
    inertia: float = number(0.9)
    cognitive: float = number(2.0)
    social: float = number(2.0)
    speed_limit: float = share(0.1)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        points, limit = evaluate.uniform(rng, self.population), self.speed_limit * (evaluate.upper - evaluate.lower)
        velocity, bests, best_fitness = np.zeros_like(points), points, evaluate(points)
        while True:
            own, shared = rng.random((2, *points.shape))
            pull = self.cognitive * own * (bests - points) + self.social * shared * (
                bests[best_fitness.argmin()] - points
            )
            velocity = np.clip(self.inertia * velocity + pull, -limit, limit)
            points = evaluate.clip(points + velocity)
            fitness = evaluate(points)
            bests, best_fitness = (
                np.where((fitness < best_fitness)[:, None], points, bests),
                np.minimum(fitness, best_fitness),
            )


@dataclass(frozen=True, kw_only=True)
class StandardSwarm:
    """SPSO-2011 (Clerc; Zambrano-Bigiarini, Clerc and Rojas 2013), with all particles moving at once."""

    population: int = number(40, 1)
    informants: int = number(3, 1)
    inertia: float = number(1 / (2 * math.log(2)))
    acceleration: float = number(0.5 + math.log(2))

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        points, everyone = evaluate.uniform(rng, self.population), np.arange(self.population)
        velocity, bests, best_fitness = (
            evaluate.uniform(rng, self.population) - points,
            points,
            finite(evaluate(points)),
        )
        improved = False
        while True:
            if not improved:
                informs = np.eye(self.population, dtype=bool)
                informs[everyone[:, None], rng.integers(self.population, size=(self.population, self.informants))] = (
                    True
                )
            guide = np.where(informs, best_fitness[:, None], np.inf).argmin(axis=0)
            pull = (
                np.where((guide == everyone)[:, None], (bests - points) / 2, (bests + bests[guide] - 2 * points) / 3)
                * self.acceleration
            )
            direction = rng.standard_normal(points.shape)
            radius = rng.random(self.population) * np.linalg.norm(pull, axis=1) / np.linalg.norm(direction, axis=1)
            velocity = self.inertia * velocity + pull + radius[:, None] * direction
            free, points = points + velocity, evaluate.clip(points + velocity)
            velocity = np.where(free == points, velocity, -0.5 * velocity)
            fitness = evaluate(points)
            improved = fitness.min() < best_fitness.min()
            bests, best_fitness = (
                np.where((fitness < best_fitness)[:, None], points, bests),
                np.minimum(fitness, best_fitness),
            )


@dataclass(frozen=True, kw_only=True)
class Butterflies:
    """BOA (Arora and Singh 2019), as in its authors' code. Its moves are biased towards the origin."""

    population: int = number(30, 1)
    switch_probability: float = share(0.8)
    exponent: float = share(0.1)
    modality: float = number(0.01, 1e-9)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        points, modality = evaluate.uniform(rng, self.population), self.modality
        fitness, generations = evaluate(points), max(evaluate.budget // self.population, 1)
        while True:
            # An infeasible point has no meaningful intensity, so it borrows the highest feasible one.
            feasible = np.abs(fitness[fitness < INFEASIBLE])
            fragrance = (
                modality * np.minimum(np.abs(fitness), feasible.max() if len(feasible) else 1.0) ** self.exponent
            )
            first, second, chance = rng.random((3, self.population, 1))
            one, other = points[rng.integers(self.population, size=(2, self.population))]
            towards = np.where(
                chance < self.switch_probability,
                first * second * points[fitness.argmin()] - points,
                first**2 * one - other,
            )
            trials = evaluate.clip(points + fragrance[:, None] * towards)
            trial_fitness = evaluate(trials)
            points, fitness = (
                np.where((trial_fitness <= fitness)[:, None], trials, points),
                np.minimum(trial_fitness, fitness),
            )
            modality += 0.025 / (modality * generations)


@dataclass(frozen=True, kw_only=True)
class Gravitation:
    """GSA (Rashedi, Nezamabadi-pour and Saryazdi 2009). Gravity presumes a box from -100 to 100, so we scale to it."""

    population: int = number(30, 1)
    gravity: float = number(100.0)
    decay: float = number(20.0)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        points = rng.uniform(-100, 100, (self.population, evaluate.dimension))
        velocity = np.zeros_like(points)
        while True:
            fitness = finite(evaluate.scaled(points / 100))
            masses = fitness.max() - fitness if fitness.max() > fitness.min() else np.ones(self.population)
            heavy = np.argsort(fitness, kind="stable")[
                : max(round(self.population * (1 - 0.98 * evaluate.progress)), 1)
            ]
            offsets = points[heavy] - points[:, None]
            strength = masses[heavy] / masses.sum() / (np.linalg.norm(offsets, axis=2) + 1e-16)
            pull = np.einsum("ijk,ij->ik", rng.random(offsets.shape) * offsets, strength)
            velocity = (
                rng.random(points.shape) * velocity + self.gravity * math.exp(-self.decay * evaluate.progress) * pull
            )
            points = points + velocity
            points = np.where(np.abs(points) <= 100, points, rng.uniform(-100, 100, points.shape))


@dataclass(frozen=True, kw_only=True)
class GreyWolves:
    """GWO (Mirjalili, Mirjalili and Lewis 2014). Every wolf moves, even to a worse place."""

    population: int = number(30, 3)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        points = evaluate.uniform(rng, self.population)
        leaders, leader_fitness = points[:0], np.empty(0)
        while True:
            fitness = np.concatenate((leader_fitness, evaluate(points)))
            best = fitness.argsort(kind="stable")[:3]
            leaders, leader_fitness = np.concatenate((leaders, points))[best], fitness[best]
            reach, weight = rng.random((2, 3, *points.shape))
            steps = (reach - 0.5) * np.abs(weight * (2 * leaders[:, None]) - points)
            points = evaluate.clip((leaders.sum(axis=0) - 4 * (1 - evaluate.progress) * steps.sum(axis=0)) / 3)
