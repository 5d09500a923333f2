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
        system = Ecosystem(self, points, evaluate, rng)
        stalled = 0
        while True:
            best_before = system.best_fitness
            mean_before = system.niche_means().mean()
            exchange_is_due = 0 < self.exchange_after <= stalled
            if exchange_is_due:
                stalled = 0
            system.resize_niches()
            system.learn(exchanged=exchange_is_due)
            improved = system.best_fitness < best_before and system.niche_means().mean() < mean_before
            stalled = 0 if improved else stalled + 1


class Ecosystem:
    """Genes are bits, or coordinates from 0 to 1. The best point ever is kept apart, since members may worsen."""

    def __init__(self, rules: Benchmarking, points: Floats, evaluate: Evaluator, rng: np.random.Generator) -> None:
        self._rules = rules
        self._evaluate = evaluate
        self._rng = rng
        self._place_values = 2.0 ** np.arange(rules.bits)[::-1] if rules.encoding == "binary" else None
        self.genes = (points - evaluate.lower) / (evaluate.upper - evaluate.lower)
        if self._place_values is not None:
            whole = np.rint(self.genes * self._place_values.sum())
            self.genes = (whole[:, :, None] // self._place_values % 2).reshape(len(points), -1)
        self.niche = np.repeat(np.arange(rules.niches), rules.niche_size)
        self._credit = np.full(rules.niches, float(rules.niche_size))
        self.fitness = self._score(self.genes)
        # Each niche's best ever and, last, the whole system's.
        self._records = self.genes[[0] * (rules.niches + 1)]
        self._record_fitness = np.full(rules.niches + 1, np.inf)
        self._keep_records()

    @property
    def best_fitness(self) -> float:
        return float(self._record_fitness[-1])

    def _score(self, genes: Floats) -> Floats:
        if self._place_values is not None:
            bits = genes.reshape(len(genes), -1, len(self._place_values))
            genes = bits @ self._place_values / self._place_values.sum()
        return finite(self._evaluate.scaled(2 * genes - 1))

    def _leaders(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The living niches, and the best member of each."""
        order = np.argsort(self.fitness, kind="stable")
        living, first = np.unique(self.niche[order], return_index=True)
        return living, order[first]

    def _keep_records(self) -> None:
        living, leaders = self._leaders()
        places = np.append(living, -1)
        members = np.append(leaders, self.fitness.argmin())
        better = self.fitness[members] < self._record_fitness[places]
        self._records[places[better]] = self.genes[members[better]]
        self._record_fitness[places[better]] = self.fitness[members[better]]

    def niche_means(self) -> Floats:
        sizes = np.bincount(self.niche)
        return np.bincount(self.niche, self.fitness)[sizes > 0] / sizes[sizes > 0]

    def resize_niches(self) -> None:
        """The paper's rule, restated so that it ignores the objective's sign and offset and keeps the total."""
        sizes = np.bincount(self.niche, minlength=len(self._credit))
        means = self.niche_means()
        spread = means.mean() - means.min()
        if not spread > 1e-14 * abs(means.mean()):
            return
        is_living = sizes > 0
        self._credit[is_living] += (means.mean() - means) / spread
        self._credit = np.where(is_living, np.maximum(self._credit, 0), 0.0)
        self._credit *= len(self.niche) / self._credit.sum()

        wanted = np.floor(self._credit).astype(int)
        spare_places = len(self.niche) - wanted.sum()
        largest_remainder_first = np.argsort(wanted - self._credit, kind="stable")
        wanted[largest_remainder_first[:spare_places]] += 1

        worst_first = np.argsort(-self.fitness, kind="stable")
        leaving: list[int] = []
        for niche in np.flatnonzero(wanted < sizes):
            members = worst_first[self.niche[worst_first] == niche]
            leaving.extend(members[: sizes[niche] - wanted[niche]])
        self.niche[leaving] = np.repeat(np.arange(len(sizes)), np.maximum(wanted - sizes, 0))

    def learn(self, *, exchanged: bool) -> None:
        """Each member tries the global benchmark, then if that fails the local one, then if that fails itself."""
        if self._rules.reevaluate:
            scores = self._score(np.vstack([self.genes, self._records]))
            self.fitness = scores[: len(self.genes)]
            self._record_fitness = scores[len(self.genes) :]
            self._keep_records()
        local_benchmarks = self._local_benchmarks(exchanged=exchanged)
        global_benchmark = self._global_benchmark()

        waiting = np.ones(len(self.genes), dtype=bool)
        waiting = self._try("global", self._towards(global_benchmark), waiting)
        waiting = self._try("local", self._towards(local_benchmarks[self.niche]), waiting)
        self._try("self", self._other_genes(), waiting)

    def _global_benchmark(self) -> Floats:
        if self._rules.global_benchmark == "ever":
            return self._records[-1].copy()
        return self.genes[self.fitness.argmin()].copy()

    def _local_benchmarks(self, *, exchanged: bool) -> Floats:
        """A row for each niche. An exchange deals them out afresh among the living niches."""
        living, leaders = self._leaders()
        receivers = self._rng.permutation(living) if exchanged else living
        benchmarks = np.empty((self._rules.niches, self.genes.shape[1]))
        if self._rules.local_benchmark == "ever":
            benchmarks[receivers] = self._records[living]
        else:
            benchmarks[receivers] = self.genes[leaders]
        return benchmarks

    def _other_genes(self) -> Floats:
        """For self-learning: random coordinates, or flipped bits."""
        if self._place_values is None:
            return self._rng.random(self.genes.shape)
        return 1 - self.genes

    def _standing(self) -> Floats:
        """Each member's place in the whole system, from 0 for the best to 1 for the worst."""
        ranks = self.fitness.argsort().argsort()
        return ranks[:, None] / max(len(ranks) - 1, 1)

    def _towards(self, benchmark: Floats) -> Floats:
        if self._place_values is not None:
            return np.broadcast_to(benchmark, self.genes.shape)
        steps = self._rng.random(self.genes.shape)
        # An adaptive step is longer for a worse member, and like the random one never passes the benchmark.
        if self._rules.step == "adaptive":
            steps = steps ** (1.5 - self._standing())
        return self.genes + steps * (benchmark - self.genes)

    def _try(self, move: str, proposed: Floats, waiting: Mask) -> Mask:
        """Change some genes of the waiting members, and return those that are no better for it."""
        count, length = self.genes.shape
        if self._rules.rates == "adaptive":
            # The Matthew effect: a better member learns with more zeal.
            rates = INITIAL_RATE + (0.5 - self._standing()) / 2
        else:
            rates = self._rng.random((count, 1))
        changed = self._rng.random((count, length)) < rates
        changed[np.arange(count), self._rng.integers(length, size=count)] = True
        trials = np.where(changed, proposed, self.genes)
        members = np.flatnonzero(waiting & (trials != self.genes).any(axis=1))
        if not len(members):
            return waiting
        fitness = self._score(trials[members])
        better = fitness < self.fitness[members]
        kept = better if move in TENTATIVE[self._rules.tentative] else np.ones_like(better)
        self.genes[members[kept]] = trials[members[kept]]
        self.fitness[members[kept]] = fitness[kept]
        if better.any():
            self._keep_records()
        waiting[members[better]] = False
        return waiting
