"""Fronts as subjects of a comparison. A run's objective is the share of the reference's hypervolume that it misses."""

from dataclasses import dataclass, replace

import numpy as np

from metaheuristics import search
from metaheuristics.fronts.archive import FrontEvaluator, FrontProblem
from metaheuristics.fronts.indicators import Yardstick
from metaheuristics.fronts.known import known_front
from planner.optimisation.contests import Contest
from planner.optimisation.fronts import TradeOff
from planner.studies.pareto.methods import checked_front, front_problem

# A run succeeds if it misses no more than this.
SHORTFALL = 0.01


@dataclass(frozen=True, eq=False)
class FrontSubject:
    """Without a `trade_off`, it is the test problem of this name."""

    name: str
    trade_off: TradeOff | None = None
    reference: search.Floats | None = None

    def identity(self) -> object:
        return self.name, self.trade_off and self.trade_off.identity()

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        problem: FrontProblem
        if self.trade_off is None or self.reference is None:
            problem, reference = known_front(self.name)
        else:
            problem, reference = front_problem(self.trade_off), self.reference
        yardstick = Yardstick(reference)
        whole, indicators = yardstick.hypervolume(reference), dict[str, float]()

        def shortfall(front: search.Floats) -> float:
            return 1 - yardstick.hypervolume(front) / whole

        def judge(run: search.Evaluator) -> float | None:
            assert isinstance(run, FrontEvaluator)
            front = run.front if self.trade_off is None else checked_front(self.trade_off, run).values
            indicators.update(yardstick.indicators(front) if len(front) else {})
            run.history = run.measured
            return shortfall(front) if len(front) else None

        return Contest(replace(problem, measure=shortfall), judge, indicators=indicators)
