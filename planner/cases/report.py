"""The summaries of `cases`, `check` and `profile`, and the pages of a profile's report."""

import numpy as np

from planner.cases.results import CaseList, CheckResult, ProfileResult
from planner.framework import documents
from planner.framework.report_parts import closing
from reports.document import Block, Chart, Facts, Page, Paragraph, Table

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


@documents.summary.register
def case_list_summary(result: CaseList) -> list[Block]:
    return [Table(result.cases[["name", "kind", "description"]])]


@documents.summary.register
def check_summary(result: CheckResult) -> list[Block]:
    return [Paragraph(f"{result.case} is a valid {result.kind}."), Facts(result.contents)]


@documents.summary.register
def profile_summary(result: ProfileResult) -> list[Block]:
    blocks: list[Block] = [Paragraph(result.message, strong=True), *_series_tables(result)]
    hours = "".join(f"{hour:02}h".ljust(6 * BARS_PER_HOUR) for hour in range(0, 24, 6))
    blocks.append(Paragraph(f"  {'Mean day':14}{hours}".rstrip()))
    for header in result.series["header"]:
        blocks.append(Paragraph(f"  {LABELS[header]:14}{_bars(result, header)}".rstrip()))
    return [*blocks, Paragraph(""), *map(Paragraph, result.notes)]


@documents.pages.register
def profile_pages(result: ProfileResult) -> list[Page]:
    times = [f"{int(hour):02}:{round(hour % 1 * 60):02}" for hour in result.mean_day["hour"]]
    frame = result.mean_day.drop(columns="hour")
    frame.insert(0, "time_of_day", times)
    day = Table(frame, headers=LABELS)

    factors = [header for header in result.series["header"] if header.endswith("factor")]
    prices = [header for header in result.series["header"] if header not in factors]
    charts = []
    if factors:
        y_title = "Share of the peak load, or of the rating"
        charts.append(Chart("mean_day", "The mean day", day, "time_of_day", factors, y_title))
    if prices:
        charts.append(Chart("mean_day_prices", "Prices on the mean day", day, "time_of_day", prices, "Per kWh"))

    blocks: list[Block] = [Paragraph(result.message, strong=True), *_series_tables(result)]
    blocks += map(Paragraph, result.notes)
    blocks += closing(result)
    pages = [Page("Summary", blocks, charts, f"Profile from {result.case}"), Page("Mean day", [day])]
    if len(result.gaps):
        pages.append(Page("Gaps", [Paragraph("These periods had no value, and were filled."), Table(result.gaps)]))
    return pages


def _series_tables(result: ProfileResult) -> list[Block]:
    is_price = result.series["name"].str.endswith("price")
    named = result.series.assign(series=result.series["header"].map(LABELS))
    powers = named[~is_price].rename(columns={"full_load_hours": "full_load_h"})
    powers = powers[["series", "peak_kw", "peak_time", "energy_kwh", "capacity_factor", "full_load_h"]]
    prices = named[is_price].rename(columns={key: f"{key}_per_kwh" for key in ("lowest", "mean", "peak")})
    prices = prices[["series", "lowest_per_kwh", "mean_per_kwh", "peak_per_kwh", "peak_time"]]
    return [Table(frame.dropna(axis=1, how="all")) for frame in (powers, prices) if len(frame)]


def _bars(result: ProfileResult, header: str) -> str:
    """The mean day as a line of text, from zero to its own highest value."""
    middles = (np.arange(24 * BARS_PER_HOUR) + 0.5) / BARS_PER_HOUR - result.step_minutes / 120
    values = np.interp(middles, result.mean_day["hour"], result.mean_day[header])
    values -= min(values.min(), 0)
    heights = np.round((len(BARS) - 1) * values / (values.max() or 1))
    return "".join(BARS[int(height)] for height in heights)
