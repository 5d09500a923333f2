"""The range of a plan's loss while all its units produce one uncertain share of their rating."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from networks.arrays import Floats, Indices
from networks.errors import ConvergenceError
from planner.operation.plans import Plan
from planner.operation.time_series import solve_time_series
from planner.studies.place.problem.definition import Problem
from planner.studies.place.search.evaluation import PlanEvaluator

# Limits are tested at so many shares, evenly spread from one end of the range to the other.
SHARES = 9


def estimated_ranges(
    evaluate: PlanEvaluator, sites: Indices, sizes: Floats, ends: tuple[float, float]
) -> tuple[Floats, Floats, Floats]:
    """For the searches: each plan's least and greatest loss in kW, and its violation."""
    shares = np.tile(np.linspace(*ends, SHARES), len(sizes))[:, None]
    figures, violation = evaluate.figures(np.repeat(sites, SHARES, axis=0), shares * np.repeat(sizes, SHARES, axis=0))
    losses = figures.loss_kw.reshape(-1, SHARES)
    # The loss is nearly quadratic in the output, so a parabola through three shares finds a least value between them.
    middle = np.clip(losses.argmin(axis=1), 1, SHARES - 2)
    before, at, after = (losses[np.arange(len(losses)), middle + step] for step in (-1, 0, 1))
    bend, slope = np.maximum(before - 2 * at + after, 1e-300), (after - before) / 2
    step = -np.clip(slope, -bend, bend) / bend
    least = np.minimum(losses.min(axis=1), at + step * (slope + step * bend / 2))
    return least, losses.max(axis=1), violation.reshape(-1, SHARES).max(axis=1)


def checked_range(problem: Problem, plan: Plan, ends: tuple[float, float]) -> tuple[float, float] | None:
    """By the checker's Newton-Raphson: the least and greatest loss in kW, or None if a limit is broken on the way."""
    shares = np.linspace(*ends, SHARES)
    broken = []

    def loss_kw(share: float) -> float:
        at_share = replace(problem.horizon.periods, outputs={problem.technology.name: np.array([share])})
        series = solve_time_series(problem.model, plan.injections(at_share), problem.model.check)
        broken.extend(series.violations)
        return series.mean_kw("loss_kw")

    try:
        losses = [loss_kw(share) for share in shares]
        lowest = int(np.argmin(losses))
        near = shares[[max(lowest - 1, 0), min(lowest + 1, SHARES - 1)]]
        # At an end of the range, one more flow tells whether the loss still falls inwards.
        if 0 < lowest < SHARES - 1 or loss_kw(shares[lowest] + 1e-4 * (near.mean() - shares[lowest])) < losses[lowest]:
            losses.append(minimize_scalar(loss_kw, bounds=near, method="bounded", options={"xatol": 1e-5}).fun)
    except ConvergenceError:
        return None
    return None if broken else (min(losses), max(losses))
