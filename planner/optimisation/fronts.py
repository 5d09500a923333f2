"""What a study must offer to have a front, and a front's checked points."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from metaheuristics.fronts.archive import DEFAULT_POINTS, FrontEvaluator, FrontProblem
from metaheuristics.fronts.ranking import non_dominated
from metaheuristics.search import Evaluator, Floats, Problem
from networks.any_network import AnyNetwork
from networks.arguments import argument
from networks.fleet.model import Fleet
from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.options import OneOf
from planner.optimisation.settings import SolveSettings


class Point(NamedTuple):
    """A plan that passed the checker. `bound` is for the leading objective, within the point's caps on the others."""

    values: tuple[float, ...]
    plan: Any
    bound: float | None = None
    caps: Mapping[str, float] = {}


@dataclass
class Front:
    """`unsolved` counts the epsilon constraints that gave neither a point nor a proof that there is none."""

    points: list[Point] = field(default_factory=list)
    is_exact: bool = False
    is_infeasible: bool = False
    unsolved: int = 0
    evaluations: int = 0

    def __post_init__(self) -> None:
        self.points.sort(key=lambda point: point.values)
        self.points = [self.points[row] for row in non_dominated(self.values)]

    @property
    def values(self) -> Floats:
        return np.array([point.values for point in self.points])


class TradeOff(Protocol):
    """`leading` is the objective that exact methods minimise, and `no_exact` says why there are none, if so.

    `question` holds the options that ask it again.
    """

    question: dict[str, Any]
    objectives: list[str]
    columns: list[str]
    leading: int
    no_exact: str

    @property
    def case(self) -> AnyNetwork | Fleet: ...

    def search_problem(self) -> Problem:
        """Its cost is a row of objectives."""

    def decoded(self, point: Floats) -> Hashable:
        """The plan that a point of the search stands for."""

    def checked(self, plan: Any) -> Point | None:
        """None if the plan fails the independent checker."""

    def optima(self, clock: Clock) -> list[Any]:
        """Good plans for single objectives, to stretch a searched front to its ends."""

    def exact(self, points: int, settings: SolveSettings, jobs: int | None, clock: Clock) -> Front: ...

    def record(self, plan: Any) -> dict[str, Any]:
        """The plan as JSON keys."""

    def rows(self, plan: Any) -> list[dict[str, Any]]:
        """The plan as a row for each unit."""

    def identity(self) -> object:
        """Whatever decides the front, as data, by which saved comparison runs are matched."""


def front_problem(trade_off: TradeOff, points: int = DEFAULT_POINTS) -> FrontProblem:
    """For a search that keeps at most so many points."""
    problem = trade_off.search_problem()
    return FrontProblem(problem.objective, problem.lower, problem.upper, points)


def checked_points(trade_off: TradeOff, plans: Iterable[Any]) -> list[Point]:
    """Those of the plans that pass the checker."""
    points = [trade_off.checked(plan) for plan in plans]
    return [point for point in points if point is not None]


def checked_front(trade_off: TradeOff, run: Evaluator) -> Front:
    """The front of a finished search on `front_problem`."""
    assert isinstance(run, FrontEvaluator)
    distinct_plans = dict.fromkeys(trade_off.decoded(point) for point in run.front_points)
    return Front(checked_points(trade_off, distinct_plans), evaluations=run.spent)


def check_objectives(names: Sequence[str], allowed: Sequence[str], checks: InputChecks) -> None:
    for name in names:
        checks.require("objectives", name, OneOf(*allowed))
    has_repeats = len(set(names)) < len(names)
    if len(names) < 2 or has_repeats:
        checks.fault(f"name two or more of {', '.join(allowed)}, each once", argument("objectives"))
