"""A workbook's raw XML: its size, its dialect, and which cells are merged or hidden.

Searching the bytes is far quicker than parsing them, and keeps an oversized file from the parser.
"""

import io
import re
import zipfile
from dataclasses import dataclass
from functools import cached_property

from openpyxl.utils.cell import range_boundaries

from networks.tables import limits
from networks.tables.sheet import CellRange

CHUNK_BYTES = 1 << 20
# Counting tags in chunks can split one, so the measured depth is only nearly right.
DEPTH_SLACK = 2
XML_SUFFIXES = (".xml", ".rels")

# Strict Open XML holds the same cells as the usual dialect, under other namespaces.
STRICT_PREFIX = b"http://purl.oclc.org/ooxml/"
USUAL_PREFIX = b"http://schemas.openxmlformats.org/"
_STRICT_NAMESPACE = re.compile(re.escape(STRICT_PREFIX) + rb"(\w+)/")

_FORMULA_TAGS = (b"<f>", b"<f ", b":f>", b":f ")
_MERGED = re.compile(rb"""mergeCell\s[^<>]*?ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN = re.compile(rb"""\shidden=["'](?:1|true)""")
_ROW_OR_COLUMN = re.compile(rb"<(?:\w+:)?(row|col)(\s[^<>]*)?>")
_WHOLE_ATTRIBUTE = re.compile(rb"""\s(r|min|max)=["'](\d+)""")


@dataclass(frozen=True)
class SheetView:
    """How a sheet is shown. Rows count from 1, and positions of columns from 0."""

    merged: tuple[CellRange, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()


class Archive:
    """`data` is a workbook in the usual dialect that is within the size limits."""

    def __init__(self, data: bytes, label: str) -> None:
        self.data = data
        self.has_formulas = False
        self._label = label
        self._is_strict = False
        self._parts_with_view: set[str] = set()
        with self._opened() as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                raise limits.past_limit(label, "bytes when unpacked", limits.UNPACKED_BYTES)
            for part in archive.infolist():
                if part.filename.endswith(XML_SUFFIXES):
                    self._survey(archive, part)
            if self._is_strict:
                self.data = _in_usual_dialect(archive)

    @cached_property
    def recalculates_on_load(self) -> bool:
        with self._opened() as archive:
            parts = [part for part in archive.namelist() if part.endswith("workbook.xml")]
            return any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(part)) for part in parts)

    def view_of(self, part: str) -> SheetView:
        if part not in self._parts_with_view:
            return SheetView()
        with self._opened() as archive:
            xml = archive.read(part)
        merged = tuple(_cell_range(reference.decode()) for reference in _MERGED.findall(xml))
        return SheetView(merged, *_hidden_rows_and_columns(xml))

    def _opened(self) -> zipfile.ZipFile:
        return zipfile.ZipFile(io.BytesIO(self.data))

    def _survey(self, archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
        """Check one part against the limits, and note what it holds."""
        rows = cells = depth = 0
        end_of_last_chunk = b""
        with archive.open(part) as stream:
            while chunk := stream.read(CHUNK_BYTES) + stream.readline(64):
                self._note_features(part.filename, end_of_last_chunk + chunk)
                end_of_last_chunk = chunk[-64:]
                rows += chunk.count(b"</row>")
                cells += chunk.count(b"</c>") + chunk.count(b"</si>")
                depth += chunk.count(b"<") - 2 * chunk.count(b"</") - chunk.count(b"/>")
                depth -= chunk.count(b"<?") + chunk.count(b"<!")
                if rows > limits.ROWS:
                    raise limits.past_limit(self._label, "rows in one sheet", limits.ROWS)
                if cells > limits.CELLS:
                    raise limits.past_limit(self._label, "cells in one sheet", limits.CELLS)
                if depth > limits.NESTING + DEPTH_SLACK * (1 + stream.tell() // CHUNK_BYTES):
                    raise limits.past_limit(self._label, "levels of nesting", limits.NESTING)

    def _note_features(self, part: str, xml: bytes) -> None:
        if any(tag in xml for tag in _FORMULA_TAGS):
            self.has_formulas = True
        if part.endswith("workbook.xml") and STRICT_PREFIX in xml:
            self._is_strict = True
        if b"mergeCell" in xml or (b"hidden=" in xml and _HIDDEN.search(xml)):
            self._parts_with_view.add(part)


def _in_usual_dialect(strict: zipfile.ZipFile) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as usual:
        for part in strict.namelist():
            content = strict.read(part)
            if part.endswith(XML_SUFFIXES):
                content = _STRICT_NAMESPACE.sub(USUAL_PREFIX + rb"\1/2006/", content)
            usual.writestr(part, content)
    return stream.getvalue()


def _cell_range(reference: str) -> CellRange:
    first_column, first_row, last_column, last_row = (bound or 1 for bound in range_boundaries(reference))
    return CellRange(first_row, last_row, first_column - 1, last_column - 1)


def _hidden_rows_and_columns(xml: bytes) -> tuple[frozenset[int], frozenset[int]]:
    rows: set[int] = set()
    columns: set[int] = set()
    row_number = 0
    for tag, attributes in _ROW_OR_COLUMN.findall(xml):
        numbers = {name: int(value) for name, value in _WHOLE_ATTRIBUTE.findall(attributes)}
        if tag == b"row":
            row_number = numbers.get(b"r", row_number + 1)
        if not _HIDDEN.search(attributes):
            continue
        if tag == b"row":
            rows.add(row_number)
        else:
            columns.update(range(numbers.get(b"min", 1) - 1, min(numbers.get(b"max", 0), limits.COLUMNS)))
    return frozenset(rows), frozenset(columns)
