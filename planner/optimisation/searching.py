"""Run any algorithm on any study's encoding."""

from typing import Protocol, TypeVar

from metaheuristics import running, search
from metaheuristics.catalogue import make_algorithm
from networks.arrays import Floats
from planner.framework.clock import Clock
from planner.optimisation.answers import Answer, Milestone
from planner.optimisation.settings import SolveSettings

DEFAULT_EVALUATIONS = 30_000
UNLIMITED = 10**15
Decoded = TypeVar("Decoded", covariant=True)
PlanType = TypeVar("PlanType")


class Encoding(Protocol[Decoded]):
    """Plans as points in a box. `scale` turns a point's cost into the objective that users see."""

    search_problem: search.Problem
    scale: float

    def plan(self, point: Floats) -> Decoded: ...


def by_algorithm(encoding: Encoding[PlanType], settings: SolveSettings, clock: Clock) -> Answer[PlanType]:
    stop = stop_when(clock, settings.method_name, encoding.scale)
    budget = settings.evaluations or DEFAULT_EVALUATIONS
    algorithm = make_algorithm(settings.method) if isinstance(settings.method, str) else settings.method
    run = running.minimise(encoding.search_problem, algorithm, budget, settings.seed, stop)
    return Answer(
        plan=None if run.best_point is None else encoding.plan(run.best_point),
        no_bound=only_searches(settings),
        evaluations=run.spent,
        history=milestones(run),
    )


def only_searches(settings: SolveSettings) -> str:
    return f"{settings.method_name} only searches; the methods auto and exact prove one"


def stop_when(clock: Clock, activity: str, scale: float) -> search.Stop:
    def stop(evaluator: search.Evaluator) -> bool:
        if clock.is_due:
            found = evaluator.best_fitness < search.INFEASIBLE
            best = f"{evaluator.best_fitness * scale:,.3f}" if found else "nothing feasible yet"
            clock.show(f"{activity}: {best}", evaluator.progress if evaluator.budget < UNLIMITED else None)
        return clock.expired

    return stop


def milestones(evaluator: search.Evaluator) -> list[Milestone]:
    found = [Milestone(step.evaluations, step.cost) for step in evaluator.history if step.violation == 0]
    if found:
        found.append(Milestone(evaluator.spent, found[-1].objective))
    return found
