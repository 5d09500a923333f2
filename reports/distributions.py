"""Pictures of repeated runs: bands over time, and box plots. Both have a logarithmic axis."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from reports import style
from reports.document import Bands, Boxes
from reports.labels import printable


def draw_bands(bands: Bands) -> Figure:
    figure = Figure(figsize=(style.WIDTH_IN, 4.6), layout="constrained")
    axes: Any = figure.subplots()
    for (name, (low, middle, high)), colour in zip(bands.series.items(), style.COLOURS, strict=False):
        axes.fill_between(bands.x, low, high, color=f"#{colour}", alpha=0.15, linewidth=0)
        axes.plot(bands.x, middle, color=f"#{colour}", label=printable(name))
    axes.set(xlabel=bands.x_title)
    _finish(axes, bands.title, bands.y_title, any(np.isfinite(band).any() for band in bands.series.values()))
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure


def draw_boxes(boxes: Boxes) -> Figure:
    figure = Figure(figsize=(style.WIDTH_IN, 4.6), layout="constrained")
    axes: Any = figure.subplots()
    looks = {"boxprops": {"facecolor": "#DDEBF7"}, "medianprops": {"color": f"#{style.COLOURS[0]}", "linewidth": 2}}
    axes.boxplot(list(boxes.samples.values()), patch_artist=True, **looks)
    labels = [printable(name)[:28] for name in boxes.samples]
    slant = {"rotation": 40, "ha": "right"} if sum(map(len, labels)) > 70 else {}
    axes.set_xticks(range(1, len(labels) + 1), labels, **slant)
    _finish(axes, boxes.title, boxes.y_title, any(boxes.samples.values()))
    return figure


def _finish(axes: Any, title: str, y_title: str, has_data: bool) -> None:
    axes.set(title=printable(title), ylabel=y_title, yscale="log" if has_data else "linear")
    # The usual labels of a logarithmic axis are typeset as mathematics, which is switched off.
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    axes.grid(axis="y", color=f"#{style.GRID_COLOUR}")
    axes.spines[["top", "right"]].set_visible(False)
