"""Rivals from kept libraries, held to our evaluator and our random numbers."""

import math
import threading
import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from metaheuristics.parameters import choice, number, share
from metaheuristics.search import Evaluator, Floats, finite

# minionpy keeps one random generator for the whole process.
_MINION_LOCK = threading.RLock()


@dataclass(frozen=True, kw_only=True)
class CmaEs:
    """CMA-ES (Hansen and Ostermeier 2001), from the library cma, restarted with twice the population when it stalls.

    Points outside the box are mirrored into it. `step` is a share of the range, and a `population` of 0 is the default.
    """

    population: int = number(0)
    step: float = number(0.3, 1e-9)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # cma remarks on flat fitness and on optional plotting
            import cma

            n = max(evaluate.dimension, 2)  # the library does not support one variable
            size = max(self.population or 4 + int(3 * math.log(n)), 3)
            options = {
                "verbose": -9,
                "seed": np.nan,
                "randn": lambda *shape: rng.standard_normal(shape),
                "tolfun": 1e-18,
                "tolx": 1e-16,
                "signals_filename": "",
                "CMA_mirrors": 0,
                "AdaptSigma": cma.sigma_adaptation.CMAAdaptSigmaCSA,
            }
            while True:
                strategy = cma.CMAEvolutionStrategy(rng.random(n), self.step, options | {"popsize": size})
                while not _has_stalled(strategy):
                    asked = strategy.ask()
                    mirrored = _mirrored(np.array(asked)[:, : evaluate.dimension])
                    strategy.tell(asked, finite(evaluate.scaled(mirrored)).tolist())
                size = min(2 * size, 4096)


def _mirrored(points: Floats) -> Floats:
    """Fold any point into the library's box from 0 to 1, and stretch that to ours from -1 to 1."""
    return 1 - 2 * np.abs(points % 2 - 1)


def _has_stalled(strategy: Any) -> bool:
    """The library's test is slow, so it is made only in every tenth generation."""
    return strategy.countiter % 10 == 9 and bool(strategy.stop())


@dataclass(frozen=True, kw_only=True)
class DifferentialEvolution:
    """DE (Storn and Price 1997), from scipy, restarted if its population collapses."""

    population: int = number(50, 6)
    strategy: str = choice("rand1bin", "best1bin", "currenttobest1bin", "rand1exp", "rand2bin")
    scale: float = number(0.5, 0, 1.99)
    crossover_rate: float = share(0.9)

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        from scipy.optimize import differential_evolution

        while True:
            relay = _Relay(evaluate)
            differential_evolution(
                lambda columns, relay=relay: relay(columns.T),
                [(-1, 1)] * evaluate.dimension,
                strategy=self.strategy,
                maxiter=evaluate.budget,
                tol=0,
                mutation=self.scale,
                recombination=self.crossover_rate,
                rng=rng,
                callback=relay.is_over,
                polish=False,
                init=rng.uniform(-1, 1, (self.population, evaluate.dimension)),
                updating="deferred",
                vectorized=True,
            )
            relay.raise_error()


@dataclass(frozen=True, kw_only=True)
class Minion(ABC):
    """An algorithm of minionpy. A `population` of 0 means its usual one, or a tenth of a small budget."""

    population: int = number(0)
    _class_name: ClassVar[str]

    @abstractmethod
    def _usual_population(self, dimension: int) -> int: ...

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        import minionpy

        n = evaluate.dimension
        size = max(self.population or min(self._usual_population(n), evaluate.budget // 10), 8)
        with _MINION_LOCK:
            while True:
                relay = _Relay(evaluate)
                # Built just before it runs: building another would reseed the shared generator.
                optimiser = getattr(minionpy, self._class_name)(
                    func=lambda points, relay=relay: relay(np.array(points)).tolist(),
                    bounds=[(-1.0, 1.0)] * n,
                    maxevals=max(int(evaluate.budget - evaluate.spent), 2 * size),
                    seed=int(rng.integers(2**31 - 1)),
                    callback=relay.is_over,
                    options={"population_size": size, "x_tol": -1.0, "f_tol": -1.0},
                )
                optimiser.optimize()
                relay.raise_error()


@dataclass(frozen=True, kw_only=True)
class Jso(Minion):
    """jSO (Brest, Maučec and Bošković 2017), from minionpy."""

    _class_name = "jSO"

    def _usual_population(self, dimension: int) -> int:
        return round(25 * math.log(dimension) * math.sqrt(dimension))


@dataclass(frozen=True, kw_only=True)
class LshadeCnEpSin(Minion):
    """LSHADE-cnEpSin (Awad, Ali and Suganthan 2017), from minionpy."""

    _class_name = "LSHADE_cnEpSin"

    def _usual_population(self, dimension: int) -> int:
        return 18 * dimension


def _without_nan(points: Floats) -> Floats:
    """nan_to_num is slow, and seldom needed."""
    return points if np.isfinite(points).all() else np.nan_to_num(points)


class _Relay:
    """Libraries swallow or rewrap exceptions. This keeps the first, stops the library, and raises it after."""

    def __init__(self, evaluate: Evaluator) -> None:
        self._evaluate = evaluate
        self._error: BaseException | None = None

    def __call__(self, points: Floats) -> Floats:
        if self._error is None:
            try:
                return finite(self._evaluate.scaled(_without_nan(points)))
            except BaseException as error:
                self._error = error
        return np.zeros(len(points))

    def is_over(self, intermediate_result: Any) -> bool:
        return self._error is not None

    def raise_error(self) -> None:
        if self._error is not None:
            raise self._error
