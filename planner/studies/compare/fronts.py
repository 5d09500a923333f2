"""Fronts as subjects of a comparison. A run's objective is the share of the reference's hypervolume that it misses."""

from dataclasses import dataclass, replace

import numpy as np

from metaheuristics import search
from metaheuristics.fronts.archive import FrontEvaluator, FrontProblem
from metaheuristics.fronts.indicators import Yardstick
from metaheuristics.fronts.known import known_front
from planner.optimisation.contests import Contest
from planner.optimisation.fronts import TradeOff, checked_front, front_problem

# A run succeeds if it misses no more than this.
SHORTFALL = 0.01


@dataclass(frozen=True, eq=False)
class FrontSubject:
    """Without a `trade_off`, it is the test problem of this name."""

    name: str
    trade_off: TradeOff | None = None
    reference: search.Floats | None = None

    def identity(self) -> object:
        if self.trade_off is None:
            return self.name, None
        return self.name, self.trade_off.identity()

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        problem, reference = self._problem_and_reference()
        yardstick = Yardstick(reference)
        whole_volume = yardstick.hypervolume(reference)
        indicators: dict[str, float] = {}

        def shortfall(front: search.Floats) -> float:
            return 1 - yardstick.hypervolume(front) / whole_volume

        def judge(run: search.Evaluator) -> float | None:
            assert isinstance(run, FrontEvaluator)
            front = run.front if self.trade_off is None else checked_front(self.trade_off, run).values
            # The run's curve is then that of its shortfall.
            run.history = run.measured
            if len(front) == 0:
                return None
            indicators.update(yardstick.indicators(front))
            return shortfall(front)

        return Contest(replace(problem, measure=shortfall), judge, indicators=indicators)

    def _problem_and_reference(self) -> tuple[FrontProblem, search.Floats]:
        if self.trade_off is None or self.reference is None:
            return known_front(self.name)
        return front_problem(self.trade_off), self.reference
