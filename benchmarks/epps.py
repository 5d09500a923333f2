"""EPPS on the chapter's two power problems, beside random points that get the same repair."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import planner
from benchmarks.common import Row

EVALUATIONS = 150_000
SEEDS = range(100, 130)
KAZARLIS_OPTIMUM, CHAPTER_MEAN = 563_937.6875, 191_590.48


def run() -> Iterator[Row]:
    studies = {
        "`kazarlis10`": (partial(planner.commit, "kazarlis10"), "the optimum at best, and 0.01 % on average"),
        "`valve40` combined": (
            partial(planner.dispatch, "valve40", objective="combined", penalty_factor=0.35198),
            f"a mean of {CHAPTER_MEAN:,}",
        ),
    }
    for name, (study, target) in studies.items():
        costs = np.array([study(method="epps", evaluations=EVALUATIONS, seed=seed).objective for seed in SEEDS])
        on_kazarlis = costs.min() < KAZARLIS_OPTIMUM + 0.01 and costs.mean() <= 1.0001 * KAZARLIS_OPTIMUM
        met = on_kazarlis if "kazarlis" in name else costs.mean() <= CHAPTER_MEAN
        yield Row(
            f"EPPS on {name}, 30 runs of 150,000 evaluations",
            f"best {costs.min():,.2f}, mean {costs.mean():,.2f}",
            target,
            bool(met),
        )
        floor = np.mean([study(method="random", evaluations=EVALUATIONS, seed=seed).objective for seed in SEEDS[:5]])
        measured = f"mean of 5 runs {floor:,.2f}; `greedy` gives {study(method='greedy').objective:,.2f}"
        yield Row(
            f"The repair alone on {name}: `random` with the same budget",
            measured,
            "worse than EPPS",
            bool(floor > costs.mean()),
        )
