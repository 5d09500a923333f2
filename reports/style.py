"""What the native charts and the pictures share, so that they look alike."""

import math
from itertools import cycle
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reports.document import Chart, SymbolKind

# From the palettes of Okabe and Ito and of Tol, which colour-blind readers can tell apart.
COLOURS = ("0072B2", "E69F00", "009E73", "CC79A7", "56B4E9", "D55E00", "332288", "DDCC77", "882255", "44AA99", "999933")
BASELINE_COLOUR = "A6A6A6"
# What is only background has a pale colour, by the start of its name.
BACKGROUND_COLOURS = {
    "v_before": BASELINE_COLOUR,
    "spare": BASELINE_COLOUR,
    "other": BASELINE_COLOUR,
    "secondary": "D5CBE8",
}
GUIDE_COLOUR = "C0392B"
GRID_COLOUR = "E3E3E3"
MOST_CATEGORY_LABELS = 35
WIDTH_IN = 9.5
MOST_MARKERS = 30
MOST_SCATTER_MARKERS = 150
MOST_THICK_PATH_POINTS = 600
# About as many fit side by side under a chart.
AXIS_CHARACTERS = 110
# Viridis, from dark to light, without the palest yellow, which a white page would swallow.
SCALE_COLOURS = ("440154", "472A7A", "3D4D8A", "306A8E", "25848E", "1F9F88", "3BBB75", "7AD151", "D2E21B")
# From below zero, through zero, to above it.
SIGNED_COLOURS = ("B35806", "F1A340", "F7F7F7", "67A9CF", "08457E")
BEYOND_SCALE_COLOUR = "F4A6C8"


class SymbolStyle(NamedTuple):
    title: str
    shape: str
    colour: str


# Each kind has a shape of its own, so that none is told by its colour alone.
SYMBOLS: dict[SymbolKind, SymbolStyle] = {
    "unit": SymbolStyle("New unit", "star", "C0392B"),
    "battery": SymbolStyle("New battery", "diamond", "0059A0"),
    "capacitor": SymbolStyle("New capacitor", "triangle", "882255"),
    "opened": SymbolStyle("Switch opened", "cross", "111111"),
    "closed": SymbolStyle("Switch closed", "plus", "0059A0"),
    "broken": SymbolStyle("Limit broken", "ring", "D55E00"),
}


def series_colours(chart: Chart) -> list[str]:
    in_turn = cycle(COLOURS)
    colours = []
    for name in chart.series:
        pale = [colour for start, colour in BACKGROUND_COLOURS.items() if name.startswith(start)]
        colours.append(pale[0] if pale else next(in_turn))
    return colours


def has_markers(chart: Chart) -> bool:
    """In a scatter, a series may be so short that its line alone would not show."""
    return len(chart.table.frame) <= (MOST_SCATTER_MARKERS if chart.has_numeric_x else MOST_MARKERS)


def line_width(chart: Chart) -> float:
    """In points. The many paths of a large network would merge if they were as thick as other lines."""
    if chart.kind == "paths" and len(chart.table.frame) > MOST_THICK_PATH_POINTS:
        return 0.75
    return 1.75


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


class Range(NamedTuple):
    low: float
    high: float


def logarithmic_range(values: NDArray[np.float64]) -> Range | None:
    """The ends of a logarithmic colour scale, or None if the values are too alike to need one.

    A few huge values would leave all the rest one colour, so the scale may end at twenty times the median. It does not
    where some values are infinite, since those already have the colour above the scale.
    """
    positive = values[np.isfinite(values) & (values > 0)]
    if not positive.size or positive.max() < 10 * positive.min():
        return None
    low = max(positive.min(), np.median(positive) / 100)
    high = positive.max()
    if not np.isposinf(values).any():
        high = min(high, 20 * np.median(positive))
    return Range(float(low), float(max(high, 10 * low)))


def signed_range(values: NDArray[np.float64]) -> Range | None:
    """The ends of a colour scale with zero in its middle, or None unless there are values on both sides of zero."""
    if not np.nanmin(values) < 0 < np.nanmax(values):
        return None
    reach = float(np.nanmax(np.abs(values)))
    return Range(-reach, reach)
