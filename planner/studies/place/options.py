"""The options of `place`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import (
    Buses,
    Controls,
    Formula,
    IgnoreRatings,
    LevelKv,
    MaxUnbalance,
    NoWorse,
    OnCase,
    Outputs,
    Polish,
    PowerFactor,
    ProfileSource,
    QLimits,
    ShowsProgress,
    Solving,
    Technology,
    ThreePhase,
    VMax,
    VMin,
    WithModel,
    WritesScript,
    names_option,
)
from planner.framework.options import Number, OneOf, Option

OBJECTIVES = ("loss", "loss-cost", "investment", "purchase", "net-cost", "stability")
Weights = Sequence[float] | Mapping[str, float] | str | None


@dataclass(frozen=True, kw_only=True)
class PlaceQuestion:
    """What is asked. Saved comparison runs are matched by these in this order, so add new ones at the end."""

    units: Annotated[
        int | None, Option("N", "Most units to build. Default: 1, or one for each of `sites`.", Number(1, whole=True))
    ] = None
    siting: Annotated[
        str,
        Option(
            "HOW",
            "joint searches sites and sizes together; sensitivity sizes the top-ranked buses.",
            OneOf("joint", "sensitivity"),
        ),
    ] = "joint"
    sites: Annotated[Buses, names_option("A,B", "Size units at these buses.")] = None
    candidates: Annotated[Buses, names_option("A,B", "Allow only these buses.")] = None
    exclude: Annotated[Buses, names_option("A,B", "Never build at these buses.")] = None
    formula: Formula = False
    power_factor: PowerFactor = 1.0
    max_size_kw: Annotated[
        float | None, Option("KW", "Largest unit. Default: the total load.", Number(0, above=True))
    ] = None
    step_kw: Annotated[float | None, Option("KW", "Sizes are whole multiples of this.", Number(0, above=True))] = None
    max_penetration: Annotated[
        float | None, Option("FRACTION", "Cap on the total size, as a fraction of the load.", Number(0, 10, above=True))
    ] = None
    v_min: VMin = None
    v_max: VMax = None
    q_limits: QLimits = False
    profile: ProfileSource = None
    technology: Technology = None
    objective: Annotated[
        str, Option("NAME", "loss, loss-cost, investment, purchase, net-cost or stability.", OneOf(*OBJECTIVES))
    ] = "loss"
    weights: Annotated[Weights, Option("A,B,C,D", "A mix of loss-cost, investment, purchase and stability.")] = None
    normalise: Annotated[
        str, Option("range|ratio", "How a mix puts its objectives on one scale.", OneOf("range", "ratio"))
    ] = "range"
    # A case may give these too, so their ranges stand with its columns.
    loss_price_per_kwh: Annotated[float | None, Option("PRICE", "Of energy lost. Default: the case's, or 0.5.")] = None
    energy_price_per_kwh: Annotated[
        float | None, Option("PRICE", "Of energy bought. Default: the case's, or the loss price.")
    ] = None
    hours_per_year: Annotated[float | None, Option("HOURS", "Default: the case's, or 8700; with a profile, 8760.")] = (
        None
    )
    capital_per_kw: Annotated[float | None, Option("COST", "To build. Default: the case's, or 9000.")] = None
    upkeep_per_kw: Annotated[float | None, Option("COST", "Each year. Default: the case's, or 2000.")] = None
    interest: Annotated[float | None, Option("FRACTION", "Each year. Default: the case's, or 0.068.")] = None
    lifetime_years: Annotated[float | None, Option("YEARS", "Of a unit. Default: the case's, or 20.")] = None
    currency: Annotated[str | None, Option("NAME", "Shown beside money, such as EUR. Default: the case's.")] = None
    no_worse: NoWorse = False
    ignore_ratings: IgnoreRatings = False
    controls: Controls = "frozen"
    max_unbalance_pct: MaxUnbalance = None
    three_phase: ThreePhase = False
    level_kv: LevelKv = None


@dataclass(frozen=True, kw_only=True)
class PlaceSolving(Solving):
    polish: Polish = False


@dataclass(frozen=True, kw_only=True)
class PlaceOptions(ShowsProgress, WritesScript, Outputs, WithModel, PlaceSolving, PlaceQuestion, OnCase):
    pass


@dataclass(frozen=True, kw_only=True)
class PlacementModelOptions(PlaceQuestion, OnCase):
    pass
