"""A built profile, what it shows of itself, and its files."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from networks.arguments import argument
from planner.framework.checks import InputChecks
from planner.framework.common_options import PathLike
from planner.framework.outputs import check_destination, stamped_workbook, write_file
from planner.framework.report_parts import closing
from planner.framework.results import Reportable
from reports.document import Block, Chart, Page, Paragraph, Table
from reports.files import csv_bytes

BARS = " ▁▂▃▄▅▆▇█"
BARS_PER_HOUR = 2
LABELS = {
    "load_factor": "Load",
    "net_load_factor": "Load",
    "pv_factor": "Solar",
    "wind_factor": "Wind",
    "import_price_per_kwh": "Import price",
    "export_price_per_kwh": "Export price",
}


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
        return self._write_profile(path, [])

    def _write_profile(self, path: PathLike, warnings: list[str]) -> Path:
        path = Path(path).expanduser()
        profile = Table(self.table, raw=True)
        if path.suffix.lower() == ".csv":
            return write_file(path, csv_bytes(profile), warnings)
        return write_file(path, stamped_workbook([Page("profiles", [profile]), *self._pages()]), warnings)

    def _figures(self) -> list[Block]:
        is_price = self.series["name"].str.endswith("price")
        named = self.series.assign(series=self.series["header"].map(LABELS))
        powers = named[~is_price].rename(columns={"full_load_hours": "full_load_h"})
        powers = powers[["series", "peak_kw", "peak_time", "energy_kwh", "capacity_factor", "full_load_h"]]
        prices = named[is_price].rename(columns={key: f"{key}_per_kwh" for key in ("lowest", "mean", "peak")})
        prices = prices[["series", "lowest_per_kwh", "mean_per_kwh", "peak_per_kwh", "peak_time"]]
        return [Table(frame.dropna(axis=1, how="all")) for frame in (powers, prices) if len(frame)]

    def _summary(self) -> Sequence[Block]:
        blocks: list[Block] = [Paragraph(self.message, strong=True), *self._figures()]
        hours = "".join(f"{hour:02}h".ljust(6 * BARS_PER_HOUR) for hour in range(0, 24, 6))
        blocks.append(Paragraph(f"  {'Mean day':14}{hours}".rstrip()))
        for header in self.series["header"]:
            blocks.append(Paragraph(f"  {LABELS[header]:14}{self._bars(header)}".rstrip()))
        return [*blocks, Paragraph(""), *map(Paragraph, self.notes)]

    def _bars(self, header: str) -> str:
        """The mean day as a line of text, from zero to its own highest value."""
        middles = (np.arange(24 * BARS_PER_HOUR) + 0.5) / BARS_PER_HOUR - self.step_minutes / 120
        values = np.interp(middles, self.mean_day["hour"], self.mean_day[header])
        values -= min(values.min(), 0)
        heights = np.round((len(BARS) - 1) * values / (values.max() or 1))
        return "".join(BARS[int(height)] for height in heights)

    def _pages(self) -> Sequence[Page]:
        times = [f"{int(hour):02}:{round(hour % 1 * 60):02}" for hour in self.mean_day["hour"]]
        frame = self.mean_day.drop(columns="hour")
        frame.insert(0, "time_of_day", times)
        day = Table(frame, headers=LABELS)
        factors = [header for header in self.series["header"] if header.endswith("factor")]
        prices = [header for header in self.series["header"] if header not in factors]
        charts = []
        if factors:
            y_title = "Share of the peak load, or of the rating"
            charts.append(Chart("mean_day", "The mean day", day, "time_of_day", factors, y_title))
        if prices:
            charts.append(Chart("mean_day_prices", "Prices on the mean day", day, "time_of_day", prices, "Per kWh"))

        blocks = [Paragraph(self.message, strong=True), *self._figures(), *map(Paragraph, self.notes), *closing(self)]
        pages = [Page("Summary", blocks, charts, f"Profile from {self.case}"), Page("Mean day", [day])]
        if len(self.gaps):
            pages.append(Page("Gaps", [Paragraph("These periods had no value, and were filled."), Table(self.gaps)]))
        return pages


def check_profile_destination(path: PathLike, inputs: Sequence[Path], checks: InputChecks) -> None:
    check_destination(Path(path).expanduser(), "output", inputs, checks)
    if Path(path).suffix.lower() not in (".csv", ".xlsx"):
        checks.fault(f"a profile's name ends in .csv or .xlsx, and '{path}' does not", argument("output"))
