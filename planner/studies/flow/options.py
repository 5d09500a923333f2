"""The options of `flow`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import (
    Controls,
    IgnoreRatings,
    Jobs,
    MaxUnbalance,
    NoWorse,
    OnCase,
    Outputs,
    ProfileSource,
    QLimits,
    ShowsProgress,
    Technology,
    WritesScript,
)
from planner.framework.options import Group, Number, OneOf, Option

Units = Mapping[str, float] | Iterable[tuple[str, float] | tuple[str, float, str]]


@dataclass(frozen=True, kw_only=True)
class FlowQuestion:
    dg: Annotated[
        Units,
        Option(
            "BUS:KW",
            "Add a unit of this size at this bus, such as 61:1800. Repeat it for more units. With a profile, "
            "61:1800:wind says what it follows.",
            group=Group.UNITS,
            is_repeatable=True,
        ),
    ] = ()
    power_factor: Annotated[
        float,
        Option(
            "PF",
            "The power factor of those units. Below 1, they inject reactive power.",
            Number(0, 1, above=True),
            group=Group.UNITS,
        ),
    ] = 1.0
    q_limits: QLimits = False
    profile: ProfileSource = None
    technology: Technology = None
    method: Annotated[
        str,
        Option(
            "NAME",
            "One of auto, sweep, newton and fast-decoupled.",
            OneOf("auto", "sweep", "newton", "fast-decoupled"),
            group=Group.SOLVING,
        ),
    ] = "auto"
    no_worse: NoWorse = False
    ignore_ratings: IgnoreRatings = False
    controls: Controls = "frozen"
    max_unbalance_pct: MaxUnbalance = None


@dataclass(frozen=True, kw_only=True)
class FlowOptions(ShowsProgress, WritesScript, Outputs, FlowQuestion, OnCase):
    jobs: Jobs = None
