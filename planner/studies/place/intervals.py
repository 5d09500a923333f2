"""The range of a plan's loss while all its units produce one uncertain share of their rating."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from networks.arguments import argument
from networks.arrays import Floats, Indices
from networks.errors import ConvergenceError
from planner.framework.checks import InputChecks
from planner.operation.plans import Plan
from planner.operation.time_series import solve_time_series
from planner.studies.place.problem.definition import Problem
from planner.studies.place.search.evaluation import PlanEvaluator

# Limits are tested at so many shares, evenly spread from one end of the range to the other.
SHARES = 9


class OutputRange(NamedTuple):
    """As shares of the rating."""

    low: float
    high: float

    def shares(self) -> Floats:
        return np.linspace(self.low, self.high, SHARES)


class LossRange(NamedTuple):
    """Numbers for one plan, or arrays for many."""

    least_kw: Any
    most_kw: Any

    @property
    def midpoint_kw(self) -> Any:
        return (self.most_kw + self.least_kw) / 2

    @property
    def half_width_kw(self) -> Any:
        return (self.most_kw - self.least_kw) / 2


def read_output_range(given: Any, checks: InputChecks) -> OutputRange:
    ends = given.split(",") if isinstance(given, str) else given
    try:
        low, high = map(float, ends)
    except (TypeError, ValueError):
        low = high = math.nan
    if not 0 <= low < high <= 1:
        checks.fault(f"give two rising fractions of the rating, such as 0.6,1; not {given!r}", argument("output_range"))
    return OutputRange(low, high)


def estimated_ranges(
    evaluator: PlanEvaluator, sites: Indices, sizes: Floats, output_range: OutputRange
) -> tuple[LossRange, Floats]:
    """For the searches: each plan's range of loss, and its worst violation."""
    shares = np.tile(output_range.shares(), len(sizes))[:, None]
    outputs = shares * np.repeat(sizes, SHARES, axis=0)
    figures, violations = evaluator.figures(np.repeat(sites, SHARES, axis=0), outputs)
    losses_kw = figures.loss_kw.reshape(-1, SHARES)
    loss_range = LossRange(least_kw=_least_between_shares(losses_kw), most_kw=losses_kw.max(axis=1))
    return loss_range, violations.reshape(-1, SHARES).max(axis=1)


def _least_between_shares(losses: Floats) -> Floats:
    """The loss is nearly quadratic in the output, so a parabola through three shares finds its least value."""
    plans = np.arange(len(losses))
    middle = np.clip(losses.argmin(axis=1), 1, SHARES - 2)
    before = losses[plans, middle - 1]
    at_middle = losses[plans, middle]
    after = losses[plans, middle + 1]
    curvature = np.maximum(before - 2 * at_middle + after, 1e-300)
    slope = (after - before) / 2
    step = -np.clip(slope, -curvature, curvature) / curvature
    at_vertex = at_middle + step * (slope + step * curvature / 2)
    return np.minimum(losses.min(axis=1), at_vertex)


def checked_range(problem: Problem, plan: Plan, output_range: OutputRange) -> LossRange | None:
    """By the checker's Newton-Raphson. None if a limit is broken anywhere in the range."""
    violations = []

    def loss_kw(share: float) -> float:
        at_share = replace(problem.horizon.periods, outputs={problem.technology.name: np.array([share])})
        series = solve_time_series(problem.model, plan.injections(at_share), problem.model.check)
        violations.extend(series.violations)
        return series.mean_kw("loss_kw")

    shares = output_range.shares()
    try:
        losses = [loss_kw(share) for share in shares]
        lowest = int(np.argmin(losses))
        neighbours = shares[[max(lowest - 1, 0), min(lowest + 1, SHARES - 1)]]
        is_inside = 0 < lowest < SHARES - 1
        # At an end of the range, one more flow tells whether the loss still falls inwards.
        just_inside = shares[lowest] + 1e-4 * (neighbours.mean() - shares[lowest])
        if is_inside or loss_kw(just_inside) < losses[lowest]:
            least = minimize_scalar(loss_kw, bounds=neighbours, method="bounded", options={"xatol": 1e-5})
            losses.append(least.fun)
    except ConvergenceError:
        return None
    if violations:
        return None
    return LossRange(least_kw=min(losses), most_kw=max(losses))
