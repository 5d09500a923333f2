"""Options that commands share, and how any command's result or failure is shown."""

import csv
import inspect
import json
import sys
from collections.abc import Callable, Collection
from dataclasses import asdict
from itertools import takewhile
from typing import Annotated, Any, NoReturn

import typer

import planner
from networks.errors import ConvergenceError, InputError

BAD_INPUT, NO_ANSWER = 2, 3
# Options that take names with commas between them.
LISTS = ("algorithms", "sites", "candidates", "exclude", "objectives", "inputs", "outputs")
Command = Callable[..., None]

Case = Annotated[
    str,
    typer.Argument(
        metavar="CASE",
        help="A bundled name (see `planner cases`), a workbook, a CSV folder, a MATPOWER .m or a pglib-uc .json.",
    ),
]
Output = Annotated[str | None, typer.Option("--output", "-o", metavar="FILE.xlsx", help="Write an Excel report.")]
Plots = Annotated[str | None, typer.Option(metavar="FOLDER", help="Write the report's pictures here.")]
PlotFormat = Annotated[str, typer.Option(metavar="png|svg", help="Format of those pictures.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of the summary.")]
QLimits = Annotated[bool, typer.Option("--q-limits", help="Enforce existing generators' reactive limits.")]
PowerFactor = Annotated[float, typer.Option(metavar="PF", help="Of the new units; below 1 they inject reactive power.")]
Formula = Annotated[bool, typer.Option("--formula", help="Rank by Eq. 15 of Xu 2021, not by the AC derivative.")]


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


Profile = Annotated[
    str | None, option("FILE", "Factors by period: a file, day for the sample, or case for its own sheet.")
]
Technology = Annotated[
    str | None, option("NAME", "Of new units: solar, wind or firm. Default: the first that the profile has.")
]
VMin = Annotated[float | None, option("PU", "Lowest voltage at every bus. Default: the case's, or 0.9.")]
VMax = Annotated[float | None, option("PU", "Highest voltage at every bus. Default: the case's, or 1.1.")]
Method = Annotated[
    str, option("NAME", "auto, exact, milp, greedy, or one of `planner algorithms`, such as eo:population=50.")
]
Evaluations = Annotated[int | None, option("N", "Evaluations that a search may use. Default for an algorithm: 30,000.")]
Seed = Annotated[int, option("N", "Seed of the random numbers.")]
TimeLimit = Annotated[
    float | None, option("SECONDS", "Default: 600 for exact and milp; for auto, 20 to place and else 60.")
]
Gap = Annotated[float, option("FRACTION", "Stop once the answer is proven this close to the best.")]
SolverName = Annotated[str, option("NAME", "Pyomo solver for the model.")]
Polish = Annotated[bool, typer.Option("--polish", help="Polish an algorithm's answer by gradient.")]
Jobs = Annotated[int | None, option("N", "Worker processes. Default: one for each core, if the work is long.")]
Scheduler = Annotated[str | None, option("ADDRESS", "Run on this Dask cluster.")]
WriteModel = Annotated[str | None, option("FILE", "Also write the Pyomo model, as .lp or .mps.")]


def taking(question: Command, *own: Command, without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command the options of another that state its question, which come before --method, and then its own."""
    asked = takewhile(lambda parameter: parameter.name != "method", inspect.signature(question).parameters.values())
    added = (parameter for part in own for parameter in inspect.signature(part).parameters.values())
    parameters = [*(parameter for parameter in asked if parameter.name not in without), *added]

    def with_signature(command: Command) -> Command:
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return command

    return with_signature


def study_arguments(arguments: dict[str, Any]) -> dict[str, Any]:
    return {key: names(value) if key in LISTS else value for key, value in arguments.items() if key != "as_json"}


def given_arguments(command: Command, arguments: dict[str, Any]) -> dict[str, Any]:
    """Only those that are not at the command's defaults."""
    parameters = inspect.signature(command).parameters
    return {key: value for key, value in study_arguments(arguments).items() if value != parameters[key].default}


def run_study(name: str, arguments: dict[str, Any]) -> None:
    """Call the function of this name with a command's own arguments."""
    run(lambda: getattr(planner, name)(**study_arguments(arguments), progress=True), as_json=arguments["as_json"])


def names(values: list[str] | None) -> list[str] | None:
    """A repeatable option of comma-separated names. A name that holds a comma goes in double quotes."""
    if not values:
        return None
    rows = csv.reader((" ".join(value.splitlines()) for value in values), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]


def run(study: Callable[[], Any], *, as_json: bool) -> None:
    try:
        result = study()
    except InputError as error:
        _fail(error, BAD_INPUT, {"status": "bad_input", "faults": [asdict(f) for f in error.faults]}, as_json)
    except ConvergenceError as error:
        _fail(error, NO_ANSWER, {"status": "no_convergence", "load_fraction": error.load_fraction}, as_json)
    except OSError as error:
        _fail(error, BAD_INPUT, {"status": "bad_input", "faults": []}, as_json)
    answered = getattr(result, "status", None) not in ("infeasible", "no_solution")
    if as_json:
        print(json.dumps(result.to_dict(), indent=2, allow_nan=False))
    elif answered and (summary := result._summary_text()):
        print(summary)
    for line in (
        *(f"Warning: {warning}" for warning in result.warnings),
        *([] if answered else [result._summary_text()]),
    ):
        _tell(line)
    for file in result.files:
        _tell(f"Wrote {file}", sys.stderr if as_json else sys.stdout)
    if not answered or result._unwritten:
        raise typer.Exit(BAD_INPUT if answered else NO_ANSWER)


def _fail(error: Exception, status: int, details: dict[str, Any], as_json: bool) -> NoReturn:
    warnings = getattr(error, "__notes__", [])
    for warning in warnings:
        _tell(f"Warning: {warning}")
    _tell(f"Error: {error}")
    if as_json:
        print(json.dumps({**details, "message": str(error), "warnings": warnings}, indent=2))
    raise typer.Exit(status)


def _tell(text: str, stream: Any = None) -> None:
    from reports.labels import printable  # it brings numpy, which --help does without

    sys.stdout.flush()
    print(printable(text), file=stream or sys.stderr)
