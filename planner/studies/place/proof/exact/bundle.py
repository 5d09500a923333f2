"""A proximal bundle method, which looks for the multipliers that make a bound highest. It only proposes them."""

import numpy as np
from scipy.optimize import minimize

from networks.arrays import Floats

MOST_PLANES = 40
# A step that gains this share of what the planes promised is followed by a longer one.
GOOD_SHARE = 0.5


class Bundle:
    """Each bound that has been found gives a plane that lies above the bound of any other multipliers.

    Values are in units of the gap that is to be closed.
    """

    def __init__(self, start: Floats) -> None:
        self.best_multipliers = start
        self.best_value = -np.inf
        # What the planes promise at the latest proposal.
        self.promised = np.inf
        self._intercepts = np.zeros(0)
        self._slopes = np.zeros((0, len(start)))
        self._shares = np.zeros(0)
        self._stride = 0.0

    def add(self, multipliers: Floats, value: float, slope: Floats) -> None:
        if not len(self._intercepts):
            # The first step would close the gap if the bound were linear.
            free_slope = np.where(multipliers > 0, slope, np.maximum(slope, 0))
            self._stride = 1 / max(float(free_slope @ free_slope), 1e-12)
        elif value - self.best_value > GOOD_SHARE * (self.promised - self.best_value):
            self._stride *= 2
        elif value < self.best_value - 4 * (self.promised - self.best_value):
            self._stride /= 2
        if value > self.best_value:
            self.best_value = value
            self.best_multipliers = multipliers
        kept = np.argsort(-self._shares)[: MOST_PLANES - 1]
        self._intercepts = np.append(self._intercepts[kept], value - slope @ multipliers)
        self._slopes = np.vstack([self._slopes[kept], slope])
        self._shares = np.append(self._shares[kept], 0.1)
        self._shares /= self._shares.sum()

    def propose(self) -> Floats:
        """The highest point under the planes, less a charge for its distance from the best multipliers."""
        # A limit that has no multiplier, and that no plane breaks, stays without one.
        movable = (self.best_multipliers > 0) | (self._slopes.max(axis=0) > 0)
        centre = self.best_multipliers[movable]
        slopes = self._slopes[:, movable]

        def point_for(shares: Floats) -> Floats:
            return np.maximum(centre + self._stride * (shares @ slopes), 0)

        def dual(shares: Floats) -> tuple[float, Floats]:
            point = point_for(shares)
            heights = self._intercepts + slopes @ point - self.best_value
            return shares @ heights - ((point - centre) ** 2).sum() / (2 * self._stride), heights

        sums_to_one = {"type": "eq", "fun": lambda shares: shares.sum() - 1, "jac": np.ones_like}
        bounds = [(0, 1)] * len(self._shares)
        solved = minimize(dual, self._shares, jac=True, method="SLSQP", bounds=bounds, constraints=sums_to_one)
        self._shares = np.maximum(np.nan_to_num(solved.x), 0)
        proposal = np.zeros(len(movable))
        proposal[movable] = point_for(self._shares)
        self.promised = float((self._intercepts + self._slopes @ proposal).min())
        return proposal
