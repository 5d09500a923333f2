"""Each way of solving a placement problem, behind one call."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from metaheuristics.search import Finished
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.searching import UNLIMITED, by_algorithm, only_searches
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.methods.auto import Method, solve_automatically
from planner.studies.place.methods.combining import last_milestone_after, with_better_plan
from planner.studies.place.methods.proving import solve_by_model
from planner.studies.place.methods.slow import is_slow, solve_slow_problem
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.coverage import no_bound_reason
from planner.studies.place.search.encoding import Encoding
from planner.studies.place.search.greedy import place_greedily
from planner.studies.place.search.polish import polish
from planner.studies.place.search.trials import Trials

MOST_RESIZINGS = 4


def solve(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    answer = _method_for(problem, settings)(problem, settings, clock)
    is_checked_by_proof = answer.bound is not None and answer.plan in answer.others
    if problem.horizon.is_reduced and not is_checked_by_proof:
        return within_all_periods(problem, answer, clock)
    return answer


def _method_for(problem: Problem, settings: SolveSettings) -> Method:
    if settings.method == "milp":
        return solve_by_model
    if settings.method not in ("auto", "exact"):
        return _by_search
    if is_slow(problem) and no_bound_reason(problem):
        return solve_slow_problem
    return partial(solve_automatically, solve_smaller=solve)


def _by_search(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    if settings.method == "greedy":
        answer = place_greedily(problem, settings, clock)
    else:
        answer = by_algorithm(Encoding(problem), settings, clock)
    answer.no_bound = no_bound_reason(problem) or only_searches(settings)
    return with_sizes_polished(problem, answer, clock) if settings.polish else answer


def within_all_periods(problem: Problem, answer: Answer[Plan], clock: Clock) -> Answer[Plan]:
    """A search sees a few periods. Where its plan breaks a limit in another, that one joins them and it is resized."""
    overtime = clock.with_overtime()
    for _ in range(MOST_RESIZINGS):
        if answer.plan is None or not answer.plan.devices or overtime.expired:
            break
        series = check_plan(problem, answer.plan, is_reported=False).series
        if series is None or not series.violations:
            break
        horizon = problem.horizon
        searched = horizon.searched.watching(horizon.periods.only(series.worst_periods()))
        problem = replace(problem, horizon=replace(horizon, searched=searched))
        answer = with_sizes_polished(problem, answer, overtime)
    return answer


def with_sizes_polished(problem: Problem, answer: Answer[Plan], clock: Clock) -> Answer[Plan]:
    if answer.plan is None or not answer.plan.devices:
        return answer
    trials = Trials(problem, UNLIMITED, clock, "Polishing")
    with suppress(Finished):
        polish(trials, answer.plan.sites, answer.plan.sizes)
    polished = trials.answer()
    history = answer.history + last_milestone_after(answer, polished)
    answer = replace(answer, evaluations=answer.evaluations + polished.evaluations, history=history)
    return with_better_plan(problem, answer, polished)
