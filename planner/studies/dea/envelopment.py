"""The envelopment programmes of DEA (Charnes, Cooper and Rhodes 1978; Andersen and Petersen 1993)."""

from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.optimisation.solvers import Solver

NEGLIGIBLE = 1e-7


class Assessment(NamedTuple):
    """`score` is None where the programme has no solution. Slacks are in the columns' own units, inputs first."""

    score: float | None
    peers: dict[int, float]
    slacks: list[float]


class Envelopment:
    """One Pyomo model for all the units. Only the assessed unit's figures change between solves."""

    def __init__(self, inputs: Floats, outputs: Floats, *, variable_returns: bool, by_input: bool) -> None:
        data, self._by_input = np.hstack([inputs, outputs]), by_input
        # Each column is centred on 1, so that no score depends on a column's unit.
        least = np.where(data > 0, data, np.inf).min(axis=0)
        self._scales = np.sqrt(np.where(least < np.inf, least, 1)) * np.sqrt(
            np.where(least < np.inf, data.max(axis=0), 1)
        )
        # With outputs negated, less is better in every column.
        self._is_input = np.arange(data.shape[1]) < inputs.shape[1]
        self._data = data / self._scales * np.where(self._is_input, 1, -1)
        peers, columns = _possible_peers(self._data).tolist(), range(data.shape[1])
        model: Any = pyo.ConcreteModel("envelopment")
        model.share, model.slack = (pyo.Var(index, domain=pyo.NonNegativeReals) for index in (peers, columns))
        model.factor = pyo.Var(domain=pyo.NonNegativeReals)
        model.own = pyo.Param(columns, mutable=True, initialize=1.0)
        model.second_phase = pyo.Param(mutable=True, initialize=0.0)
        model.envelope = pyo.ConstraintList()
        for column in columns:
            mixed = pyo.quicksum(float(self._data[peer, column]) * model.share[peer] for peer in peers)
            factor = model.factor if self._is_input[column] == by_input else 1
            model.envelope.add(mixed + model.slack[column] == model.own[column] * factor)
        if variable_returns:
            model.envelope.add(pyo.quicksum(model.share.values()) == 1)
        radial = model.factor if by_input else -model.factor
        model.objective = pyo.Objective(expr=radial - model.second_phase * pyo.quicksum(model.slack.values()))
        self._model, self._solver = model, Solver("highs", model, Clock())

    def assess(self, unit: int, *, excluded: bool, with_slacks: bool = True) -> Assessment:
        """With `excluded`, the unit is not among its own peers, which gives its super-efficiency."""
        model = self._model
        model.own.store_values(dict(enumerate(self._data[unit].tolist())))
        own_share = model.share[unit] if excluded and unit in model.share else None
        if own_share is not None:
            own_share.setub(0)
        try:
            return self._solve(with_slacks)
        finally:
            model.factor.bounds, model.second_phase.value = (0, None), 0.0
            if own_share is not None:
                own_share.setub(None)

    def _solve(self, with_slacks: bool) -> Assessment:
        model = self._model
        if not self._solver.solve(0.0).has_solution or not (self._by_input or model.factor.value > 1e-12):
            return Assessment(None, {}, [np.nan] * len(self._scales))
        factor = max(model.factor.value, 0.0)
        if with_slacks:  # The second phase holds the score and finds the greatest slacks.
            model.factor.bounds, model.second_phase.value = (factor, factor), 1.0
            self._solver.solve(0.0)
        peers = {peer: share.value for peer, share in model.share.items() if (share.value or 0) > NEGLIGIBLE}
        slacks = np.array([slack.value or 0.0 for slack in model.slack.values()])
        slacks = np.where(slacks > NEGLIGIBLE, slacks, 0.0) * self._scales
        return Assessment(factor if self._by_input else 1 / factor, peers, slacks.tolist())


def _possible_peers(data: Floats) -> Indices:
    """A unit that two others beat is never needed, since one of them remains whichever is left out."""
    beaten_by = [((data <= row).all(axis=1) & (data < row).any(axis=1)).sum() for row in data]
    return np.flatnonzero(np.array(beaten_by) < 2)


def too_few_units(units: int, inputs: int, outputs: int, noun: str = "units") -> list[str]:
    """A warning, by the rule of thumb of Cooper, Seiford and Tone."""
    wanted = max(inputs * outputs, 3 * (inputs + outputs))
    cause = f"{units} {noun} are few for {inputs + outputs} columns, so many will look efficient"
    return [f"{cause}; the usual rule asks for {wanted}"] * (units < wanted)
