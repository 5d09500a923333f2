"""Charts and diagrams as PNG or SVG."""

import io
import math
import re
import threading
import warnings
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from reports import style
from reports.diagrams import colour_map, draw_diagram
from reports.distributions import draw_bands, draw_boxes
from reports.document import Bands, Boxes, Chart, Diagram, HeatMap, Picture, Timeline
from reports.labels import header, printable, shortened

DOTS_PER_INCH = 150
# The usual compression takes a third of the time of a picture, to save a sixth of its size.
QUICK_PNG: Any = {"pil_kwargs": {"compress_level": 3}}
# Users' names are never read as mathematics.
SETTINGS: Any = {"text.parse_math": False, "svg.fonttype": "none", "font.size": 9, "axes.titleweight": "bold"}
SYMBOLS = {"circle": "o", "diamond": "D"}
# matplotlib's settings are those of the whole process, so threads take turns.
_DRAWING = threading.Lock()
# As many as fit in one row of a legend.
LEGEND_CHARACTERS = 90
# Labels with more characters than this in all stand upright.
LEVEL_LABEL_CHARACTERS = 90
ENDS_IN_A_TIME = re.compile(r"(?P<day>.+) (?P<time>\d\d?:\d\d\S*)")


def picture_bytes(picture: Picture, file_format: str) -> bytes:
    content = io.BytesIO()
    with _DRAWING, rc_context(SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        match picture:
            case Chart():
                figure = _chart(picture)
            case Diagram():
                figure = draw_diagram(picture)
            case HeatMap():
                figure = _heat_map(picture)
            case Timeline():
                figure = _timeline(picture)
            case Bands():
                figure = draw_bands(picture)
            case Boxes():
                figure = draw_boxes(picture)
        settings = QUICK_PNG if file_format == "png" else {}
        figure.savefig(content, format=file_format, dpi=DOTS_PER_INCH, **settings)
    return content.getvalue()


def _chart(chart: Chart) -> Figure:
    figure = Figure(figsize=(style.WIDTH_IN, 4), layout="constrained")
    axes = figure.subplots()
    frame = chart.table.frame
    x = frame[chart.x] if chart.has_numeric_x else np.arange(len(frame))
    below = np.zeros(len(frame))
    for name, colour in zip(chart.series, style.series_colours(chart), strict=True):
        label = chart.table.header(name, with_unit=False)
        values = frame[name].astype(float)
        if chart.has_bars:
            axes.bar(x, values, bottom=below, color=f"#{colour}", label=label)
            if chart.kind == "stack":
                below = below + values
        elif chart.kind == "points":
            point = style.point_marker(name)
            axes.plot(x, values, SYMBOLS[point.shape], color=f"#{colour}", label=label, markersize=point.size)
        else:
            marker = "o" if style.has_markers(chart) else None
            width = style.line_width(chart)
            axes.plot(x, values, color=f"#{colour}", label=label, marker=marker, markersize=4, linewidth=width)
    for name in chart.guides:
        label = chart.table.header(name, with_unit=False)
        axes.plot(x, frame[name].astype(float), "--", color=f"#{style.GUIDE_COLOUR}", linewidth=1, label=label)
    if not chart.has_numeric_x:
        _label_categories(axes, chart)
    axes.set(title=printable(chart.title), xlabel=header(chart.x), ylabel=chart.y_title, ylim=style.value_range(chart))
    if max(map(abs, axes.get_ylim())) >= 1000:  # matplotlib would put a factor such as 1e7 in the corner
        axes.yaxis.set_major_formatter("{x:,.12g}")
    axes.grid(axis="y", color=f"#{style.GRID_COLOUR}")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    if style.has_legend(chart):
        _, labels = axes.get_legend_handles_labels()
        is_crowded = sum(map(len, labels[:6])) > LEGEND_CHARACTERS
        figure.legend(loc="outside lower center", ncols=3 if is_crowded else 6, frameon=False)
    return figure


def _label_categories(axes: Any, chart: Chart) -> None:
    names = chart.table.frame[chart.x]
    places = range(0, len(names), style.label_step(chart))
    labels = [_category_label(names.iloc[place]) for place in places]
    characters = sum(max(map(len, label.split("\n"))) for label in labels)
    axes.set_xticks(places, labels, rotation=90 if characters > LEVEL_LABEL_CHARACTERS else 0)


def _category_label(name: object) -> str:
    """A long name that ends in a time of day takes two lines, since cutting it short would lose the time."""
    timed = ENDS_IN_A_TIME.fullmatch(str(name))
    if timed and shortened(name) != str(name):
        return f"{shortened(timed['day'])}\n{shortened(timed['time'])}"
    return shortened(name)


def _timeline(timeline: Timeline) -> Figure:
    rows, periods = np.shape(timeline.on)
    figure = Figure(figsize=(style.WIDTH_IN, float(np.clip(1.2 + 0.2 * rows, 2, 9))), layout="constrained")
    axes: Any = figure.subplots()
    colours = ListedColormap(["#F2F2F2", f"#{style.COLOURS[0]}"])
    edges = "white" if rows * periods < 4000 else "none"
    axes.pcolormesh(
        np.arange(periods + 1) + 0.5,
        np.arange(rows + 1) - 0.5,
        timeline.on,
        cmap=colours,
        vmin=0,
        vmax=1,
        edgecolors=edges,
        linewidth=0.5,
    )
    every = math.ceil(rows / 40)
    axes.set_yticks(range(0, rows, every), [shortened(name) for name in timeline.rows[::every]], size=8)
    axes.set_xticks(range(1, periods + 1, math.ceil(periods / 24)))
    axes.set(title=printable(timeline.title), xlabel=timeline.x_title, ylim=(rows - 0.5, -0.5))
    axes.spines[:].set_visible(False)
    return figure


def _heat_map(heat_map: HeatMap) -> Figure:
    figure = Figure(figsize=(style.WIDTH_IN, 3.6))
    axes: Any = figure.add_axes((0.07, 0.1, 0.8, 0.8))
    signed = style.signed_range(heat_map.values)
    looks: dict[str, Any] = {"cmap": colour_map(style.SCALE_COLOURS)}
    if signed:
        looks = {"cmap": colour_map(style.SIGNED_COLOURS), "vmin": signed.low, "vmax": signed.high}
    image = axes.imshow(heat_map.values, aspect="auto", origin="lower", interpolation="nearest", **looks)
    for axis, labels in ((axes.xaxis, heat_map.days), (axes.yaxis, heat_map.times)):
        every = math.ceil(len(labels) / 8)
        axis.set_ticks(range(0, len(labels), every), [shortened(label) for label in labels[::every]])
    axes.set(title=printable(heat_map.title), ylabel="Time of day")
    figure.colorbar(image, figure.add_axes((0.89, 0.1, 0.014, 0.8)), label=heat_map.value_title)
    return figure
