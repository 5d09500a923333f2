"""The envelopment programmes of DEA (Charnes, Cooper and Rhodes 1978; Andersen and Petersen 1993)."""

from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.optimisation.solvers import Solver

NEGLIGIBLE = 1e-7
# An output factor below this has no inverse to serve as a score.
LEAST_OUTPUT_FACTOR = 1e-12


class Assessment(NamedTuple):
    """`score` is None where the programme has no solution. Slacks are in the columns' own units, inputs first."""

    score: float | None
    peers: dict[int, float]
    slacks: list[float]


class Envelopment:
    """One Pyomo model for all the units. Only the assessed unit's figures change between solves."""

    def __init__(self, inputs: Floats, outputs: Floats, *, variable_returns: bool, by_input: bool) -> None:
        data = np.hstack([inputs, outputs])
        is_input = np.arange(data.shape[1]) < inputs.shape[1]
        self._by_input = by_input
        self._scales = _column_scales(data)
        # With outputs negated, less is better in every column.
        self._data = data / self._scales * np.where(is_input, 1, -1)
        self._model = _build_model(self._data, is_input, variable_returns=variable_returns, by_input=by_input)
        self._solver = Solver("highs", self._model, Clock())

    def assess(self, unit: int, *, excluded: bool, with_slacks: bool = True) -> Assessment:
        """With `excluded`, the unit is not among its own peers, which gives its super-efficiency."""
        model = self._model
        model.assessed.store_values(dict(enumerate(self._data[unit].tolist())))
        is_barred = excluded and unit in model.share
        if is_barred:
            model.share[unit].setub(0)
        try:
            return self._solve(with_slacks)
        finally:
            model.factor.bounds = (0, None)
            model.second_phase.value = 0.0
            if is_barred:
                model.share[unit].setub(None)

    def _solve(self, with_slacks: bool) -> Assessment:
        model = self._model
        has_score = self._solver.solve(0.0).has_solution
        if has_score and not self._by_input:
            has_score = model.factor.value > LEAST_OUTPUT_FACTOR
        if not has_score:
            return Assessment(score=None, peers={}, slacks=[np.nan] * len(self._scales))

        factor = max(model.factor.value, 0.0)
        if with_slacks:  # The second phase holds the score and finds the greatest slacks.
            model.factor.bounds = (factor, factor)
            model.second_phase.value = 1.0
            self._solver.solve(0.0)
        peers = {peer: share.value for peer, share in model.share.items() if (share.value or 0) > NEGLIGIBLE}
        slacks = np.array([slack.value or 0.0 for slack in model.slack.values()])
        slacks = np.where(slacks > NEGLIGIBLE, slacks, 0.0) * self._scales
        score = factor if self._by_input else 1 / factor
        return Assessment(score, peers, slacks.tolist())


def _column_scales(data: Floats) -> Floats:
    """Each column is centred on 1, so that no score depends on a column's unit."""
    is_positive = data > 0
    has_positive = is_positive.any(axis=0)
    least_positive = np.where(is_positive, data, np.inf).min(axis=0)
    least = np.where(has_positive, least_positive, 1)
    greatest = np.where(has_positive, data.max(axis=0), 1)
    return np.sqrt(least) * np.sqrt(greatest)


def _build_model(data: Floats, is_input: np.ndarray, *, variable_returns: bool, by_input: bool) -> Any:
    """A mix of peers must match the assessed unit, once its inputs or its outputs are scaled by `factor`."""
    peers = _possible_peers(data).tolist()
    columns = range(data.shape[1])
    model: Any = pyo.ConcreteModel("envelopment")
    model.share = pyo.Var(peers, domain=pyo.NonNegativeReals)
    model.slack = pyo.Var(columns, domain=pyo.NonNegativeReals)
    model.factor = pyo.Var(domain=pyo.NonNegativeReals)
    model.assessed = pyo.Param(columns, mutable=True, initialize=1.0)
    model.second_phase = pyo.Param(mutable=True, initialize=0.0)

    model.envelope = pyo.ConstraintList()
    for column in columns:
        mixed = pyo.quicksum(float(data[peer, column]) * model.share[peer] for peer in peers)
        target = model.assessed[column]
        if is_input[column] == by_input:
            target = target * model.factor
        model.envelope.add(mixed + model.slack[column] == target)
    if variable_returns:
        model.envelope.add(pyo.quicksum(model.share.values()) == 1)

    radial = model.factor if by_input else -model.factor
    total_slack = pyo.quicksum(model.slack.values())
    model.objective = pyo.Objective(expr=radial - model.second_phase * total_slack)
    return model


def _possible_peers(data: Floats) -> Indices:
    """A unit that two others beat is never needed, since one of them remains whichever is left out."""
    times_beaten = []
    for unit in data:
        is_nowhere_worse = (data <= unit).all(axis=1)
        is_somewhere_better = (data < unit).any(axis=1)
        times_beaten.append((is_nowhere_worse & is_somewhere_better).sum())
    return np.flatnonzero(np.array(times_beaten) < 2)


def too_few_units(units: int, inputs: int, outputs: int, noun: str = "units") -> list[str]:
    """A warning, by the rule of thumb of Cooper, Seiford and Tone."""
    wanted = max(inputs * outputs, 3 * (inputs + outputs))
    if units >= wanted:
        return []
    cause = f"{units} {noun} are few for {inputs + outputs} columns, so many will look efficient"
    return [f"{cause}; the usual rule asks for {wanted}"]
