"""What the native charts and the pictures share, so that they look alike."""

import math
from itertools import cycle
from typing import NamedTuple

import numpy as np

from reports.document import Chart

COLOURS = ("1F6FB5", "E07B39", "3A9B6B", "8B5FBF", "C9A227", "4FB3BF", "C2527A", "7A5C45", "6B8E23", "5C6B8A", "9CCC65")
BASELINE_COLOUR = "A6A6A6"
BACKGROUND_SERIES = ("v_before", "spare", "other")
GUIDE_COLOUR = "C0392B"
GRID_COLOUR = "E3E3E3"
MOST_CATEGORY_LABELS = 35
WIDTH_IN = 9.5
MOST_MARKERS = 30
MOST_SCATTER_MARKERS = 150
# About as many fit side by side under a chart.
AXIS_CHARACTERS = 110


def series_colours(chart: Chart) -> list[str]:
    """What is only background, such as the state before a change, is grey."""
    colours = cycle(COLOURS)
    return [BASELINE_COLOUR if name.startswith(BACKGROUND_SERIES) else next(colours) for name in chart.series]


def has_markers(chart: Chart) -> bool:
    """In a scatter, a series may be so short that its line alone would not show."""
    return len(chart.table.frame) <= (MOST_SCATTER_MARKERS if chart.has_numeric_x else MOST_MARKERS)


def label_step(chart: Chart) -> int:
    """Every so many categories get a label. Each of a few bars needs its own, however long."""
    labels = chart.table.frame[chart.x]
    longest = max((len(str(label)) for label in labels), default=1)
    fitting = MOST_CATEGORY_LABELS if chart.has_bars else min(MOST_CATEGORY_LABELS, AXIS_CHARACTERS / (longest + 1))
    return max(1, math.ceil(len(labels) / fitting))


class Marker(NamedTuple):
    shape: str
    size: int


def point_marker(series: str) -> Marker:
    """A background series is larger, to show behind the others."""
    if series.startswith("compromise"):
        return Marker("diamond", 14)
    if series.startswith("other"):
        return Marker("circle", 9)
    return Marker("circle", 4)


def has_legend(chart: Chart) -> bool:
    return len(chart.series) + len(chart.guides) > 1


def value_range(chart: Chart, columns: list[str] | None = None) -> tuple[float, float] | None:
    """Round limits that hug the data. Bars start at zero by themselves."""
    values = chart.table.frame[columns or [*chart.series, *chart.guides]].to_numpy(dtype=float)
    values = values[np.isfinite(values)]
    if chart.has_bars or not values.size or not np.ptp(values) > 0:
        return None

    spread = np.ptp(values)
    step = 10.0 ** np.floor(np.log10(spread / 2))
    if spread > 10 * step:
        step *= 2
    low = np.floor(values.min() / step - 0.01) * step
    high = np.ceil(values.max() / step + 0.01) * step
    if values.min() >= 0:
        low = max(low, 0)
    return float(low), float(high)
