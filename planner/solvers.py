"""The one module that talks to Pyomo's solvers."""

import logging
import math
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import NoDualsError

from planner.watch import Watch

MODEL_SUFFIXES = (".lp", ".mps")
# Solvers on Pyomo's older interface each have their own name for the relative gap.
LEGACY_GAP_OPTIONS = {"cbc": "ratioGap", "glpk": "mipgap", "cplex": "mipgap", "appsi_highs": "mip_rel_gap"}
HIGHS_OPTIONS = {"primal_feasibility_tolerance": 1e-9, "mip_feasibility_tolerance": 1e-8}


@dataclass(frozen=True)
class Solved:
    """`bound` is infinite if the model is proven infeasible, and minus infinity if nothing is known."""

    has_solution: bool
    bound: float
    duals: Sequence[float] = ()


class Solver:
    """Solves one model, again and again as it changes. Every model here has an objective that is bounded below."""

    def __init__(
        self, name: str, model: Any, watch: Watch, on_progress: Callable[[float, float], None] | None = None
    ) -> None:
        self._model, self._watch, self._on_progress = model, watch, on_progress
        found = find_solver(name)
        assert found is not None, "the options were checked"
        self._name, self._solver, self._is_legacy = found
        if self._name == "highs":
            self._solver.set_instance(model)
            self._solver.config.solver_options.update(HIGHS_OPTIONS)
            # Pyomo has no public way to stop HiGHS, which Ctrl-C must do without losing its incumbent.
            self._solver._solver_model.cbMipInterrupt += self._look_in

    def solve(
        self, gap: float, *, warm_start: bool = False, watch: Watch | None = None, duals_of: Sequence[Any] = ()
    ) -> Solved:
        """Any solution is loaded into the model. With `warm_start`, the integers' values are a first guess.

        `duals_of` names constraints of a model whose integers are held. Not every solver gives their duals.
        """
        watch = watch or self._watch
        if watch.expired:
            return Solved(False, -math.inf)
        seconds = watch.remaining if watch.remaining < math.inf else None
        if self._name == "highs":
            seconds = self._prepare_highs(watch.remaining)
        with _quiet():
            if self._is_legacy:
                return self._solve_legacy(gap, seconds)
            wanted = {"rel_gap": gap, "abs_gap": 0.0, "time_limit": seconds, "warmstart_discrete_vars": warm_start}
            settings = {name: value for name, value in wanted.items() if name in self._solver.config}
            results = self._solver.solve(
                self._model, load_solutions=False, raise_exception_on_nonoptimal_result=False, **settings
            )
        infeasible = (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded)
        if results.termination_condition in infeasible:
            return Solved(False, math.inf)
        has_solution = results.solution_status in (SolutionStatus.optimal, SolutionStatus.feasible)
        if has_solution:
            results.solution_loader.load_vars()
        duals = []
        if duals_of and results.solution_status == SolutionStatus.optimal:
            with suppress(NoDualsError, NotImplementedError):
                found = results.solution_loader.get_duals(list(duals_of))
                duals = [found[constraint] for constraint in duals_of]
        failed = results.termination_condition == TerminationCondition.error
        return Solved(has_solution, _known(None if failed else results.objective_bound), duals)

    def _prepare_highs(self, seconds: float) -> float:
        """The time limit to give it. With none, it would keep that of the solve before."""
        highs = self._solver._solver_model
        # Pyomo captures the log only while it solves, so a remark on a changed model would reach standard output.
        highs.setOptionValue("log_to_console", False)
        # A linear programme's limit is on the clock of all solves so far, and a mixed-integer one's on its own.
        is_linear = seconds < math.inf and next(_integers(self._model), None) is None
        return seconds + highs.getRunTime() * is_linear

    def _solve_legacy(self, gap: float, seconds: float | None) -> Solved:
        options = {LEGACY_GAP_OPTIONS[self._name]: gap} if self._name in LEGACY_GAP_OPTIONS else {}
        limit = None if seconds is None else math.ceil(seconds)
        results = self._solver.solve(self._model, load_solutions=False, timelimit=limit, options=options)
        ending = results.solver.termination_condition
        if ending == pyo.TerminationCondition.infeasible:
            return Solved(False, math.inf)
        has_solution = len(results.solution) > 0 and len(results.solution[0].variable) > 0
        if has_solution:
            self._model.solutions.load_from(results)
        bound = _known(results.problem.lower_bound)
        # Some of these interfaces report the incumbent as the bound, though the solver stopped at its gap.
        return Solved(
            has_solution, bound - gap * abs(bound) if ending == pyo.TerminationCondition.optimal else -math.inf
        )

    def _look_in(self, event: Any) -> None:
        if self._on_progress:
            self._on_progress(event.data_out.mip_primal_bound, _known(event.data_out.mip_dual_bound))
        if self._watch.interrupted:
            event.interrupt()


def find_solver(name: str) -> tuple[str, Any, bool] | None:
    """Pyomo's name for it, the solver, and whether it is on Pyomo's older interface."""
    with _quiet():
        for known in (name, f"{name}_direct"):
            if known in SolverFactory and (solver := SolverFactory(known)).available() and "rel_gap" in solver.config:
                return known, solver, False
        if name in pyo.SolverFactory and name not in SolverFactory:
            solver = pyo.SolverFactory(name)
            if solver.available(exception_flag=False):
                return name, solver, True
    return None


def _known(bound: float | None) -> float:
    return bound if bound is not None and math.isfinite(bound) else -math.inf


@contextmanager
def _quiet() -> Iterator[None]:
    """Pyomo logs to standard output, and remarks on endings that we handle."""
    logger = logging.getLogger("pyomo")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


@contextmanager
def held(values: Iterable[tuple[Any, float]]) -> Iterator[bool]:
    """Hold variables at values for a while, as continuous ones. Yields whether their own bounds allow that."""
    saved, possible = [], True
    for variable, value in values:
        low, high = (variable.value,) * 2 if variable.fixed else variable.bounds
        possible &= (low is None or low - 1e-9 <= value) and (high is None or value <= high + 1e-9)
        saved.append((variable, variable.domain, variable.lower, variable.upper))
        variable.domain, variable.bounds = pyo.Reals, (value, value)
    try:
        yield possible
    finally:
        for variable, domain, low, high in saved:
            variable.domain, variable.bounds = domain, (low, high)


def integers_held(model: Any) -> AbstractContextManager[bool]:
    """At their loaded values, which leaves a linear programme."""
    return held([(variable, round(variable.value or 0)) for variable in _integers(model)])


def _integers(model: Any) -> Iterator[Any]:
    return (variable for variable in model.component_data_objects(pyo.Var) if variable.is_integer())


def model_bytes(model: Any, suffix: str) -> bytes:
    """The model as an LP or MPS file, with readable names unless the users' names would clash there."""
    with tempfile.TemporaryDirectory() as folder, _quiet():
        path = Path(folder) / f"model{suffix.lower()}"
        try:
            model.write(str(path), io_options={"symbolic_solver_labels": True})
        except (RuntimeError, ValueError):
            model.write(str(path))
        return path.read_bytes()
