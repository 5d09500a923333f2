"""How much of a paper's work is repeated, and where."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planner.framework.common_options import PathLike
from planner.studies.compare.api import CompareResult, compare
from planner.studies.reproduce.figures import NOT_JUDGED, Figure, yes_or_no

QUICK_RUNS = 2
# A quick run's budget is the paper's divided by this, though it is never cut below the least.
QUICK_DIVISOR = 20
LEAST_QUICK_BUDGET = 1200


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Algorithms on a power study, as a paper ran them. `question` holds any other options of `compare`."""

    name: str
    study: str
    case: str
    question: Mapping[str, Any]
    runs: int
    evaluations: int


@dataclass(frozen=True, kw_only=True)
class RunSettings:
    full: bool
    runs: int | None
    seed: int
    jobs: int | None
    scheduler: str | None
    runs_folder: PathLike | None
    progress: bool

    def run_count(self, in_paper: int) -> int:
        if self.runs:
            return self.runs
        return in_paper if self.full else QUICK_RUNS

    def budget(self, in_paper: int) -> int:
        if self.full or in_paper <= LEAST_QUICK_BUDGET:
            return in_paper
        return max(in_paper // QUICK_DIVISOR, LEAST_QUICK_BUDGET)

    def verdict(self, holds: bool) -> str:
        return yes_or_no(holds) if self.full else NOT_JUDGED

    def runs_file(self, name: str, evaluations: int) -> Path | None:
        """Where the runs of that name and budget are saved, if anywhere."""
        if self.runs_folder is None:
            return None
        return Path(self.runs_folder).expanduser() / f"{name}-{evaluations}-evaluations-seed-{self.seed}.runs.jsonl"

    def compare(self, comparison: Comparison, algorithms: list[str]) -> CompareResult:
        runs = self.run_count(comparison.runs)
        evaluations = self.budget(comparison.evaluations)
        runs_file = self.runs_file(f"{comparison.name}-{runs}-runs", evaluations)
        result = compare(
            comparison.study,
            comparison.case,
            algorithms=algorithms,
            runs=runs,
            evaluations=evaluations,
            seed=self.seed,
            jobs=self.jobs,
            scheduler=self.scheduler,
            runs_file=runs_file,
            resume=runs_file is not None,
            progress=self.progress,
            **comparison.question,
        )
        if any("interrupted" in warning for warning in result.warnings):
            raise KeyboardInterrupt
        return result


Experiment = Callable[[RunSettings], Iterator[Figure]]
