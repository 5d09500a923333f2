"""Objectives in different units, put on one scale by their single-objective optima."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from networks.arguments import argument
from networks.arrays import Floats
from networks.errors import Fault, InputError
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.settings import SolveSettings
from planner.studies.place.methods.slow import search_to_suit
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import WEIGHED, Objective
from planner.studies.place.proof.exhaustive import best_of_all, can_try_all
from planner.studies.place.search.evaluation import PlanEvaluator

# A budget in evaluations, not in time, so that the same question always gets the same scales.
OPTIMUM_EVALUATIONS = 100_000
TIE_BREAK = 1e-6


def single_optima(problem: Problem, objectives: list[Objective]) -> list[Plan]:
    """The best plan found for each objective alone. Of plans that tie, the one with the least loss."""
    objectives = [_with_tie_break(problem, objective) for objective in objectives]
    if can_try_all(problem):
        answers = best_of_all(problem, objectives)
    else:
        settings = SolveSettings(evaluations=OPTIMUM_EVALUATIONS)
        problems = [replace(problem, objective=objective) for objective in objectives]
        answers = [search_to_suit(single, settings, Clock(), restarts=1) for single in problems]
    return [answer.plan or Plan() for answer in answers]


def _with_tie_break(problem: Problem, objective: Objective) -> Objective:
    cost_per_loss = replace(problem, objective=objective).cost_scale / problem.loss_scale
    return objective._replace(per_loss_kw=objective.per_loss_kw + TIE_BREAK * cost_per_loss)


@dataclass(frozen=True, eq=False)
class Scales:
    """For each of the four objectives, its best and its worst value among the four single-objective optima."""

    objectives: list[Objective]
    best: Floats
    worst: Floats

    @classmethod
    def of(cls, problem: Problem, by_name: Mapping[str, Objective]) -> "Scales":
        objectives = [by_name[name] for name in WEIGHED]
        if problem.model.no_stability_index:
            objectives[WEIGHED.index("stability")] = Objective()
        figures, _ = PlanEvaluator(problem).figures_of(single_optima(problem, objectives))
        values = np.array([objective.of(figures) for objective in objectives])
        return cls(objectives, values.min(axis=1), values.max(axis=1))

    def mix(self, weights: Floats, normalise: str) -> Objective:
        sizes = np.where(self.best == 0, 1.0, np.abs(self.best))
        if normalise == "ratio":
            self._require_positive(weights)
            return self._weighted_sum(weights / sizes)
        spans = self.worst - self.best
        # An objective on which the optima agree has no range, but a plan may still do worse on it.
        factors = weights / np.where(spans > 1e-9 * sizes, spans, sizes)
        mixed = self._weighted_sum(factors)
        return mixed._replace(constant=mixed.constant - float(factors @ self.best))

    def _weighted_sum(self, factors: Floats) -> Objective:
        return Objective(*(factors @ np.array(self.objectives)).tolist())

    def _require_positive(self, weights: Floats) -> None:
        is_unfit = (weights > 0) & (self.best <= 0)
        if is_unfit.any():
            cause = f"ratio divides by each least value, and that of {WEIGHED[is_unfit.argmax()]} is not above zero"
            raise InputError(Fault(f"{cause}; use range", argument("normalise")))
