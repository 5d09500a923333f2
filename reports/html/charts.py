"""Charts as the figures of plotly.js."""

import html
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from reports import style
from reports.document import Bands, Boxes, Chart, HeatMap, Timeline
from reports.labels import SCIENTIFIC, decimals, header, plain_value, printable, shortened

Json = dict[str, Any]
HEIGHT_PX = 380
PIXELS_PER_POINT = 4 / 3
# With more series, a label that lists them all would be taller than the chart.
MOST_SERIES_IN_ONE_LABEL = 13
LONGEST_TICK = 24
ZERO_WIDTH_SPACE = "\u200b"


def plotly_figure(picture: Chart | HeatMap | Timeline | Bands | Boxes) -> Json:
    match picture:
        case Chart():
            figure = _chart(picture)
        case HeatMap():
            figure = _heat_map(picture)
        case Timeline():
            figure = _timeline(picture)
        case Bands():
            figure = _bands(picture)
        case Boxes():
            figure = _boxes(picture)
    figure["layout"].setdefault("height", HEIGHT_PX)
    return {"name": picture.name, **figure}


def numbers(values: Any) -> list[Any]:
    """To ten digits, which keeps the file small, with None for what is missing."""
    return [plain_value(float(f"{value:.10g}")) for value in np.asarray(values, dtype=float).tolist()]


def _text(name: object) -> str:
    """plotly.js reads some tags in any text."""
    return html.escape(printable(str(name)), quote=False)


def _categories(names: Iterable[object]) -> list[str]:
    """plotly.js would merge equal names, such as an hour that comes twice when the clocks go back."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in map(_text, names):
        distinct.append(name + ZERO_WIDTH_SPACE * seen[name])
        seen[name] += 1
    return distinct


def _axis(title: str, **settings: object) -> Json:
    looks = {"gridcolor": f"#{style.GRID_COLOUR}", "zeroline": False, "automargin": True, "separatethousands": True}
    return {"title": {"text": _text(title), "standoff": 8}, "exponentformat": "none", **looks, **settings}


def _colour_scale(colours: Sequence[str]) -> list[tuple[float, str]]:
    return [(place / (len(colours) - 1), f"#{colour}") for place, colour in enumerate(colours)]


def _number_format(chart: Chart, column: str) -> str:
    places = decimals(column, [plain_value(value) for value in chart.table.frame[column].tolist()])
    if places is None:
        return ","
    return ".3e" if places == SCIENTIFIC else f",.{places}f"


def _chart(chart: Chart) -> Json:
    frame = chart.table.frame
    x = numbers(frame[chart.x]) if chart.has_numeric_x else _categories(frame[chart.x])
    colours = style.series_colours(chart)
    traces = [_series(chart, name, x, f"#{colour}") for name, colour in zip(chart.series, colours, strict=True)]
    for name in chart.guides:
        dashed = {"color": f"#{style.GUIDE_COLOUR}", "width": 1.5, "dash": "dash"}
        traces.append(_trace(chart, name, x) | {"mode": "lines", "line": dashed})

    x_axis = _axis(chart.table.header(chart.x), showgrid=False, ticks="outside", showline=True)
    if not chart.has_numeric_x:
        x_axis["type"] = "category"
        if not chart.has_bars:
            x_axis["nticks"] = 13
    has_one_label = not chart.has_numeric_x and len(traces) <= MOST_SERIES_IN_ONE_LABEL
    layout = {
        "xaxis": x_axis,
        "yaxis": _axis(chart.y_title),
        "barmode": "relative" if chart.kind == "stack" else "group",
        "hovermode": "x unified" if has_one_label else "closest",
        "showlegend": style.has_legend(chart),
    }
    return {"data": traces, "layout": layout}


def _trace(chart: Chart, name: str, x: list[Any]) -> Json:
    frame = chart.table.frame
    trace: Json = {"x": x, "y": numbers(frame[name]), "name": _text(chart.table.header(name, with_unit=False))}
    # Users' names reach the label as data, and never as a part of its template.
    lines = [f"%{{fullData.name}}: %{{y:{_number_format(chart, name)}}}"]
    if chart.has_numeric_x:
        lines.append(f"{header(chart.x)}: %{{x:{_number_format(chart, chart.x)}}}")
    if chart.point_names and name in chart.series:
        trace["text"] = [_text(point) for point in frame[chart.point_names].fillna("")]
        lines.insert(0, f"<b>{header(chart.point_names)} %{{text}}</b>")
    trace["hovertemplate"] = "<br>".join(lines) + "<extra></extra>"
    return trace


def _series(chart: Chart, name: str, x: list[Any], colour: str) -> Json:
    trace = _trace(chart, name, x)
    if chart.has_bars:
        return trace | {"type": "bar", "marker": {"color": colour}}
    if chart.kind == "points":
        point = style.point_marker(name)
        return trace | {"mode": "markers", "marker": {"color": colour, "symbol": point.shape, "size": point.size + 3}}
    if chart.kind == "paths":
        trace = _without_long_gaps(trace)
    line = {"color": colour, "width": style.line_width(chart) * PIXELS_PER_POINT}
    mode = "lines+markers" if style.has_markers(chart) else "lines"
    return trace | {"mode": mode, "line": line, "marker": {"size": 5}}


def _without_long_gaps(trace: Json) -> Json:
    """One blank breaks a line as well as many do."""
    y = trace["y"]
    kept = [row for row in range(len(y)) if y[row] is not None or y[row - 1] is not None]
    return trace | {key: [trace[key][row] for row in kept] for key in ("x", "y", "text") if key in trace}


def _heat_map(heat_map: HeatMap) -> Json:
    trace: Json = {
        "type": "heatmap",
        "x": _categories(heat_map.days),
        "y": _categories(heat_map.times),
        "z": [numbers(row) for row in heat_map.values],
        "colorscale": _colour_scale(style.SCALE_COLOURS),
        "colorbar": {"title": {"text": _text(heat_map.value_title), "side": "right"}, "thickness": 12},
        "hoverongaps": False,
        "hovertemplate": f"%{{x}} %{{y}}<br>{_text(heat_map.value_title)}: %{{z:,.3f}}<extra></extra>",
    }
    signed = style.signed_range(heat_map.values)
    if signed:
        trace |= {"colorscale": _colour_scale(style.SIGNED_COLOURS), "zmin": signed.low, "zmax": signed.high}
    layout = {
        "xaxis": _axis("Day", type="category", nticks=9, showgrid=False),
        "yaxis": _axis("Time of day", type="category", nticks=9, showgrid=False),
    }
    return {"data": [trace], "layout": layout}


def _timeline(timeline: Timeline) -> Json:
    on = np.array(timeline.on, dtype=int)
    gap_px = 1 if on.size < 4000 else 0
    trace = {
        "type": "heatmap",
        "x": list(range(1, on.shape[1] + 1)),
        "y": _categories(timeline.rows),
        "z": on.tolist(),
        "text": np.where(on, "on", "off").tolist(),
        "zmin": 0,
        "zmax": 1,
        "xgap": gap_px,
        "ygap": gap_px,
        "colorscale": _colour_scale(["F2F2F2", style.COLOURS[0]]),
        "showscale": False,
        "hovertemplate": f"%{{y}}<br>{_text(timeline.x_title)} %{{x}}: %{{text}}<extra></extra>",
    }
    layout = {
        "xaxis": _axis(timeline.x_title, showgrid=False),
        "yaxis": _axis("", type="category", autorange="reversed", showgrid=False),
        "height": int(np.clip(100 + 20 * len(on), 200, 800)),
    }
    return {"data": [trace], "layout": layout}


def _bands(bands: Bands) -> Json:
    x = numbers(bands.x)
    traces: list[Json] = []
    for (name, (low, middle, high)), colour in zip(bands.series.items(), style.COLOURS, strict=False):
        common = {"x": x, "mode": "lines", "name": _text(name), "legendgroup": _text(name)}
        # plotly.js fills straight across a gap, so the band has only the points at which both edges are known.
        is_known = np.isfinite(low) & np.isfinite(high)
        edge_x = numbers(np.asarray(bands.x)[is_known])
        edge = common | {"x": edge_x, "line": {"width": 0}, "showlegend": False, "hoverinfo": "skip"}
        traces.append(edge | {"y": numbers(np.asarray(low)[is_known])})
        traces.append(edge | {"y": numbers(np.asarray(high)[is_known]), "fill": "tonexty", "fillcolor": _faint(colour)})
        traces.append(common | {"y": numbers(middle), "line": {"color": f"#{colour}"}})
    layout = {"xaxis": _axis(bands.x_title, showgrid=False), "yaxis": _log_axis(bands.y_title, traces)}
    return {"data": traces, "layout": layout | {"hovermode": "x unified", "showlegend": True}}


def _faint(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour)
    return f"rgba({red},{green},{blue},0.15)"


def _boxes(boxes: Boxes) -> Json:
    names = _categories(shortened(name, LONGEST_TICK) for name in boxes.samples)
    traces = [
        {"type": "box", "name": name, "y": numbers(sample), "marker": {"color": f"#{style.COLOURS[0]}"}}
        for name, sample in zip(names, boxes.samples.values(), strict=True)
    ]
    layout = {"xaxis": _axis("", type="category"), "yaxis": _log_axis(boxes.y_title, traces), "showlegend": False}
    return {"data": traces, "layout": layout}


def _log_axis(title: str, traces: Sequence[Json]) -> Json:
    axis = _axis(title, type="log", tickformat=",~g", hoverformat=".4g")
    values = [value for trace in traces for value in trace["y"] if value]
    if values and 10 < max(values) / min(values) < 1e4:
        axis["dtick"] = "D2"  # 1, 2 and 5; plotly.js would label every digit, and the labels would overlap
    return axis
