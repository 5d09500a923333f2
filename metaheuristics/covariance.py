"""A normal distribution adapted as in CMA-ES (Hansen's tutorial), for algorithms that mix it with other moves."""

import numpy as np
from numpy.typing import NDArray

from metaheuristics.search import Floats


def rank_weights(count: int, offset: float = 0.5) -> Floats:
    """Positive weights for the best `count` points, falling with the logarithm of the rank."""
    weights = np.log(count + offset) - np.log(np.arange(1, count + 1))
    return weights / weights.sum()


def expected_length(dimension: int) -> float:
    """Of a standard normal vector."""
    return float(np.sqrt(dimension) * (1 - 1 / (4 * dimension) + 1 / (21 * dimension**2)))


class AdaptiveNormal:
    """The learning rates are the standard ones for `parents` selected points, and stay as first computed."""

    def __init__(self, mean: Floats, step: float, parents: int) -> None:
        n, effective = len(mean), 1 / np.sum(rank_weights(parents) ** 2)
        self.mean, self.step, self.is_sound = mean, step, True
        self._path_rate = (4 + effective / n) / (n + 4 + 2 * effective / n)
        self._step_rate = (effective + 2) / (n + effective + 5)
        self._rank_one = 2 / ((n + 1.3) ** 2 + effective)
        self._rank_many = min(1 - self._rank_one, 2 * (effective - 2 + 1 / effective) / ((n + 2) ** 2 + effective))
        self._damping = 1 + 2 * max(0.0, np.sqrt((effective - 1) / (n + 1)) - 1) + self._step_rate
        self._path, self._step_path = np.zeros(n), np.zeros(n)
        self._covariance, self._axes, self._lengths = np.eye(n), np.eye(n), np.ones(n)
        self._updates = 0
        # The matrix changes slowly in many dimensions, so it is decomposed only now and then.
        self._decompose_every = max(1, int(0.1 / (self._rank_one + self._rank_many)))

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return self.mean + (rng.standard_normal((count, len(self.mean))) * (self.step * self._lengths)) @ self._axes.T

    def update(self, best_first: Floats, foreign: NDArray[np.bool_] | None = None) -> None:
        """Learn from the selected points. Those marked `foreign` were not sampled, so their steps are shortened."""
        n, weights = len(self.mean), rank_weights(len(best_first))
        effective, steps = 1 / np.sum(weights**2), (best_first - self.mean) / self.step
        if foreign is not None and foreign.any():
            lengths = np.linalg.norm(steps[foreign] @ self._axes / self._lengths, axis=1, keepdims=True)
            steps[foreign] *= np.minimum(1, (np.sqrt(n) + 2 * n / (n + 2)) / np.maximum(lengths, 1e-300))
        shift, rate = weights @ steps, self._step_rate
        self.mean = self.mean + self.step * shift
        self._updates += 1
        whitened = self._axes @ (shift @ self._axes / self._lengths)
        self._step_path = (1 - rate) * self._step_path + np.sqrt(rate * (2 - rate) * effective) * whitened
        length = np.linalg.norm(self._step_path) / expected_length(n)
        steady = length / np.sqrt(1 - (1 - rate) ** (2 * self._updates)) < 1.4 + 2 / (n + 1)
        variance = self._path_rate * (2 - self._path_rate)
        self._path = (1 - self._path_rate) * self._path + steady * np.sqrt(variance * effective) * shift
        self._covariance *= 1 - self._rank_one - self._rank_many + self._rank_one * variance * (not steady)
        self._covariance += (
            self._rank_one * np.outer(self._path, self._path) + (steps.T * (self._rank_many * weights)) @ steps
        )
        self.step = float(np.clip(self.step * np.exp(min(1.0, rate / self._damping * (length - 1))), 1e-100, 1e100))
        if self._updates % self._decompose_every == 0:
            self._decompose()

    def _decompose(self) -> None:
        """After a numerical breakdown, sampling goes on with the last sound axes."""
        if np.isfinite(self._covariance).all():
            values, axes = np.linalg.eigh(self._covariance)
            if values[0] > 1e-16 * values[-1] > 1e-200:
                self._axes, self._lengths = axes, np.sqrt(values)
                return
        self._covariance, self.is_sound = (self._axes * self._lengths**2) @ self._axes.T, False
