"""A linear Pyomo model as arrays, and those arrays in HiGHS, for methods that solve many variants of one model."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn
from scipy import sparse

from networks.arrays import Flags, Floats, Indices
from planner.framework.clock import Clock
from planner.optimisation.matrix import INFEASIBLE_ENDINGS, Solution, highs_time_limit

# Tight enough for a solution to pass the checkers.
HIGHS_TOLERANCES = {"primal_feasibility_tolerance": 1e-9, "mip_feasibility_tolerance": 1e-8}
# Of a mixed-integer search. HiGHS calls its limit on nodes a solution limit.
ENDINGS_WITH_BOUND = (
    highspy.HighsModelStatus.kOptimal,
    highspy.HighsModelStatus.kTimeLimit,
    highspy.HighsModelStatus.kInterrupt,
    highspy.HighsModelStatus.kSolutionLimit,
    highspy.HighsModelStatus.kObjectiveTarget,
)


@dataclass(frozen=True, eq=False)
class Rows:
    """The constraints `low <= matrix @ values <= high`."""

    matrix: sparse.csr_array
    low: Floats
    high: Floats

    def __len__(self) -> int:
        return len(self.low)

    def only(self, rows: Indices | Flags) -> "Rows":
        return Rows(self.matrix[rows], self.low[rows], self.high[rows])


def stacked(parts: Sequence[Rows]) -> Rows:
    return Rows(
        sparse.vstack([part.matrix for part in parts], format="csr"),
        np.concatenate([part.low for part in parts]),
        np.concatenate([part.high for part in parts]),
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class SparseModel:
    """It minimises `costs @ values + constant`, which is bounded below."""

    costs: Floats
    constant: float
    low: Floats
    high: Floats
    is_whole: Flags
    rows: Rows

    def relaxed(self) -> "SparseModel":
        return replace(self, is_whole=np.zeros_like(self.is_whole))

    def holding(self, columns: Indices, values: Floats) -> "SparseModel":
        low = self.low.copy()
        high = self.high.copy()
        low[columns] = values
        high[columns] = values
        return replace(self, low=low, high=high)

    def part(self, rows: Indices, columns: Indices) -> "SparseModel":
        """The rows must have no entry outside the columns."""
        kept = self.rows.only(rows)
        return SparseModel(
            costs=self.costs[columns],
            constant=0.0,
            low=self.low[columns],
            high=self.high[columns],
            is_whole=self.is_whole[columns],
            rows=replace(kept, matrix=kept.matrix[:, columns]),
        )


class PyomoArrays:
    """`model` has a column for each variable and a row for each constraint. Reading them raises OutOfTime."""

    def __init__(self, source: Any, objective: Any, clock: Clock) -> None:
        self._variables = list(source.component_data_objects(pyo.Var))
        constraints = list(source.component_data_objects(pyo.Constraint, active=True))
        self._places = {id(variable): column for column, variable in enumerate(self._variables)}
        self._places |= {id(constraint): row for row, constraint in enumerate(constraints)}

        terms = generate_standard_repn(objective.expr, quadratic=False)
        costs = np.zeros(len(self._variables))
        costs[self.places(terms.linear_vars)] = terms.linear_coefs
        clock.raise_if_expired()
        low, high = _as_limits([variable.bounds for variable in self._variables])
        self.model = SparseModel(
            costs=costs,
            constant=float(terms.constant),
            low=low,
            high=high,
            is_whole=np.array([variable.is_integer() for variable in self._variables]),
            rows=self._read_rows(constraints, clock),
        )

    def place(self, component: Any) -> int:
        """The column of a variable, or the row of a constraint."""
        return self._places[id(component)]

    def places(self, components: Iterable[Any]) -> Indices:
        return np.array([self.place(component) for component in components], dtype=np.int64)

    def load(self, values: Floats) -> None:
        for variable, value in zip(self._variables, values.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def _read_rows(self, constraints: list[Any], clock: Clock) -> Rows:
        variables: list[Any] = []
        coefficients: list[float] = []
        starts = [0]
        sides = []
        constants = []
        for constraint in constraints:
            clock.raise_if_expired()
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            terms = generate_standard_repn(body, quadratic=False)
            variables += terms.linear_vars
            coefficients += terms.linear_coefs
            starts.append(len(variables))
            sides.append((lower, upper))
            constants.append(terms.constant)
        shape = (len(constraints), len(self._variables))
        matrix = sparse.csr_array((coefficients, self.places(variables), starts), shape=shape, dtype=float)
        low, high = _as_limits(sides)
        return Rows(matrix, low - constants, high - constants)


def _as_limits(pairs: list[tuple[float | None, float | None]]) -> tuple[Floats, Floats]:
    low, high = np.array(pairs, dtype=float).T
    return np.where(np.isnan(low), -math.inf, low), np.where(np.isnan(high), math.inf, high)


class SparseSolver:
    """HiGHS with one model. A linear one that is changed is solved again from its last solution."""

    def __init__(self, model: SparseModel, options: Mapping[str, Any]) -> None:
        self._has_integers = bool(model.is_whole.any())
        self._highs: Any = highspy.Highs()
        for name, value in {"output_flag": False, **HIGHS_TOLERANCES, **options}.items():
            self._highs.setOptionValue(name, value)
        count = len(model.costs)
        columns = np.arange(count)
        self._highs.addVars(count, model.low, model.high)
        self._highs.changeColsCost(count, columns, model.costs)
        self._highs.changeObjectiveOffset(model.constant)
        if self._has_integers:
            self._highs.changeColsIntegrality(count, columns, model.is_whole.astype(np.uint8))
        self.add_rows(model.rows)

    def add_rows(self, rows: Rows) -> None:
        matrix = rows.matrix
        entries = (matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        if self._highs.addRows(len(rows), rows.low, rows.high, *entries) == highspy.HighsStatus.kError:
            raise ArithmeticError("HiGHS refused the model, whose figures are too large or are not numbers")

    def set_bounds(self, column: int, low: float, high: float) -> None:
        self._highs.changeColBounds(column, low, high)

    def suggest(self, values: Floats) -> None:
        solution = highspy.HighsSolution()
        solution.col_value = values
        self._highs.setSolution(solution)

    def duals(self) -> Floats:
        """Of each row, after a linear model is solved."""
        return np.array(self._highs.getSolution().row_dual)

    def least_objective(self) -> float:
        """Solve a small linear model for its bound alone, which is minus infinity if the solve fails."""
        self._highs.run()
        return self._bound()

    def solve(self, clock: Clock, on_progress: Callable[[float, float], None] | None = None) -> Solution:
        """`on_progress` is called with the incumbent's objective and the bound of a mixed-integer model."""
        if clock.expired:
            return Solution(None, math.inf, -math.inf)

        def look_in(event: Any) -> None:
            if on_progress:
                on_progress(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
            event.interrupt(clock.expired)

        highs = self._highs
        highs.setOptionValue("time_limit", highs_time_limit(highs, clock.remaining, self._has_integers))
        callbacks = highs.cbMipInterrupt if self._has_integers else highs.cbSimplexInterrupt
        callbacks.subscribe(look_in)
        highs.run()
        callbacks.unsubscribe(look_in)

        bound = self._bound()
        has_solution = math.isfinite(bound)
        if self._has_integers:
            has_solution = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        if not has_solution:
            return Solution(None, math.inf, bound)
        return Solution(np.array(highs.getSolution().col_value), highs.getObjectiveValue(), bound)

    def _bound(self) -> float:
        ending = self._highs.getModelStatus()
        if ending in INFEASIBLE_ENDINGS:
            return math.inf
        if self._has_integers and ending in ENDINGS_WITH_BOUND:
            bound = float(self._highs.getInfo().mip_dual_bound)
            return bound if math.isfinite(bound) else -math.inf
        if ending == highspy.HighsModelStatus.kOptimal:
            return float(self._highs.getObjectiveValue())
        return -math.inf
