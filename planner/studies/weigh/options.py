"""The options of `weigh`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import Jobs, OnCase, Outputs, ShowsProgress
from planner.framework.options import Group, Number, Option
from planner.studies.place.options import PlaceQuestion, PlaceSolving


@dataclass(frozen=True, kw_only=True)
class WeighSolving(PlaceSolving):
    evaluations: Annotated[
        int | None,
        Option(
            "N",
            "The most trial plans to evaluate for each set of weights. Default: 30,000 for a named algorithm.",
            Number(1, whole=True),
            group=Group.SOLVING,
        ),
    ] = None
    time_limit: Annotated[
        float | None,
        Option(
            "SECONDS",
            "The time allowed for all the sets of weights together. Default: no limit.",
            Number(0, above=True),
            group=Group.SOLVING,
        ),
    ] = None
    jobs: Jobs = None


@dataclass(frozen=True, kw_only=True)
class WeighOptions(ShowsProgress, Outputs, WeighSolving, PlaceQuestion, OnCase):
    pass
