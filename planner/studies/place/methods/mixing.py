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

# A budget in evaluations, so that the same question gets the same scales unless the time runs out.
OPTIMUM_EVALUATIONS = 100_000
TIE_BREAK = 1e-6
SCALES_TIME_SHARE = 0.6
SCALES_OUT_OF_TIME = (
    "the time ran out while finding each objective's own optimum. Those set the scales of the mix, "
    "so another run may weigh the objectives differently. A longer time limit prevents that"
)


def single_optima(problem: Problem, objectives: list[Objective], clock: Clock) -> list[Plan]:
    """The best plan found for each objective alone. Of plans that tie, the one with the least loss.

    The clock expires if any search was cut short.
    """
    objectives = [_with_tie_break(problem, objective) for objective in objectives]
    if can_try_all(problem, clock.remaining):
        return [answer.plan or Plan() for answer in best_of_all(problem, objectives)]
    settings = SolveSettings(evaluations=OPTIMUM_EVALUATIONS)
    plans = []
    was_cut_short = False
    for done, objective in enumerate(objectives):
        share = clock.share(1 / (len(objectives) - done))
        plans.append(search_to_suit(replace(problem, objective=objective), settings, share, restarts=1).plan or Plan())
        was_cut_short |= share.expired
    if was_cut_short:
        clock.expire()
    return plans


def _with_tie_break(problem: Problem, objective: Objective) -> Objective:
    cost_per_loss = replace(problem, objective=objective).cost_scale / problem.loss_scale
    return objective._replace(per_loss_kw=objective.per_loss_kw + TIE_BREAK * cost_per_loss)


@dataclass(frozen=True, eq=False)
class Scales:
    """For each of the four objectives, its best and its worst value among the four single-objective optima."""

    objectives: list[Objective]
    best: Floats
    worst: Floats
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, problem: Problem, by_name: Mapping[str, Objective], clock: Clock) -> "Scales":
        """Takes only a share of the clock's time."""
        objectives = [by_name[name] for name in WEIGHED]
        if problem.model.no_stability_index:
            objectives[WEIGHED.index("stability")] = Objective()
        share = clock.share(SCALES_TIME_SHARE)
        figures, _ = PlanEvaluator(problem).figures_of(single_optima(problem, objectives, share))
        values = np.array([objective.of(figures) for objective in objectives])
        warnings = (SCALES_OUT_OF_TIME,) if share.expired else ()
        return cls(objectives, values.min(axis=1), values.max(axis=1), warnings)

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
