"""What the native charts and the pictures share, so that they look alike."""

import math

import numpy as np

from reports.document import Chart

COLOURS = ("1F6FB5", "E07B39", "3A9B6B", "8B5FBF", "C9A227", "4FB3BF", "C2527A", "7A5C45", "6B8E23", "5C6B8A", "9CCC65")
BASELINE_COLOUR = "A6A6A6"
GUIDE_COLOUR = "C0392B"
GRID_COLOUR = "E3E3E3"
MOST_CATEGORY_LABELS = 35
WIDTH_IN = 9.5
MOST_MARKERS, MOST_SCATTER_MARKERS = 30, 150
# About as many fit side by side under a chart.
AXIS_CHARACTERS = 110


def series_colours(chart: Chart) -> list[str]:
    """What is only background, such as the state before a change, is grey."""
    colours = iter(COLOURS * len(chart.series))
    return [
        BASELINE_COLOUR if name.startswith(("v_before", "spare", "other")) else next(colours) for name in chart.series
    ]


def has_markers(chart: Chart) -> bool:
    """In a scatter, a series may be so short that its line alone would not show."""
    return len(chart.table.frame) <= (MOST_SCATTER_MARKERS if chart.has_numeric_x else MOST_MARKERS)


def label_step(chart: Chart) -> int:
    """Every so many categories get a label. Each of a few bars needs its own, however long."""
    labels = chart.table.frame[chart.x]
    longest = max((len(str(label)) for label in labels), default=1)
    fitting = MOST_CATEGORY_LABELS if chart.has_bars else min(MOST_CATEGORY_LABELS, AXIS_CHARACTERS / (longest + 1))
    return max(1, math.ceil(len(labels) / fitting))


def point_marker(series: str) -> tuple[str, int]:
    """Its shape and size. A background series is larger, to show behind the others."""
    return ("diamond", 14) if series.startswith("compromise") else ("circle", 9 if series.startswith("other") else 4)


def value_range(chart: Chart, columns: list[str] | None = None) -> tuple[float, float] | None:
    """Round limits that hug the data. Bars start at zero by themselves."""
    values = chart.table.frame[columns or [*chart.series, *chart.guides]].to_numpy(dtype=float)
    values = values[np.isfinite(values)]
    if chart.has_bars or not values.size or not np.ptp(values) > 0:
        return None
    step = 10.0 ** np.floor(np.log10(np.ptp(values) / 2))
    step *= 2 if np.ptp(values) > 10 * step else 1
    low, high = np.floor(values.min() / step - 0.01) * step, np.ceil(values.max() / step + 0.01) * step
    return float(max(low, 0) if values.min() >= 0 else low), float(high)
