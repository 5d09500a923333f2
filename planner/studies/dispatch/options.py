"""The options of `dispatch`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import (
    THERMAL_GAP,
    Gap,
    OnCase,
    Outputs,
    Polish,
    ShowsProgress,
    Solving,
    WithModel,
)
from planner.framework.options import Group, Number, OneOf, Option

OBJECTIVES = ("cost", "emission", "combined")


@dataclass(frozen=True, kw_only=True)
class DispatchQuestion:
    objective: Annotated[
        str,
        Option(
            "NAME",
            "One of cost, emission and combined, which is the cost plus a price on emission.",
            OneOf(*OBJECTIVES),
            group=Group.OBJECTIVE,
        ),
    ] = "cost"
    demand_mw: Annotated[float | None, Option("MW", "The demand to meet. Default: the case's.", Number(0))] = None
    penalty_factor: Annotated[
        float | None,
        Option(
            "PRICE",
            "The price on emission in 'combined'. Default: cost over emission of the marginal unit at full output.",
            Number(0),
            group=Group.OBJECTIVE,
        ),
    ] = None
    lossless: Annotated[bool, Option("", "Leave out the case's transmission losses.")] = False


@dataclass(frozen=True, kw_only=True)
class DispatchSolving(Solving):
    gap: Gap = THERMAL_GAP
    polish: Polish = False


@dataclass(frozen=True, kw_only=True)
class DispatchOptions(ShowsProgress, Outputs, WithModel, DispatchSolving, DispatchQuestion, OnCase):
    pass


@dataclass(frozen=True, kw_only=True)
class DispatchModelOptions(DispatchQuestion, OnCase):
    pass
