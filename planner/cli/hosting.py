"""planner hosting."""

from typing import Annotated

import typer

from planner.cli.common import (
    Case,
    Json,
    Output,
    PlotFormat,
    Plots,
    PowerFactor,
    Profile,
    QLimits,
    Technology,
    VMax,
    VMin,
    option,
    run_study,
)


def hosting(
    case: Case,
    candidates: Annotated[list[str] | None, option("A,B", "Only these buses. Default: all but the sources.")] = None,
    load_scale: Annotated[float, option("FACTOR", "Scale every load, such as 0.3 for a quiet day.")] = 1.0,
    profile: Profile = None,
    technology: Technology = None,
    power_factor: PowerFactor = 1.0,
    absorb: Annotated[bool, typer.Option("--absorb", help="The unit absorbs reactive power instead.")] = False,
    v_min: VMin = None,
    v_max: VMax = None,
    max_rise: Annotated[float | None, option("PU", "Most that the unit may raise any voltage, such as 0.02.")] = None,
    no_reverse_flow: Annotated[bool, typer.Option("--no-reverse-flow", help="Forbid export into a source.")] = False,
    max_size_kw: Annotated[float | None, option("KW", "Try no larger unit than this.")] = None,
    q_limits: QLimits = False,
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    as_json: Json = False,
) -> None:
    """Find the largest unit that each bus can take, and the limit that stops it.

    Example:  planner hosting ieee69 --v-max 1.05 --load-scale 0.3 -o hosting.xlsx
    """
    run_study("hosting", locals())
