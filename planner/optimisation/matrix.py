"""A linear programme built from arrays and held in HiGHS, for methods that solve thousands of small ones.

Pyomo takes longer to build such a programme than HiGHS takes to solve it. `solvers.conversion` gives it to Pyomo.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from networks.arrays import Floats, Indices

# In an array of columns, this marks a variable that does not exist. It counts as zero.
ABSENT = -1
OPTIONS = {
    "output_flag": False,
    "mip_feasibility_tolerance": 1e-8,
    "mip_rel_gap": 1e-7,
    "mip_max_nodes": 300,
    # These heuristics cost more than the whole search of so small a programme.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_allow_restart": False,
}
INFEASIBLE_ENDINGS = (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible)

# Coefficients and their columns. The columns have one entry for each row, or a row of entries that are summed.
Term = tuple[ArrayLike, Indices]


def highs_time_limit(highs: Any, seconds: float, has_integers: bool) -> float:
    """A linear programme's limit is on the clock of all solves so far, and a mixed-integer one's on its own."""
    if has_integers:
        return seconds
    return seconds + float(highs.getRunTime())


class Solution(NamedTuple):
    """`values` is None if there is no solution. `bound` is infinite if none exists, or minus infinity if unknown."""

    values: Floats | None
    objective: float
    bound: float

    def of(self, columns: Indices) -> Floats:
        assert self.values is not None
        return np.where(columns == ABSENT, 0.0, self.values[columns])


class MatrixProgramme:
    """Minimised, with an objective that is bounded below. Columns and rows keep the names of their families."""

    def __init__(self) -> None:
        self.highs: Any = highspy.Highs()
        for name, value in OPTIONS.items():
            self.highs.setOptionValue(name, value)
        self.columns: dict[str, Indices] = {}
        self.rows: dict[str, list[int]] = {}
        self.integers: set[int] = set()

    def variables(
        self,
        name: str,
        shape: int | tuple[int, ...],
        *,
        low: ArrayLike = 0.0,
        high: ArrayLike = math.inf,
        cost: ArrayLike = 0.0,
        where: ArrayLike = True,
    ) -> Indices:
        """The columns of a new family of variables, which are ABSENT outside `where`."""
        exists = np.broadcast_to(where, shape)
        count = int(exists.sum())
        columns = np.full(shape, ABSENT, dtype=np.int64)
        columns[exists] = self.highs.getNumCol() + np.arange(count)
        costs, lows, highs = (np.broadcast_to(values, shape)[exists].astype(float) for values in (cost, low, high))
        no_entries = np.zeros(0, dtype=np.int32)
        self.highs.addCols(count, costs, lows, highs, 0, np.zeros(count, dtype=np.int32), no_entries, np.zeros(0))
        self.columns[name] = columns
        return columns

    def constrain(
        self, name: str, terms: Sequence[Term], *, low: ArrayLike = -math.inf, high: ArrayLike = math.inf
    ) -> Indices:
        """Add rows that hold the sum of the terms between `low` and `high`, and return their numbers."""
        count = len(terms[0][1])
        rows = self.highs.getNumRow() + np.arange(count)
        if not count:
            return rows
        columns = np.column_stack([columns for _, columns in terms])
        values = np.column_stack([np.broadcast_to(factors, columns.shape) for factors, columns in terms]).astype(float)
        is_entry = (columns != ABSENT) & (values != 0)
        starts = np.concatenate([[0], np.cumsum(is_entry.sum(axis=1))])
        matrix = sparse.csr_array((values[is_entry], columns[is_entry], starts), shape=(count, self.highs.getNumCol()))
        matrix.sum_duplicates()
        lows, highs = (np.broadcast_to(side, count).astype(float) for side in (low, high))
        status = self.highs.addRows(count, lows, highs, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        if status == highspy.HighsStatus.kError:
            raise ArithmeticError(f"HiGHS refused the rows '{name}', whose figures are too large or are not numbers")
        self.rows.setdefault(name, []).extend(rows.tolist())
        return rows

    def release(self, rows: Indices) -> None:
        """The rows no longer constrain. Unlike deleting them, this keeps the last solution as the next one's start."""
        free = np.full(len(rows), math.inf)
        self.highs.changeRowsBounds(len(rows), rows, -free, free)

    def set_bounds(self, columns: Indices, low: ArrayLike, high: ArrayLike) -> None:
        exists = columns != ABSENT
        lows, highs = (np.broadcast_to(side, columns.shape)[exists].astype(float) for side in (low, high))
        self.highs.changeColsBounds(len(lows), columns[exists], lows, highs)

    def set_whole(self, columns: Indices, is_whole: bool = True) -> None:
        columns = columns[columns != ABSENT]
        kind = highspy.HighsVarType.kInteger if is_whole else highspy.HighsVarType.kContinuous
        self.highs.changeColsIntegrality(len(columns), columns, np.full(len(columns), kind))
        if is_whole:
            self.integers.update(columns.tolist())
        else:
            self.integers.difference_update(columns.tolist())

    def solve(self, seconds: float = math.inf) -> Solution:
        highs = self.highs
        highs.setOptionValue("time_limit", highs_time_limit(highs, seconds, bool(self.integers)))
        highs.run()
        if highs.getModelStatus() not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
            if not self.integers:  # a warm start can end in numerical trouble, so a failure is confirmed without one
                highs.clearSolver()
                highs.run()
            if highs.getModelStatus() in INFEASIBLE_ENDINGS:
                return Solution(None, math.inf, math.inf)
        info = highs.getInfo()
        if self.integers:
            is_solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
            bound = info.mip_dual_bound
        else:
            is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            bound = info.objective_function_value
        if not is_solved:
            return Solution(None, math.inf, -math.inf)
        return Solution(np.array(highs.getSolution().col_value), info.objective_function_value, bound)
