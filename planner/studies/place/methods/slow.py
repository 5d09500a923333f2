"""The default method where flows are too slow for a contest of searches: on a large feeder, or with controls acting."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from metaheuristics.search import Finished
from networks.model import NetworkModel
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.searching import UNLIMITED
from planner.optimisation.settings import SolveSettings
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.coverage import no_bound_reason
from planner.studies.place.search.large_feeders import GrowingSearch, is_large_feeder, search_large_feeder
from planner.studies.place.search.local_search import RESTARTS, LocalSearch, search
from planner.studies.place.search.trials import Trials

# Of the time, and of any budget of evaluations.
STAND_IN_SHARE = 0.4
PLANS_CARRIED_OVER = 8


def is_slow(problem: Problem) -> bool:
    return problem.model.stand_in is not None or is_large_feeder(problem)


def solve_slow_problem(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    stand_in = problem.model.stand_in
    if stand_in is None:
        answer = search_to_suit(problem, settings, clock)
    else:
        answer = _from_stand_in(problem, stand_in, settings, clock)
    return replace(answer, no_bound=no_bound_reason(problem))


def search_to_suit(problem: Problem, settings: SolveSettings, clock: Clock, restarts: int = RESTARTS) -> Answer[Plan]:
    """The local search that suits the network's size."""
    if is_large_feeder(problem):
        return search_large_feeder(problem, settings, clock, restarts)
    return search(problem, settings, clock, restarts)


def _from_stand_in(problem: Problem, stand_in: NetworkModel, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    """Search on a quick model that comes near the slow one, and go on from its best plans."""
    budget = settings.evaluations or UNLIMITED
    quick_settings = replace(settings, evaluations=max(int(STAND_IN_SHARE * budget), 1))
    quick_clock = clock.share(STAND_IN_SHARE)
    quick = search_to_suit(replace(problem, model=stand_in), quick_settings, quick_clock)

    trials = Trials(problem, max(budget - quick.evaluations, 1), clock, "Refining")
    best_first = [quick.plan, *sorted(quick.others, key=quick.others.__getitem__)]
    with suppress(Finished):
        for plan in best_first[:PLANS_CARRIED_OVER]:
            if plan is not None:
                trials(np.array(plan.sites, dtype=np.int64), np.array([plan.sizes], dtype=float))
    kind = GrowingSearch if is_large_feeder(problem) else LocalSearch
    answer = kind(trials, settings.seed).run(restarts=0, start=trials.answer().plan)
    return replace(
        answer,
        plan=quick.plan if answer.plan is None else answer.plan,
        evaluations=quick.evaluations + answer.evaluations,
    )
