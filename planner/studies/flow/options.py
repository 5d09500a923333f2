"""The options of `flow`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import (
    Controls,
    IgnoreRatings,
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
from planner.framework.options import Number, OneOf, Option

Units = Mapping[str, float] | Iterable[tuple[str, float] | tuple[str, float, str]]


@dataclass(frozen=True, kw_only=True)
class FlowQuestion:
    dg: Annotated[Units, Option("BUS:KW", "Add a unit, or BUS:KW:wind. May be repeated.", is_repeatable=True)] = ()
    power_factor: Annotated[
        float, Option("PF", "Of the new units; below 1 they inject reactive power.", Number(0, 1, above=True))
    ] = 1.0
    q_limits: QLimits = False
    profile: ProfileSource = None
    technology: Technology = None
    method: Annotated[
        str,
        Option("NAME", "auto, sweep, newton or fast-decoupled.", OneOf("auto", "sweep", "newton", "fast-decoupled")),
    ] = "auto"
    no_worse: NoWorse = False
    ignore_ratings: IgnoreRatings = False
    controls: Controls = "frozen"
    max_unbalance_pct: MaxUnbalance = None


@dataclass(frozen=True, kw_only=True)
class FlowOptions(ShowsProgress, WritesScript, Outputs, FlowQuestion, OnCase):
    pass
