"""A matrix programme as the components of a Pyomo model."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy import sparse

from planner.optimisation.matrix import ABSENT, MatrixProgramme


def add_to_pyomo(programme: MatrixProgramme, model: Any, axes: Mapping[str, Sequence[Sequence[Any]]]) -> list[Any]:
    """Each family becomes a component of its name, and the objective becomes `model.objective`.

    `axes` has, for each family of variables, the labels along each of its axes. Returns each column's variable.
    """
    lp = programme.highs.getLp()
    lows, highs = list(lp.col_lower_), list(lp.col_upper_)
    variables: list[Any] = [None] * lp.num_col_
    for name, columns in programme.columns.items():
        by_index = {
            _index(axes[name], place.tolist()): int(columns[tuple(place)]) for place in np.argwhere(columns != ABSENT)
        }
        family = pyo.Var(list(by_index))
        model.add_component(name, family)
        for index, column in by_index.items():
            variables[column] = family[index]
            family[index].bounds = (_finite(lows[column]), _finite(highs[column]))
            if column in programme.integers:
                family[index].domain = pyo.Integers

    _, starts, entries, values = programme.highs.getRowsEntries(lp.num_row_, np.arange(lp.num_row_))
    matrix = sparse.csr_array((values, entries, np.append(starts, len(values))), shape=(lp.num_row_, lp.num_col_))
    lows, highs = list(lp.row_lower_), list(lp.row_upper_)
    for name, rows in programme.rows.items():
        constraints = pyo.ConstraintList()
        model.add_component(name, constraints)
        for row in rows:
            span = slice(matrix.indptr[row], matrix.indptr[row + 1])
            pairs = zip(matrix.data[span].tolist(), matrix.indices[span], strict=True)
            terms = [value * variables[column] for value, column in pairs]
            if terms:
                constraints.add((_finite(lows[row]), pyo.quicksum(terms), _finite(highs[row])))
    costs = zip(lp.col_cost_, variables, strict=True)
    model.objective = pyo.Objective(expr=pyo.quicksum(float(cost) * variable for cost, variable in costs if cost))
    return variables


def _index(axes: Sequence[Sequence[Any]], place: Sequence[int]) -> Any:
    """A label that is a tuple gives several parts of the index."""
    parts: list[Any] = []
    for labels, position in zip(axes, place, strict=True):
        label = labels[position]
        parts += label if isinstance(label, tuple) else [label]
    return tuple(parts) if len(parts) > 1 else parts[0]


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
