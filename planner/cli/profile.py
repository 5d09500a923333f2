"""planner profile."""

from typing import Annotated

import typer

from planner.cli.common import Json, PlotFormat, Plots, option, run_study

Column = Annotated[str | None, option("HEADER", "The column to take, if the file has several.")]
Rating = Annotated[float | None, option("KW", "The rating of the plant in that file. Default: the file's own.")]


def profile(
    load: Annotated[str | None, option("FILE", "Meter, SCADA, ENTSO-E or SimBench load. Scaled by its peak.")] = None,
    load_column: Column = None,
    solar: Annotated[str | None, option("FILE", "PVGIS, PVWatts, Renewables.ninja or metered output.")] = None,
    solar_column: Column = None,
    solar_rated_kw: Rating = None,
    wind: Annotated[str | None, option("FILE", "Renewables.ninja or metered output.")] = None,
    wind_column: Column = None,
    wind_rated_kw: Rating = None,
    price: Annotated[str | None, option("FILE", "The price of imports, such as ENTSO-E's day-ahead prices.")] = None,
    price_column: Column = None,
    export_price: Annotated[str | None, option("FILE", "The price paid for exports.")] = None,
    export_price_column: Column = None,
    price_per: Annotated[str | None, option("kwh|mwh", "For prices whose header has no unit.")] = None,
    timezone: Annotated[str | None, option("ZONE", "Of times that name none, such as Europe/Berlin or +01:00.")] = None,
    step_minutes: Annotated[int | None, option("N", "The length of a period. Default: the load's.")] = None,
    fill_gaps: Annotated[bool, typer.Option("--fill-gaps", help="Fill missing periods instead of stopping.")] = False,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write the profile, as .csv or .xlsx.")
    ] = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    as_json: Json = False,
) -> None:
    """Join load, solar, wind and price files into one profile.

    Example:  planner profile --load meter.csv --solar pvgis.csv --timezone Europe/Rome -o year.csv
    """
    run_study("profile", locals())
