"""Text files in any usual encoding, and delimited tables in any usual dialect."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from networks.errors import Fault, Findings, InputError
from networks.tables import limits
from networks.tables.sheet import Sheet, tidy

DELIMITERS = "\t;|,"
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The apostrophe that keeps a spreadsheet program from running a cell as a formula.
FORMULA_GUARD = re.compile(r"^'(?='*[=+\-@])")


def read_text(path: Path, findings: Findings) -> str:
    """The file's text, with every line ending turned into a newline."""
    data = limits.read_bytes(path)
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(Fault(f"damaged {encoding} text at byte {error.start}", path.name)) from error
        text = data.decode("latin-1").translate(_WINDOWS_1252)
        findings.warn("not UTF-8, so it was read as Windows-1252; if names look wrong, save it as UTF-8", path.name)
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(Fault("this is not a text file", path.name))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


_WINDOWS_1252 = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)}


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    return None


def read_delimited(path: Path, findings: Findings) -> Sheet:
    text = read_text(path, findings)
    if text.count("\n") > limits.ROWS:
        raise limits.past_limit(path.name, "rows", limits.ROWS)
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    delimiter = declared[1] if declared and declared[1] in DELIMITERS else _delimiter(text)
    if text.count(delimiter) > limits.CELLS:
        raise limits.past_limit(path.name, "cells", limits.CELLS)
    rows: list[list[object]] = []
    try:
        for cells in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True):
            if any(cells[limits.COLUMNS :]):
                raise limits.past_limit(path.name, "columns", limits.COLUMNS, len(rows) + 1)
            if any(cell.count("\n") > 1 and cell.count(delimiter) > 3 for cell in cells if "\n" in cell):
                raise csv.Error("a cell runs over several rows")
            rows.append([tidy(FORMULA_GUARD.sub("", cell) if "'" in cell else cell) for cell in cells])
    except csv.Error as error:
        raise InputError(Fault(f"{error}; is a closing quote missing?", path.name, len(rows) + 1)) from error
    return Sheet(path.name, rows, delimiter)


def _delimiter(text: str) -> str:
    """The delimiter that gives the most rows of one width. Commas lose a tie: they may be decimal."""
    sample = text[:60_000]

    def regular_rows(delimiter: str) -> int:
        rows = islice(csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True), 200)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(widths.values(), default=0)

    counts = {delimiter: regular_rows(delimiter) for delimiter in DELIMITERS}
    return max(DELIMITERS, key=counts.__getitem__) if any(counts.values()) else ","
