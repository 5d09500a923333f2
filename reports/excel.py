"""Pages as the sheets of a workbook, with native charts."""

import io
import math
from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import CellIsRule
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins

from reports.document import Chart, Facts, Heading, Page, Paragraph, Picture, Table, still_pictures
from reports.excel_charts import CHART_HEIGHT_PX, PICTURE_WIDTH_PX, Placed, native_chart
from reports.labels import SCIENTIFIC, decimals, header, plain_value, printable, shown

INK = "1F3864"
HEADER_FONT = Font(name="Calibri", bold=True, color="FFFFFF")
HEADER_FILL = PatternFill("solid", start_color=INK)
SHADE = PatternFill("solid", bgColor="DDEBF7")
WRAPPED = Alignment(wrap_text=True, vertical="center")
RIGHT = Alignment(horizontal="right", vertical="center")
# Widths are in characters and heights in points.
NARROWEST = 12
WIDEST = 60
PROSE_WIDTH = 96
# A little under Excel's limits, which openpyxl does not enforce.
MOST_ROWS = 1_040_000
MOST_COLUMNS = 16_300
LINE_HEIGHT = 15
PIXELS_PER_POINT = 4 / 3
PIXELS_PER_CHARACTER = 7


def workbook_bytes(pages: Sequence[Page], properties: Mapping[str, str]) -> bytes:
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "Planner"
    for name, value in properties.items():
        book.custom_doc_props.append(StringProperty(name=name, value=value))
    placed: dict[Table, Placed] = {}
    writers = [_SheetWriter(book.create_sheet(page.name), page, placed) for page in pages]
    charts = [picture for page in pages for picture in page.pictures if isinstance(picture, Chart)]
    for chart in charts:
        if chart.table not in placed:
            page = Page(f"{chart.name.capitalize()} chart", [chart.table])
            writers.append(_SheetWriter(book.create_sheet(page.name), page, placed))
    for writer in writers:
        writer.add_pictures()
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


class _SheetWriter:
    """Blocks run down the left of the sheet, and pictures down the right."""

    def __init__(self, sheet: Any, page: Page, placed: dict[Table, Placed]) -> None:
        self._sheet = sheet
        self._page = page
        self._placed = placed
        self._row = 1
        self._widths: dict[int, float] = {}
        self._prose: list[Any] = []
        if page.title:
            self._add_prose(page.title, 1, Font(name="Calibri", size=16, bold=True, color=INK))
        for block in page.blocks:
            match block:
                case Heading():
                    self._add_heading(block.text)
                case Paragraph():
                    self._add_prose(block.text, 1, Font(name="Calibri", size=11, bold=block.strong))
                case Facts():
                    self._add_facts(block)
                case Table():
                    self._add_table(block)
        self._lay_out()

    def _put(self, column: int, value: Any, places: int | None = None) -> Any:
        cell = self._sheet.cell(self._row, column)
        if isinstance(value, str | bool):
            cell.value = shown(value, None)
            cell.data_type = "s"  # or text that starts with = would become a formula
            if cell.value[:1] in ("=", "+", "-", "@", "'"):
                cell.quotePrefix = True
        elif value is not None:
            cell.value = value
            if places is not None:
                cell.number_format = _number_format(places)
        return cell

    def _put_like(self, column: int, value: Any, style: Any) -> None:
        self._sheet.cell(self._row, column)._style = copy(style)
        self._put(column, value)

    def _add_heading(self, text: str) -> None:
        row_above_is_filled = self._row > 1 and self._sheet.max_row == self._row - 1
        if row_above_is_filled:
            self._row += 1
        self._add_prose(text, 1, Font(name="Calibri", size=13, bold=True, color=INK))

    def _widen(self, column: int, characters: float) -> None:
        self._widths[column] = max(self._widths.get(column, NARROWEST), min(characters + 3, WIDEST))

    def _add_prose(self, text: str, column: int, font: Font) -> None:
        cell = self._put(column, text)
        cell.font = font
        cell.alignment = WRAPPED
        self._prose.append(cell)
        self._row += 1

    def _add_header(self, texts: Sequence[str], to_right: Sequence[bool]) -> None:
        for column, (text, right) in enumerate(zip(texts, to_right, strict=True), 1):
            cell = self._put(column, text)
            cell.font = HEADER_FONT
            cell.fill = HEADER_FILL
            if right:
                cell.alignment = Alignment(horizontal="right")
            else:
                cell.alignment = Alignment(horizontal="left", indent=_text_indent(column))
            self._widen(column, len(text) + 1)
        self._row += 1

    def _add_facts(self, facts: Facts) -> None:
        alignment = RIGHT if facts.columns else Alignment(horizontal="left", vertical="center")
        if facts.columns:
            self._add_header(["", *facts.columns], [False] + [True] * len(facts.columns))
        for name, value in facts.values.items():
            label = self._put(1, header(name))
            label.alignment = Alignment(vertical="center")
            self._widen(1, len(label.value))
            if isinstance(value, str):
                self._add_prose(value, 2, Font(name="Calibri", size=11))
                continue
            values = facts.row(name)
            places = decimals(name, values)
            for column, item in enumerate(values, 2):
                cell = self._put(column, item, places)
                cell.alignment = alignment
                self._widen(column, len(shown(item, places)))
            self._row += 1
        self._row += 1

    def _add_table(self, table: Table) -> None:
        frame = table.frame.iloc[:MOST_ROWS, :MOST_COLUMNS]
        header_row = self._row
        columns = {name: [plain_value(value) for value in frame[name]] for name in frame}
        to_right = [not _is_text(table, name, values) for name, values in columns.items()]
        self._add_header([table.header(name) for name in columns], to_right)
        for column, (name, values) in enumerate(columns.items(), 1):
            self._row = header_row + 1
            self._add_column(table, column, name, values)
            if name in table.notes:
                note = Comment(table.notes[name], "Planner", height=90, width=300)
                self._sheet.cell(header_row, column).comment = note

        last_row = header_row + len(frame)
        if table.shade_positive:
            cells = f"B{header_row + 1}:{get_column_letter(len(columns))}{last_row}"
            self._sheet.conditional_formatting.add(cells, CellIsRule("greaterThan", ["0"], fill=SHADE))
        self._placed[table] = Placed(self._sheet, header_row, len(frame))
        self._row = last_row + 2
        if frame.shape != table.frame.shape:
            self._put(1, "The table is larger than a sheet, so it is cut short. The JSON has all of it.")
            self._row += 2
        if header_row == 1:
            self._sheet.freeze_panes = "B2"
            self._sheet.print_title_rows = "1:1"

    def _add_column(self, table: Table, column: int, name: str, values: list[Any]) -> None:
        places = None if table.raw else decimals(name, values)
        longest = max((len(shown(value, places)) for value in _widest_values(values)), default=0)
        self._widen(column, longest)
        alignment = RIGHT
        if _is_text(table, name, values):
            wraps = longest > WIDEST - 3
            alignment = Alignment(horizontal="left", vertical="center", indent=_text_indent(column), wrap_text=wraps)
        # Setting a style takes openpyxl far longer than copying that of an earlier cell of the same type.
        styles: dict[type, Any] = {}
        for value in values:
            if type(value) in styles:
                self._put_like(column, value, styles[type(value)])
            elif value is not None or table.raw:
                cell = self._put(column, value, places)
                cell.alignment = alignment
                if name in table.text_columns:
                    cell.number_format = "@"
                if not cell.quotePrefix:
                    styles[type(value)] = cell._style
            self._row += 1
        if name in table.text_columns:  # so that a name typed below, such as 007, stays text
            self._sheet.column_dimensions[get_column_letter(column)].number_format = "@"

    def _lay_out(self) -> None:
        sheet = self._sheet
        widths = self._widths
        while self._prose and sum(widths.values()) < PROSE_WIDTH:
            widths[len(widths) + 1] = NARROWEST
        for column, width in widths.items():
            sheet.column_dimensions[get_column_letter(column)].width = width
        for cell in self._prose:
            sheet.merge_cells(start_row=cell.row, end_row=cell.row, start_column=cell.column, end_column=len(widths))
            # Merged cells never grow by themselves.
            scale = cell.font.size / 11
            room = sum(width for column, width in widths.items() if column >= cell.column) / scale
            lines = math.ceil(len(printable(cell.value)) / room)
            sheet.row_dimensions[cell.row].height = min(LINE_HEIGHT * scale * lines + 2, 400)
        sheet.sheet_view.showGridLines = not self._prose
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 1 if self._page.title else 0
        sheet.page_margins = PageMargins(0.4, 0.4, 0.5, 0.5)
        sheet.sheet_properties.pageSetUpPr.fitToPage = True

    def add_pictures(self) -> None:
        sheet = self._sheet
        gap_column = get_column_letter(len(self._widths) + 1)
        sheet.column_dimensions[gap_column].width = 3
        column = get_column_letter(len(self._widths) + 2)
        row = 2
        pictures = still_pictures(self._page.pictures)
        for picture in pictures:
            height_px = self._add_picture(picture, f"{column}{row}")
            height_left = height_px / PIXELS_PER_POINT + LINE_HEIGHT
            while height_left > 0:
                height_left -= self._row_height(row)
                row += 1
        if pictures:  # a page that ends at the last cell would clip them
            sheet.column_dimensions[column].width = PICTURE_WIDTH_PX / PIXELS_PER_CHARACTER + 4
            sheet.print_area = f"A1:{column}{max(row + 1, sheet.max_row)}"

    def _add_picture(self, picture: Picture, anchor: str) -> float:
        """Returns its height in pixels."""
        if isinstance(picture, Chart):
            self._sheet.add_chart(native_chart(picture, self._placed[picture.table]), anchor)
            return CHART_HEIGHT_PX

        from reports.pictures import picture_bytes  # matplotlib is slow to import

        image = Image(io.BytesIO(picture_bytes(picture, "png")))
        image.height = PICTURE_WIDTH_PX * image.height / image.width
        image.width = PICTURE_WIDTH_PX
        self._sheet.add_image(image, anchor)
        return image.height

    def _row_height(self, row: int) -> float:
        if row not in self._sheet.row_dimensions:
            return LINE_HEIGHT
        return self._sheet.row_dimensions[row].height or LINE_HEIGHT


def _number_format(places: int) -> str:
    if places == SCIENTIFIC:
        return "0.000E+00"
    if places == 0:
        return "#,##0"
    return "#,##0." + "0" * places


def _widest_values(values: list[Any]) -> list[Any]:
    """Floats are all shown with the same decimals, so only the extremes need to be measured."""
    floats = [value for value in values if isinstance(value, float)]
    others = [value for value in values if not isinstance(value, float)]
    return [*others, min(floats), max(floats)] if floats else others


def _is_text(table: Table, name: str, values: list[Any]) -> bool:
    return name in table.text_columns or any(isinstance(value, str | bool) for value in values)


def _text_indent(column: int) -> int:
    """Text stands a little apart from the numbers on its left."""
    return 0 if column == 1 else 1
