"""The options of `reconfigure`: those of `place`, and its own."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import OnCase, Outputs, ShowsProgress, WithModel
from planner.framework.options import Group, Number, Option
from planner.studies.place.options import PlaceQuestion, PlaceSolving


@dataclass(frozen=True, kw_only=True)
class SwitchingQuestion:
    max_switchings: Annotated[
        int | None,
        Option(
            "N",
            "The most switches to operate. Moving an open point takes two. Default: no limit.",
            Number(0, whole=True),
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class ReconfigureQuestion(SwitchingQuestion, PlaceQuestion):
    units: Annotated[
        int | None,
        Option(
            "N",
            "The most new units to build as well. Default: none, or one for each of `sites`.",
            Number(0, whole=True),
            group=Group.UNITS,
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class ReconfigureOptions(ShowsProgress, Outputs, WithModel, PlaceSolving, ReconfigureQuestion, OnCase):
    pass


@dataclass(frozen=True, kw_only=True)
class ReconfigurationModelOptions(ReconfigureQuestion, OnCase):
    pass
