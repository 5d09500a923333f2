"""For a slow model: search on a quick one that comes near it, and go on from that one's best plans."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from metaheuristics.search import Finished
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.searching import UNLIMITED
from planner.optimisation.settings import SolveSettings
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.coverage import no_bound_reason
from planner.studies.place.search.local_search import LocalSearch, search
from planner.studies.place.search.trials import Trials

# Of the time, and of any budget of evaluations.
STAND_IN_SHARE = 0.4
PLANS_CARRIED_OVER = 8


def solve_from_stand_in(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    stand_in = problem.model.stand_in
    assert stand_in is not None
    budget = settings.evaluations or UNLIMITED
    quick_settings = replace(settings, evaluations=max(int(STAND_IN_SHARE * budget), 1))
    quick_clock = clock.within(STAND_IN_SHARE * clock.remaining)
    quick = search(replace(problem, model=stand_in), quick_settings, quick_clock)

    trials = Trials(problem, max(budget - quick.evaluations, 1), clock, "Refining")
    best_first = [quick.plan, *sorted(quick.others, key=quick.others.__getitem__)]
    with suppress(Finished):
        for plan in best_first[:PLANS_CARRIED_OVER]:
            if plan is not None:
                trials(np.array(plan.sites, dtype=np.int64), np.array([plan.sizes], dtype=float))
    answer = LocalSearch(trials, settings.seed).run(restarts=0, start=trials.answer().plan)
    return replace(
        answer,
        plan=quick.plan if answer.plan is None else answer.plan,
        evaluations=quick.evaluations + answer.evaluations,
        no_bound=no_bound_reason(problem),
    )
