"""What every study's result has in common: its summary, its JSON and its report."""

import dataclasses
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pandas as pd

from planner import __version__
from planner.optimisation.settings import SolveSettings
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Table
from reports.labels import plain_value
from reports.terminal import as_text

Status = Literal["optimal", "feasible", "infeasible", "no_solution"]
PathLike = str | os.PathLike[str]


class Claim(NamedTuple):
    status: Status
    message: str
    bound: float | None = None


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
    """`files` lists what the study's own `output` and `plots` arguments wrote."""

    warnings: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    _inputs: tuple[Path, ...] = field(default=(), repr=False)
    _unwritten: bool = field(default=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        names = [item.name for item in dataclasses.fields(self) if item.repr]
        shared = ("notes", "command", "seconds", "warnings", "files")
        return {name: _jsonable(getattr(self, name)) for name in sorted(names, key=shared.__contains__)}

    def __str__(self) -> str:
        return as_text([*self._summary(), *(Paragraph(f"Warning: {warning}") for warning in self.warnings)])

    def _summary_text(self) -> str:
        return as_text(self._summary())

    def _summary(self) -> Sequence[Block]:
        return ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Reportable(Result):
    """What every study gives. `message` is its finding in words, and `command` repeats it."""

    case: str
    message: str
    notes: list[str]
    command: str
    seconds: float
    _source: str | None = field(default=None, repr=False)

    def save(self, path: PathLike) -> Path:
        """Write the Excel report. Returns where it went, which differs from `path` if that was locked."""
        from planner.framework.outputs import Outputs

        return Outputs(output=path).checked(self._inputs).write(self)[0][0]

    def save_plots(self, folder: PathLike, plot_format: str = "png") -> list[Path]:
        """Write the report's charts and diagrams into a folder, as png or svg."""
        from planner.framework.outputs import Outputs

        return Outputs(plots=folder, plot_format=plot_format).checked(self._inputs).write(self)[0]

    def _pages(self) -> Sequence[Page]:
        return ()

    def _closing(self, **facts: object) -> list[Block]:
        """The part of a report that lets a colleague repeat the study."""
        about = {"case": self.case} | ({"source": self._source} if self._source else {})
        details = {**about, **facts, "time_s": self.seconds, "planner_version": __version__, "command": self.command}
        blocks: list[Block] = (
            [Heading("Warnings"), *(Paragraph(f"• {own}") for own in self.warnings)] if self.warnings else []
        )
        return [*blocks, Heading("To repeat this study"), Facts(details)]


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

    def _closing_of_solve(self, bound_name: str) -> list[Block]:
        proof = {
            bound_name: "none" if self.bound is None else self.bound,
            "gap_pct": "none" if self.gap is None else 100 * self.gap,
        }
        return self._closing(
            status=self.status, **proof, method=self.method, seed=self.seed, evaluations=self.evaluations
        )

    def _convergence_page(self, y_title: str) -> Page:
        table, (work, *series) = Table(self.convergence), self.convergence
        drawn = [name for name in series if self.convergence[name].notna().any()]
        chart = Chart(
            "convergence", "Convergence", table, work, drawn, y_title, "line" if work == "rounds" else "scatter"
        )
        return Page("Convergence", [table], [chart] if drawn else [])


def outcome(
    claim: Claim, objective: float | None, settings: SolveSettings, evaluations: int, seconds: float
) -> dict[str, Any]:
    """The fields of an Optimised result that every study fills in the same way."""
    return {
        **claim._asdict(),
        "objective": objective,
        "gap": relative_gap(objective, claim.bound),
        "method": settings.method_name,
        "seed": int(settings.seed),
        "evaluations": evaluations,
        "seconds": seconds,
    }


def first_units(frame: pd.DataFrame, most: int) -> list[Block]:
    """As much of a table of units as suits a summary."""
    rest = len(frame) - most
    return [Table(frame.head(most)), *[Paragraph(f"and {rest} more units; see -o or --json")] * (rest > 0)]


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return max(float(objective - bound), 0.0) / max(abs(float(objective)), 1e-6)


def _jsonable(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return _jsonable(value.to_dict("records"))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return _jsonable(dataclasses.asdict(value))
    if isinstance(value, dict):
        return {key: _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    return str(value) if isinstance(value, Path) else plain_value(value)
