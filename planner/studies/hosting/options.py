"""The options of `hosting`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import (
    Candidates,
    Jobs,
    NetworkOptions,
    OnCase,
    Outputs,
    PowerFactor,
    ProfileSource,
    QLimits,
    ShowsProgress,
    Technology,
    VMax,
    VMin,
)
from planner.framework.options import Group, Number, Option


@dataclass(frozen=True, kw_only=True)
class _HostingOwnQuestion:
    candidates: Candidates = None
    load_scale: Annotated[
        float, Option("FACTOR", "Multiply every load by this, such as 0.3 for a quiet day.", Number(0, 5))
    ] = 1.0
    profile: ProfileSource = None
    technology: Technology = None
    power_factor: PowerFactor = 1.0
    absorb: Annotated[
        bool, Option("", "With a `power_factor` below 1, the unit absorbs reactive power instead.", group=Group.UNITS)
    ] = False
    v_min: VMin = None
    v_max: VMax = None
    max_rise: Annotated[
        float | None,
        Option(
            "PU",
            "The most that the unit may raise any voltage, such as 0.02.",
            Number(0, 0.5, above=True),
            group=Group.LIMITS,
        ),
    ] = None
    no_reverse_flow: Annotated[
        bool, Option("", "Allow no active power to flow back into a source.", group=Group.LIMITS)
    ] = False
    max_size_kw: Annotated[
        float | None, Option("KW", "Try no larger unit than this.", Number(0, above=True), group=Group.UNITS)
    ] = None
    q_limits: QLimits = False


@dataclass(frozen=True, kw_only=True)
class HostingQuestion(NetworkOptions, _HostingOwnQuestion):
    pass


@dataclass(frozen=True, kw_only=True)
class HostingOptions(ShowsProgress, Outputs, HostingQuestion, OnCase):
    jobs: Jobs = None
