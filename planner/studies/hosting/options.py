"""The options of `hosting`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import (
    Buses,
    Controls,
    IgnoreRatings,
    LevelKv,
    MaxUnbalance,
    NoWorse,
    OnCase,
    Outputs,
    PowerFactor,
    ProfileSource,
    QLimits,
    ShowsProgress,
    Technology,
    ThreePhase,
    VMax,
    VMin,
    names_option,
)
from planner.framework.options import Number, Option


@dataclass(frozen=True, kw_only=True)
class HostingQuestion:
    candidates: Annotated[Buses, names_option("A,B", "Only these buses. Default: all but the sources.")] = None
    load_scale: Annotated[float, Option("FACTOR", "Scale every load, such as 0.3 for a quiet day.", Number(0, 5))] = 1.0
    profile: ProfileSource = None
    technology: Technology = None
    power_factor: PowerFactor = 1.0
    absorb: Annotated[bool, Option("", "The unit absorbs reactive power instead.")] = False
    v_min: VMin = None
    v_max: VMax = None
    max_rise: Annotated[
        float | None,
        Option("PU", "Most that the unit may raise any voltage, such as 0.02.", Number(0, 0.5, above=True)),
    ] = None
    no_reverse_flow: Annotated[bool, Option("", "Forbid export into a source.")] = False
    max_size_kw: Annotated[float | None, Option("KW", "Try no larger unit than this.", Number(0, above=True))] = None
    q_limits: QLimits = False
    no_worse: NoWorse = False
    ignore_ratings: IgnoreRatings = False
    controls: Controls = "frozen"
    max_unbalance_pct: MaxUnbalance = None
    three_phase: ThreePhase = False
    level_kv: LevelKv = None


@dataclass(frozen=True, kw_only=True)
class HostingOptions(ShowsProgress, Outputs, HostingQuestion, OnCase):
    pass
