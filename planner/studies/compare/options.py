"""The options of `compare`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated

from metaheuristics.algorithm import Algorithm
from planner.framework.common_options import (
    Jobs,
    OnCase,
    Outputs,
    PathLike,
    Scheduler,
    Seed,
    ShowsProgress,
    names_option,
)
from planner.framework.options import Group, Number, OneOf, Option
from planner.studies.commit.options import CommitQuestion
from planner.studies.pareto.options import FrontObjectives, FrontQuestion
from planner.studies.reconfigure.options import SwitchingQuestion

STUDIES = ("place", "reconfigure", "dispatch", "commit", "functions")
Algorithms = Iterable[str | Algorithm] | Mapping[str, str | Algorithm] | str | None


@dataclass(frozen=True)
class OfStudy:
    study: Annotated[str, Option("STUDY", "place, reconfigure, dispatch, commit or functions.", OneOf(*STUDIES))]


@dataclass(frozen=True)
class OnSuite:
    case: Annotated[
        object,
        Option(
            "SUITE",
            "A suite of test functions (chapter, cec2014, peaks, dynamic, fm or fronts), or single ones such as "
            "sphere,ackley.",
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class FunctionsQuestion:
    dimension: Annotated[
        int | None,
        Option(
            "N",
            "The number of variables. Default: 30 for the suite chapter, and 10 for cec2014.",
            Number(2, 10_000, whole=True),
        ),
    ] = None
    shifted: Annotated[bool, Option("", "Move each function's optimum off the origin and the diagonal.")] = False


@dataclass(frozen=True, kw_only=True)
class CompareQuestion(SwitchingQuestion, FunctionsQuestion, CommitQuestion, FrontObjectives, FrontQuestion):
    """The questions of all the studies. Only those of the chosen one may be given."""


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    algorithms: Annotated[
        Algorithms,
        names_option(
            "A,B",
            "The algorithms to compare, from `planner algorithms`. Random search is always added. "
            "Default: a selection that suits the study.",
            group=Group.RUNS,
        ),
    ] = None
    runs: Annotated[
        int, Option("N", "How many times to run each algorithm.", Number(1, whole=True), group=Group.RUNS)
    ] = 10
    evaluations: Annotated[
        int, Option("N", "How many trial answers each run may evaluate.", Number(1, whole=True), group=Group.RUNS)
    ] = 10_000
    seed: Seed = 0
    gap: Annotated[
        float | None,
        Option(
            "FRACTION",
            "A run succeeds if it ends this close to the optimum. Default: 0.0001; for test functions, an error of "
            "1e-8.",
            Number(0),
            group=Group.RUNS,
        ),
    ] = None
    time_limit: Annotated[
        float | None,
        Option(
            "SECONDS",
            "The time allowed for finding the optimum that the runs are measured against.",
            Number(0, above=True),
            group=Group.SOLVING,
        ),
    ] = None
    jobs: Jobs = None
    scheduler: Scheduler = None
    runs_file: Annotated[
        PathLike | None,
        Option(
            "FILE",
            "Save each finished run in this file. Default: a file beside the report, or in this folder.",
            group=Group.RUNS,
        ),
    ] = None
    resume: Annotated[
        bool | PathLike, Option("[FILE]", "Continue from the saved runs, instead of starting again.", group=Group.RUNS)
    ] = False


@dataclass(frozen=True, kw_only=True)
class CompareSettings(ShowsProgress, Outputs, RunOptions):
    pass


@dataclass(frozen=True, kw_only=True)
class CompareOptions(CompareSettings, CompareQuestion, OnCase, OfStudy):
    pass
