"""How any command's result or failure is shown."""

import json
import sys
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, NoReturn, TextIO

import typer

from networks.arguments import spelled_by
from networks.errors import ConvergenceError, InputError
from planner.framework.flags import FlagSpelling

BAD_INPUT = 2
NO_ANSWER = 3


def run(study: Callable[[], Any], *, as_json: bool) -> None:
    with spelled_by(FlagSpelling()):
        try:
            result = study()
        except InputError as error:
            faults = [asdict(fault) for fault in error.faults]
            _fail(error, BAD_INPUT, {"status": "bad_input", "faults": faults}, as_json)
        except ConvergenceError as error:
            _fail(error, NO_ANSWER, {"status": "no_convergence", "load_fraction": error.load_fraction}, as_json)
        except OSError as error:
            _fail(error, BAD_INPUT, {"status": "bad_input", "faults": []}, as_json)
        _show(result, as_json)


def _show(result: Any, as_json: bool) -> None:
    from planner.framework.documents import summary_text  # it brings pandas, which --help does without

    is_answered = getattr(result, "status", None) not in ("infeasible", "no_solution")
    if as_json:
        print(json.dumps(result.to_dict(), indent=2, allow_nan=False))
    elif is_answered:
        summary = summary_text(result)
        if summary:
            print(summary)
    for warning in result.warnings:
        _tell(f"Warning: {warning}")
    if not is_answered:
        _tell(summary_text(result))
    for file in result.files:
        _tell(f"Wrote {file}", sys.stderr if as_json else sys.stdout)
    if not is_answered:
        raise typer.Exit(NO_ANSWER)
    if result.writing_failed:
        raise typer.Exit(BAD_INPUT)


def _fail(error: Exception, status: int, details: dict[str, Any], as_json: bool) -> NoReturn:
    warnings = getattr(error, "__notes__", [])
    for warning in warnings:
        _tell(f"Warning: {warning}")
    _tell(f"Error: {error}")
    if as_json:
        print(json.dumps({**details, "message": str(error), "warnings": warnings}, indent=2))
    raise typer.Exit(status)


def _tell(text: str, stream: TextIO | None = None) -> None:
    from reports.labels import printable  # it brings numpy, which --help does without

    sys.stdout.flush()
    print(printable(text), file=stream or sys.stderr)
