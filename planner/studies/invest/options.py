"""The options of `invest`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import (
    DEFAULT_GAP,
    Buses,
    Controls,
    Gap,
    IgnoreRatings,
    LevelKv,
    MaxUnbalance,
    NoWorse,
    OnCase,
    Outputs,
    ProfileSource,
    QLimits,
    Seed,
    ShowsProgress,
    ThreePhase,
    VMax,
    VMin,
    WithModel,
    names_option,
)
from planner.framework.options import Number, OneOf, Option

ANY_PRICE = Number(-1e9, 1e9)


@dataclass(frozen=True, kw_only=True)
class InvestQuestion:
    technologies: Annotated[
        object, Option("FILE", "What may be built, and at what cost. Default: the case's sheet of that name.")
    ] = None
    profile: ProfileSource = None
    candidates: Annotated[Buses, names_option("A,B", "Only these buses. Default: all but the sources.")] = None
    interest: Annotated[
        float | None,
        Option("FRACTION", "Yearly interest, such as 0.06. Default: the case's, or 0.068.", Number(0, 0.99)),
    ] = None
    budget: Annotated[float | None, Option("MONEY", "Most capital to spend.", Number(0))] = None
    energy_price_per_kwh: Annotated[
        float | None, Option("PRICE", "One price for all imports. Default: the profile's, or the case's.", ANY_PRICE)
    ] = None
    export_price_per_kwh: Annotated[
        float | None, Option("PRICE", "One price for all exports. Default: the profile's, or 0.", ANY_PRICE)
    ] = None
    demand_charge_per_kw: Annotated[
        float, Option("PRICE", "Yearly charge for each kW of the greatest import.", Number(0))
    ] = 0.0
    export_limit_kw: Annotated[float | None, Option("KW", "Most that may flow back to the grid.", Number(0))] = None
    v_min: VMin = None
    v_max: VMax = None
    q_limits: QLimits = False
    no_worse: NoWorse = False
    ignore_ratings: IgnoreRatings = False
    controls: Controls = "frozen"
    max_unbalance_pct: MaxUnbalance = None
    three_phase: ThreePhase = False
    level_kv: LevelKv = None


@dataclass(frozen=True, kw_only=True)
class InvestSolving:
    method: Annotated[str, Option("NAME", "auto, exact, milp or greedy.", OneOf("auto", "exact", "milp", "greedy"))] = (
        "auto"
    )
    evaluations: Annotated[
        int | None, Option("N", "Most sets of sites that the search may size.", Number(1, whole=True))
    ] = None
    seed: Seed = 0
    time_limit: Annotated[
        float | None, Option("SECONDS", "Default: 600 for exact and milp, and else 60.", Number(0, above=True))
    ] = None
    gap: Gap = DEFAULT_GAP


@dataclass(frozen=True, kw_only=True)
class InvestmentModelOptions(InvestQuestion, OnCase):
    pass


@dataclass(frozen=True, kw_only=True)
class InvestOptions(ShowsProgress, Outputs, WithModel, InvestSolving, InvestQuestion, OnCase):
    pass
