"""The best outputs by gradient, with each unit kept to the smooth stretch of its curve where it stands."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from networks.arrays import Floats
from planner.studies.dispatch.problem import Outputs, Problem, curve_slope, curve_value

# The method's time grows with the cube of the number of units that it moves.
MOST_FREE_UNITS = 150
# Polish stays about this far inside a cap, so that the repair does not cross it.
CAP_CLEARANCE_MW = 1e-7


class Cap(NamedTuple):
    """The most that another problem's objective may be."""

    problem: Problem
    ceiling: float


def polish(problem: Problem, outputs: Outputs, caps: Sequence[Cap] = ()) -> Floats:
    """The balance is met only to the method's tolerance, so the result still needs the repair."""
    p = np.array(outputs)
    stretches = np.array([problem.stretch_at(unit, output) for unit, output in enumerate(outputs)])
    room = np.minimum(p - stretches[:, 0], stretches[:, 1] - p)
    free = np.sort(np.argsort(-room)[:MOST_FREE_UNITS])

    def whole(moved: Floats) -> Floats:
        p[free] = moved
        return p

    def in_mw(own: Problem, level: float) -> tuple[Any, Any]:
        """A problem's objective above a level, and its gradient, both over its usual slope."""

        def slopes(moved: Floats) -> Floats:
            pairs = zip(free, moved, strict=True)
            return np.array([curve_slope(own.curves, unit, mw, stretches[unit].mean()) for unit, mw in pairs])

        def total(moved: Floats) -> float:
            return sum(curve_value(own.curves, unit, mw) for unit, mw in enumerate(whole(moved)))

        scale = max(np.abs(slopes(p[free])).mean(), 1e-12)
        return lambda moved: (total(moved) - level) / scale, lambda moved: slopes(moved) / scale

    def within(cap: Cap) -> dict[str, Any]:
        excess, slopes = in_mw(*cap)
        return {
            "type": "ineq",
            "fun": lambda moved: -excess(moved) - CAP_CLEARANCE_MW,
            "jac": lambda moved: -slopes(moved),
        }

    balance = {
        "type": "eq",
        "fun": lambda moved: problem.surplus_mw(whole(moved)),
        "jac": lambda moved: problem.delivered_share(whole(moved))[free],
    }
    (objective, gradient), constraints = in_mw(problem, 0.0), [balance, *map(within, caps)]
    options = {"ftol": 1e-12, "maxiter": 200}
    found = minimize(
        objective,
        p[free],
        jac=gradient,
        method="SLSQP",
        bounds=stretches[free],
        constraints=constraints,
        options=options,
    )
    return whole(found.x) if np.isfinite(found.x).all() else np.array(outputs)
