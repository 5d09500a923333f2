"""The best outputs by gradient, with each unit kept to the smooth stretch of its curve where it stands."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from networks.arrays import Floats
from planner.framework.clock import Clock, OutOfTime
from planner.studies.dispatch.curves import Curves, curve_slope, curve_value
from planner.studies.dispatch.problem import Dispatch, Problem

# The method's time grows with the cube of the number of units that it moves.
MOST_FREE_UNITS = 150
# Polish stays about this far inside a cap, so that the repair does not cross it.
CAP_CLEARANCE_MW = 1e-7


class Cap(NamedTuple):
    """The most that another problem's objective may be."""

    problem: Problem
    ceiling: float


def polish(problem: Problem, outputs: Dispatch, clock: Clock, caps: Sequence[Cap] = ()) -> Floats:
    """The result still needs the repair, since the balance is met only roughly, above all if the time runs out."""
    if clock.expired:
        return np.array(outputs)
    free = _FreeUnits(problem, outputs)
    objective = _ScaledObjective(problem.curves, free)
    constraints = [_balance_constraint(problem, free)]
    constraints += [_cap_constraint(cap, free) for cap in caps]
    latest_mw = free.start_mw

    def after_step(free_mw: Floats) -> None:
        nonlocal latest_mw
        latest_mw = free_mw
        clock.raise_if_expired()

    with suppress(OutOfTime):
        latest_mw = minimize(
            objective.value,
            free.start_mw,
            jac=objective.gradient,
            method="SLSQP",
            bounds=np.array(free.stretches),
            constraints=constraints,
            callback=after_step,
            options={"ftol": 1e-12, "maxiter": 200},
        ).x
    if not np.isfinite(latest_mw).all():
        return np.array(outputs)
    return free.all_outputs(latest_mw)


class _FreeUnits:
    """The units that may move: those with the most room within their stretches."""

    def __init__(self, problem: Problem, outputs: Dispatch) -> None:
        self._outputs = np.array(outputs)
        stretches = [problem.stretch_at(unit, output) for unit, output in enumerate(outputs)]
        lows, highs = np.array(stretches).T
        room_mw = np.minimum(self._outputs - lows, highs - self._outputs)
        self.units = np.sort(np.argsort(-room_mw)[:MOST_FREE_UNITS])
        self.stretches = [stretches[unit] for unit in self.units]
        self.start_mw = self._outputs[self.units]

    def all_outputs(self, free_mw: Floats) -> Floats:
        outputs = self._outputs.copy()
        outputs[self.units] = free_mw
        return outputs


class _ScaledObjective:
    """An objective less a level. It is divided by its usual slope, so that it is in MW like the balance."""

    def __init__(self, curves: Curves, free: _FreeUnits, level: float = 0.0) -> None:
        self._curves = curves
        self._free = free
        self._level = level
        self._usual_slope = max(np.abs(self._slopes(free.start_mw)).mean(), 1e-12)

    def value(self, free_mw: Floats) -> float:
        outputs = self._free.all_outputs(free_mw)
        total = sum(curve_value(self._curves, unit, p_mw) for unit, p_mw in enumerate(outputs))
        return float((total - self._level) / self._usual_slope)

    def gradient(self, free_mw: Floats) -> Floats:
        return self._slopes(free_mw) / self._usual_slope

    def _slopes(self, free_mw: Floats) -> Floats:
        moving = zip(self._free.units, free_mw, self._free.stretches, strict=True)
        return np.array([curve_slope(self._curves, unit, p_mw, stretch.middle) for unit, p_mw, stretch in moving])


def _balance_constraint(problem: Problem, free: _FreeUnits) -> dict[str, Any]:
    return {
        "type": "eq",
        "fun": lambda free_mw: problem.surplus_mw(free.all_outputs(free_mw)),
        "jac": lambda free_mw: problem.delivered_share(free.all_outputs(free_mw))[free.units],
    }


def _cap_constraint(cap: Cap, free: _FreeUnits) -> dict[str, Any]:
    excess = _ScaledObjective(cap.problem.curves, free, cap.ceiling)
    return {
        "type": "ineq",
        "fun": lambda free_mw: -excess.value(free_mw) - CAP_CLEARANCE_MW,
        "jac": lambda free_mw: -excess.gradient(free_mw),
    }
