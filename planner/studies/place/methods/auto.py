"""The methods auto and exact: a proof if there is one, and a search if not. An unproven plan must beat simpler ones.

The two differ only in their default time limits. So in the same time, neither ends with a worse plan than the other.
"""

from collections.abc import Callable
from dataclasses import replace

from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.place.methods.combining import is_proven, last_milestone_after, with_better_plan
from planner.studies.place.methods.proving import proof_for, settled_at_once
from planner.studies.place.methods.slow import search_to_suit
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.coverage import no_bound_reason
from planner.studies.place.proof.proofs import BranchingProof, ClusterProof, Proof
from planner.studies.place.search.greedy import place_greedily
from planner.studies.place.search.local_search import search

Method = Callable[[Problem, SolveSettings, Clock], Answer[Plan]]

# Where a proof follows, a search only has to hand it a good plan.
QUICK_SEARCH_SHARE = 0.25
QUICK_SEARCH_SECONDS = 2.0
# The first attempt has this share of the time. If that is not enough, greedy may have this share of the rest.
FIRST_SHARE = 0.5
GREEDY_SHARE = 0.6
# A proof whose gap is still this wide is unlikely to find the best plan, so a search has this share of what is left.
WIDE_GAP = 0.02
SEARCH_SHARE = 0.6


def solve_automatically(problem: Problem, settings: SolveSettings, clock: Clock, solve_smaller: Method) -> Answer[Plan]:
    """`solve_smaller` gives the plan that a user would get with one unit fewer."""
    settled = settled_at_once(problem, clock)
    if settled is not None:
        return settled
    proof = proof_for(problem, settings, clock)
    if isinstance(proof, ClusterProof):  # checking each rival's plan would take much of the time
        return _first_attempt(problem, settings, proof, clock)
    first_part = clock.share(FIRST_SHARE)
    if proof is None:
        answer = replace(search(problem, settings, first_part), no_bound=no_bound_reason(problem))
    else:
        answer = _first_attempt(problem, settings, proof, first_part)
    if is_proven(answer, settings) or clock.expired:
        return answer

    was_cut_short = first_part.expired
    contest = _Contest(problem, settings, answer)
    contest.enter(place_greedily, clock.share(GREEDY_SHARE) if was_cut_short else clock)
    if proof is not None:
        if was_cut_short:
            if not is_proven(contest.best, replace(settings, gap=WIDE_GAP)):
                contest.search_from_best(clock.share(SEARCH_SHARE))
            resumed = with_better_plan(problem, proof.run(clock, contest.best), contest.best)
            contest.best = replace(resumed, evaluations=contest.best.evaluations)
        if is_proven(contest.best, settings):
            return contest.best
        contest.enter(search_to_suit, clock)
    elif was_cut_short:
        contest.search_from_best(clock)
    if problem.count > 1:
        contest.enter(solve_smaller, clock, problem.with_one_unit_fewer())
    if contest.has_new_leader:
        contest.search_from_best(clock)
    return contest.best


def _first_attempt(problem: Problem, settings: SolveSettings, proof: Proof, clock: Clock) -> Answer[Plan]:
    """Branching for the least loss finds its own plans sooner than a search would. Other proofs start from one."""
    finds_own_plans = isinstance(proof, ClusterProof) or (isinstance(proof, BranchingProof) and problem.is_snapshot)
    if finds_own_plans and not problem.objective.per_size_kw:
        return proof.run(clock, Answer())
    search_clock = clock.within(min(QUICK_SEARCH_SHARE * clock.remaining, QUICK_SEARCH_SECONDS))
    start = search_to_suit(problem, settings, search_clock, restarts=0)
    answer = with_better_plan(problem, proof.run(clock, start), start)
    return replace(answer, evaluations=start.evaluations)


class _Contest:
    """Keeps the best of an answer and of other methods' plans, within the one budget of evaluations."""

    def __init__(self, problem: Problem, settings: SolveSettings, answer: Answer[Plan]) -> None:
        self._problem = problem
        self._settings = settings
        self.best = answer
        # Whether the best plan has changed since a search last began from it.
        self.has_new_leader = False

    def enter(self, method: Method, clock: Clock, smaller_problem: Problem | None = None) -> None:
        settings = self._settings
        if settings.evaluations is not None:
            settings = replace(settings, evaluations=settings.evaluations - self.best.evaluations)
        if clock.expired or (settings.evaluations is not None and settings.evaluations <= 0):
            return
        before = self.best
        rival = method(smaller_problem or self._problem, settings, clock)
        # A rival's other plans would pass for alternatives to this one.
        best = with_better_plan(self._problem, before, replace(rival, others={}))
        history = before.history
        if best.plan != before.plan:
            self.has_new_leader = True
            if before.bound is None:
                history = history + last_milestone_after(before, rival)
        self.best = replace(best, evaluations=before.evaluations + rival.evaluations, history=history)

    def search_from_best(self, clock: Clock) -> None:
        start = self.best.plan
        self.enter(lambda problem, settings, clock: search(problem, settings, clock, start=start), clock)
        self.has_new_leader = False
