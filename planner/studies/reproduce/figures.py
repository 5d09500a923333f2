"""What the experiments share: how they are run, and how a figure of ours is set against a published one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from importlib import resources
from typing import Any, NamedTuple

import pandas as pd

from planner.studies.compare.api import CompareResult, compare

QUICK_RUNS = 2
# A quick run's budget is the paper's divided by this, though it is never cut below the least.
QUICK_DIVISOR = 20
LEAST_QUICK_BUDGET = 1200
# Means of a few runs on these problems scatter widely, so errors within this factor count as alike.
ALIKE = 3.0
NOT_JUDGED = "not judged"


class Figure(NamedTuple):
    """`published` is None where the paper makes the claim in words or in a picture."""

    experiment: str
    problem: str
    algorithm: str
    published: float | None
    ours: float | None
    reproduces: str


@dataclass(frozen=True)
class Experiment:
    """A comparison as its paper ran it. `question` holds any other options of `compare`."""

    study: str
    runs: int
    evaluations: int
    question: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class RunSettings:
    """How much of the paper's work is repeated, and where."""

    full: bool
    runs: int | None
    seed: int
    jobs: int | None
    scheduler: str | None
    progress: bool

    def run_count(self, in_paper: int) -> int:
        if self.runs:
            return self.runs
        return in_paper if self.full else QUICK_RUNS

    def budget(self, in_paper: int) -> int:
        if self.full or in_paper <= LEAST_QUICK_BUDGET:
            return in_paper
        return max(in_paper // QUICK_DIVISOR, LEAST_QUICK_BUDGET)

    def compare(self, experiment: Experiment, case: str, algorithms: Any) -> CompareResult:
        result = compare(
            experiment.study,
            case,
            algorithms=algorithms,
            runs=self.run_count(experiment.runs),
            evaluations=self.budget(experiment.evaluations),
            seed=self.seed,
            jobs=self.jobs,
            scheduler=self.scheduler,
            progress=self.progress,
            **experiment.question,
        )
        if any("interrupted" in warning for warning in result.warnings):
            raise KeyboardInterrupt
        return result

    def verdict(self, holds: bool) -> str:
        return yes_or_no(holds) if self.full else NOT_JUDGED


def yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def published_means(settings: RunSettings, table: str, experiment: Experiment) -> Iterator[Figure]:
    """Run every algorithm of a published table on every one of its problems."""
    with (resources.files(__package__) / "published.csv").open() as file:
        every_table = pd.read_csv(file, dtype=str)
    printed = every_table[every_table["table"] == table]
    problems = ",".join(printed["problem"].unique())
    result = settings.compare(experiment, problems, list(printed["algorithm"].unique()))
    means = result.problems.set_index(["problem", "name"])["mean"]
    for problem, algorithm, printed_mean in printed[["problem", "algorithm", "mean"]].itertuples(index=False):
        ours = float(means[problem, algorithm])
        verdict = NOT_JUDGED
        if settings.full:
            verdict = judge(Decimal(printed_mean), ours, optimum=result.best_known[problem] or 0.0)
        yield Figure(table, problem, algorithm, float(printed_mean), ours, verdict)


def judge(published: Decimal, ours: float, optimum: float) -> str:
    """Errors above the optimum are compared, as far as the printed digits allow."""
    last_digit = 10.0 ** int(published.as_tuple().exponent) if published else 0.0
    least_error = max(last_digit, 1e-8, 1e-7 * abs(optimum))
    published_error = max(float(published) - optimum, least_error)
    our_error = max(ours - optimum, least_error)
    return judge_by_factor(published_error, our_error)


def judge_by_factor(published: float, ours: float) -> str:
    """For figures of which less is better. If ours is NaN, it is worse."""
    if published > ALIKE * ours:
        return "no, better"
    if ours <= ALIKE * published:
        return "yes"
    return "no, worse"
