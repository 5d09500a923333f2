"""Each way of solving a placement problem, behind one call."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from metaheuristics.search import Finished
from networks.errors import Fault, InputError
from networks.flow.feeder import Feeder
from planner.answers import Answer, Milestone
from planner.effort import Effort
from planner.placement.checker import check_plan
from planner.placement.encoding import Encoding
from planner.placement.exhaustive import best_of_all, can_try_all
from planner.placement.greedy import place_greedily
from planner.placement.local_search import SIZED_PER_SCREEN, LocalSearch
from planner.placement.polish import polish
from planner.placement.problem import Plan, Problem
from planner.placement.proofs import BranchingProof, ModelProof, Proof
from planner.placement.tree import no_bound_reason
from planner.placement.trials import Trials
from planner.results import relative_gap
from planner.searching import UNLIMITED, by_algorithm, only_searches
from planner.watch import Watch

# Where a proof follows, the search only has to hand it a good plan.
QUICK_SEARCH_SHARE, QUICK_SEARCH_SECONDS = 0.25, 2.0
# `auto` looks at its progress after this share of its time, and may give `greedy` this share of the rest.
FIRST_SHARE, GREEDY_SHARE = 0.5, 0.6
RESTARTS, RESIZINGS = 15, 4


def solve(problem: Problem, effort: Effort, watch: Watch) -> Answer[Plan]:
    answer = _by_method(problem, effort, watch)
    return _within_all_periods(problem, answer, watch) if problem.is_reduced and answer.bound is None else answer


def _within_all_periods(problem: Problem, answer: Answer[Plan], watch: Watch) -> Answer[Plan]:
    """A search sees a few periods. Where its plan breaks a limit in another, that one joins them and it is resized."""
    for _ in range(RESIZINGS):
        course = check_plan(problem, answer.plan).course if answer.plan and answer.plan.sites else None
        if course is None or not course.violations or problem.profile is None:
            break
        rows = np.concatenate(list(course.when.values()))
        worst = problem.profile.periods.only(np.unique(rows[course.by_period["outside_limits"].to_numpy()[rows]]))
        problem = replace(problem, profile=replace(problem.profile, searched=problem.profile.searched.watching(worst)))
        answer = _polished(problem, answer, watch.afresh(None))
    return answer


def _by_method(problem: Problem, effort: Effort, watch: Watch) -> Answer[Plan]:
    if effort.method == "milp":
        by_model = ModelProof(problem, radial_feeder(problem), effort).run(watch, Answer())
        return _with_search(problem, effort, watch, by_model)
    if effort.method == "auto":
        return _settled_at_once(problem) or _auto(problem, effort, watch)
    if effort.method == "exact":
        return _settled_at_once(problem) or _exact(problem, effort, watch)
    if effort.method == "greedy":
        answer = _greedy(problem, effort, watch)
    else:
        answer = by_algorithm(Encoding(problem), effort, watch)
    answer.no_bound = no_bound_reason(problem) or only_searches(effort)
    return _polished(problem, answer, watch) if effort.polish else answer


def radial_feeder(problem: Problem) -> Feeder:
    """The feeder, for the Pyomo model, which nothing else can stand in for."""
    if reason := "it covers one operating point, not a profile" if problem.profile else no_bound_reason(problem):
        raise InputError(Fault(f"there is no Pyomo model for this case: {reason}. Use auto", "--method"))
    assert problem.power_flow.feeder is not None
    return problem.power_flow.feeder


def search(
    problem: Problem,
    effort: Effort,
    watch: Watch,
    restarts: int = RESTARTS,
    breadth: int = SIZED_PER_SCREEN,
    start: Plan | None = None,
) -> Answer[Plan]:
    trials = Trials(problem, effort.evaluations or UNLIMITED, watch, "Searching")
    return LocalSearch(trials, effort.seed, breadth).run(restarts, start)


def _settled_at_once(problem: Problem) -> Answer[Plan] | None:
    """The proven answer to a problem that needs no search."""
    goal = problem.goal
    if not (goal.per_loss_kw or goal.per_index) and not check_plan(problem, Plan()).violations:
        return Answer(plan=Plan(), bound=goal.constant / problem.grid.base_kva)  # building nothing costs least
    if (goal.per_index or goal.per_size_kw) and can_try_all(problem):
        return best_of_all(problem, [goal])[0]
    return None


def _proof_for(problem: Problem, effort: Effort) -> Proof | None:
    feeder = problem.power_flow.feeder
    if feeder is None or no_bound_reason(problem):
        return None
    if feeder.holds_voltage or not problem.goal.per_loss_kw:
        return ModelProof(problem, feeder, effort)
    return BranchingProof(problem, feeder, effort.target_gap)


def _quick_search(problem: Problem, effort: Effort, watch: Watch) -> Answer[Plan]:
    seconds = min(QUICK_SEARCH_SHARE * watch.remaining, QUICK_SEARCH_SECONDS)
    return search(problem, effort, watch.within(seconds), restarts=0)


def _exact(problem: Problem, effort: Effort, watch: Watch) -> Answer[Plan]:
    proof = _proof_for(problem, effort)
    if proof is None:
        return replace(search(problem, effort, watch), no_bound=no_bound_reason(problem))
    first = _quick_search(problem, effort, watch) if problem.goal.per_size_kw else Answer[Plan]()
    answer = proof.run(watch, first)
    if isinstance(proof, ModelProof):
        answer = _with_search(problem, effort, watch, answer)
    return _merged(problem, answer, first)


def _auto(problem: Problem, effort: Effort, watch: Watch) -> Answer[Plan]:
    """A proof if there is one, and a search if not. An answer that stays unproven must then beat the simpler plans."""
    proof = _proof_for(problem, effort)
    first_part = watch.within(FIRST_SHARE * watch.remaining)
    if proof is None:
        answer = replace(search(problem, effort, first_part), no_bound=no_bound_reason(problem))
    else:
        first = _quick_search(problem, effort, watch)
        answer = replace(_merged(problem, proof.run(first_part, first), first), evaluations=first.evaluations)
    if _is_proven(answer, effort) or watch.expired:
        return answer

    was_cut_short = first_part.expired
    rivals = _Rivals(problem, effort, answer)
    rivals.try_greedy(watch.within(GREEDY_SHARE * watch.remaining) if was_cut_short else watch)
    if was_cut_short and proof is not None:
        resumed = _merged(problem, proof.run(watch, rivals.best), rivals.best)
        rivals.best = replace(resumed, evaluations=rivals.best.evaluations)
    if _is_proven(rivals.best, effort):
        return rivals.best
    if proof is not None:
        rivals.try_search(watch)
    elif was_cut_short:
        rivals.try_search(watch, rivals.best.plan)
    rivals.try_fewer_units(watch)
    if rivals.has_won:
        rivals.try_search(watch, rivals.best.plan)
    return rivals.best


class _Rivals:
    """Keeps the best of an answer and of other methods' plans, within the one budget of evaluations."""

    def __init__(self, problem: Problem, effort: Effort, answer: Answer[Plan]) -> None:
        self._problem = problem
        self._effort = effort
        self.best = answer
        self.has_won = False

    def try_greedy(self, watch: Watch) -> None:
        if effort := self._effort_left(watch):
            self._consider(_greedy(self._problem, effort, watch))

    def try_search(self, watch: Watch, start: Plan | None = None) -> None:
        if effort := self._effort_left(watch):
            self._consider(search(self._problem, effort, watch, start=start))
            self.has_won = self.has_won and start is None

    def try_fewer_units(self, watch: Watch) -> None:
        effort = self._effort_left(watch)
        if effort and self._problem.count > 1:
            self._consider(solve(self._problem.with_one_unit_fewer(), effort, watch))

    def _effort_left(self, watch: Watch) -> Effort | None:
        if watch.expired:
            return None
        if self._effort.evaluations is None:
            return self._effort
        evaluations = self._effort.evaluations - self.best.evaluations
        return replace(self._effort, evaluations=evaluations) if evaluations > 0 else None

    def _consider(self, rival: Answer[Plan]) -> None:
        before = self.best
        merged = _merged(self._problem, before, replace(rival, others={}))
        history = before.history
        if merged.plan != before.plan:
            self.has_won = True
            if before.bound is None:
                history = history + _after(before, [step._replace(bound=None) for step in rival.history[-1:]])
        self.best = replace(merged, evaluations=before.evaluations + rival.evaluations, history=history)


def _is_proven(answer: Answer[Plan], effort: Effort) -> bool:
    gap = relative_gap(min(answer.others.values(), default=None), answer.bound)
    return answer.bound == math.inf or (gap is not None and gap <= effort.target_gap)


def _with_search(problem: Problem, effort: Effort, watch: Watch, answer: Answer[Plan]) -> Answer[Plan]:
    """Where the model's relaxation is not exact, its sites may be poor ones, so a search has a try too."""
    if watch.expired or _is_proven(answer, effort):
        return answer
    return _merged(problem, answer, search(problem, effort, watch))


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


def _greedy(problem: Problem, effort: Effort, watch: Watch) -> Answer[Plan]:
    trials = Trials(problem, effort.evaluations or UNLIMITED, watch, "Placing one unit at a time")
    with suppress(Finished):
        place_greedily(trials)
    return trials.answer()


def _polished(problem: Problem, answer: Answer[Plan], watch: Watch) -> Answer[Plan]:
    if not answer.plan or not answer.plan.sites:
        return answer
    trials = Trials(problem, UNLIMITED, watch, "Polishing")
    with suppress(Finished):
        polish(trials, *answer.plan)
    polished = trials.answer()
    history = answer.history + _after(answer, polished.history[-1:])
    answer = replace(answer, evaluations=answer.evaluations + polished.evaluations, history=history)
    return _merged(problem, answer, polished)


def _after(earlier: Answer[Plan], history: list[Milestone]) -> list[Milestone]:
    return [step._replace(work=earlier.evaluations + step.work) for step in history]
