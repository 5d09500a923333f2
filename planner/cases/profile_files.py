"""Writing a built profile."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from networks.arguments import argument
from networks.profiles.layout import VERSION_HEADER
from networks.tables.schema import FORMAT_VERSION
from planner.framework.checks import InputChecks
from planner.framework.common_options import PathLike
from planner.framework.documents import pages_of
from planner.framework.outputs import check_destination, stamped_workbook, write_file
from planner.framework.results import Reportable
from reports.document import Page, Table
from reports.files import csv_bytes


def write_profile(table: pd.DataFrame, result: Reportable, path: PathLike, warnings: list[str]) -> Path:
    """A workbook holds the result's report too, after the table."""
    path = Path(path).expanduser()
    profile = Table(table.assign(**{VERSION_HEADER: FORMAT_VERSION}), raw=True)
    if path.suffix.lower() == ".csv":
        return write_file(path, csv_bytes(profile), warnings)
    pages = [Page("profiles", [profile]), *pages_of(result)]
    return write_file(path, stamped_workbook(pages), warnings)


def check_profile_destination(path: PathLike, inputs: Sequence[Path], checks: InputChecks) -> None:
    check_destination(Path(path).expanduser(), "output", inputs, checks)
    if Path(path).suffix.lower() not in (".csv", ".xlsx"):
        checks.fault(f"a profile's name ends in .csv or .xlsx, and '{path}' does not", argument("output"))
