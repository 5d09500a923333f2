"""planner flow."""

from typing import Annotated, Any

import typer

import planner
from networks.errors import Findings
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
    run,
    study_arguments,
)


def flow(
    case: Case,
    dg: Annotated[
        list[str] | None, typer.Option(metavar="BUS:KW", help="Add a unit, or BUS:KW:wind. May be repeated.")
    ] = None,
    power_factor: PowerFactor = 1.0,
    q_limits: QLimits = False,
    profile: Profile = None,
    technology: Technology = None,
    method: Annotated[str, typer.Option(metavar="NAME", help="auto, sweep, newton or fast-decoupled.")] = "auto",
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    as_json: Json = False,
) -> None:
    """Solve the AC power flow, with or without new units.

    Example:  planner flow ieee69 --dg 61:1800 --dg 17:500
    """
    arguments = study_arguments(locals())
    del arguments["dg"]
    run(lambda: planner.flow(**arguments, dg=_units(dg or []), progress=True), as_json=as_json)


def _units(texts: list[str]) -> list[Any]:
    units, findings = list[Any](), Findings()
    for text in texts:
        try:
            names_technology = text.count(":") > 1 and text.rpartition(":")[2][:1].isalpha()
            bus, size_kw, *technology = text.rsplit(":", 1 + names_technology)
            units.append((bus.strip(), float(size_kw), *technology))
        except ValueError:
            findings.fault(f"'{text}' is not of the form BUS:KW, such as 61:1800", "--dg")
    findings.raise_faults()
    return units
