"""Run any algorithm on any study's encoding."""

from typing import Protocol, TypeVar

from metaheuristics import search
from metaheuristics.catalogue import make_algorithm
from networks.arrays import Floats
from planner.answers import Answer, Milestone
from planner.effort import Effort
from planner.watch import Watch

DEFAULT_EVALUATIONS = 30_000
UNLIMITED = 10**15
Decoded = TypeVar("Decoded", covariant=True)
PlanType = TypeVar("PlanType")


class Encoding(Protocol[Decoded]):
    """Plans as points in a box. `scale` turns a point's cost into the objective that users see."""

    search_problem: search.Problem
    scale: float

    def plan(self, point: Floats) -> Decoded: ...


def by_algorithm(encoding: Encoding[PlanType], effort: Effort, watch: Watch) -> Answer[PlanType]:
    stop, budget = stop_when(watch, effort.method_name, encoding.scale), effort.evaluations or DEFAULT_EVALUATIONS
    algorithm = make_algorithm(effort.method) if isinstance(effort.method, str) else effort.method
    run = search.minimise(encoding.search_problem, algorithm, budget, effort.seed, stop)
    return Answer(
        plan=None if run.best_point is None else encoding.plan(run.best_point),
        no_bound=only_searches(effort),
        evaluations=run.spent,
        history=milestones(run),
    )


def only_searches(effort: Effort) -> str:
    return f"{effort.method_name} only searches; the methods auto and exact prove one"


def stop_when(watch: Watch, activity: str, scale: float) -> search.Stop:
    def stop(counter: search.Evaluator) -> bool:
        if watch.is_due:
            found = counter.best_fitness < search.INFEASIBLE
            best = f"{counter.best_fitness * scale:,.3f}" if found else "nothing feasible yet"
            watch.show(f"{activity}: {best}", counter.progress if counter.budget < UNLIMITED else None)
        return watch.expired

    return stop


def milestones(counter: search.Evaluator) -> list[Milestone]:
    found = [Milestone(step.evaluations, step.cost) for step in counter.history if step.violation == 0]
    return [*found, found[-1]._replace(work=counter.spent)] if found else []
