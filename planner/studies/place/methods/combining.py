"""Setting one method's answer beside another's."""

import math
from dataclasses import replace

from planner.operation.plans import Plan
from planner.optimisation.answers import Answer, Milestone, relative_gap
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.problem.definition import Problem


def is_proven(answer: Answer[Plan], settings: SolveSettings) -> bool:
    if answer.bound == math.inf:
        return True
    gap = relative_gap(min(answer.others.values(), default=None), answer.bound)
    return gap is not None and gap <= settings.target_gap


def with_better_plan(problem: Problem, answer: Answer[Plan], other: Answer[Plan]) -> Answer[Plan]:
    """The first answer, with its bound, and the plan of the two that the checker prefers."""
    if other.plan is None:
        return answer

    def objective(plan: Plan) -> float:
        value = check_plan(problem, plan, is_reported=False).objective
        return math.inf if value is None else value

    best = other.plan
    if answer.plan is not None and answer.plan != other.plan:
        best = min(answer.plan, other.plan, key=objective)
    return replace(answer, plan=best, others=other.others | answer.others)


def last_milestone_after(earlier: Answer[Plan], later: Answer[Plan]) -> list[Milestone]:
    """Where the later answer ended, as a step in the earlier one's history."""
    return [Milestone(earlier.evaluations + step.work, step.objective) for step in later.history[-1:]]
