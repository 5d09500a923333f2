"""Xie's procedure: a plan for each set of weights, equal plans merged, and the rest scored by super-efficiency."""

from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.studies.dea.api import Envelopment
from planner.studies.place.api import COLUMNS, WEIGHED, Checked, Study, check_plan

# DEA's inputs are the three costs.
COSTS = ("loss-cost", "investment", "purchase")
COST_COLUMNS = [COLUMNS[name] for name in COSTS]
# Without steps, sizes that differ by less than this share of the load are the same.
SAME_SIZE = 1e-3
# What may be DEA's output, by its column and in words. A network with no stability index has its lowest voltage.
OUTPUTS = {"stability_margin": "stability margin", "lowest_voltage_pu": "lowest voltage"}


def weight_sets(*, with_stability: bool = True) -> Floats:
    """Every set of multiples of 0.1, each at least 0.1, that sum to 1. They are 84, or 36 for the costs alone."""
    for_stability = range(1, 10) if with_stability else [0]
    sets = product(range(1, 10), range(1, 10), range(1, 10), for_stability)
    return np.array([tenths for tenths in sets if sum(tenths) == 10]) / 10


def equal_weights(*, with_stability: bool) -> Floats:
    weights = np.array([with_stability or name in COSTS for name in WEIGHED], dtype=float)
    return weights / weights.sum()


@dataclass(eq=False)
class Candidate:
    """A plan that passed the checker, with the sets of weights that lead to it. `costs` are by objective."""

    checked: Checked
    size_by_bus: Floats
    costs: dict[str, float]
    output_name: str
    output: float
    weight_sets: list[Floats] = field(default_factory=list)
    score: float | None = None
    peers: list["Candidate"] = field(default_factory=list, repr=False)

    @property
    def weights(self) -> Floats:
        """The most central of its sets."""
        centre = np.mean(self.weight_sets, axis=0)
        distances = np.linalg.norm(self.weight_sets - centre, axis=1)
        return self.weight_sets[int(distances.round(9).argmin())]


class Ranking(NamedTuple):
    """`candidates` are best first, and those without a score come last."""

    candidates: list[Candidate]
    of_equal_weights: Candidate | None


def rank_plans(study: Study, sets: Floats, answers: list[Answer[Plan]], equal_plan: Plan | None) -> Ranking:
    """`answers` follow `sets`, and may stop short. The plan of equal weights is scored, but cannot win."""
    candidates = _merged(study, sets, answers)
    equal = _candidate_for(study, equal_plan, candidates)
    if candidates:
        _score(candidates, among=candidates)
        if equal and equal not in candidates:
            _score([equal], among=[*candidates, equal])
    best_first = sorted(candidates, key=lambda candidate: np.inf if candidate.score is None else -candidate.score)
    return Ranking(best_first, equal)


def _merged(study: Study, sets: Floats, answers: list[Answer[Plan]]) -> list[Candidate]:
    """Equal plans would cap each other's super-efficiency at 1."""
    candidates: list[Candidate] = []
    for weights, answer in zip(sets, answers, strict=False):
        candidate = _candidate_for(study, answer.plan, candidates)
        if candidate is None:
            continue
        if candidate not in candidates:
            candidates.append(candidate)
        candidate.weight_sets.append(weights)
    return candidates


def _candidate_for(study: Study, plan: Plan | None, known: list[Candidate]) -> Candidate | None:
    """The known candidate with an equal plan, or a new one. None if the plan fails the checker."""
    if plan is None:
        return None
    problem = study.problem
    if problem.step:
        tolerance = problem.step / 2
    else:
        tolerance = SAME_SIZE * min(np.abs(problem.layout.load).sum(), problem.max_total)
    size_by_bus = plan.size_by_bus(problem.layout)
    for candidate in known:
        if np.abs(candidate.size_by_bus - size_by_bus).max() <= tolerance:
            return candidate

    checked = check_plan(problem, plan)
    if checked.figures is None:
        return None
    objectives = study.objectives
    costs = {name: float(objectives[name].of(checked.figures)) for name in COSTS}
    if problem.model.no_stability_index:
        assert checked.series is not None
        return Candidate(checked, size_by_bus, costs, "lowest_voltage_pu", checked.series.v_min.value)
    stability_index = float(objectives["stability"].of(checked.figures))
    return Candidate(checked, size_by_bus, costs, "stability_margin", 1 - stability_index)


def _score(candidates: list[Candidate], among: list[Candidate]) -> None:
    """Fill in each one's super-efficiency and peers."""
    inputs = np.maximum([list(candidate.costs.values()) for candidate in among], 0)
    outputs = np.maximum([[candidate.output] for candidate in among], 0)
    programme = Envelopment(inputs, outputs, variable_returns=False, by_input=True)
    for candidate in candidates:
        assessment = programme.assess(among.index(candidate), excluded=True, with_slacks=False)
        candidate.score = assessment.score
        candidate.peers = [among[peer] for peer in assessment.peers]
