"""A chart as one of Excel's own, which follows the cells that it is drawn from."""

from typing import Any, NamedTuple

from openpyxl.chart import BarChart, LineChart, Reference, ScatterChart, Series
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties

from reports import style
from reports.document import Chart
from reports.labels import header

PICTURE_WIDTH_PX = 760
CHART_HEIGHT_PX = 330
CM_PER_PIXEL = 2.54 / 96
EMU_PER_POINT = 12_700


class Placed(NamedTuple):
    sheet: Any
    header_row: int
    row_count: int


def native_chart(chart: Chart, placed: Placed) -> Any:
    native = _empty_chart(chart)
    for name, colour in zip(chart.series, style.series_colours(chart), strict=True):
        native.series.append(_series(chart, placed, name, colour))
    # A bar chart cannot hold lines, so its guides go in a second chart on the same axes.
    lines = LineChart() if chart.has_bars else native
    for name in chart.guides:
        lines.series.append(_series(chart, placed, name, style.GUIDE_COLOUR))
    _label(native, chart)
    if chart.has_bars and chart.guides:
        lines.x_axis = native.x_axis
        lines.y_axis = native.y_axis
        native += lines
    native.width = PICTURE_WIDTH_PX * CM_PER_PIXEL
    native.height = CHART_HEIGHT_PX * CM_PER_PIXEL
    return native


def _empty_chart(chart: Chart) -> Any:
    if chart.has_numeric_x:
        return ScatterChart()
    if not chart.has_bars:
        return LineChart()
    bars = BarChart()
    if chart.kind == "stack":
        bars.grouping = "stacked"
        bars.overlap = 100
        bars.gapWidth = 25
    return bars


def _series(chart: Chart, placed: Placed, name: str, colour: str) -> Any:
    values = _cells(chart, placed, name)
    x_values = _cells(chart, placed, chart.x)
    title = chart.table.header(name, with_unit=False)
    if chart.has_numeric_x:
        series = Series(values, x_values, title=title)
    else:
        series = Series(values, title=title)
        series.cat = AxDataSource(strRef=StrRef(f=str(x_values)))
    _paint(series, chart, colour, is_guide=name in chart.guides)
    if chart.kind == "points":
        series.graphicalProperties.line = LineProperties(noFill=True)
        marker = style.point_marker(name)
        series.marker.symbol = marker.shape
        series.marker.size = marker.size
    return series


def _cells(chart: Chart, placed: Placed, name: str) -> Reference:
    column = list(chart.table.frame).index(name) + 1
    last_row = placed.header_row + max(placed.row_count, 1)
    return Reference(placed.sheet, column, placed.header_row + 1, column, last_row)


def _paint(series: Any, chart: Chart, colour: str, *, is_guide: bool) -> None:
    if chart.has_bars and not is_guide:
        series.graphicalProperties.solidFill = colour
        series.invertIfNegative = False
        return
    width = round(EMU_PER_POINT * (1 if is_guide else style.line_width(chart)))
    series.graphicalProperties.line = LineProperties(
        w=width, solidFill=colour, prstDash="dash" if is_guide else "solid"
    )
    series.smooth = False
    series.marker.symbol = "circle" if style.has_markers(chart) and not is_guide else "none"
    series.marker.size = 5
    series.marker.graphicalProperties = GraphicalProperties(solidFill=colour)


def _label(native: Any, chart: Chart) -> None:
    native.title = chart.title
    native.x_axis.title = header(chart.x)
    native.y_axis.title = chart.y_title
    _set_font(native.title, points=12, bold=True)
    for axis in (native.x_axis, native.y_axis):
        _set_font(axis.title, points=10, bold=False)
        axis.delete = False
    native.roundedCorners = False
    native.varyColors = False
    native.x_axis.tickLblPos = "low"
    native.x_axis.majorGridlines = None
    native.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=style.GRID_COLOUR))
    _scale_axes(native, chart)
    if style.has_legend(chart):
        native.legend.position = "b"
    else:
        native.legend = None


def _set_font(title: Any, *, points: int, bold: bool) -> None:
    title.overlay = False
    title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=100 * points, b=bold)


def _scale_axes(native: Any, chart: Chart) -> None:
    native.y_axis.numFmt = _axis_format(chart, list(chart.series))
    y_limits = style.value_range(chart)
    if y_limits:
        native.y_axis.scaling.min, native.y_axis.scaling.max = y_limits
    x_limits = style.value_range(chart, [chart.x]) if chart.kind in ("points", "paths") else None
    if x_limits:
        native.x_axis.scaling.min, native.x_axis.scaling.max = x_limits
        native.x_axis.numFmt = _axis_format(chart, [chart.x])
        native.y_axis.crosses = "min"
    if not chart.has_numeric_x:
        native.x_axis.tickLblSkip = style.label_step(chart)


def _axis_format(chart: Chart, columns: list[str]) -> str:
    """Thousands are marked once the ticks are sure to be whole numbers."""
    values = chart.table.frame[columns].astype(float)
    return "#,##0" if values.max(axis=None) - values.min(axis=None) >= 100 else "General"
