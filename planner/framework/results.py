"""What every study's result has in common. A result is plain data: `documents` turns it into a summary and a report."""

import dataclasses
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from planner.framework import documents
from planner.framework.common_options import Outputs, PathLike
from planner.framework.outputs import require_writable, write_outputs
from reports.document import Block, Paragraph
from reports.labels import plain_value
from reports.terminal import as_text

Status = Literal["optimal", "feasible", "infeasible", "no_solution"]
LAST_JSON_KEYS = ("notes", "command", "seconds", "warnings", "files")


@dataclass(frozen=True)
class Violation:
    """A limit that is not met: which, where, the value reached and the value allowed."""

    limit: str
    where: str
    value: float
    allowed: float
    message: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """`files` lists what the study's own `output` and `plots` arguments wrote.

    The JSON has every field but those with `repr=False`.
    """

    warnings: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    input_files: tuple[Path, ...] = field(default=(), repr=False)
    writing_failed: bool = field(default=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        names = [item.name for item in dataclasses.fields(self) if item.repr]
        names.sort(key=lambda name: name in LAST_JSON_KEYS)
        return {name: _as_json(getattr(self, name)) for name in names}

    def __str__(self) -> str:
        return as_text(self._summary_with_warnings())

    def _repr_mimebundle_(self, include: Collection[str] | None = None, **_: object) -> dict[str, str]:
        """What a notebook shows: the summary, and the report's first picture."""
        blocks = self._summary_with_warnings()
        if not blocks:
            return {}
        shown = {"text/plain": as_text(blocks)}
        if not include or "text/html" in include:
            from reports.html.notebook import notebook_html

            shown["text/html"] = notebook_html(blocks, documents.main_picture_of(self))
        return shown

    def _summary_with_warnings(self) -> list[Block]:
        warnings = [Paragraph(f"Warning: {warning}") for warning in self.warnings]
        return [*documents.summary_of(self), *warnings]


@dataclass(frozen=True, kw_only=True, eq=False)
class Reportable(Result):
    """What every study gives. `message` is its finding in words, and `command` repeats it."""

    case: str
    message: str
    notes: list[str]
    command: str
    seconds: float
    case_source: str | None = field(default=None, repr=False)

    def save(self, path: PathLike) -> Path:
        """Write the report as .xlsx, .html or .geojson.

        Returns where it went, which differs from `path` if that was locked.
        """
        (written,) = self._write(Outputs(output=path))
        return written

    def save_plots(self, folder: PathLike, plot_format: str = "png") -> list[Path]:
        """Write the report's charts and diagrams into a folder, as png or svg."""
        return self._write(Outputs(plots=folder, plot_format=plot_format))

    def _write(self, outputs: Outputs) -> list[Path]:
        pages = documents.pages_of(self)
        require_writable(outputs, self.input_files, pages)
        return write_outputs(outputs, pages).files


@dataclass(frozen=True, kw_only=True, eq=False)
class Optimised(Reportable):
    """`bound` is a value that no answer can beat, and `gap` is (objective - bound) / objective."""

    status: Status
    objective: float | None
    bound: float | None
    gap: float | None
    violations: list[Violation]
    method: str
    seed: int
    evaluations: int
    convergence: pd.DataFrame = field(repr=False)


def _as_json(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return _as_json(value.to_dict("records"))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return _as_json(dataclasses.asdict(value))
    if isinstance(value, dict):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(item) for item in value]
    if isinstance(value, Path):
        return str(value)
    return plain_value(value)
