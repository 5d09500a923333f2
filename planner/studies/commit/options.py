"""The options of `commit`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import THERMAL_GAP, Gap, OnCase, Outputs, ShowsProgress, Solving, WithModel
from planner.framework.options import Number, Option


@dataclass(frozen=True, kw_only=True)
class CommitQuestion:
    copies: Annotated[
        int,
        Option(
            "N",
            "Make a larger fleet: repeat the units, and multiply the demand, the reserve and the renewables.",
            Number(1, whole=True),
        ),
    ] = 1
    reserve: Annotated[
        float | None,
        Option("FRACTION", "The spinning reserve, as a fraction of the demand. Default: the case's.", Number(0, 1)),
    ] = None


@dataclass(frozen=True, kw_only=True)
class CommitSolving(Solving):
    gap: Gap = THERMAL_GAP


@dataclass(frozen=True, kw_only=True)
class CommitOptions(ShowsProgress, Outputs, WithModel, CommitSolving, CommitQuestion, OnCase):
    pass


@dataclass(frozen=True, kw_only=True)
class CommitmentModelOptions(CommitQuestion, OnCase):
    pass
