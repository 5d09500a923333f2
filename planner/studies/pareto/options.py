"""The options of `pareto`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated

from metaheuristics.algorithm import Algorithm
from planner.framework.common_options import (
    Evaluations,
    Jobs,
    OnCase,
    Outputs,
    Seed,
    ShowsProgress,
    SolverName,
    names_option,
)
from planner.framework.options import Number, OneOf, Option
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.place.options import PlaceQuestion

OBJECTIVES_HELP = (
    "Two or more. To place: loss, loss-cost, investment, purchase, stability. To dispatch: cost, emission, loss."
)


@dataclass(frozen=True)
class OfStudy:
    study: Annotated[str, Option("STUDY", "place or dispatch.", OneOf("place", "dispatch"))]


@dataclass(frozen=True, kw_only=True)
class FrontObjectives:
    objectives: Annotated[Iterable[str] | str | None, names_option("A,B", OBJECTIVES_HELP)] = None


@dataclass(frozen=True, kw_only=True)
class OverOutputRange:
    output_range: Annotated[
        Sequence[float] | str | None,
        Option("LOW,HIGH", "Units produce this share of their rating; trades loss-midpoint against loss-half-width."),
    ] = None


@dataclass(frozen=True, kw_only=True)
class FrontQuestion(OverOutputRange, DispatchQuestion, PlaceQuestion):
    """The questions of both studies. Only those of the chosen one may be given."""

    objective: Annotated[str | None, Option("NAME", "A single objective. Default: the study's own.")] = None  # type: ignore[assignment]


@dataclass(frozen=True, kw_only=True)
class FrontSearch:
    points: Annotated[
        int | None, Option("N", "Most points. Default: 30 if exact, else 100.", Number(2, 10_000, whole=True))
    ] = None
    method: Annotated[str | Algorithm, Option("NAME", "auto, exact, milp, mgso-acl, mgsoacc, nsga2 or random.")] = (
        "auto"
    )
    evaluations: Evaluations = None
    seed: Seed = 0
    time_limit: Annotated[
        float | None, Option("SECONDS", "Default: 120 for auto, 600 for exact and milp.", Number(0, above=True))
    ] = None
    gap: Annotated[
        float | None, Option("FRACTION", "For each exact point. Default: the study's own.", Number(0, 1))
    ] = None
    solver: SolverName = "highs"
    jobs: Jobs = None


@dataclass(frozen=True, kw_only=True)
class ParetoSolving(ShowsProgress, Outputs, FrontSearch):
    pass


@dataclass(frozen=True, kw_only=True)
class ParetoOptions(ParetoSolving, FrontObjectives, FrontQuestion, OnCase, OfStudy):
    pass
