"""The options that several studies share."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated

from metaheuristics.algorithm import Algorithm
from planner.framework.options import Group, Number, OneOf, Option

PathLike = str | os.PathLike[str]
Buses = Iterable[object] | str | int | None

DEFAULT_GAP = 1e-4
THERMAL_GAP = 1e-6


def names_option(unit: str, text: str, group: Group = Group.QUESTION) -> Option:
    """For an option that lists names, such as those of buses."""
    return Option(unit, text, group=group, is_repeatable=True, has_commas=True)


@dataclass(frozen=True)
class OnCase:
    case: Annotated[
        object,
        Option(
            "CASE",
            "Your network or fleet: an .xlsx, .dss, .m or .json file, or CSV tables. `planner cases` lists the "
            "bundled ones, which go by name.",
        ),
    ]


ReportFile = Annotated[
    PathLike | Sequence[PathLike] | None,
    Option(
        "FILE",
        "Write a report as .xlsx or .html, or a network's results as .geojson. Repeat it for several files.",
        group=Group.OUTPUT,
        short_flag="-o",
        is_repeatable=True,
    ),
]
Plots = Annotated[
    PathLike | None, Option("FOLDER", "Write the report's pictures into this folder.", group=Group.OUTPUT)
]
PlotFormat = Annotated[str, Option("png|svg", "The format of those pictures.", OneOf("png", "svg"), group=Group.OUTPUT)]
Progress = Annotated[bool, Option("", "Show progress on standard error.", group=Group.OUTPUT, is_python_only=True)]


@dataclass(frozen=True, kw_only=True)
class Outputs:
    """Where a study's files go."""

    output: ReportFile = None
    plots: Plots = None
    plot_format: PlotFormat = "png"


@dataclass(frozen=True, kw_only=True)
class ShowsProgress:
    progress: Progress = False


# Of a network

QLimits = Annotated[bool, Option("", "Keep existing generators within their reactive limits.", group=Group.LIMITS)]
Formula = Annotated[
    bool,
    Option(
        "",
        "Rank buses by the approximate loss formula of Xu 2021, instead of the exact sensitivity.",
        group=Group.SITES,
    ),
]
PowerFactor = Annotated[
    float,
    Option(
        "PF", "The power factor of new units. Below 1, they inject reactive power.", Number(0.01, 1), group=Group.UNITS
    ),
]
VMin = Annotated[
    float | None,
    Option(
        "PU", "The lowest voltage allowed at any bus. Default: the case's, or 0.9.", Number(0, 2), group=Group.LIMITS
    ),
]
VMax = Annotated[
    float | None,
    Option(
        "PU", "The highest voltage allowed at any bus. Default: the case's, or 1.1.", Number(0, 2), group=Group.LIMITS
    ),
]
ProfileSource = Annotated[
    object,
    Option(
        "FILE",
        "Study every period in this file of load and output. Give 'day' for a made-up day, or 'case' for the "
        "case's own profile.",
        group=Group.PERIODS,
    ),
]
Technology = Annotated[
    str | None,
    Option(
        "NAME",
        "What new units follow: solar, wind, firm (always at full output) or another column of the profile. "
        "Default: solar if the profile has it, or else wind.",
        group=Group.PERIODS,
    ),
]
NoWorse = Annotated[
    bool, Option("", "Accept limits that are already broken, as long as they get no worse.", group=Group.LIMITS)
]
IgnoreRatings = Annotated[bool, Option("", "Do not check the loading of lines and transformers.", group=Group.LIMITS)]
Controls = Annotated[
    str,
    Option(
        "frozen|active",
        "Hold regulators and capacitor controls where the base case leaves them, or let them act.",
        OneOf("frozen", "active"),
        group=Group.OPENDSS,
    ),
]
MaxUnbalance = Annotated[
    float | None,
    Option(
        "PERCENT",
        "The most voltage unbalance allowed at a three-phase bus, such as 2.",
        Number(0, 100, above=True),
        group=Group.OPENDSS,
    ),
]
ThreePhase = Annotated[bool, Option("", "Consider only buses with three phases.", group=Group.SITES)]
LevelKv = Annotated[
    float | None,
    Option(
        "KV",
        "Consider only buses at this voltage between phases. `planner check` lists the levels.",
        Number(0, above=True),
        group=Group.SITES,
    ),
]


Candidates = Annotated[
    Buses, names_option("A,B", "Consider only these buses. Default: all but the sources.", group=Group.SITES)
]


@dataclass(frozen=True, kw_only=True)
class NetworkOptions:
    """For the studies that choose buses. As a question's first base class, it puts these options last."""

    no_worse: NoWorse = False
    ignore_ratings: IgnoreRatings = False
    controls: Controls = "frozen"
    max_unbalance_pct: MaxUnbalance = None
    three_phase: ThreePhase = False
    level_kv: LevelKv = None


@dataclass(frozen=True, kw_only=True)
class WritesScript:
    write_dss: Annotated[
        PathLike | None,
        Option(
            "FILE.dss",
            "Write the new units as an OpenDSS script, to redirect after your master script.",
            group=Group.OUTPUT,
        ),
    ] = None


# Of a solve

Method = Annotated[
    str | Algorithm,
    Option(
        "NAME",
        "One of auto, exact, milp and greedy, or a name from `planner algorithms`, such as eo or eo:population=50.",
        group=Group.SOLVING,
    ),
]
Evaluations = Annotated[
    int | None,
    Option(
        "N",
        "The most trial answers that a search may evaluate. Default: 30,000 for a named algorithm.",
        Number(1, whole=True),
        group=Group.SOLVING,
    ),
]
Seed = Annotated[int, Option("N", "The seed of the random numbers.", Number(0, whole=True), group=Group.SOLVING)]
TimeLimit = Annotated[
    float | None,
    Option(
        "SECONDS",
        "Stop after this long with the best answer so far. Default: for auto, 20 in a placement and otherwise 60;"
        " for exact and milp, 600.",
        Number(0, above=True),
        group=Group.SOLVING,
    ),
]
Gap = Annotated[
    float,
    Option(
        "FRACTION",
        "Stop once the answer is proven to be this close to the best possible.",
        Number(0, 1),
        group=Group.SOLVING,
    ),
]
SolverName = Annotated[
    str, Option("NAME", "The solver of the Pyomo model, such as highs, scip, gurobi or cbc.", group=Group.SOLVING)
]
Polish = Annotated[
    bool, Option("", "Improve a named algorithm's answer by a local search at the end.", group=Group.SOLVING)
]
Jobs = Annotated[
    int | None,
    Option(
        "N",
        "How many cores to use. Default: all of them, if the work is long.",
        Number(1, whole=True),
        group=Group.SOLVING,
    ),
]
Scheduler = Annotated[
    str | None, Option("ADDRESS", "Spread the runs over the Dask cluster at this address.", group=Group.SOLVING)
]


@dataclass(frozen=True, kw_only=True)
class Solving:
    """How a study is solved, as opposed to what is asked."""

    method: Method = "auto"
    evaluations: Evaluations = None
    seed: Seed = 0
    time_limit: TimeLimit = None
    gap: Gap = DEFAULT_GAP


@dataclass(frozen=True, kw_only=True)
class WithModel:
    """For a study that has a Pyomo model."""

    solver: SolverName = "highs"
    write_model: Annotated[
        PathLike | None, Option("FILE", "Also write the Pyomo model, as .lp or .mps.", group=Group.OUTPUT)
    ] = None
