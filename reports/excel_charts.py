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


def native_chart(chart: Chart, placed: Placed) -> tuple[Any, int]:
    """The chart and its height in pixels."""
    native = (BarChart if chart.has_bars else ScatterChart if chart.has_numeric_x else LineChart)()
    if chart.kind == "stack":
        native.grouping, native.overlap, native.gapWidth = "stacked", 100, 25
    lines = LineChart() if chart.has_bars else native
    names = list(chart.table.frame)

    def cells(name: str) -> Reference:
        column, first = names.index(name) + 1, placed.header_row + 1
        return Reference(placed.sheet, column, first, column, first + max(placed.row_count, 1) - 1)

    colours = [*style.series_colours(chart), *[style.GUIDE_COLOUR] * len(chart.guides)]
    for name, colour in zip([*chart.series, *chart.guides], colours, strict=True):
        series = Series(
            cells(name),
            cells(chart.x) if chart.has_numeric_x else None,
            title=chart.table.header(name, with_unit=False),
        )
        if not chart.has_numeric_x:
            series.cat = AxDataSource(strRef=StrRef(f=str(cells(chart.x))))
        _paint(series, chart, colour, is_guide=name in chart.guides)
        if chart.kind == "points":
            series.graphicalProperties.line = LineProperties(noFill=True)
            series.marker.symbol, series.marker.size = style.point_marker(name)
        (lines if name in chart.guides else native).series.append(series)
    _label(native, chart)
    if chart.has_bars and chart.guides:
        lines.x_axis, lines.y_axis = native.x_axis, native.y_axis
        native += lines
    native.width, native.height = PICTURE_WIDTH_PX * CM_PER_PIXEL, CHART_HEIGHT_PX * CM_PER_PIXEL
    return native, CHART_HEIGHT_PX


def _paint(series: Any, chart: Chart, colour: str, *, is_guide: bool) -> None:
    if chart.has_bars and not is_guide:
        series.graphicalProperties.solidFill, series.invertIfNegative = colour, False
        return
    width = EMU_PER_POINT * (1 if is_guide else 2)
    series.graphicalProperties.line = LineProperties(
        w=width, solidFill=colour, prstDash="dash" if is_guide else "solid"
    )
    series.smooth = False
    series.marker.symbol = "circle" if style.has_markers(chart) and not is_guide else "none"
    series.marker.size, series.marker.graphicalProperties = 5, GraphicalProperties(solidFill=colour)


def _label(native: Any, chart: Chart) -> None:
    native.title, native.x_axis.title, native.y_axis.title = chart.title, header(chart.x), chart.y_title
    for title, size in ((native.title, 1200), (native.x_axis.title, 1000), (native.y_axis.title, 1000)):
        title.overlay = False
        title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=size, b=size > 1000)
    native.x_axis.delete = native.y_axis.delete = native.roundedCorners = native.varyColors = False
    native.x_axis.tickLblPos, native.x_axis.majorGridlines = "low", None
    native.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=style.GRID_COLOUR))
    native.y_axis.numFmt = _axis_format(chart, list(chart.series))
    if limits := style.value_range(chart):
        native.y_axis.scaling.min, native.y_axis.scaling.max = limits
    if chart.kind == "points" and (limits := style.value_range(chart, [chart.x])):
        native.x_axis.scaling.min, native.x_axis.scaling.max = limits
        native.x_axis.numFmt, native.y_axis.crosses = _axis_format(chart, [chart.x]), "min"
    if not chart.has_numeric_x:
        native.x_axis.tickLblSkip = style.label_step(chart)
    if len(chart.series) + len(chart.guides) > 1:
        native.legend.position = "b"
    else:
        native.legend = None


def _axis_format(chart: Chart, columns: list[str]) -> str:
    """Thousands are marked once the ticks are sure to be whole numbers."""
    values = chart.table.frame[columns].astype(float)
    return "#,##0" if values.max(axis=None) - values.min(axis=None) >= 100 else "General"
