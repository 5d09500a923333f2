"""Finished runs on disk: one line of JSON for the settings, and then one for each run as it arrives."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from networks.arguments import argument
from networks.errors import Fault, InputError
from networks.tables.limits import read_bytes
from planner.studies.compare.reference import Reference
from planner.studies.compare.runs import Run
from reports.files import write_atomically

FORMAT = "planner runs"
FORMAT_VERSION = 1


class SavedRuns(NamedTuple):
    references: dict[str, Reference]
    runs: list[Run]


def load(path: Path, settings: Mapping[str, Any]) -> SavedRuns:
    """The runs that did not fail. A last line that a kill cut short is dropped."""
    lines = read_bytes(path).split(b"\n")[:-1]
    header = _checked_header(lines, path, settings)
    runs = []
    for number, line in enumerate(lines[1:], start=2):
        try:
            runs.append(Run(**json.loads(line)))
        except (ValueError, TypeError) as error:
            raise InputError(Fault("this line is damaged; delete it to repeat that run", str(path), number)) from error
    references = {problem: Reference(*values) for problem, values in header["references"].items()}
    return SavedRuns(references, [run for run in runs if run.error is None])


def _checked_header(lines: list[bytes], path: Path, settings: Mapping[str, Any]) -> dict[str, Any]:
    try:
        header = json.loads(lines[0])
        is_ours = header["format"] == FORMAT
        version = int(header["format_version"])
        saved_settings = dict(header["settings"])
    except (ValueError, LookupError, TypeError):
        is_ours = False
    if not is_ours:
        raise _cannot_resume(f"'{path}' is not a file of saved runs")
    if version > FORMAT_VERSION:
        raise _cannot_resume(f"'{path}' is in a newer format than this release reads; upgrade Planner")
    changed = [name for name, value in settings.items() if saved_settings.get(name) != value]
    if changed:
        raise _cannot_resume(f"the runs in '{path}' differ from these in: {', '.join(changed)}")
    return header


def _cannot_resume(cause: str) -> InputError:
    return InputError(Fault(cause, argument("resume")))


def set_aside(path: Path) -> Path:
    """Move earlier runs out of the way, so that a new comparison never destroys them."""
    names = (path.with_name(f"{path.name}.{number}") for number in count(1))
    unused = next(name for name in names if not os.path.lexists(name))
    return path.rename(unused)


def begin(path: Path, settings: Mapping[str, Any], saved: SavedRuns) -> None:
    header = {"format": FORMAT, "format_version": FORMAT_VERSION, "settings": settings, "references": saved.references}
    lines = [_line(header), *(_line(asdict(run)) for run in saved.runs)]
    write_atomically(path, b"".join(lines))


def append(path: Path, run: Run) -> None:
    with path.open("ab") as file:
        file.write(_line(asdict(run)))


def _line(record: Mapping[str, Any]) -> bytes:
    return json.dumps(record).encode() + b"\n"
