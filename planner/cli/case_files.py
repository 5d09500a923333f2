"""planner cases, check and export."""

from typing import Annotated

import typer

import planner
from planner.cli.common import Case, Json, run


def cases(as_json: Json = False) -> None:
    """List the bundled cases."""
    run(lambda: planner.cases(), as_json=as_json)


def check(case: Case, as_json: Json = False) -> None:
    """Read a case, and list its contents or all of its faults."""
    run(lambda: planner.check(case), as_json=as_json)


def export(
    case: Case,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="An .xlsx or .m file, or a folder for CSV files.")
    ],
    as_json: Json = False,
) -> None:
    """Write a case out, to convert it or to use it as a template.

    Example:  planner export ieee33 -o my-feeder.xlsx
    """
    run(lambda: planner.export(case, output), as_json=as_json)
