"""Finished runs on disk: one line of JSON for the settings, and then one for each run as it arrives."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

from networks.arguments import argument
from networks.errors import Fault, InputError
from networks.tables.limits import read_bytes
from planner.studies.compare.runs import Run
from reports.files import write_atomically

FORMAT, FORMAT_VERSION = "planner runs", 1


def load(path: Path, settings: Mapping[str, Any]) -> tuple[dict[str, Any], list[Run]]:
    """The saved header and the runs that did not fail. A last line that a kill cut short is dropped."""
    *lines, _ = read_bytes(path).split(b"\n")
    try:
        header = json.loads(lines[0])
        is_ours, version, saved = header["format"] == FORMAT, int(header["format_version"]), dict(header["settings"])
    except (ValueError, LookupError, TypeError):
        is_ours = False
    if not is_ours:
        raise InputError(Fault(f"'{path}' is not a file of saved runs", argument("resume")))
    if version > FORMAT_VERSION:
        raise InputError(
            Fault(f"'{path}' is in a newer format than this release reads; upgrade Planner", argument("resume"))
        )
    if changed := [name for name, value in settings.items() if saved.get(name) != value]:
        raise InputError(Fault(f"the runs in '{path}' differ from these in: {', '.join(changed)}", argument("resume")))
    runs = []
    for number, line in enumerate(lines[1:], 2):
        try:
            runs.append(Run(**json.loads(line)))
        except (ValueError, TypeError) as error:
            raise InputError(Fault("this line is damaged; delete it to repeat that run", str(path), number)) from error
    return header, [run for run in runs if run.error is None]


def set_aside(path: Path) -> Path:
    """Move earlier runs out of the way, so that a new comparison never destroys them."""
    names = (path.with_name(f"{path.name}.{number}") for number in count(1))
    return path.rename(next(name for name in names if not os.path.lexists(name)))


def begin(path: Path, settings: Mapping[str, Any], references: Mapping[str, Any], runs: list[Run]) -> None:
    header = {"format": FORMAT, "format_version": FORMAT_VERSION, "settings": settings, "references": references}
    write_atomically(path, b"".join(map(_line, (header, *map(asdict, runs)))))


def append(path: Path, run: Run) -> None:
    with path.open("ab") as file:
        file.write(_line(asdict(run)))


def _line(record: Mapping[str, Any]) -> bytes:
    return json.dumps(record).encode() + b"\n"
