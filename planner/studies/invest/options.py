"""The options of `invest`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import (
    DEFAULT_GAP,
    Candidates,
    Gap,
    NetworkOptions,
    OnCase,
    Outputs,
    ProfileSource,
    QLimits,
    Seed,
    ShowsProgress,
    VMax,
    VMin,
    WithModel,
)
from planner.framework.options import Group, Number, OneOf, Option

ANY_PRICE = Number(-1e9, 1e9)


@dataclass(frozen=True, kw_only=True)
class _InvestOwnQuestion:
    technologies: Annotated[
        object,
        Option("FILE", "A table of what may be built, and at what cost. Default: the case's sheet 'technologies'."),
    ] = None
    profile: ProfileSource = None
    candidates: Candidates = None
    interest: Annotated[
        float | None,
        Option(
            "FRACTION",
            "The yearly interest rate, such as 0.06. Default: the case's, or 0.068.",
            Number(0, 0.99),
            group=Group.PRICES,
        ),
    ] = None
    budget: Annotated[float | None, Option("MONEY", "The most capital to spend at the start.", Number(0))] = None
    energy_price_per_kwh: Annotated[
        float | None,
        Option(
            "PRICE",
            "One price for all energy bought. Default: the profile's prices, or the case's.",
            ANY_PRICE,
            group=Group.PRICES,
        ),
    ] = None
    export_price_per_kwh: Annotated[
        float | None,
        Option(
            "PRICE",
            "One price for all energy sold. Default: the profile's prices, or 0.",
            ANY_PRICE,
            group=Group.PRICES,
        ),
    ] = None
    demand_charge_per_kw: Annotated[
        float,
        Option(
            "PRICE",
            "The yearly charge for each kW of the greatest import. For a monthly charge, give twelve times it.",
            Number(0),
            group=Group.PRICES,
        ),
    ] = 0.0
    export_limit_kw: Annotated[
        float | None,
        Option(
            "KW",
            "The most that may flow back to the grid, through all sources together.",
            Number(0),
            group=Group.LIMITS,
        ),
    ] = None
    v_min: VMin = None
    v_max: VMax = None
    q_limits: QLimits = False


@dataclass(frozen=True, kw_only=True)
class InvestQuestion(NetworkOptions, _InvestOwnQuestion):
    pass


@dataclass(frozen=True, kw_only=True)
class InvestSolving:
    method: Annotated[
        str,
        Option(
            "NAME",
            "One of auto, exact, milp and greedy.",
            OneOf("auto", "exact", "milp", "greedy"),
            group=Group.SOLVING,
        ),
    ] = "auto"
    evaluations: Annotated[
        int | None,
        Option("N", "The most sets of sites that the search may size.", Number(1, whole=True), group=Group.SOLVING),
    ] = None
    seed: Seed = 0
    time_limit: Annotated[
        float | None,
        Option(
            "SECONDS",
            "Stop after this long with the best plan so far. Default: 600 for exact and milp, and otherwise 60.",
            Number(0, above=True),
            group=Group.SOLVING,
        ),
    ] = None
    gap: Gap = DEFAULT_GAP


@dataclass(frozen=True, kw_only=True)
class InvestmentModelOptions(InvestQuestion, OnCase):
    pass


@dataclass(frozen=True, kw_only=True)
class InvestOptions(ShowsProgress, Outputs, WithModel, InvestSolving, InvestQuestion, OnCase):
    pass
