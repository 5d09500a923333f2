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
from planner.framework.options import Number, OneOf, Option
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
        object, Option("SUITE", "chapter, cec2014, peaks, dynamic, fm, fronts, or functions such as sphere,ackley.")
    ]


@dataclass(frozen=True, kw_only=True)
class FunctionsQuestion:
    dimension: Annotated[
        int | None,
        Option("N", "Default: 30 for the chapter's functions, 10 for CEC 2014.", Number(2, 10_000, whole=True)),
    ] = None
    shifted: Annotated[bool, Option("", "Move each optimum off the origin and the diagonal.")] = False


@dataclass(frozen=True, kw_only=True)
class CompareQuestion(SwitchingQuestion, FunctionsQuestion, CommitQuestion, FrontObjectives, FrontQuestion):
    """The questions of all the studies. Only those of the chosen one may be given."""


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    algorithms: Annotated[Algorithms, names_option("A,B", "See `planner algorithms`. random is always added.")] = None
    runs: Annotated[int, Option("N", "Runs of each algorithm.", Number(1, whole=True))] = 10
    evaluations: Annotated[int, Option("N", "The budget of each run.", Number(1, whole=True))] = 10_000
    seed: Seed = 0
    gap: Annotated[
        float | None,
        Option(
            "FRACTION",
            "A run this near the optimum succeeds. Default: 1e-4; for functions, an error of 1e-8.",
            Number(0),
        ),
    ] = None
    time_limit: Annotated[
        float | None, Option("SECONDS", "For finding the optimum to compare with.", Number(0, above=True))
    ] = None
    jobs: Jobs = None
    scheduler: Scheduler = None
    runs_file: Annotated[
        PathLike | None, Option("FILE", "Where runs are saved. Default: beside the report, or in this folder.")
    ] = None
    resume: Annotated[bool | PathLike, Option("[FILE]", "Continue saved runs.")] = False


@dataclass(frozen=True, kw_only=True)
class CompareSettings(ShowsProgress, Outputs, RunOptions):
    pass


@dataclass(frozen=True, kw_only=True)
class CompareOptions(CompareSettings, CompareQuestion, OnCase, OfStudy):
    pass
