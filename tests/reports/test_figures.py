"""What the figures assume of plotly.js, and that a diagram's labels can be read."""

from itertools import product

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import planner
from planner.framework.documents import main_picture_of
from reports.diagrams import draw_diagram
from reports.document import Bands, Boxes, Chart, HeatMap, Table, Timeline
from reports.html.charts import plotly_figure

TABLE = Table(pd.DataFrame({"bus": ["<b>1", "2", "2"], "x_km": [0.0, 1.0, 2.0], "p_kw": [1.0, np.nan, 3.0]}))
# The upper edge is unknown until three quarters of the runs have a feasible answer.
BANDS = Bands("b", "B", [1, 2, 3], {"de": np.array([[3, 2, 1], [np.nan, 30, 2], [np.nan, 40, 3]])}, "x", "y")
PICTURES = [
    *(Chart("c", "C", TABLE, "bus", ["p_kw"], "y", kind, ["x_km"]) for kind in ("line", "bar", "stack")),
    *(Chart("c", "C", TABLE, "x_km", ["p_kw"], "y", kind, [], "bus") for kind in ("scatter", "points", "paths")),
    HeatMap("h", "H", ["1", "2"], ["00:00"], np.array([[-1.0, 2.0]]), "kW"),
    Timeline("t", "T", ["1", "2"], [[True, False], [False, True]], "Hour"),
    BANDS,
    Boxes("b", "B", {"de": [1.0, 200.0], "eo": []}, "y"),
]


@pytest.mark.parametrize("picture", PICTURES)
def test_figures_fit_the_schema_of_the_installed_plotly_and_need_no_webgl(picture):
    figure = plotly_figure(picture)
    validated = go.Figure(data=figure["data"], layout=figure["layout"])
    assert {trace.type for trace in validated.data} <= {"scatter", "bar", "heatmap", "box"}


def test_a_band_is_filled_only_where_both_its_edges_are_known():
    low, high, middle = plotly_figure(BANDS)["data"]
    assert low["x"] == high["x"] == [2, 3]
    assert (low["y"], high["y"]) == ([2, 1], [40, 3])
    assert middle["y"] == [None, 30, 2]


def test_the_labels_of_switches_cover_no_bus_name():
    figure = draw_diagram(main_picture_of(planner.reconfigure("ieee33", method="greedy")))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    boxes = {text.get_text(): Text.get_window_extent(text, canvas.get_renderer()) for text in figure.axes[0].texts}
    labels = [text for text in boxes if ":" in text]
    names = boxes.keys() - labels
    assert len(labels) >= 8
    assert len(names) == 33
    assert not [(label, name) for label, name in product(labels, names) if boxes[label].overlaps(boxes[name])]
