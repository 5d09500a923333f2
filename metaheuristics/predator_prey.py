"""The evolutionary predator and prey strategy (the EPPS chapter, section 3.4)."""

from dataclasses import dataclass

import numpy as np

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
        points = evaluate.uniform(rng, self.population)
        fitness = evaluate(points)
        parents = max(int(self.population * (1 - self.strategic_share) / 2), 1)
        best_points = points[np.argsort(fitness)[:parents]]
        normal = AdaptiveNormal(rank_weights(parents) @ best_points, self.step, parents)
        heading = Heading(evaluate.dimension)
        while True:
            prey = fitness.argmin()
            safe = fitness.argmax()
            predators = np.flatnonzero(np.arange(self.population) != prey)
            is_strategic = rng.random(len(predators)) < self.strategic_share
            moved = np.empty((len(predators), evaluate.dimension))
            moved[~is_strategic] = normal.sample(rng, int(np.sum(~is_strategic)))
            moved[is_strategic] = _cut_off_escape(points, predators[is_strategic], points[prey], points[safe], rng)
            scans = points[prey] + np.linalg.norm(points[prey] - points[safe]) * heading.scan(rng)

            # The prey's scans and the predators' moves are scored as one batch.
            proposed = np.vstack([scans, moved])
            movers = [prey] * SCANS + list(predators)
            trials = evaluate.within_or(proposed, points[movers])
            scores = evaluate(trials)

            best_scan = scores[:SCANS].argmin()
            prey_improved = bool(scores[best_scan] < fitness[prey])
            heading.turn(rng, improved=prey_improved)
            if prey_improved:
                points[prey] = trials[best_scan]
                fitness[prey] = scores[best_scan]
            points[predators] = trials[SCANS:]
            fitness[predators] = scores[SCANS:]

            hit_a_wall = (trials != proposed)[SCANS:].any(axis=1)
            foreign = np.ones(self.population, dtype=bool)
            foreign[predators] = is_strategic | hit_a_wall
            selected = np.argsort(fitness, kind="stable")[:parents]
            normal.update(points[selected], foreign[selected])


def _cut_off_escape(
    points: Floats, strategic: np.ndarray, prey: Floats, safe: Floats, rng: np.random.Generator
) -> Floats:
    """Eq. 3.23. Its four distinct helpers are strategic predators, or any members while those are too few."""
    pool = strategic
    if len(strategic) < HELPERS:
        pool = np.resize(np.arange(len(points)), max(len(points), HELPERS))
    shuffled = rng.random((len(strategic), len(pool))).argsort(axis=1)
    helpers = points[pool[shuffled[:, :HELPERS]]]
    along, first, second = rng.random((3, len(strategic), 1))
    spread = first * (helpers[:, 0] - helpers[:, 1]) + second * (helpers[:, 2] - helpers[:, 3])
    return prey - along * (prey - safe) + spread
