"""What the experiments share: their setting, and how a figure of ours is set against a published one."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from importlib import resources
from typing import Any, NamedTuple

import pandas as pd

from planner.studies.compare.result import CompareResult
from planner.studies.compare.study import compare

QUICK_RUNS, QUICK_SHARE = 2, 20
# Means of a few runs on these problems scatter widely, so errors within this factor count as alike.
ALIKE = 3.0


class Figure(NamedTuple):
    """`published` is None where the paper makes the claim in words or in a picture."""

    experiment: str
    problem: str
    algorithm: str
    published: float | None
    ours: float | None
    reproduces: str


@dataclass(frozen=True, kw_only=True)
class Setting:
    full: bool
    runs: int | None
    seed: int
    jobs: int | None
    scheduler: str | None
    progress: bool

    def run_count(self, in_paper: int) -> int:
        return self.runs or (in_paper if self.full else QUICK_RUNS)

    def budget(self, in_paper: int) -> int:
        return in_paper if self.full else max(in_paper // QUICK_SHARE, min(in_paper, 1200))

    def compare(
        self, study: str, case: object, algorithms: Any, runs: int, evaluations: int, **question: Any
    ) -> CompareResult:
        """`runs` and `evaluations` are the paper's."""
        where: dict[str, Any] = {
            "seed": self.seed,
            "jobs": self.jobs,
            "scheduler": self.scheduler,
            "progress": self.progress,
        }
        result = compare(
            study,
            case,
            algorithms=algorithms,
            runs=self.run_count(runs),
            evaluations=self.budget(evaluations),
            **where,
            **question,
        )
        if any("interrupted" in warning for warning in result.warnings):
            raise KeyboardInterrupt
        return result

    def verdict(self, holds: bool) -> str:
        return ("yes" if holds else "no") if self.full else "not judged"


def published_means(
    setting: Setting, table: str, study: str, runs: int, evaluations: int, **question: Any
) -> Iterator[Figure]:
    """Run every algorithm of a published table on every one of its problems."""
    with (resources.files(__package__) / "published.csv").open() as file:
        printed = pd.read_csv(file, dtype=str).query("table == @table")
    case, algorithms = ",".join(printed["problem"].unique()), list(printed["algorithm"].unique())
    result = setting.compare(study, case, algorithms, runs, evaluations, **question)
    means = result.problems.set_index(["problem", "name"])["mean"]
    for problem, algorithm, text in printed[["problem", "algorithm", "mean"]].itertuples(index=False):
        ours, optimum = float(means[problem, algorithm]), result._references[problem].objective or 0.0
        verdict = judge(Decimal(text), ours, optimum) if setting.full else "not judged"
        yield Figure(table, problem, algorithm, float(text), ours, verdict)


def judge(published: Decimal, ours: float, optimum: float) -> str:
    """Errors above the optimum are compared, as far as the printed digits allow."""
    last_digit = 10.0 ** int(published.as_tuple().exponent) if published else 0.0
    floor = max(last_digit, 1e-8, 1e-7 * abs(optimum))
    theirs, mine = max(float(published) - optimum, floor), max(ours - optimum, floor)
    return "no, better" if theirs > ALIKE * mine else "yes" if mine <= ALIKE * theirs else "no, worse"
