"""The equilibrium optimiser (Xu 2021, Algorithm 1), and the pool and move that its compact forms share."""

from dataclasses import dataclass

import numpy as np

from metaheuristics.compiling import compiled
from metaheuristics.parameters import number, share
from metaheuristics.search import Evaluator, Floats

CANDIDATES = 4
SMALLEST_TURNOVER = 1e-12


class Pool:
    """Four good points. A newcomer overwrites the first that it beats and demotes none, as in the paper."""

    def __init__(self, points: Floats) -> None:
        self.points = points.copy()
        self.fitness = np.full(CANDIDATES, np.inf)

    def offer(self, points: Floats, fitness: Floats) -> None:
        _offer(self.points, self.fitness, points, fitness)

    def pick(self, rng: np.random.Generator, count: int) -> Floats:
        """Uniformly among the four and their average."""
        picked = np.empty((count, self.points.shape[1]))
        _pick(self.points, rng.random(count), picked)
        return picked


@dataclass(frozen=True, kw_only=True)
class EquilibriumMove:
    """Eqs. 2-7, with unit volume. The parameters are the paper's m, a2 of Eq. 4, and gp."""

    exploration: float = number(2.0)
    exploitation: float = number(1.0)
    generation_probability: float = share(0.5)

    def move(self, points: Floats, targets: Floats, progress: float, rng: np.random.Generator) -> Floats:
        time = (1 - progress) ** (self.exploitation * progress)
        draws = rng.random(2 * (points.size + len(points)))
        moved = np.empty(points.shape)
        _move(points, targets, draws, time, float(self.exploration), float(self.generation_probability), moved)
        return moved


@dataclass(frozen=True, kw_only=True)
class EquilibriumOptimiser(EquilibriumMove):
    """EO (Xu 2021, Algorithm 1), with the original's memory: a particle that worsens goes back."""

    population: int = number(30, 1)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        pool = Pool(evaluate.uniform(rng, CANDIDATES))
        points = evaluate.uniform(rng, self.population)
        fitness = evaluate(points)
        pool.offer(points, fitness)
        points = points.copy()  # the objective may have kept them
        while True:
            targets = pool.pick(rng, len(points))
            moved = evaluate.clip(self.move(points, targets, evaluate.progress, rng))
            moved_fitness = evaluate(moved)
            pool.offer(moved, moved_fitness)
            _remember(points, fitness, moved, moved_fitness)


@compiled
def _offer(held: Floats, held_fitness: Floats, points: Floats, fitness: Floats) -> None:
    for row in range(len(points)):
        for place in range(CANDIDATES):
            if fitness[row] < held_fitness[place]:
                held_fitness[place] = fitness[row]
                for axis in range(points.shape[1]):
                    held[place, axis] = points[row, axis]
                break


@compiled
def _pick(held: Floats, draws: Floats, picked: Floats) -> None:
    for row in range(len(draws)):
        place = int(draws[row] * (CANDIDATES + 1))
        for axis in range(held.shape[1]):
            if place < CANDIDATES:
                picked[row, axis] = held[place, axis]
            else:
                picked[row, axis] = (held[0, axis] + held[1, axis] + held[2, axis] + held[3, axis]) / CANDIDATES


@compiled
def _move(
    points: Floats, targets: Floats, draws: Floats, time: float, exploration: float, probability: float, moved: Floats
) -> None:
    """`draws` holds a turnover and a side for each coordinate, and then a rate and a chance for each particle."""
    count, dimension = points.shape
    for row in range(count):
        rate = draws[2 * points.size + row]
        chance = draws[2 * points.size + count + row]
        control = 0.5 * rate if chance >= probability else 0.0
        for axis in range(dimension):
            at = row * dimension + axis
            point = points[row, axis]
            target = targets[row, axis]
            turnover = draws[at] + SMALLEST_TURNOVER
            side = draws[points.size + at]
            decay = np.copysign(exploration * np.expm1(-time * turnover), 0.5 - side)
            generation = control * (target - turnover * point) * decay
            moved[row, axis] = target + (point - target) * decay + generation / turnover * (1 - decay)


@compiled
def _remember(points: Floats, fitness: Floats, moved: Floats, moved_fitness: Floats) -> None:
    for row in range(len(points)):
        if moved_fitness[row] <= fitness[row]:
            fitness[row] = moved_fitness[row]
            for axis in range(points.shape[1]):
                points[row, axis] = moved[row, axis]
