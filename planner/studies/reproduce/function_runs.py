"""Runs on test functions. Each is saved as it ends, so tables share their runs and a later call can add more."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from metaheuristics.algorithm import Algorithm
from metaheuristics.functions.function import Function
from metaheuristics.search import Evaluator, Problem, Stop
from planner.framework.clock import timed
from planner.framework.version import __version__
from planner.optimisation.contests import Contest
from planner.studies.compare.api import FunctionSubject, Run, SavedRuns, Task, execute, store
from planner.studies.reproduce.figures import NEGLIGIBLE_ERROR
from planner.studies.reproduce.settings import RunSettings


@dataclass(frozen=True, kw_only=True)
class Series:
    """Runs as a paper made them. A run ends early once its error is within `accuracy`, unless that is None.

    Series of the same name and budget share their saved runs, so they must have the same accuracy.
    """

    name: str
    runs: int
    evaluations: int
    accuracy: float | None = NEGLIGIBLE_ERROR


@dataclass(frozen=True)
class _ProblemWithTarget(Problem):
    target: float

    def evaluator(self, budget: int, stop: Stop | None) -> Evaluator:
        def is_over(run: Evaluator) -> bool:
            if run.best_fitness <= self.target:
                return True
            return stop is not None and stop(run)

        return Evaluator(self, budget, is_over)


@dataclass(frozen=True, eq=False)
class _FunctionWithTarget(FunctionSubject):
    target: float

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        contest = super().contest(evaluations, rng)
        problem = contest.problem
        return contest._replace(
            problem=_ProblemWithTarget(problem.objective, problem.lower, problem.upper, self.target)
        )


def run_series(
    settings: RunSettings, series: Series, functions: Sequence[Function], algorithms: Mapping[str, Algorithm]
) -> pd.DataFrame:
    """A row for each run, with its problem, algorithm, objective and evaluations."""
    evaluations = settings.budget(series.evaluations)
    subjects = [_subject(function, series.accuracy) for function in functions]
    tasks = [
        Task(subject, label, algorithm, number, evaluations, settings.seed)
        for number in range(1, settings.run_count(series.runs) + 1)
        for subject in subjects
        for label, algorithm in algorithms.items()
    ]
    runs_file = settings.runs_file(series.name, evaluations)
    finished = {run.key: run for run in _reopen(runs_file)} if runs_file else {}
    for run in _perform([task for task in tasks if task.key not in finished], settings):
        finished[run.key] = run
        if runs_file:
            store.append(runs_file, replace(run, curve=[]))
    runs = [finished[task.key] for task in tasks]
    rows = [(run.problem, run.algorithm, run.objective, run.evaluations) for run in runs]
    return pd.DataFrame(rows, columns=["problem", "algorithm", "objective", "evaluations"]).astype({"objective": float})


def _subject(function: Function, accuracy: float | None) -> FunctionSubject:
    if accuracy is None or function.optimum is None:
        return FunctionSubject(function)
    return _FunctionWithTarget(function, function.optimum + accuracy)


def _reopen(runs_file: Path) -> list[Run]:
    """The saved runs. The file is left ready for more, without any line that a kill cut short."""
    made_by = {"Planner's version": __version__}
    saved = store.load(runs_file, made_by) if runs_file.exists() else SavedRuns(references={}, runs=[])
    store.begin(runs_file, made_by, saved)
    return saved.runs


def _perform(tasks: list[Task], settings: RunSettings) -> Iterator[Run]:
    """A mean without its failed runs would mislead, so a failure stops the work."""
    with timed(None, progress=settings.progress) as clock:
        for count, run in enumerate(execute(tasks, settings.jobs, settings.scheduler, clock), start=1):
            if run.error:
                raise RuntimeError(f"run {run.run} of {run.algorithm} on {run.problem} failed: {run.error}")
            yield run
            clock.show(f"Run {count:,} of {len(tasks):,}", count / len(tasks))
    if clock.interrupted:
        raise KeyboardInterrupt
