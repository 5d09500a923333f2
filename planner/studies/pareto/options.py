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
from planner.framework.options import Group, Number, OneOf, Option
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.place.options import PlaceQuestion


@dataclass(frozen=True)
class OfStudy:
    study: Annotated[str, Option("STUDY", "place or dispatch.", OneOf("place", "dispatch"))]


@dataclass(frozen=True, kw_only=True)
class FrontObjectives:
    objectives: Annotated[
        Iterable[str] | str | None,
        names_option(
            "A,B",
            "Two or more to trade off. A placement has loss, loss-cost, investment, purchase and stability. A "
            "dispatch has cost, emission and loss.",
            group=Group.OBJECTIVE,
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class OverOutputRange:
    output_range: Annotated[
        Sequence[float] | str | None,
        Option(
            "LOW,HIGH",
            "Units produce between these shares of their size, such as 0.6,1. The middle of the loss is then traded "
            "against its spread.",
            group=Group.OBJECTIVE,
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class FrontQuestion(OverOutputRange, DispatchQuestion, PlaceQuestion):
    """The questions of both studies. Only those of the chosen one may be given."""

    objective: Annotated[str | None, Option("NAME", "A single objective. Default: the study's own.")] = None  # type: ignore[assignment]


@dataclass(frozen=True, kw_only=True)
class FrontSearch:
    points: Annotated[
        int | None,
        Option(
            "N",
            "The most points on the front. Default: 30 for the exact methods, and otherwise 100.",
            Number(2, 10_000, whole=True),
            group=Group.SOLVING,
        ),
    ] = None
    method: Annotated[
        str | Algorithm,
        Option("NAME", "One of auto, exact, milp, mgso-acl, mgsoacc, nsga2 and random.", group=Group.SOLVING),
    ] = "auto"
    evaluations: Evaluations = None
    seed: Seed = 0
    time_limit: Annotated[
        float | None,
        Option(
            "SECONDS",
            "Stop after this long with the points so far. Default: 120 for auto, and 600 for exact and milp.",
            Number(0, above=True),
            group=Group.SOLVING,
        ),
    ] = None
    gap: Annotated[
        float | None,
        Option(
            "FRACTION",
            "Prove each exact point to be this close to the best possible. Default: that of the study.",
            Number(0, 1),
            group=Group.SOLVING,
        ),
    ] = None
    solver: SolverName = "highs"
    jobs: Jobs = None


@dataclass(frozen=True, kw_only=True)
class ParetoSolving(ShowsProgress, Outputs, FrontSearch):
    pass


@dataclass(frozen=True, kw_only=True)
class ParetoOptions(ParetoSolving, FrontObjectives, FrontQuestion, OnCase, OfStudy):
    pass
