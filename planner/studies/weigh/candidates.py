"""Xie's procedure: a plan for each set of weights, equal plans merged, and the rest scored by super-efficiency."""

from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product

import numpy as np

from metaheuristics.search import Scores
from networks.arrays import Floats
from planner.framework.clock import Clock
from planner.framework.workers import solve_each
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.dea.envelopment import Envelopment
from planner.studies.place.checker import Checked, check_plan
from planner.studies.place.methods.solving import solve
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import WEIGHED, Objective
from planner.studies.place.proof.coverage import no_bound_reason
from planner.studies.place.proof.exhaustive import best_of_all, can_try_all
from planner.studies.place.request import Study
from planner.studies.place.search.evaluation import PlanEvaluator
from planner.studies.place.search.local_search import search

EQUAL_WEIGHTS = np.full(4, 0.25)
# Without steps, sizes that differ by less than this share of the load are the same.
SAME_SIZE = 1e-3


def weight_sets() -> Floats:
    """The 84 sets of four multiples of 0.1, each at least 0.1, that sum to 1."""
    return np.array([tenths for tenths in product(range(1, 8), repeat=4) if sum(tenths) == 10]) / 10


@dataclass(eq=False)
class Candidate:
    """A plan that passed the checker. `values` are its four objectives, and `sets` the weights that lead to it."""

    checked: Checked
    sizes: Floats  # by bus
    values: Floats
    sets: list[Floats] = field(default_factory=list)
    score: float | None = None
    peers: dict[int, float] = field(default_factory=dict)

    @property
    def weights(self) -> Floats:
        """The most central of its sets."""
        return self.sets[int(np.linalg.norm(self.sets - np.mean(self.sets, axis=0), axis=1).round(9).argmin())]


def best_plans(
    problem: Problem, objectives: list[Objective], settings: SolveSettings, jobs: int | None, clock: Clock
) -> list[Answer[Plan]]:
    """Each goal gets the best plan that any goal's search found. If the watch expires, later goals get no answer."""
    if settings.method in ("auto", "exact") and can_try_all(problem):
        return best_of_all(problem, objectives)
    answers = solve_each(partial(_search, problem, settings), list(enumerate(objectives)), jobs, clock, "Weight set")
    plans = list(dict.fromkeys(answer.plan for answer in answers if answer.plan is not None))
    if not plans:
        return answers
    figures, violation = PlanEvaluator(problem).figures_of(plans)
    best = (plans[Scores(objective.of(figures), violation).fitness.argmin()] for objective in objectives)
    return [replace(answer, plan=plan) for answer, plan in zip(answers, best, strict=False)]


def _search(problem: Problem, settings: SolveSettings, numbered: tuple[int, Objective], clock: Clock) -> Answer[Plan]:
    seed = int(np.random.SeedSequence([settings.seed, numbered[0]]).generate_state(1)[0])
    problem, settings = replace(problem, objective=numbered[1]), replace(settings, seed=seed)
    if settings.method not in ("auto", "exact"):
        return solve(problem, settings, clock)
    # Neighbouring sets of weights share their plans, which stands in for restarts and for a broad search.
    return replace(
        search(problem, settings, clock, restarts=0, breadth=3 * problem.count), no_bound=no_bound_reason(problem)
    )


def candidate_for(study: Study, plan: Plan | None, known: list[Candidate]) -> Candidate | None:
    """The known candidate with an equal plan, or a new one. None if the plan fails the checker."""
    if plan is None:
        return None
    problem = study.problem
    tolerance = problem.step / 2 or SAME_SIZE * min(np.abs(problem.layout.load).sum(), problem.max_total)
    sizes = plan.size_by_bus(problem.layout)
    for other in known:
        if np.abs(other.sizes - sizes).max() <= tolerance:
            return other
    checked, objectives = check_plan(problem, plan), study.objectives
    if checked.figures is None:
        return None
    return Candidate(checked, sizes, np.array([objectives[name].of(checked.figures) for name in WEIGHED]))


def merged(study: Study, sets: Floats, answers: list[Answer[Plan]]) -> list[Candidate]:
    """Equal plans would cap each other's super-efficiency at 1."""
    candidates: list[Candidate] = []
    for weights, answer in zip(sets, answers, strict=False):
        if candidate := candidate_for(study, answer.plan, candidates):
            candidates += [candidate] * (not candidate.sets)
            candidate.sets.append(weights)
    return candidates


def score(candidates: list[Candidate], first: int = 0) -> None:
    """Fill in the scores from `first` on. The three costs are the inputs, and the stability margin is the output."""
    values = np.array([candidate.values for candidate in candidates])
    inputs, outputs = np.maximum(values[:, :3], 0), np.maximum(1 - values[:, 3:], 0)
    programme = Envelopment(inputs, outputs, variable_returns=False, by_input=True)
    for place, candidate in list(enumerate(candidates))[first:]:
        candidate.score, candidate.peers, _ = programme.assess(place, excluded=True, with_slacks=False)
