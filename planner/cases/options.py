"""The options of `export` and `profile`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import OnCase, PathLike, PlotFormat, Plots, Progress
from planner.framework.options import Number, Option

Column = Annotated[str | None, Option("HEADER", "The column to take, if the file has several.")]
Rating = Annotated[
    float | None, Option("KW", "The rating of the plant in that file. Default: the file's own.", Number(0, above=True))
]


@dataclass(frozen=True, kw_only=True)
class ExportOptions(OnCase):
    output: Annotated[PathLike, Option("FILE", "An .xlsx or .m file, or a folder for CSV files.", short_flag="-o")]


@dataclass(frozen=True, kw_only=True)
class ProfileOptions:
    load: Annotated[object, Option("FILE", "Meter, SCADA, ENTSO-E or SimBench load. Scaled by its peak.")] = None
    load_column: Column = None
    solar: Annotated[object, Option("FILE", "PVGIS, PVWatts, Renewables.ninja or metered output.")] = None
    solar_column: Column = None
    solar_rated_kw: Rating = None
    wind: Annotated[object, Option("FILE", "Renewables.ninja or metered output.")] = None
    wind_column: Column = None
    wind_rated_kw: Rating = None
    price: Annotated[object, Option("FILE", "The price of imports, such as ENTSO-E's day-ahead prices.")] = None
    price_column: Column = None
    export_price: Annotated[object, Option("FILE", "The price paid for exports.")] = None
    export_price_column: Column = None
    price_per: Annotated[str | None, Option("kwh|mwh", "For prices whose header has no unit.")] = None
    timezone: Annotated[str | None, Option("ZONE", "Of times that name none, such as Europe/Berlin or +01:00.")] = None
    step_minutes: Annotated[
        int | None, Option("N", "The length of a period. Default: the load's.", Number(1, 720, whole=True))
    ] = None
    fill_gaps: Annotated[bool, Option("", "Fill missing periods instead of stopping.")] = False
    output: Annotated[PathLike | None, Option("FILE", "Write the profile, as .csv or .xlsx.", short_flag="-o")] = None
    plots: Plots = None
    plot_format: PlotFormat = "png"
    progress: Progress = False
