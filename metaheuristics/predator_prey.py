"""The evolutionary predator and prey strategy (the EPPS chapter, section 3.4)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from metaheuristics.compiling import compiled
from metaheuristics.covariance import AdaptiveNormal, rank_weights
from metaheuristics.parameters import number, share
from metaheuristics.scanning import SCANS, Heading
from metaheuristics.search import Evaluator, Floats

HELPERS = 4


@dataclass(frozen=True, kw_only=True)
class PredatorPrey:
    """EPPS (the EPPS chapter, Eqs. 3.15-3.23). The best member is the prey, and the worst its safe location.

    The text makes 30 % of the predators strategic and the pseudocode 70 %. `step` is in the variables' own units.
    """

    population: int = number(200, 2)
    strategic_share: float = share(0.3)
    step: float = number(0.5, 1e-12)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        self.run_from(evaluate.uniform(rng, self.population), evaluate, rng)

    def run_from(self, points: Floats, evaluate: Evaluator, rng: np.random.Generator) -> None:
        """`points` has a row for each member, and is overwritten as they move."""
        fitness = evaluate(points)
        parents = max(int(self.population * (1 - self.strategic_share) / 2), 1)
        best_points = points[np.argsort(fitness)[:parents]]
        normal = AdaptiveNormal(rank_weights(parents) @ best_points, self.step, parents)
        heading = Heading(evaluate.dimension)
        members = np.arange(self.population)
        while True:
            prey = fitness.argmin()
            safe = fitness.argmax()
            predators = members[members != prey]
            is_strategic = rng.random(len(predators)) < self.strategic_share
            strategic = predators[is_strategic]

            # The prey's scans and the predators' moves are scored as one batch.
            trials = np.empty((SCANS + len(predators), evaluate.dimension))
            moved = trials[SCANS:]
            moved[~is_strategic] = normal.sample(rng, len(predators) - len(strategic))
            moved[is_strategic] = _cut_off_escape(points, strategic, points[prey], points[safe], rng)
            scans = points[prey] + np.linalg.norm(points[prey] - points[safe]) * heading.scan(rng)
            trials[:SCANS] = evaluate.within_or(scans, points[prey])
            hit_a_wall = np.zeros(len(predators), dtype=bool)
            _stop_at_walls(moved, points, predators, evaluate.lower, evaluate.upper, hit_a_wall)
            scores = evaluate(trials)

            best_scan = scores[:SCANS].argmin()
            prey_improved = bool(scores[best_scan] < fitness[prey])
            heading.turn(rng, improved=prey_improved)
            if prey_improved:
                points[prey] = trials[best_scan]
                fitness[prey] = scores[best_scan]
            points[predators] = moved
            fitness[predators] = scores[SCANS:]

            foreign = np.ones(self.population, dtype=bool)
            foreign[predators] = is_strategic | hit_a_wall
            selected = np.argsort(fitness, kind="stable")[:parents]
            normal.update(points[selected], foreign[selected])


def _cut_off_escape(
    points: Floats, strategic: NDArray[np.intp], prey: Floats, safe: Floats, rng: np.random.Generator
) -> Floats:
    """Eq. 3.23. Its four distinct helpers are strategic predators, or any members while those are too few."""
    pool = strategic
    if len(strategic) < HELPERS:
        pool = np.resize(np.arange(len(points)), max(len(points), HELPERS))
    lots = rng.random((len(strategic), len(pool)))
    draws = rng.random((3, len(strategic)))
    moved = np.empty((len(strategic), len(prey)))
    _strategic_moves(points, pool, lots, draws, prey, safe, moved)
    return moved


@compiled
def _strategic_moves(
    points: Floats, pool: NDArray[np.intp], lots: Floats, draws: Floats, prey: Floats, safe: Floats, moved: Floats
) -> None:
    """A predator's helpers are the members of the pool that have the lowest lots in its row."""
    for row in range(len(moved)):
        first = pool[_take_lowest(lots, row)]
        second = pool[_take_lowest(lots, row)]
        third = pool[_take_lowest(lots, row)]
        fourth = pool[_take_lowest(lots, row)]
        for axis in range(len(prey)):
            spread = draws[1, row] * (points[first, axis] - points[second, axis])
            spread += draws[2, row] * (points[third, axis] - points[fourth, axis])
            moved[row, axis] = prey[axis] - draws[0, row] * (prey[axis] - safe[axis]) + spread


@compiled
def _take_lowest(lots: Floats, row: int) -> int:
    """The column of the row's lowest lot, which cannot then be taken again."""
    lowest = np.inf
    place = 0
    for column in range(lots.shape[1]):
        if lots[row, column] < lowest:
            lowest = lots[row, column]
            place = column
    lots[row, place] = np.inf
    return place


@compiled
def _stop_at_walls(
    moved: Floats, points: Floats, movers: NDArray[np.intp], lower: Floats, upper: Floats, hit: NDArray[np.bool_]
) -> None:
    """A coordinate that has left the box takes its previous value, and its row is marked in `hit`."""
    for row in range(len(moved)):
        for axis in range(len(lower)):
            if not lower[axis] <= moved[row, axis] <= upper[axis]:
                moved[row, axis] = points[movers[row], axis]
                hit[row] = True
