"""The two multi-objective group search optimisers of the EPPS chapter, sections 3.2 and 3.3."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from metaheuristics.covariance import AdaptiveNormal
from metaheuristics.fronts.archive import FrontEvaluator
from metaheuristics.fronts.ranking import Indices, best_first
from metaheuristics.levy import levy_steps
from metaheuristics.parameters import choice, number, share
from metaheuristics.scanning import SCANS, Heading
from metaheuristics.search import Floats, Scores

# From the group, its rangers and its producers to the rangers' new points.
Ranging = Callable[[Floats, Indices, Indices], Floats]


@dataclass(frozen=True, kw_only=True)
class _GroupSearch(ABC):
    """One producer scans for each objective. Scroungers are drawn from an adapted normal, and the rest range."""

    population: int = number(200, 8)
    scrounger_share: float = share(0.7)
    step: float = number(0.5, 1e-9)
    walls: str = choice("clip", "redraw")

    @abstractmethod
    def _ranging(self, evaluate: FrontEvaluator, rng: np.random.Generator) -> Ranging: ...

    def run(self, evaluate: FrontEvaluator, rng: np.random.Generator) -> None:
        points = rng.uniform(-1, 1, (self.population, evaluate.dimension))
        ranging = self._ranging(evaluate, rng)
        first_scores = evaluate.vectors(points)
        values = first_scores.cost.copy()
        violation = first_scores.violation.copy()
        headings = [Heading(evaluate.dimension) for _ in values.T]
        parents = self.population // 2
        best_points = points[best_first(values, violation)[:parents]]
        normal = AdaptiveNormal(best_points.mean(axis=0), self.step, parents)
        reach = 2 * np.sqrt(evaluate.dimension)
        while True:
            producers = np.array([Scores(column, violation).fitness.argmin() for column in values.T])
            others = rng.permutation(np.setdiff1d(np.arange(self.population), producers))
            scroungers, rangers = np.split(others, [round(self.scrounger_share * len(others))])
            scans = [
                points[producer] + rng.standard_normal() * reach * heading.scan(rng)
                for producer, heading in zip(producers, headings, strict=True)
            ]
            sampled = normal.sample(rng, len(scroungers))
            ranged = ranging(points, rangers, producers)
            moved = self._inside(np.vstack([sampled, ranged, *scans]), rng)
            new_values, new_violation = evaluate.vectors(moved)

            # Every other member takes its row of `moved`. A producer takes its best scan only if that is better.
            members = list(others)
            rows = list(range(len(others)))
            for objective, (producer, heading) in enumerate(zip(producers, headings, strict=True)):
                scan_rows = len(others) + SCANS * objective + np.arange(SCANS)
                scan_fitness = Scores(new_values[scan_rows, objective], new_violation[scan_rows]).fitness
                producer_fitness = Scores(values[:, objective], violation).fitness[producer]
                improved = bool(scan_fitness.min() < producer_fitness)
                heading.turn(rng, improved=improved)
                if improved:
                    members.append(producer)
                    rows.append(scan_rows[scan_fitness.argmin()])
            points[members] = moved[rows]
            values[members] = new_values[rows]
            violation[members] = new_violation[rows]

            elite = _elite(evaluate, points, Scores(values, violation), parents)
            normal.update(elite, foreign=np.ones(parents, dtype=bool))

    def _inside(self, points: Floats, rng: np.random.Generator) -> Floats:
        if self.walls == "clip":
            return np.clip(points, -1, 1)
        return np.where(np.abs(points) <= 1, points, rng.uniform(-1, 1, points.shape))


def _elite(evaluate: FrontEvaluator, points: Floats, scores: Scores, count: int) -> Floats:
    """The best of the group and the archive together. Within the group alone, too few members dominate others."""
    values = np.vstack([scores.cost, evaluate.front])
    violation = np.append(scores.violation, np.zeros(len(evaluate.front)))
    return np.vstack([points, evaluate.archived()])[best_first(values, violation)[:count]]


@dataclass(frozen=True, kw_only=True)
class LevyGroupSearch(_GroupSearch):
    """MGSO-ACL (Zheng, Chen, Wu and Jing 2015; the EPPS chapter, section 3.2), for fronts, with Lévy flights."""

    flight: float = number(0.01)

    def _ranging(self, evaluate: FrontEvaluator, rng: np.random.Generator) -> Ranging:
        def ranging(points: Floats, rangers: Indices, producers: Indices) -> Floats:
            away = points[rangers] - points[rng.choice(producers, len(rangers))]
            return points[rangers] + self.flight * levy_steps(rng, away.shape) * away * rng.standard_normal(away.shape)

        return ranging


@dataclass(frozen=True, kw_only=True)
class ChaoticGroupSearch(_GroupSearch):
    """MGSOACC (the EPPS chapter, section 3.3), for fronts. Rangers step away from the front by the logistic map."""

    def _ranging(self, evaluate: FrontEvaluator, rng: np.random.Generator) -> Ranging:
        chaos = rng.random(self.population)

        def ranging(points: Floats, rangers: Indices, producers: Indices) -> Floats:
            following = 4 * chaos[rangers] * (1 - chaos[rangers])
            # The map would stick at a multiple of a quarter.
            chaos[rangers] = np.where(following * 4 % 1 == 0, rng.random(len(rangers)), following)
            known = evaluate.archived() if len(evaluate.front) else points[producers]
            away = points[rangers] - known[rng.integers(len(known), size=len(rangers))]
            return points[rangers] + chaos[rangers, None] * away

        return ranging
