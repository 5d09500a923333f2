"""Swarm rivals: two particle swarms, butterflies, gravitation and grey wolves."""

import math
from dataclasses import dataclass

import numpy as np

from metaheuristics.parameters import number, share
from metaheuristics.search import INFEASIBLE, Evaluator, finite

# The wolves that the pack follows.
LEADERS = 3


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
        limit = self.speed_limit * (evaluate.upper - evaluate.lower)
        points = evaluate.uniform(rng, self.population)
        velocity = np.zeros_like(points)
        bests = points
        best_fitness = evaluate(points)
        while True:
            cognitive_draws, social_draws = rng.random((2, *points.shape))
            swarm_best = bests[best_fitness.argmin()]
            cognitive_pull = self.cognitive * cognitive_draws * (bests - points)
            social_pull = self.social * social_draws * (swarm_best - points)
            pull = cognitive_pull + social_pull
            velocity = np.clip(self.inertia * velocity + pull, -limit, limit)
            points = evaluate.clip(points + velocity)

            fitness = evaluate(points)
            bests = np.where((fitness < best_fitness)[:, None], points, bests)
            best_fitness = np.minimum(fitness, best_fitness)


@dataclass(frozen=True, kw_only=True)
class StandardSwarm:
    """SPSO-2011 (Clerc; Zambrano-Bigiarini, Clerc and Rojas 2013), with all particles moving at once."""

    population: int = number(40, 1)
    informants: int = number(3, 1)
    inertia: float = number(1 / (2 * math.log(2)))
    acceleration: float = number(0.5 + math.log(2))

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        everyone = np.arange(self.population)
        points = evaluate.uniform(rng, self.population)
        velocity = evaluate.uniform(rng, self.population) - points
        bests = points
        best_fitness = finite(evaluate(points))
        improved = False
        while True:
            if not improved:
                informs = self._random_links(rng)
            guide = np.where(informs, best_fitness[:, None], np.inf).argmin(axis=0)
            to_centre_alone = (bests - points) / 2
            to_centre_guided = (bests + bests[guide] - 2 * points) / 3
            pull = np.where((guide == everyone)[:, None], to_centre_alone, to_centre_guided) * self.acceleration

            direction = rng.standard_normal(points.shape)
            radius = rng.random(self.population) * np.linalg.norm(pull, axis=1) / np.linalg.norm(direction, axis=1)
            velocity = self.inertia * velocity + pull + radius[:, None] * direction
            unclipped = points + velocity
            points = evaluate.clip(unclipped)
            velocity = np.where(unclipped == points, velocity, -0.5 * velocity)

            fitness = evaluate(points)
            improved = fitness.min() < best_fitness.min()
            bests = np.where((fitness < best_fitness)[:, None], points, bests)
            best_fitness = np.minimum(fitness, best_fitness)

    def _random_links(self, rng: np.random.Generator) -> np.ndarray:
        """Row i marks the particles that particle i informs, itself among them."""
        informs = np.eye(self.population, dtype=bool)
        listeners = rng.integers(self.population, size=(self.population, self.informants))
        informs[np.arange(self.population)[:, None], listeners] = True
        return informs


@dataclass(frozen=True, kw_only=True)
class Butterflies:
    """BOA (Arora and Singh 2019), as in its authors' code. Its moves are biased towards the origin."""

    population: int = number(30, 1)
    switch_probability: float = share(0.8)
    exponent: float = share(0.1)
    modality: float = number(0.01, 1e-9)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        points = evaluate.uniform(rng, self.population)
        fitness = evaluate(points)
        modality = self.modality
        generations = max(evaluate.budget // self.population, 1)
        while True:
            # An infeasible point has no meaningful intensity, so it borrows the highest feasible one.
            feasible = np.abs(fitness[fitness < INFEASIBLE])
            highest_intensity = feasible.max() if len(feasible) else 1.0
            fragrance = modality * np.minimum(np.abs(fitness), highest_intensity) ** self.exponent

            first, second, chance = rng.random((3, self.population, 1))
            one, other = points[rng.integers(self.population, size=(2, self.population))]
            global_move = first * second * points[fitness.argmin()] - points
            local_move = first**2 * one - other
            move = np.where(chance < self.switch_probability, global_move, local_move)
            trials = evaluate.clip(points + fragrance[:, None] * move)

            trial_fitness = evaluate(trials)
            points = np.where((trial_fitness <= fitness)[:, None], trials, points)
            fitness = np.minimum(trial_fitness, fitness)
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
            attracting_count = max(round(self.population * (1 - 0.98 * evaluate.progress)), 1)
            heaviest = np.argsort(fitness, kind="stable")[:attracting_count]

            offsets = points[heaviest] - points[:, None]
            strength = masses[heaviest] / masses.sum() / (np.linalg.norm(offsets, axis=2) + 1e-16)
            pull = np.einsum("ijk,ij->ik", rng.random(offsets.shape) * offsets, strength)
            gravity = self.gravity * math.exp(-self.decay * evaluate.progress)
            velocity = rng.random(points.shape) * velocity + gravity * pull
            points = points + velocity
            points = np.where(np.abs(points) <= 100, points, rng.uniform(-100, 100, points.shape))


@dataclass(frozen=True, kw_only=True)
class GreyWolves:
    """GWO (Mirjalili, Mirjalili and Lewis 2014). Every wolf moves, even to a worse place."""

    population: int = number(30, LEADERS)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        points = evaluate.uniform(rng, self.population)
        leaders = np.empty((0, evaluate.dimension))
        leader_fitness = np.empty(0)
        while True:
            fitness = np.concatenate((leader_fitness, evaluate(points)))
            best = fitness.argsort(kind="stable")[:LEADERS]
            leaders = np.concatenate((leaders, points))[best]
            leader_fitness = fitness[best]

            # The paper's A is 4 (1 - progress) (reach - 0.5), and its C is twice the weight.
            reach, weight = rng.random((2, LEADERS, *points.shape))
            distances = np.abs(weight * (2 * leaders[:, None]) - points)
            total_step = 4 * (1 - evaluate.progress) * ((reach - 0.5) * distances).sum(axis=0)
            points = evaluate.clip((leaders.sum(axis=0) - total_step) / LEADERS)
