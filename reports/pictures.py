"""Charts and diagrams as PNG or SVG."""

import io
import math
import threading
import warnings
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from reports import style
from reports.distributions import draw_bands, draw_boxes
from reports.document import Bands, Boxes, Chart, Diagram, Picture, Timeline
from reports.labels import header, printable
from reports.layout import lay_out, map_layout

DOTS_PER_INCH = 150
MOST_NODE_LABELS = 150
LONGEST_LABEL = 14
# Users' names are never read as mathematics.
SETTINGS: Any = {"text.parse_math": False, "svg.fonttype": "none", "font.size": 9, "axes.titleweight": "bold"}
SYMBOLS = {"circle": "o", "diamond": "D"}
BEYOND_SCALE_COLOUR = "#F4A6C8"
# matplotlib's settings are those of the whole process, so threads take turns.
_DRAWING = threading.Lock()


def picture_bytes(picture: Picture, file_format: str) -> bytes:
    content = io.BytesIO()
    with _DRAWING, rc_context(SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        match picture:
            case Chart():
                figure = _chart(picture)
            case Diagram():
                figure = _diagram(picture)
            case Timeline():
                figure = _timeline(picture)
            case Bands():
                figure = draw_bands(picture)
            case Boxes():
                figure = draw_boxes(picture)
        figure.savefig(content, format=file_format, dpi=DOTS_PER_INCH)
    return content.getvalue()


def _short(name: object) -> str:
    text = printable(str(name))
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"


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
            axes.plot(x, values, color=f"#{colour}", label=label, marker=marker, markersize=4)
    for name in chart.guides:
        label = chart.table.header(name, with_unit=False)
        axes.plot(x, frame[name].astype(float), "--", color=f"#{style.GUIDE_COLOUR}", linewidth=1, label=label)
    if not chart.has_numeric_x:
        every = style.label_step(chart)
        labels = [_short(name) for name in frame[chart.x].iloc[::every]]
        axes.set_xticks(x[::every], labels, rotation=90 if sum(map(len, labels)) > 90 else 0)
    axes.set(title=printable(chart.title), xlabel=header(chart.x), ylabel=chart.y_title, ylim=style.value_range(chart))
    axes.grid(axis="y", color=f"#{style.GRID_COLOUR}")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    if style.has_legend(chart):
        figure.legend(loc="outside lower center", ncols=6, frameon=False)
    return figure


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
    axes.set_yticks(range(0, rows, every), [_short(name) for name in timeline.rows[::every]], size=8)
    axes.set_xticks(range(1, periods + 1, math.ceil(periods / 24)))
    axes.set(title=printable(timeline.title), xlabel=timeline.x_title, ylim=(rows - 0.5, -0.5))
    axes.spines[:].set_visible(False)
    return figure


def _diagram(diagram: Diagram) -> Figure:
    size = len(diagram.nodes)
    on_map = map_layout(diagram.coordinates, diagram.edges)
    layout = on_map or lay_out(size, diagram.edges, diagram.roots)
    positions = layout.positions
    height_in = float(np.clip(1.8 + 0.5 * np.ptp(positions[:, 1]), 3, 8)) if layout.parent else 6
    figure = Figure(figsize=(style.WIDTH_IN, height_in))
    axes: Any = figure.add_axes((0.01, 0.45 / height_in, 0.88, 1 - 0.85 / height_in))

    routes = [layout.route(*edge) for edge in diagram.edges]
    axes.add_collection(LineCollection(routes, colors="#555555", linewidths=1))
    if diagram.open_edges:
        routes = [layout.route(*edge) for edge in diagram.open_edges]
        axes.add_collection(LineCollection(routes, colors="#AAAAAA", linewidths=0.8, linestyles=":", label="Open"))
    area = float(np.clip(4000 / size, 2, 60))
    _colour_nodes(figure, axes, diagram, positions, area)
    axes.scatter(*positions[list(diagram.roots)].T, marker="s", s=130, color="#222222", zorder=2.5, label="Source")
    if size <= MOST_NODE_LABELS:
        _name_nodes(axes, diagram, positions)
    _mark(axes, diagram, positions)

    axes.margins(0.06, 0.14)
    if on_map:
        axes.margins(0.04)
        axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    figure.suptitle(printable(diagram.title), weight="bold", y=1 - 0.1 / height_in)
    figure.legend(loc="lower center", ncols=3, frameon=False)
    return figure


def _name_nodes(axes: Any, diagram: Diagram, positions: Any) -> None:
    looks = {"textcoords": "offset points", "ha": "right", "va": "top", "size": 7}
    for node, name in enumerate(diagram.nodes):
        has_large_symbol = node in diagram.marks or node in diagram.roots
        offset = (-2, -10 if has_large_symbol else -5)
        rotation = 35 if len(name) > 3 else 0
        axes.annotate(_short(name), positions[node], offset, rotation=rotation, **looks)


def _colour_nodes(figure: Figure, axes: Any, diagram: Diagram, positions: Any, area: float) -> None:
    """The nodes, and the colour scale that explains them."""
    values = np.array(diagram.values)
    known = np.isfinite(values)
    beyond = np.isposinf(values) & bool(diagram.beyond_scale)
    axes.scatter(*positions[~known & ~beyond].T, color=f"#{style.BASELINE_COLOUR}", s=area / 2, zorder=3)
    if beyond.any():
        label = diagram.beyond_scale
        axes.scatter(*positions[beyond].T, color=BEYOND_SCALE_COLOUR, marker="^", s=1.3 * area, zorder=3, label=label)
    if not known.any():
        return

    colours = colormaps["viridis"]
    norm = _wide_scale(values[known], may_cut=not beyond.any()) if diagram.logarithmic else None
    settings: Any = {"format": "%.5g"}
    if norm:
        settings = {"format": "{x:,.0f}", "extend": "max", "ticks": LogLocator(subs=(1, 2, 5))}
    scale = figure.add_axes((0.9, 0.18, 0.014, 0.64))
    if beyond.any():
        colours = colours.with_extremes(over=BEYOND_SCALE_COLOUR)
        settings["extend"] = "max"
        scale.set_title(diagram.beyond_scale.replace("; ", ";\n"), size=8, weight="normal", x=1.5)
    dots = axes.scatter(*positions[known].T, c=values[known], s=area, cmap=colours, norm=norm, zorder=3)
    colour_bar = figure.colorbar(dots, scale, label=diagram.value_title, **settings)
    colour_bar.minorticks_off()


def _wide_scale(values: Any, *, may_cut: bool) -> LogNorm | None:
    """A few huge values would leave all the rest one colour, so the scale may end at twenty times the median."""
    positive = values[values > 0]
    if not positive.size or positive.max() < 10 * positive.min():
        return None
    low = max(positive.min(), np.median(positive) / 100)
    high = min(positive.max(), 20 * np.median(positive)) if may_cut else positive.max()
    return LogNorm(low, max(high, 10 * low), clip=True)


def _mark(axes: Any, diagram: Diagram, positions: Any) -> None:
    if not diagram.marks:
        return
    colour = f"#{style.GUIDE_COLOUR}"
    marked = positions[list(diagram.marks)].T
    axes.scatter(*marked, marker="*", s=330, color=colour, edgecolors="white", zorder=4, label=diagram.mark_title)
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
    left_to_right = sorted(diagram.marks, key=lambda node: (positions[node, 1], positions[node, 0]))
    reach = np.ptp(positions, axis=0) * (0.09, 0.02)
    raised = False
    previous = None
    for node in left_to_right:
        # Labels of close neighbours take turns to stand higher.
        crowded = previous is not None and bool(np.all(np.abs(positions[node] - positions[previous]) <= reach))
        raised = crowded and not raised
        previous = node
        axes.annotate(
            printable(diagram.marks[node]),
            positions[node],
            (0, 22 if raised else 11),
            textcoords="offset points",
            ha="center",
            color=colour,
            weight="bold",
            size=8,
            bbox=box,
            zorder=5,
        )
