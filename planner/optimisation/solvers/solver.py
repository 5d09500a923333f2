"""Solving one Pyomo model, again and again as it changes."""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from typing import Any

from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import NoDualsError

from networks.arguments import argument
from networks.errors import Fault, InputError
from planner.framework.clock import Clock, OutOfTime
from planner.optimisation.matrix import highs_time_limit
from planner.optimisation.solvers.catalogue import find_solver
from planner.optimisation.solvers.legacy import solve_legacy
from planner.optimisation.solvers.models import integer_variables, integers_held
from planner.optimisation.solvers.solved import INFEASIBLE, NOTHING_KNOWN, Solved
from planner.optimisation.solvers.turns import pyomo_turn


class Solver:
    """Every model here is minimised, and has an objective that is bounded below."""

    def __init__(
        self, name: str, model: Any, clock: Clock, on_progress: Callable[[float, float], None] | None = None
    ) -> None:
        self._model = model
        self._clock = clock
        self._on_progress = on_progress
        with pyomo_turn(clock):
            interface = find_solver(name)
        assert interface is not None, "the options were checked"
        self._interface = interface
        self._is_loaded = interface.is_legacy
        self._solving_clock = clock
        with self._turn(clock):
            self._load(clock)

    def _load(self, clock: Clock) -> None:
        """Hand the model to the solver. If the time runs out meanwhile, a solve that has more time tries again."""
        if self._is_loaded:
            return
        self._solver = self._interface.create()
        self._solver.config.solver_options.update(self._interface.options)
        if self._interface.name == "highs":
            try:
                self._solver.load(self._model, clock)
            except OutOfTime:
                return
            # Pyomo has no public way to stop HiGHS, which Ctrl-C must do without losing its incumbent.
            self._solver._solver_model.cbMipInterrupt += self._look_in
        self._is_loaded = True

    @property
    def gives_bound(self) -> bool:
        return self._interface.gives_bound

    def solve(
        self, gap: float, *, warm_start: bool = False, clock: Clock | None = None, duals_of: Sequence[Any] = ()
    ) -> Solved:
        """Any solution is loaded into the model. With `warm_start`, the integers' values are a first guess.

        `duals_of` names constraints of a model whose integers are held. Not every solver gives their duals.
        """
        clock = clock or self._clock
        with self._turn(clock):
            self._load(clock)
            self._solving_clock = clock
            seconds = clock.remaining
            if seconds == 0:
                return NOTHING_KNOWN
            try:
                if self._interface.is_legacy:
                    solved = solve_legacy(self._interface, self._model, gap, seconds)
                else:
                    solved = self._solve(gap, seconds, warm_start, duals_of)
            except Exception as error:
                if self._interface.name == "highs":
                    raise
                # Each solver has its own errors, such as for a licence that does not cover the model.
                cause = f"the solver {self._interface.name} failed: {error}"
                raise InputError(Fault(cause, argument("solver"))) from error
        if solved.has_solution and self._interface.rounds_solution:
            solved = replace(solved, duals=self._restore_digits(clock, duals_of))
        if self.gives_bound or solved is INFEASIBLE:
            return solved
        return replace(solved, bound=-math.inf)

    def _restore_digits(self, clock: Clock, duals_of: Sequence[Any]) -> Sequence[float]:
        """HiGHS solves for the continuous variables again, with the integers held. That gives the duals too."""
        with integers_held(self._model):
            highs = Solver("highs", self._model, clock.with_overtime())
            return highs.solve(0.0, duals_of=duals_of).duals

    def _turn(self, clock: Clock) -> AbstractContextManager[None]:
        return pyomo_turn(clock, solver_is_silent=self._interface.is_silent)

    def _solve(self, gap: float, seconds: float, warm_start: bool, duals_of: Sequence[Any]) -> Solved:
        time_limit = seconds if seconds < math.inf else None
        if self._interface.name == "highs":
            time_limit = self._highs_time_limit(seconds)
        wanted = {"rel_gap": gap, "abs_gap": 0.0, "time_limit": time_limit, "warmstart_discrete_vars": warm_start}
        settings = {name: value for name, value in wanted.items() if name in self._solver.config}
        results = self._solver.solve(
            self._model, load_solutions=False, raise_exception_on_nonoptimal_result=False, **settings
        )
        ending = results.termination_condition
        if ending in (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded):
            return INFEASIBLE
        has_solution = results.solution_status in (SolutionStatus.optimal, SolutionStatus.feasible)
        if has_solution:
            results.solution_loader.load_vars()
        duals = []
        if duals_of and results.solution_status == SolutionStatus.optimal:
            with suppress(NoDualsError, NotImplementedError):
                found = results.solution_loader.get_duals(list(duals_of))
                duals = [found[constraint] for constraint in duals_of]
        bound = None if ending == TerminationCondition.error else results.objective_bound
        return Solved(has_solution, _known(bound), duals)

    def _highs_time_limit(self, seconds: float) -> float:
        """It may be infinite. With none at all, HiGHS would keep that of the solve before."""
        has_integers = next(integer_variables(self._model), None) is not None
        return highs_time_limit(self._solver._solver_model, seconds, has_integers)

    def _look_in(self, event: Any) -> None:
        if self._on_progress:
            self._on_progress(event.data_out.mip_primal_bound, _known(event.data_out.mip_dual_bound))
        # HiGHS's own limit leaves out the time that Pyomo takes to pass on the model's changes.
        event.interrupt(self._solving_clock.expired)


def _known(bound: float | None) -> float:
    return bound if bound is not None and math.isfinite(bound) else -math.inf
