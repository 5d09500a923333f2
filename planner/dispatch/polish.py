"""The best outputs by gradient, with each unit kept to the smooth stretch of its curve where it stands."""

import numpy as np
from scipy.optimize import minimize

from networks.arrays import Floats
from planner.dispatch.problem import Outputs, Problem, curve_slope, curve_value

# The method's time grows with the cube of the number of units that it moves.
MOST_FREE_UNITS = 150
AT_AN_END_MW = 1e-7


def polish(problem: Problem, outputs: Outputs) -> Floats:
    """The balance is met only to the method's tolerance, so the result still needs the repair."""
    p, curves = np.array(outputs), problem.curves
    stretches = np.array([_stretch_at(problem, unit, output) for unit, output in enumerate(outputs)])
    room = np.minimum(p - stretches[:, 0], stretches[:, 1] - p)
    free = np.sort(np.argsort(-room)[:MOST_FREE_UNITS])
    scale = max(np.abs([curve_slope(curves, unit, p[unit], stretches[unit].mean()) for unit in free]).mean(), 1e-12)

    def whole(moved: Floats) -> Floats:
        p[free] = moved
        return p

    def objective(moved: Floats) -> tuple[float, Floats]:
        pairs = list(zip(free, moved, strict=True))
        slopes = [curve_slope(curves, unit, output, stretches[unit].mean()) for unit, output in pairs]
        return sum(curve_value(curves, unit, output) for unit, output in pairs) / scale, np.array(slopes) / scale

    balance = {
        "type": "eq",
        "fun": lambda moved: problem.surplus_mw(whole(moved)),
        "jac": lambda moved: problem.delivered_share(whole(moved))[free],
    }
    options = {"ftol": 1e-12, "maxiter": 200}
    found = minimize(
        objective, p[free], jac=True, method="SLSQP", bounds=stretches[free], constraints=balance, options=options
    )
    return whole(found.x) if np.isfinite(found.x).all() else np.array(outputs)


def _stretch_at(problem: Problem, unit: int, output: float) -> tuple[float, float]:
    return min(problem.stretches[unit], key=lambda stretch: max(stretch[0] - output, output - stretch[1]))


def marginal_price(problem: Problem, outputs: Outputs) -> float | None:
    """The cost of one more MW delivered. It is defined where the units that are free to move agree on it."""
    shares, prices = problem.delivered_share(np.array(outputs)), []
    for unit, output in enumerate(outputs):
        low, high = _stretch_at(problem, unit, output)
        if min(output - low, high - output) > 1e3 * AT_AN_END_MW:
            prices.append(curve_slope(problem.curves, unit, output, output) / shares[unit])
    agree = prices and np.ptp(prices) <= 1e-3 * np.abs(prices).max() + 1e-7
    return float(np.mean(prices)) if agree else None
