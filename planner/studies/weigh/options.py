"""The options of `weigh`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import Jobs, OnCase, Outputs, ShowsProgress
from planner.framework.options import Number, Option
from planner.studies.place.options import PlaceQuestion, PlaceSolving


@dataclass(frozen=True, kw_only=True)
class WeighSolving(PlaceSolving):
    evaluations: Annotated[
        int | None, Option("N", "For each set of weights. An algorithm's default: 30,000.", Number(1, whole=True))
    ] = None
    time_limit: Annotated[
        float | None, Option("SECONDS", "For all the sets together. Default: none.", Number(0, above=True))
    ] = None
    jobs: Jobs = None


@dataclass(frozen=True, kw_only=True)
class WeighOptions(ShowsProgress, Outputs, WeighSolving, PlaceQuestion, OnCase):
    pass
