"""The loop that all exact models share: solve an underestimate, check its answer, and tighten it there."""

import math
from abc import ABC, abstractmethod
from itertools import count
from typing import Any, Generic, TypeVar

from planner.framework.clock import Clock
from planner.optimisation.answers import Answer, Milestone, relative_gap, show_gap
from planner.optimisation.settings import SolveSettings
from planner.optimisation.solvers import Solver

PlanType = TypeVar("PlanType")


class Refinement(ABC, Generic[PlanType]):
    """Objectives are in the model's own unit. `extended` says that a user may have added constraints."""

    # The first round only looks for a good plan to tighten the model around, so it may stop at this gap.
    first_gap = 0.0
    # The model's objective for each unit of the answer's.
    scale = 1.0

    def __init__(self, model: Any, settings: SolveSettings, clock: Clock, *, extended: bool) -> None:
        self.gap = settings.target_gap
        self.clock = clock
        self.extended = extended
        self.solver = Solver(settings.solver, model, clock, self._show)
        self.plans: dict[PlanType, float] = {}
        self.bound = -math.inf
        self._solver_name = settings.solver

    @abstractmethod
    def use_solution(self) -> bool:
        """Draw checked plans from the loaded solution and tighten the model. Say whether that cut the solution off."""

    def suggest(self, plan: PlanType) -> bool:
        """Load the best plan into the model's integers as a first guess, and say whether that was done."""
        return False

    @property
    def best(self) -> PlanType | None:
        return min(self.plans, key=self.plans.__getitem__, default=None)

    @property
    def best_value(self) -> float | None:
        return min(self.plans.values(), default=None)

    @property
    def solver_gap(self) -> float:
        """The share of the gap that the solver may use. The rest is for the underestimate."""
        return self.gap / 2

    def run(self) -> Answer[PlanType]:
        history = []
        round_gap = max(self.first_gap, self.solver_gap)
        for round_number in count(1):
            warm_start = self.best is not None and self.suggest(self.best)
            solved = self.solver.solve(round_gap, warm_start=warm_start)
            self.bound = max(self.bound, solved.bound)
            was_cut = solved.has_solution and self.use_solution()
            history.append(self._milestone(round_number))

            gap = relative_gap(self.best_value, self.bound)
            is_proven = gap is not None and gap <= self.gap
            # With nothing left to cut off, the model is solved and what remains is the relaxation's own gap.
            stalled = not was_cut and round_gap <= self.solver_gap
            if is_proven or stalled or not solved.has_solution or self.clock.expired:
                break
            round_gap = self.solver_gap
        return self._answer(history)

    def _milestone(self, round_number: int) -> Milestone:
        objective = None if self.best_value is None else self.best_value / self.scale
        bound = self.bound / self.scale if math.isfinite(self.bound) else None
        return Milestone(round_number, objective, bound)

    def _answer(self, history: list[Milestone]) -> Answer[PlanType]:
        others = {plan: value / self.scale for plan, value in self.plans.items()}
        answer = Answer(plan=self.best, history=history, work_name="rounds", others=others)
        if self.solver.gives_bound or self.bound == math.inf:
            answer.bound = self.bound / self.scale
        else:
            answer.no_bound = f"Planner is not tested to read a bound from the solver {self._solver_name}"
        return answer

    def _show(self, incumbent: float, bound: float) -> None:
        best = incumbent if self.best_value is None else min(incumbent, self.best_value)
        show_gap(self.clock, best, max(self.bound, bound))
