"""Holding a Pyomo model's variables at values, and writing the model to a file."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

from planner.optimisation.solvers.turns import pyomo_turn

MODEL_SUFFIXES = (".lp", ".mps")


@contextmanager
def held(values: Iterable[tuple[Any, float]]) -> Iterator[bool]:
    """Hold variables at values for a while, as continuous ones. Yields whether their own bounds allow that."""
    saved = []
    possible = True
    for variable, value in values:
        low, high = (variable.value, variable.value) if variable.fixed else variable.bounds
        possible &= (low is None or low - 1e-9 <= value) and (high is None or value <= high + 1e-9)
        saved.append((variable, variable.domain, variable.lower, variable.upper))
        variable.domain = pyo.Reals
        variable.bounds = (value, value)
    try:
        yield possible
    finally:
        for variable, domain, low, high in saved:
            variable.domain = domain
            variable.bounds = (low, high)


def integers_held(model: Any) -> AbstractContextManager[bool]:
    """At their loaded values, which leaves a linear programme."""
    return held([(variable, round(variable.value or 0)) for variable in integer_variables(model)])


def integer_variables(model: Any) -> Iterator[Any]:
    return (variable for variable in model.component_data_objects(pyo.Var) if variable.is_integer())


def model_bytes(model: Any, suffix: str) -> bytes:
    """The model as an LP or MPS file, with readable names unless the users' names would clash there."""
    with tempfile.TemporaryDirectory() as folder, pyomo_turn():
        path = Path(folder) / f"model{suffix.lower()}"
        try:
            model.write(str(path), io_options={"symbolic_solver_labels": True})
        except (RuntimeError, ValueError):
            model.write(str(path))
        return path.read_bytes()
