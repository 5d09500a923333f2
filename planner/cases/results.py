"""What `cases`, `check`, `export` and `profile` give."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from planner.cases.profile_files import check_profile_destination, write_profile
from planner.framework.checks import InputChecks
from planner.framework.common_options import PathLike
from planner.framework.results import Reportable, Result


@dataclass(frozen=True, kw_only=True, eq=False)
class CaseList(Result):
    """`cases` has the columns name, kind, description and source."""

    cases: pd.DataFrame


@dataclass(frozen=True, kw_only=True, eq=False)
class CheckResult(Result):
    """`contents` says what was read, such as the number of buses and the total load."""

    case: str
    kind: str
    contents: dict[str, float | str]


@dataclass(frozen=True, kw_only=True, eq=False)
class ExportResult(Result):
    case: str


@dataclass(frozen=True, kw_only=True, eq=False)
class ProfileResult(Reportable):
    """`table` is the profile itself, which any study takes as its `profile`.

    `series` has a row for each of its columns of values. `gaps` lists those that were filled.
    """

    periods: int
    hours: float
    step_minutes: float
    start: str
    timezone: str | None
    series: pd.DataFrame
    gaps: pd.DataFrame
    mean_day: pd.DataFrame
    table: pd.DataFrame = field(repr=False)

    def save(self, path: PathLike) -> Path:
        """Write the profile as .csv, or as .xlsx with its report. Returns where it went."""
        checks = InputChecks()
        check_profile_destination(path, self.input_files, checks)
        checks.raise_faults()
        return write_profile(self.table, self, path, [])
