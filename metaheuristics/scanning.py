"""The scan of the group search optimiser (He, Wu and Saunders 2009), which EPPS borrows for its prey."""

import numpy as np

from metaheuristics.search import Floats

# A scan looks ahead, and to either side.
SIDES = np.array([[0.0], [1.0], [-1.0]])
SCANS = len(SIDES)


def directions(angles: Floats) -> Floats:
    """A unit vector in n dimensions for each row of n - 1 angles."""
    vectors = np.ones((len(angles), angles.shape[1] + 1))
    vectors[:, 1:] = np.sin(angles)
    later_cosines = np.cos(angles)[:, ::-1].cumprod(axis=1)[:, ::-1]
    vectors[:, :-1] *= later_cosines
    return vectors


class Heading:
    """Where a scanning member looks. It turns after a fruitless scan, and turns back after a streak of them."""

    def __init__(self, dimension: int) -> None:
        self.patience = round(np.sqrt(dimension + 1))
        self.widest_scan = np.pi / self.patience**2
        self.widest_turn = self.widest_scan / 2
        self.angles = np.full(dimension - 1, np.pi / 4)
        self._streak_began = self.angles
        self._streak = 0

    def scan(self, rng: np.random.Generator) -> Floats:
        """Three directions: ahead, and to either side."""
        aside = rng.random(len(self.angles)) * self.widest_scan / 2
        return directions(self.angles + SIDES * aside)

    def turn(self, rng: np.random.Generator, *, improved: bool) -> None:
        if improved:
            self._streak = 0
            return
        if self._streak == 0:
            self._streak_began = self.angles
        self._streak += 1
        self.wander(rng)
        if self._streak == self.patience:
            self.angles = self._streak_began
            self._streak = 0

    def wander(self, rng: np.random.Generator) -> Floats:
        self.angles = self.angles + rng.random(len(self.angles)) * self.widest_turn
        return self.angles
