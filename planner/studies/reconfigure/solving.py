"""From a method's answer to the result, with time kept back for the tables that follow it."""

import math
from collections.abc import Callable

from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.reconfigure.problem.definition import Configuration, Problem
from planner.studies.reconfigure.request import Study
from planner.studies.reconfigure.result import ReconfigureResult, reconfigure_result
from planner.studies.reconfigure.step_tables import seconds_for_steps
from planner.studies.reconfigure.verdict import foregone_verdict, judge

# For the best configurations with fewer switchings: this share of the time, and at most so many seconds.
FEWER_SWITCHINGS_SHARE = 0.1
FEWER_SWITCHINGS_SECONDS = 3.0
MOST_SHARE_KEPT_BACK = 0.35


def solved_by(
    method: Callable[[Clock], Answer[Configuration]], study: Study, settings: SolveSettings, clock: Clock
) -> ReconfigureResult:
    problem = study.problem
    verdict = foregone_verdict(problem)
    if verdict is not None:
        return reconfigure_result(study, settings, Answer(), verdict, clock.elapsed, clock)
    kept_back_s = _seconds_for_tables(problem, clock)
    method_clock = clock.keeping_back(kept_back_s)
    answer = method(method_clock)
    # The final check does not use up the tables' time.
    tables_s = kept_back_s + method_clock.remaining
    verdict = judge(problem, answer, settings, method_clock)
    return reconfigure_result(study, settings, answer, verdict, clock.elapsed, clock.afresh(tables_s).quietly())


def _seconds_for_tables(problem: Problem, clock: Clock) -> float:
    if clock.remaining == math.inf or not problem.links.tie_count:
        return 0.0
    seconds = seconds_for_steps(problem, clock)
    seconds += min(FEWER_SWITCHINGS_SHARE * clock.remaining, FEWER_SWITCHINGS_SECONDS)
    return min(seconds, MOST_SHARE_KEPT_BACK * clock.remaining)
