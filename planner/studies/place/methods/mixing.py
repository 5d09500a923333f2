"""Objectives in different units, put on one scale by their single-objective optima."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from networks.arrays import Floats
from networks.errors import Fault, InputError
from planner.framework.clock import Clock
from planner.optimisation.settings import SolveSettings
from planner.studies.place.methods.solving import search
from planner.studies.place.problem.definition import Plan, Problem
from planner.studies.place.problem.objectives import WEIGHED, Objective
from planner.studies.place.proof.exhaustive import best_of_all, can_try_all
from planner.studies.place.search.evaluation import PlanEvaluator

NORMALISATIONS = ("range", "ratio")
# A budget in evaluations, not in time, so that the same question always gets the same scales.
OPTIMUM_EVALUATIONS = 100_000
TIE_BREAK = 1e-6


def single_optima(problem: Problem, goals: list[Objective]) -> list[Plan]:
    """The best plan found for each goal alone. Of plans that tie, the one with the least loss."""
    scales = [replace(problem, goal=goal).cost_scale / problem.loss_scale for goal in goals]
    goals = [g._replace(per_loss_kw=g.per_loss_kw + TIE_BREAK * scale) for g, scale in zip(goals, scales, strict=True)]
    if can_try_all(problem):
        answers = best_of_all(problem, goals)
    else:
        settings = SolveSettings(evaluations=OPTIMUM_EVALUATIONS)
        answers = [search(replace(problem, goal=goal), settings, Clock(), restarts=1) for goal in goals]
    return [answer.plan or Plan() for answer in answers]


@dataclass(frozen=True, eq=False)
class Scales:
    """For each of the four objectives, its best and its worst value among the four single-objective optima."""

    goals: list[Objective]
    best: Floats
    worst: Floats

    @classmethod
    def of(cls, problem: Problem, named: Mapping[str, Objective]) -> "Scales":
        goals = [named[name] for name in WEIGHED]
        figures, _ = PlanEvaluator(problem).figures_of(single_optima(problem, goals))
        values = np.array([goal.of(figures) for goal in goals])
        return cls(goals, values.min(axis=1), values.max(axis=1))

    def mix(self, weights: Floats, normalise: str) -> Objective:
        if normalise == "ratio" and (unfit := (weights > 0) & (self.best <= 0)).any():
            cause = f"ratio divides by each least value, and that of {WEIGHED[unfit.argmax()]} is not above zero"
            raise InputError(Fault(f"{cause}; use range", "--normalise"))
        sizes, spans = np.where(self.best == 0, 1.0, np.abs(self.best)), self.worst - self.best
        # An objective on which the optima agree has no range, but a plan may still do worse on it.
        factors = weights / (sizes if normalise == "ratio" else np.where(spans > 1e-9 * sizes, spans, sizes))
        mixed = Objective(*(factors @ np.array(self.goals)).tolist())
        return mixed if normalise == "ratio" else mixed._replace(constant=mixed.constant - float(factors @ self.best))
