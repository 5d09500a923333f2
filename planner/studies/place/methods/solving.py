"""Each way of solving a placement problem, behind one call."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from metaheuristics.search import Finished
from networks.errors import Fault, InputError
from networks.flow.feeder import Feeder
from planner.framework.clock import Clock
from planner.framework.results import relative_gap
from planner.optimisation.answers import Answer, Milestone
from planner.optimisation.searching import UNLIMITED, by_algorithm, only_searches
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.problem.definition import Plan, Problem
from planner.studies.place.proof.exhaustive import best_of_all, can_try_all
from planner.studies.place.proof.proofs import BranchingProof, ModelProof, Proof
from planner.studies.place.proof.tree import no_bound_reason
from planner.studies.place.search.encoding import Encoding
from planner.studies.place.search.greedy import place_greedily
from planner.studies.place.search.local_search import SIZED_PER_SCREEN, LocalSearch
from planner.studies.place.search.polish import polish
from planner.studies.place.search.trials import Trials

# Where a proof follows, the search only has to hand it a good plan.
QUICK_SEARCH_SHARE, QUICK_SEARCH_SECONDS = 0.25, 2.0
# `auto` looks at its progress after this share of its time, and may give `greedy` this share of the rest.
FIRST_SHARE, GREEDY_SHARE = 0.5, 0.6
RESTARTS, RESIZINGS = 15, 4


def solve(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    answer = _by_method(problem, settings, clock)
    return _within_all_periods(problem, answer, clock) if problem.is_reduced and answer.bound is None else answer


def _within_all_periods(problem: Problem, answer: Answer[Plan], clock: Clock) -> Answer[Plan]:
    """A search sees a few periods. Where its plan breaks a limit in another, that one joins them and it is resized."""
    for _ in range(RESIZINGS):
        course = check_plan(problem, answer.plan).course if answer.plan and answer.plan.sites else None
        if course is None or not course.violations or problem.profile is None:
            break
        rows = np.concatenate(list(course.when.values()))
        worst = problem.profile.periods.only(np.unique(rows[course.by_period["outside_limits"].to_numpy()[rows]]))
        problem = replace(problem, profile=replace(problem.profile, searched=problem.profile.searched.watching(worst)))
        answer = _polished(problem, answer, clock.afresh(None))
    return answer


def _by_method(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    if settings.method == "milp":
        by_model = ModelProof(problem, radial_feeder(problem), settings).run(clock, Answer())
        return _with_search(problem, settings, clock, by_model)
    if settings.method == "auto":
        return _settled_at_once(problem) or _auto(problem, settings, clock)
    if settings.method == "exact":
        return _settled_at_once(problem) or _exact(problem, settings, clock)
    if settings.method == "greedy":
        answer = _greedy(problem, settings, clock)
    else:
        answer = by_algorithm(Encoding(problem), settings, clock)
    answer.no_bound = no_bound_reason(problem) or only_searches(settings)
    return _polished(problem, answer, clock) if settings.polish else answer


def radial_feeder(problem: Problem) -> Feeder:
    """The feeder, for the Pyomo model, which nothing else can stand in for."""
    if reason := "it covers one operating point, not a profile" if problem.profile else no_bound_reason(problem):
        raise InputError(Fault(f"there is no Pyomo model for this case: {reason}. Use auto", "--method"))
    assert problem.power_flow.feeder is not None
    return problem.power_flow.feeder


def search(
    problem: Problem,
    settings: SolveSettings,
    clock: Clock,
    restarts: int = RESTARTS,
    breadth: int = SIZED_PER_SCREEN,
    start: Plan | None = None,
) -> Answer[Plan]:
    trials = Trials(problem, settings.evaluations or UNLIMITED, clock, "Searching")
    return LocalSearch(trials, settings.seed, breadth).run(restarts, start)


def _settled_at_once(problem: Problem) -> Answer[Plan] | None:
    """The proven answer to a problem that needs no search."""
    goal = problem.goal
    if not (goal.per_loss_kw or goal.per_index) and not check_plan(problem, Plan()).violations:
        return Answer(plan=Plan(), bound=goal.constant / problem.grid.base_kva)  # building nothing costs least
    if (goal.per_index or goal.per_size_kw) and can_try_all(problem):
        return best_of_all(problem, [goal])[0]
    return None


def _proof_for(problem: Problem, settings: SolveSettings) -> Proof | None:
    feeder = problem.power_flow.feeder
    if feeder is None or no_bound_reason(problem):
        return None
    if feeder.holds_voltage or not problem.goal.per_loss_kw:
        return ModelProof(problem, feeder, settings)
    return BranchingProof(problem, feeder, settings.target_gap)


def _quick_search(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    seconds = min(QUICK_SEARCH_SHARE * clock.remaining, QUICK_SEARCH_SECONDS)
    return search(problem, settings, clock.within(seconds), restarts=0)


def _exact(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    proof = _proof_for(problem, settings)
    if proof is None:
        return replace(search(problem, settings, clock), no_bound=no_bound_reason(problem))
    first = _quick_search(problem, settings, clock) if problem.goal.per_size_kw else Answer[Plan]()
    answer = proof.run(clock, first)
    if isinstance(proof, ModelProof):
        answer = _with_search(problem, settings, clock, answer)
    return _merged(problem, answer, first)


def _auto(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    """A proof if there is one, and a search if not. An answer that stays unproven must then beat the simpler plans."""
    proof = _proof_for(problem, settings)
    first_part = clock.within(FIRST_SHARE * clock.remaining)
    if proof is None:
        answer = replace(search(problem, settings, first_part), no_bound=no_bound_reason(problem))
    else:
        first = _quick_search(problem, settings, clock)
        answer = replace(_merged(problem, proof.run(first_part, first), first), evaluations=first.evaluations)
    if _is_proven(answer, settings) or clock.expired:
        return answer

    was_cut_short = first_part.expired
    rivals = _Rivals(problem, settings, answer)
    rivals.try_greedy(clock.within(GREEDY_SHARE * clock.remaining) if was_cut_short else clock)
    if was_cut_short and proof is not None:
        resumed = _merged(problem, proof.run(clock, rivals.best), rivals.best)
        rivals.best = replace(resumed, evaluations=rivals.best.evaluations)
    if _is_proven(rivals.best, settings):
        return rivals.best
    if proof is not None:
        rivals.try_search(clock)
    elif was_cut_short:
        rivals.try_search(clock, rivals.best.plan)
    rivals.try_fewer_units(clock)
    if rivals.has_won:
        rivals.try_search(clock, rivals.best.plan)
    return rivals.best


class _Rivals:
    """Keeps the best of an answer and of other methods' plans, within the one budget of evaluations."""

    def __init__(self, problem: Problem, settings: SolveSettings, answer: Answer[Plan]) -> None:
        self._problem = problem
        self._settings = settings
        self.best = answer
        self.has_won = False

    def try_greedy(self, clock: Clock) -> None:
        if settings := self._effort_left(clock):
            self._consider(_greedy(self._problem, settings, clock))

    def try_search(self, clock: Clock, start: Plan | None = None) -> None:
        if settings := self._effort_left(clock):
            self._consider(search(self._problem, settings, clock, start=start))
            self.has_won = self.has_won and start is None

    def try_fewer_units(self, clock: Clock) -> None:
        settings = self._effort_left(clock)
        if settings and self._problem.count > 1:
            self._consider(solve(self._problem.with_one_unit_fewer(), settings, clock))

    def _effort_left(self, clock: Clock) -> SolveSettings | None:
        if clock.expired:
            return None
        if self._settings.evaluations is None:
            return self._settings
        evaluations = self._settings.evaluations - self.best.evaluations
        return replace(self._settings, evaluations=evaluations) if evaluations > 0 else None

    def _consider(self, rival: Answer[Plan]) -> None:
        before = self.best
        merged = _merged(self._problem, before, replace(rival, others={}))
        history = before.history
        if merged.plan != before.plan:
            self.has_won = True
            if before.bound is None:
                history = history + _after(before, [step._replace(bound=None) for step in rival.history[-1:]])
        self.best = replace(merged, evaluations=before.evaluations + rival.evaluations, history=history)


def _is_proven(answer: Answer[Plan], settings: SolveSettings) -> bool:
    gap = relative_gap(min(answer.others.values(), default=None), answer.bound)
    return answer.bound == math.inf or (gap is not None and gap <= settings.target_gap)


def _with_search(problem: Problem, settings: SolveSettings, clock: Clock, answer: Answer[Plan]) -> Answer[Plan]:
    """Where the model's relaxation is not exact, its sites may be poor ones, so a search has a try too."""
    if clock.expired or _is_proven(answer, settings):
        return answer
    return _merged(problem, answer, search(problem, settings, clock))


def _merged(problem: Problem, proof: Answer[Plan], found: Answer[Plan]) -> Answer[Plan]:
    """The proof's bound, with the better plan of the two."""
    if found.plan is None:
        return proof

    def objective(plan: Plan) -> float:
        value = check_plan(problem, plan).objective
        return math.inf if value is None else value

    plans = [plan for plan in (proof.plan, found.plan) if plan is not None]
    best = min(plans, key=objective) if len(set(plans)) > 1 else plans[0]
    return replace(proof, plan=best, others=found.others | proof.others)


def _greedy(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    trials = Trials(problem, settings.evaluations or UNLIMITED, clock, "Placing one unit at a time")
    with suppress(Finished):
        place_greedily(trials)
    return trials.answer()


def _polished(problem: Problem, answer: Answer[Plan], clock: Clock) -> Answer[Plan]:
    if not answer.plan or not answer.plan.sites:
        return answer
    trials = Trials(problem, UNLIMITED, clock, "Polishing")
    with suppress(Finished):
        polish(trials, *answer.plan)
    polished = trials.answer()
    history = answer.history + _after(answer, polished.history[-1:])
    answer = replace(answer, evaluations=answer.evaluations + polished.evaluations, history=history)
    return _merged(problem, answer, polished)


def _after(earlier: Answer[Plan], history: list[Milestone]) -> list[Milestone]:
    return [step._replace(work=earlier.evaluations + step.work) for step in history]
