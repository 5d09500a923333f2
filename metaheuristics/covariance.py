"""A normal distribution adapted as in CMA-ES (Hansen's tutorial), for algorithms that mix it with other moves."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from metaheuristics.compiling import compiled
from metaheuristics.search import Floats

# With more variables, the matrices take gigabytes and seconds to update, and tens of thousands of updates to change.
MOST_VARIABLES_WITH_COVARIANCE = 5000


@lru_cache
def rank_weights(count: int, offset: float = 0.5) -> Floats:
    """Positive weights for the best `count` points, falling with the logarithm of the rank."""
    weights = np.log(count + offset) - np.log(np.arange(1, count + 1))
    weights /= weights.sum()
    weights.flags.writeable = False  # every caller gets the same array
    return weights


def expected_length(dimension: int) -> float:
    """Of a standard normal vector."""
    return math.sqrt(dimension) * (1 - 1 / (4 * dimension) + 1 / (21 * dimension**2))


class AdaptiveNormal:
    """The learning rates are the standard ones for `parents` selected points, and stay as first computed.

    With very many variables, only the mean and the step size are adapted.
    """

    def __init__(self, mean: Floats, step: float, parents: int) -> None:
        n = len(mean)
        effective_parents = 1 / np.sum(rank_weights(parents) ** 2)
        self.mean = mean
        self.step = step
        self.is_sound = True
        self._path_rate = (4 + effective_parents / n) / (n + 4 + 2 * effective_parents / n)
        self._step_rate = (effective_parents + 2) / (n + effective_parents + 5)
        self._rank_one = 2 / ((n + 1.3) ** 2 + effective_parents)
        rank_many = 2 * (effective_parents - 2 + 1 / effective_parents) / ((n + 2) ** 2 + effective_parents)
        self._rank_many = min(1 - self._rank_one, rank_many)
        self._damping = 1 + 2 * max(0.0, np.sqrt((effective_parents - 1) / (n + 1)) - 1) + self._step_rate
        self._path = np.zeros(n)
        self._step_path = np.zeros(n)
        self._has_covariance = n <= MOST_VARIABLES_WITH_COVARIANCE
        if self._has_covariance:
            self._covariance = np.eye(n)
            self._axes = np.eye(n)
        self._lengths = np.ones(n)
        self._updates = 0
        # The matrix changes slowly in many dimensions, so it is decomposed only now and then.
        self._decompose_every = max(1, int(0.1 / (self._rank_one + self._rank_many)))

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        along_axes = rng.standard_normal((count, len(self.mean)))
        along_axes *= self.step * self._lengths
        return self.mean + self._from_axes(along_axes)

    def _from_axes(self, along_axes: Floats) -> Floats:
        return along_axes @ self._axes.T if self._has_covariance else along_axes

    def _whitened(self, steps: Floats) -> Floats:
        """Along each axis, in multiples of its length."""
        return steps @ self._axes / self._lengths if self._has_covariance else steps

    def update(self, best_first: Floats, foreign: NDArray[np.bool_] | None = None) -> None:
        """Learn from the selected points. Those marked `foreign` were not sampled, so their steps are shortened."""
        weights = rank_weights(len(best_first))
        effective_parents = 1 / (weights**2).sum()
        steps = (best_first - self.mean) / self.step
        if foreign is not None and foreign.any():
            steps[foreign] = self._shortened(steps[foreign])
        shift = weights @ steps
        self.mean = self.mean + self.step * shift
        self._updates += 1

        path_length = self._extend_step_path(shift, effective_parents)
        growth = np.exp(min(1.0, self._step_rate / self._damping * (path_length - 1)))
        self.step = float(min(max(self.step * growth, 1e-100), 1e100))
        if not self._has_covariance:
            return
        self._adapt_covariance(steps, weights, shift, effective_parents, is_steady=self._is_steady(path_length))
        if self._updates % self._decompose_every == 0:
            self._decompose()

    def _shortened(self, steps: Floats) -> Floats:
        """No longer than a sampled step is likely to be."""
        n = len(self.mean)
        lengths = np.linalg.norm(self._whitened(steps), axis=1, keepdims=True)
        longest = np.sqrt(n) + 2 * n / (n + 2)
        return steps * np.minimum(1, longest / np.maximum(lengths, 1e-300))

    def _extend_step_path(self, shift: Floats, effective_parents: float) -> float:
        """Returns the path's length, as a multiple of that of a random walk."""
        rate = self._step_rate
        whitened = self._from_axes(self._whitened(shift))
        self._step_path = (1 - rate) * self._step_path + np.sqrt(rate * (2 - rate) * effective_parents) * whitened
        return float(np.linalg.norm(self._step_path)) / expected_length(len(self.mean))

    def _is_steady(self, path_length: float) -> bool:
        """False while the step size grows fast. The covariance's path then stalls."""
        warm_up = np.sqrt(1 - (1 - self._step_rate) ** (2 * self._updates))
        return path_length / warm_up < 1.4 + 2 / (len(self.mean) + 1)

    def _adapt_covariance(
        self, steps: Floats, weights: Floats, shift: Floats, effective_parents: float, *, is_steady: bool
    ) -> None:
        variance = self._path_rate * (2 - self._path_rate)
        kept_share = 1 - self._rank_one - self._rank_many
        self._path = (1 - self._path_rate) * self._path
        if is_steady:
            self._path += np.sqrt(variance * effective_parents) * shift
        else:
            kept_share += self._rank_one * variance
        rank_many_update = (steps.T * (self._rank_many * weights)) @ steps
        _blend(self._covariance, kept_share, self._rank_one, self._path, rank_many_update)

    def _decompose(self) -> None:
        """After a numerical breakdown, sampling goes on with the last sound axes."""
        if np.isfinite(self._covariance).all():
            values, axes = np.linalg.eigh(self._covariance)
            if values[0] > 1e-16 * values[-1] > 1e-200:
                self._axes = axes
                self._lengths = np.sqrt(values)
                return
        self._covariance = (self._axes * self._lengths**2) @ self._axes.T
        self.is_sound = False


@compiled
def _blend(covariance: Floats, kept_share: float, rank_one: float, path: Floats, rank_many_update: Floats) -> None:
    for row in range(len(path)):
        for column in range(len(path)):
            update = rank_one * (path[row] * path[column]) + rank_many_update[row, column]
            covariance[row, column] = kept_share * covariance[row, column] + update
