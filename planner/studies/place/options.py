"""The options of `place`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import (
    Buses,
    Candidates,
    Formula,
    Jobs,
    NetworkOptions,
    OnCase,
    Outputs,
    Polish,
    PowerFactor,
    ProfileSource,
    QLimits,
    ShowsProgress,
    Solving,
    Technology,
    VMax,
    VMin,
    WithModel,
    WritesScript,
    names_option,
)
from planner.framework.options import Group, Number, OneOf, Option

OBJECTIVES = ("loss", "loss-cost", "investment", "purchase", "net-cost", "stability")
Weights = Sequence[float] | Mapping[str, float] | str | None


@dataclass(frozen=True, kw_only=True)
class _PlaceOwnQuestion:
    units: Annotated[
        int | None,
        Option(
            "N",
            "The most units to build, each at its own bus. Default: 1, or one for each of `sites`.",
            Number(1, whole=True),
            group=Group.UNITS,
        ),
    ] = None
    siting: Annotated[
        str,
        Option(
            "HOW",
            "With 'joint', sites and sizes are chosen together. With 'sensitivity', units go to the top buses of "
            "`planner rank`.",
            OneOf("joint", "sensitivity"),
            group=Group.SITES,
        ),
    ] = "joint"
    sites: Annotated[
        Buses, names_option("A,B", "Build at these buses, and choose only the sizes.", group=Group.SITES)
    ] = None
    candidates: Candidates = None
    exclude: Annotated[Buses, names_option("A,B", "Never build at these buses.", group=Group.SITES)] = None
    formula: Formula = False
    power_factor: PowerFactor = 1.0
    max_size_kw: Annotated[
        float | None,
        Option(
            "KW", "The largest size of one unit. Default: the total load.", Number(0, above=True), group=Group.UNITS
        ),
    ] = None
    step_kw: Annotated[
        float | None, Option("KW", "Make each size a whole multiple of this.", Number(0, above=True), group=Group.UNITS)
    ] = None
    max_penetration: Annotated[
        float | None,
        Option(
            "FRACTION",
            "The most to build in all, as a fraction of the load, such as 0.25.",
            Number(0, 10, above=True),
            group=Group.UNITS,
        ),
    ] = None
    v_min: VMin = None
    v_max: VMax = None
    q_limits: QLimits = False
    profile: ProfileSource = None
    technology: Technology = None
    objective: Annotated[
        str,
        Option(
            "NAME",
            "One of loss, loss-cost, investment, purchase, net-cost and stability.",
            OneOf(*OBJECTIVES),
            group=Group.OBJECTIVE,
        ),
    ] = "loss"
    weights: Annotated[
        Weights,
        Option(
            "A,B,C,D",
            "Minimise a mix, with these weights for loss-cost, investment, purchase and stability.",
            group=Group.OBJECTIVE,
        ),
    ] = None
    normalise: Annotated[
        str,
        Option(
            "range|ratio",
            "Scale each objective of a mix by its range, or by its least value.",
            OneOf("range", "ratio"),
            group=Group.OBJECTIVE,
        ),
    ] = "range"
    # A case may give these too, so their ranges stand with its columns.
    loss_price_per_kwh: Annotated[
        float | None, Option("PRICE", "The price of energy lost. Default: the case's, or 0.5.", group=Group.PRICES)
    ] = None
    energy_price_per_kwh: Annotated[
        float | None,
        Option("PRICE", "The price of energy bought. Default: the case's, or the loss price.", group=Group.PRICES),
    ] = None
    hours_per_year: Annotated[
        float | None,
        Option(
            "HOURS",
            "The hours in a year that money is counted over. Default: the case's, or 8700; with a profile, 8760.",
            group=Group.PRICES,
        ),
    ] = None
    capital_per_kw: Annotated[
        float | None,
        Option("COST", "The cost to buy and install a unit. Default: the case's, or 9000.", group=Group.PRICES),
    ] = None
    upkeep_per_kw: Annotated[
        float | None,
        Option("COST", "The yearly cost to run and maintain a unit. Default: the case's, or 2000.", group=Group.PRICES),
    ] = None
    interest: Annotated[
        float | None, Option("FRACTION", "The yearly interest rate. Default: the case's, or 0.068.", group=Group.PRICES)
    ] = None
    lifetime_years: Annotated[
        float | None,
        Option("YEARS", "The years over which the capital is repaid. Default: the case's, or 20.", group=Group.PRICES),
    ] = None
    currency: Annotated[
        str | None,
        Option("NAME", "The name to show beside money, such as EUR. Default: the case's.", group=Group.PRICES),
    ] = None


@dataclass(frozen=True, kw_only=True)
class PlaceQuestion(NetworkOptions, _PlaceOwnQuestion):
    """What is asked. Saved comparison runs are matched by the order of these options, so never reorder them."""


@dataclass(frozen=True, kw_only=True)
class PlaceSolving(Solving):
    polish: Polish = False


@dataclass(frozen=True, kw_only=True)
class PlaceOptions(ShowsProgress, WritesScript, Outputs, WithModel, PlaceSolving, PlaceQuestion, OnCase):
    jobs: Jobs = None


@dataclass(frozen=True, kw_only=True)
class PlacementModelOptions(PlaceQuestion, OnCase):
    pass
