"""The options of `samples`, `export` and `profile`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import OnCase, PathLike, PlotFormat, Plots, Progress
from planner.framework.options import Group, Number, Option

Column = Annotated[
    str | None, Option("HEADER", "The column to take from that file, if it has several.", group=Group.SERIES)
]
Rating = Annotated[
    float | None,
    Option(
        "KW",
        "The rating of the plant in that file. Default: the one that the file states.",
        Number(0, above=True),
        group=Group.SERIES,
    ),
]


@dataclass(frozen=True, kw_only=True)
class SamplesOptions:
    output: Annotated[
        PathLike | None,
        Option("FOLDER", "Write them into this folder. Default: the current one.", group=Group.OUTPUT, short_flag="-o"),
    ] = None


@dataclass(frozen=True, kw_only=True)
class ExportOptions(OnCase):
    output: Annotated[
        PathLike,
        Option(
            "FILE", "Write this .xlsx or .m file, or CSV files in this folder.", group=Group.OUTPUT, short_flag="-o"
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class ProfileOptions:
    load: Annotated[
        object,
        Option(
            "FILE",
            "Readings of the load, from a meter, SCADA, ENTSO-E or SimBench. Their peak stands for the case's load.",
            group=Group.SERIES,
        ),
    ] = None
    load_column: Column = None
    solar: Annotated[
        object, Option("FILE", "Solar output, from PVGIS, PVWatts, Renewables.ninja or a meter.", group=Group.SERIES)
    ] = None
    solar_column: Column = None
    solar_rated_kw: Rating = None
    wind: Annotated[object, Option("FILE", "Wind output, from Renewables.ninja or a meter.", group=Group.SERIES)] = None
    wind_column: Column = None
    wind_rated_kw: Rating = None
    price: Annotated[
        object, Option("FILE", "The price of energy bought, such as ENTSO-E's day-ahead prices.", group=Group.SERIES)
    ] = None
    price_column: Column = None
    export_price: Annotated[object, Option("FILE", "The price paid for energy sold.", group=Group.SERIES)] = None
    export_price_column: Column = None
    price_per: Annotated[
        str | None, Option("kwh|mwh", "The unit of prices whose header names none.", group=Group.SERIES)
    ] = None
    timezone: Annotated[
        str | None,
        Option("ZONE", "The time zone of files that name none, such as Europe/Berlin or +01:00.", group=Group.TIMES),
    ] = None
    step_minutes: Annotated[
        int | None,
        Option(
            "N",
            "The length of a period. Default: the step of the load's readings.",
            Number(1, 720, whole=True),
            group=Group.TIMES,
        ),
    ] = None
    fill_gaps: Annotated[bool, Option("", "Fill in missing readings instead of stopping.", group=Group.TIMES)] = False
    output: Annotated[
        PathLike | None, Option("FILE", "Write the profile, as .csv or .xlsx.", group=Group.OUTPUT, short_flag="-o")
    ] = None
    plots: Plots = None
    plot_format: PlotFormat = "png"
    progress: Progress = False
