"""The group search optimiser."""

from dataclasses import dataclass

import numpy as np

from metaheuristics.parameters import number, share
from metaheuristics.scanning import Heading, directions
from metaheuristics.search import Evaluator


@dataclass(frozen=True, kw_only=True)
class GroupSearch:
    """GSO (He, Wu and Saunders 2009). The best member scans, most others follow it, and the rest roam."""

    population: int = number(48, 2)
    scrounger_share: float = share(0.8)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        points = evaluate.uniform(rng, self.population)
        reach = np.linalg.norm(evaluate.upper - evaluate.lower)
        fitness = evaluate(points)
        headings = [Heading(evaluate.dimension) for _ in points]
        while True:
            producer = int(fitness.argmin())
            scans = points[producer] + rng.standard_normal() * reach * headings[producer].scan(rng)
            scans = evaluate.within_or(scans, points[producer])
            scores = evaluate(scans)
            improved = bool(scores.min() < fitness[producer])
            headings[producer].turn(rng, improved=improved)
            if improved:
                points[producer] = scans[scores.argmin()]
                fitness[producer] = scores.min()

            others = np.flatnonzero(np.arange(self.population) != producer)
            moved = points[others] + rng.random((len(others), evaluate.dimension)) * (points[producer] - points[others])
            roaming = np.flatnonzero(rng.random(len(others)) >= self.scrounger_share)
            if len(roaming):
                angles = np.array([headings[ranger].wander(rng) for ranger in others[roaming]])
                lengths = headings[0].patience * reach * rng.standard_normal((len(roaming), 1))
                moved[roaming] = points[others[roaming]] + lengths * directions(angles)
            points[others] = evaluate.within_or(moved, points[others])
            fitness[others] = evaluate(points[others])
