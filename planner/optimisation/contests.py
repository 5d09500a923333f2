"""What a study hands to a comparison of algorithms. It imports no study, so that a worker starts quickly."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from metaheuristics import search

if TYPE_CHECKING:
    from planner.optimisation.searching import Encoding


class Contest(NamedTuple):
    """One run's problem. `judge` gives the checked objective of the run's best point, or None if that is infeasible.

    `scale` turns the search's costs into the objective's units. Judging a front also fills in `indicators`.
    """

    problem: search.Problem
    judge: Callable[[search.Evaluator], float | None]
    scale: float = 1.0
    indicators: dict[str, float] | None = None


class Subject(Protocol):
    """What algorithms are compared on. It holds all its data, so that it can be sent to another machine."""

    @property
    def name(self) -> str: ...

    def identity(self) -> object:
        """Whatever decides the runs' results, as data. Saved runs resume only while it stays the same."""

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest: ...


def encoded_contest(encoding: "Encoding[Any]", objective_of: Callable[[Any], float | None]) -> Contest:
    """The contest of a study's encoding. `objective_of` asks the study's checker about a plan."""

    def judge(run: search.Evaluator) -> float | None:
        if run.best_point is None:
            return None
        return objective_of(encoding.plan(run.best_point))

    return Contest(encoding.search_problem, judge, encoding.scale)
