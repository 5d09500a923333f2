"""Xie's two changing Schwefel problems (Xie 2018, section 4.3.2). They change ten times in a run's budget."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from metaheuristics.functions import classic
from metaheuristics.functions.function import Function
from metaheuristics.search import Evaluator, Floats, Problem, Scores

CYCLES = 10
BITS = 20
# The least of x sin(sqrt|x|) from -1000 to 1000.
WIDE_BEST = -892.728075975236

# The error above the least value, for a batch of points in the given cycle.
Error = Callable[[Floats, int], Floats]


class _Tracker:
    """Counts evaluations to know the cycle, and keeps the best error within each."""

    def __init__(self, error: Error, evaluations: int) -> None:
        self._error = error
        self._evaluations = evaluations
        self._spent = 0
        self.best_errors = np.full(CYCLES, np.nan)

    def __call__(self, points: Floats) -> Scores:
        errors = np.empty(len(points))
        done = 0
        while done < len(points):
            cycle = self._spent * CYCLES // self._evaluations
            cycle_ends = math.ceil((cycle + 1) * self._evaluations / CYCLES)
            count = min(len(points) - done, cycle_ends - self._spent)
            in_cycle = slice(done, done + count)
            errors[in_cycle] = self._error(points[in_cycle], cycle)
            self.best_errors[cycle] = np.fmin(self.best_errors[cycle], errors[in_cycle].min())
            self._spent += count
            done += count
        return Scores(errors, np.zeros(len(points)))


@dataclass(frozen=True, eq=False)
class DynamicFunction(Function):
    """A run's result is the mean over the cycles of the best error in each.

    `flipped_share` is None for space variation.
    """

    flipped_share: float | None = None

    def _problem(self, evaluations: int, rng: np.random.Generator) -> Problem:
        error = _space_error if self.flipped_share is None else _gene_error(self.flipped_share, rng)
        return Problem(_Tracker(error, evaluations), np.array(self.lower), np.array(self.upper))

    def _result(self, problem: Problem, run: Evaluator) -> float:
        assert isinstance(problem.objective, _Tracker)
        return float(np.nanmean(problem.objective.best_errors))


def _space_error(points: Floats, cycle: int) -> Floats:
    """Three variables within 500 of zero, and then two within 1000, by turns."""
    if cycle % 2:
        return -classic.schwefel(points[:, :2]) - 2 * WIDE_BEST
    return -classic.schwefel(np.clip(points, -500, 500)) - 3 * classic.SCHWEFEL_BEST


def _gene_error(flipped_share: float, rng: np.random.Generator) -> Error:
    """The bits are flipped in the decoder, not in every member. That is the same, and suits any algorithm."""
    is_flipped = rng.permutation(2 * BITS) < round(flipped_share * 2 * BITS)
    template = is_flipped.reshape(2, BITS) @ 2 ** np.arange(BITS)
    top = 2**BITS - 1

    def error(points: Floats, cycle: int) -> Floats:
        genes = np.rint((points + 500) / 1000 * top).astype(np.int64)
        if cycle % 2:
            genes ^= template
        return -classic.schwefel(genes / top * 1000 - 500) - 2 * classic.SCHWEFEL_BEST

    return error


def dynamic_functions() -> list[Function]:
    changing = partial(DynamicFunction, classic.schwefel, optimum=0.0, vectorised=True)
    functions: list[Function] = [changing([-1000.0] * 3, [1000.0] * 3, name="dynamic-space")]
    for share in (0.1, 0.5, 0.9):
        functions.append(changing([-500.0] * 2, [500.0] * 2, name=f"dynamic-gene-{share}", flipped_share=share))
    return functions
