"""The benchmarking algorithm of Xie 2018. Its defaults are the simple version, SBA."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from metaheuristics.parameters import choice, number
from metaheuristics.search import Evaluator, Floats, finite

Mask = NDArray[np.bool_]
TENTATIVE = {
    "benchmarking": ("global", "local"),
    "all": ("global", "local", "self"),
    "global": ("global",),
    "local": ("local",),
    "none": (),
}
INITIAL_RATE = 0.5


@dataclass(frozen=True, kw_only=True)
class Benchmarking:
    """SBA (Xie 2018, New intelligent optimization framework, section 3.2.6).

    The five design choices of section 3.2.5 are `rates`, the two benchmarks, `tentative`, `exchange_after` and `step`.
    `reevaluate` scores every member afresh in each generation, which a changing problem needs.
    """

    niches: int = number(5, 1)
    niche_size: int = number(3, 1)
    encoding: str = choice("float", "binary")
    bits: int = number(15, 1, 52)
    rates: str = choice("random", "adaptive")
    global_benchmark: str = choice("ever", "current")
    local_benchmark: str = choice("current", "ever")
    tentative: str = choice(*TENTATIVE)
    exchange_after: int = number(1)
    step: str = choice("random", "adaptive")
    reevaluate: bool = False

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        self.run_from(evaluate.uniform(rng, self.niches * self.niche_size), evaluate, rng)

    def run_from(self, points: Floats, evaluate: Evaluator, rng: np.random.Generator) -> None:
        system, stalled = Ecosystem(self, points, evaluate, rng), 0
        while True:
            before = system.best_fitness, system.niche_means().mean()
            system.resize_niches()
            system.learn(exchanged=0 < self.exchange_after <= stalled)
            stalled = 0 if 0 < self.exchange_after <= stalled else stalled
            improved = system.best_fitness < before[0] and system.niche_means().mean() < before[1]
            stalled = 0 if improved else stalled + 1


class Ecosystem:
    """Genes are bits, or coordinates from 0 to 1. The best point ever is kept apart, since members may worsen."""

    def __init__(self, rules: Benchmarking, points: Floats, evaluate: Evaluator, rng: np.random.Generator) -> None:
        self._rules, self._evaluate, self._rng = rules, evaluate, rng
        self._place_values = 2.0 ** np.arange(rules.bits)[::-1] if rules.encoding == "binary" else None
        self.genes = (points - evaluate.lower) / (evaluate.upper - evaluate.lower)
        if self._place_values is not None:
            whole = np.rint(self.genes * self._place_values.sum())
            self.genes = (whole[:, :, None] // self._place_values % 2).reshape(len(points), -1)
        self.niche = np.repeat(np.arange(rules.niches), rules.niche_size)
        self._credit = np.full(rules.niches, float(rules.niche_size))
        self.fitness = self._score(self.genes)
        # Each niche's best ever and, last, the whole system's.
        self._records, self._record_fitness = self.genes[[0] * (rules.niches + 1)], np.full(rules.niches + 1, np.inf)
        self._keep_records()

    @property
    def best_fitness(self) -> float:
        return float(self._record_fitness[-1])

    def _score(self, genes: Floats) -> Floats:
        if self._place_values is not None:
            genes = (
                genes.reshape(len(genes), -1, len(self._place_values)) @ self._place_values / self._place_values.sum()
            )
        return finite(self._evaluate.scaled(2 * genes - 1))

    def _leaders(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The living niches, and the best member of each."""
        order = np.argsort(self.fitness, kind="stable")
        living, first = np.unique(self.niche[order], return_index=True)
        return living, order[first]

    def _keep_records(self) -> None:
        living, leaders = self._leaders()
        places, members = np.append(living, -1), np.append(leaders, self.fitness.argmin())
        better = self.fitness[members] < self._record_fitness[places]
        self._records[places[better]], self._record_fitness[places[better]] = (
            self.genes[members[better]],
            self.fitness[members[better]],
        )

    def niche_means(self) -> Floats:
        sizes = np.bincount(self.niche)
        return np.bincount(self.niche, self.fitness)[sizes > 0] / sizes[sizes > 0]

    def resize_niches(self) -> None:
        """The paper's rule, restated so that it ignores the objective's sign and offset and keeps the total."""
        sizes, means = np.bincount(self.niche, minlength=len(self._credit)), self.niche_means()
        spread = means.mean() - means.min()
        if not spread > 1e-14 * abs(means.mean()):
            return
        self._credit[sizes > 0] += (means.mean() - means) / spread
        self._credit = np.maximum(self._credit, 0) * (sizes > 0)
        self._credit *= len(self.niche) / self._credit.sum()
        wanted = np.floor(self._credit).astype(int)
        wanted[np.argsort(wanted - self._credit, kind="stable")[: len(self.niche) - wanted.sum()]] += 1
        worst_first = np.argsort(-self.fitness, kind="stable")
        leaving = [
            m
            for niche in np.flatnonzero(wanted < sizes)
            for m in worst_first[self.niche[worst_first] == niche][: sizes[niche] - wanted[niche]]
        ]
        self.niche[leaving] = np.repeat(np.arange(len(sizes)), np.maximum(wanted - sizes, 0))

    def learn(self, *, exchanged: bool) -> None:
        """Each member tries the global benchmark, then if that fails the local one, then if that fails itself."""
        rules = self._rules
        if rules.reevaluate:
            scores = self._score(np.vstack([self.genes, self._records]))
            self.fitness, self._record_fitness = scores[: len(self.genes)], scores[len(self.genes) :]
            self._keep_records()
        living, leaders = self._leaders()
        local = np.empty((rules.niches, self.genes.shape[1]))
        local[self._rng.permutation(living) if exchanged else living] = (
            self._records[living] if rules.local_benchmark == "ever" else self.genes[leaders]
        )
        best = (self._records[-1] if rules.global_benchmark == "ever" else self.genes[self.fitness.argmin()]).copy()
        waiting = np.ones(len(self.genes), dtype=bool)
        waiting = self._try("global", self._towards(best), waiting)
        waiting = self._try("local", self._towards(local[self.niche]), waiting)
        self._try("self", self._rng.random(self.genes.shape) if self._place_values is None else 1 - self.genes, waiting)

    def _standing(self) -> Floats:
        """Each member's place in the whole system, from 0 for the best to 1 for the worst."""
        return (self.fitness.argsort().argsort() / max(len(self.fitness) - 1, 1))[:, None]

    def _towards(self, benchmark: Floats) -> Floats:
        if self._place_values is not None:
            return np.broadcast_to(benchmark, self.genes.shape)
        steps = self._rng.random(self.genes.shape)
        # An adaptive step is longer for a worse member, and like the random one never passes the benchmark.
        steps = steps ** (1.5 - self._standing()) if self._rules.step == "adaptive" else steps
        return self.genes + steps * (benchmark - self.genes)

    def _try(self, move: str, proposed: Floats, waiting: Mask) -> Mask:
        """Change some genes of the waiting members, and return those that are no better for it."""
        count, length = self.genes.shape
        # The Matthew effect: a better member learns with more zeal.
        rates = (
            INITIAL_RATE + (0.5 - self._standing()) / 2
            if self._rules.rates == "adaptive"
            else self._rng.random((count, 1))
        )
        changed = self._rng.random((count, length)) < rates
        changed[np.arange(count), self._rng.integers(length, size=count)] = True
        trials = np.where(changed, proposed, self.genes)
        members = np.flatnonzero(waiting & (trials != self.genes).any(axis=1))
        if not len(members):
            return waiting
        fitness = self._score(trials[members])
        better = fitness < self.fitness[members]
        kept = better if move in TENTATIVE[self._rules.tentative] else np.ones_like(better)
        self.genes[members[kept]], self.fitness[members[kept]] = trials[members[kept]], fitness[kept]
        if better.any():
            self._keep_records()
        waiting[members[better]] = False
        return waiting
