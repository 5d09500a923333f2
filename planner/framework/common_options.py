"""The options that several studies share."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated

from metaheuristics.algorithm import Algorithm
from planner.framework.options import Number, OneOf, Option

PathLike = str | os.PathLike[str]
Buses = Iterable[object] | str | int | None

DEFAULT_GAP = 1e-4
THERMAL_GAP = 1e-6


@dataclass(frozen=True)
class OnCase:
    case: Annotated[
        object,
        Option("CASE", "A bundled name (see `planner cases`), a CSV folder, or an .xlsx, .m, .json or .dss file."),
    ]


ReportFile = Annotated[
    PathLike | Sequence[PathLike] | None,
    Option(
        "FILE",
        "Write a report: .xlsx, .html, or .geojson for a map. It may be given several times.",
        short_flag="-o",
        is_repeatable=True,
    ),
]
Plots = Annotated[PathLike | None, Option("FOLDER", "Write the report's pictures here.")]
PlotFormat = Annotated[str, Option("png|svg", "Format of those pictures.", OneOf("png", "svg"))]
Progress = Annotated[bool, Option("", "Show progress on standard error.", is_python_only=True)]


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

QLimits = Annotated[bool, Option("", "Enforce existing generators' reactive limits.")]
Formula = Annotated[bool, Option("", "Rank by Eq. 15 of Xu 2021, not by the AC derivative.")]
PowerFactor = Annotated[float, Option("PF", "Of the new units; below 1 they inject reactive power.", Number(0.01, 1))]
VMin = Annotated[float | None, Option("PU", "Lowest voltage at every bus. Default: the case's, or 0.9.", Number(0, 2))]
VMax = Annotated[float | None, Option("PU", "Highest voltage at every bus. Default: the case's, or 1.1.", Number(0, 2))]
ProfileSource = Annotated[
    object, Option("FILE", "Factors by period: a file, day for the sample, or case for its own sheet or shapes.")
]
Technology = Annotated[
    str | None, Option("NAME", "Of new units: solar, wind or firm. Default: the first that the profile has.")
]
NoWorse = Annotated[bool, Option("", "Accept limits that are already broken, if new units make them no worse.")]
IgnoreRatings = Annotated[bool, Option("", "Do not check the loading of branches.")]
Controls = Annotated[
    str,
    Option("frozen|active", "Whether an OpenDSS feeder's regulators and capacitors act.", OneOf("frozen", "active")),
]
MaxUnbalance = Annotated[
    float | None,
    Option("PERCENT", "Most voltage unbalance at any three-phase bus, such as 2.", Number(0, 100, above=True)),
]
ThreePhase = Annotated[bool, Option("", "Allow only buses with three phases.")]
LevelKv = Annotated[
    float | None, Option("KV", "Allow only buses at this voltage level, between phases.", Number(0, above=True))
]


@dataclass(frozen=True, kw_only=True)
class WritesScript:
    write_dss: Annotated[
        PathLike | None, Option("FILE.dss", "Write the new units as a script to redirect after an OpenDSS master.")
    ] = None


def names_option(unit: str, text: str) -> Option:
    """For an option that lists names, such as those of buses."""
    return Option(unit, text, is_repeatable=True, has_commas=True)


# Of a solve

Method = Annotated[
    str | Algorithm,
    Option("NAME", "auto, exact, milp, greedy, or one of `planner algorithms`, such as eo:population=50."),
]
Evaluations = Annotated[
    int | None,
    Option("N", "Evaluations that a search may use. Default for an algorithm: 30,000.", Number(1, whole=True)),
]
Seed = Annotated[int, Option("N", "Seed of the random numbers.", Number(0, whole=True))]
TimeLimit = Annotated[
    float | None,
    Option("SECONDS", "Default: 600 for exact and milp; for auto, 20 to place and else 60.", Number(0, above=True)),
]
Gap = Annotated[float, Option("FRACTION", "Stop once the answer is proven this close to the best.", Number(0, 1))]
SolverName = Annotated[str, Option("NAME", "Pyomo solver for the model.")]
Polish = Annotated[bool, Option("", "Polish an algorithm's answer by gradient.")]
Jobs = Annotated[
    int | None, Option("N", "Worker processes. Default: one for each core, if the work is long.", Number(1, whole=True))
]
Scheduler = Annotated[str | None, Option("ADDRESS", "Run on this Dask cluster.")]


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
    write_model: Annotated[PathLike | None, Option("FILE", "Also write the Pyomo model, as .lp or .mps.")] = None
