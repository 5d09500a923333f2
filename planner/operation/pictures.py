"""The pictures and pages that the reports of network studies share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.framework.results import Violation
from reports.document import Block, Chart, HeatMap, Page, Paragraph, Picture, Table

# Above this many periods, a chart shows them sorted, as a duration curve, and as a heat map.
MOST_PERIODS_CHARTED = 700
DURATION_POINTS = 201
FEWEST_DAYS_MAPPED = 7
DAY_AND_TIME = r"^(?P<day>.*?),? (?P<time>\d\d:\d\d)"


class OverTime(NamedTuple):
    pages: list[Page]
    charts: list[Picture]


def limit_paragraphs(violations: Sequence[Violation], notes: Sequence[str], most: int = 15) -> list[Block]:
    lines = [f"Not met: {violation.message}." for violation in violations[:most]]
    if len(violations) > most:
        lines.append(f"{len(violations) - most} more limits are not met.")
    if not violations:
        lines.append("Every limit that was checked is met.")
    return [Paragraph(line) for line in (*lines, *notes)]


def over_time(periods: pd.DataFrame) -> OverTime:
    """The pages of periods, and the charts of power. A snapshot has neither."""
    if periods.empty:
        return OverTime([], [])
    table = Table(periods)
    series = ["load_kw", "dg_kw", "source_kw"] if periods["dg_kw"].any() else ["load_kw", "source_kw"]
    if len(periods) <= MOST_PERIODS_CHARTED:
        chart = Chart("power", "Power in each period", table, "period", series, "Power (kW)")
        return OverTime([Page("Periods", [table])], [chart])
    shares = np.linspace(0, 1, DURATION_POINTS)
    hours = periods["hours"].to_numpy()
    curves = {name: np.quantile(periods[name], 1 - shares, weights=hours, method="inverted_cdf") for name in series}
    durations = Table(pd.DataFrame({"time_exceeded_pct": 100 * shares, **curves}))
    chart = Chart("power", "Duration curves", durations, "time_exceeded_pct", series, "Power (kW)", "scatter")
    return OverTime([Page("Periods", [table]), Page("Duration", [durations])], [chart, *_heat_maps(periods)])


def _heat_maps(periods: pd.DataFrame) -> list[HeatMap]:
    """None unless the periods make up a week of days or more."""
    when = _days_and_times(periods)
    if when is None:
        return []
    day, days = pd.factorize(when["day"])
    time, times = pd.factorize(when["time"], sort=True)
    if len(days) < FEWEST_DAYS_MAPPED or len(times) < 2:
        return []
    # The hour that comes twice when the clocks go back shows as its mean.
    means_kw = periods["source_kw"].groupby([time, day]).mean().unstack().to_numpy()
    title = "Power from the source, by day and time"
    return [HeatMap("heat-map", title, list(days), list(times), means_kw, "Power from the source (kW)")]


def _days_and_times(periods: pd.DataFrame) -> pd.DataFrame | None:
    """From the periods' labels. Periods that are only numbered are taken to start at midnight."""
    when = periods["period"].astype(str).str.extract(DAY_AND_TIME)
    if when.notna().all(axis=None):
        return when
    hours = periods["hours"].to_numpy()
    if np.ptp(hours) > 1e-9:
        return None
    day, minute = np.divmod(np.round(60 * hours[0] * np.arange(len(hours))).astype(int), 24 * 60)
    times = [f"{minutes // 60:02}:{minutes % 60:02}" for minutes in minute]
    return pd.DataFrame({"day": [f"day {number + 1}" for number in day], "time": times})
