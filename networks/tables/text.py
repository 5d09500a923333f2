"""Text files in any usual encoding, and delimited tables in any usual dialect."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

import numpy as np

from networks.errors import Fault, Findings, InputError
from networks.tables import limits
from networks.tables.cells import looks_numeric
from networks.tables.sheet import Sheet, tidy

DELIMITERS = "\t;|,"
SPACE = " "
_NAME_WITH_UNIT = re.compile(r"\S+(?: [(\[][^)\]]*[)\]])?")
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The apostrophe that keeps a spreadsheet program from running a cell as a formula.
FORMULA_GUARD = re.compile(r"^'(?='*[=+\-@])")
# What a table keeps around it when it is copied from a Markdown page.
CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)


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
    if "\r" not in text:
        return text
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


def read_delimited(path: Path, findings: Findings, row_count: int | None = None) -> Sheet:
    """The whole file as a sheet, or its first `row_count` rows."""
    text = read_text(path, findings)
    if text.count("\n") > limits.ROWS:
        raise limits.past_limit(path.name, "rows", limits.ROWS)
    if "```" in text:
        text = CODE_FENCE.sub("", text)
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    delimiter = declared[1] if declared and declared[1] in DELIMITERS else _delimiter(text)
    if text.count(delimiter) > limits.CELLS:
        raise limits.past_limit(path.name, "cells", limits.CELLS)
    if delimiter == SPACE:
        return Sheet(path.name, _split_at_spaces(text, path.name)[:row_count], delimiter)
    lines = text.removesuffix("\n").split("\n")
    if _needs_no_tidying(text, delimiter) and max(map(len, lines)) <= limits.COLUMNS:
        return Sheet(path.name, [line.split(delimiter) for line in lines[:row_count]], delimiter)
    has_quotes = '"' in text
    rows: list[list[object]] = []
    try:
        for cells in islice(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), row_count):
            if any(cells[limits.COLUMNS :]):
                raise limits.past_limit(path.name, "columns", limits.COLUMNS, len(rows) + 1)
            if has_quotes and any(_swallows_rows(cell, delimiter) for cell in cells):
                raise csv.Error("a cell runs over several rows")
            rows.append([tidy(FORMULA_GUARD.sub("", cell) if "'" in cell else cell) for cell in cells])
    except csv.Error as error:
        raise InputError(Fault(f"{error}; is a closing quote missing?", path.name, len(rows) + 1)) from error
    return Sheet(path.name, rows, delimiter)


def _needs_no_tidying(text: str, delimiter: str) -> bool:
    """Whether no cell is quoted, empty or padded, as in most files that a program writes. These are read quickly."""
    if not text.isascii() or '"' in text or "'" in text:
        return False
    whole_lines = "\n" + text.removesuffix("\n") + "\n"
    characters = np.frombuffer(whole_lines.encode(), dtype=np.uint8)
    is_gap = (characters <= ord(SPACE)) | (characters == ord(delimiter))
    return not (is_gap[1:] & is_gap[:-1]).any()


def _swallows_rows(cell: str, delimiter: str) -> bool:
    return "\n" in cell and cell.count("\n") > 1 and cell.count(delimiter) > 3


def _split_at_spaces(text: str, label: str) -> list[list[object]]:
    """Spaces cannot mark an empty cell, so every row of figures must be as wide as the others and as the header."""
    lines = text.split("\n")
    width = Counter(len(line.split()) for line in lines if _holds_numbers(line)).most_common(1)[0][0]
    if width > limits.COLUMNS:
        raise limits.past_limit(label, "columns", limits.COLUMNS)
    rows: list[list[object]] = []
    for number, line in enumerate(lines, 1):
        if _holds_numbers(line) and len(line.split()) != width:
            cause = f"this row has {len(line.split())} cells where the others have {width}; write - for an empty cell"
            raise InputError(Fault(cause, label, number))
        splits = (line.split(), _NAME_WITH_UNIT.findall(line), re.split(r"\s{2,}", line.strip()))
        cells = next((cells for cells in splits if len(cells) == width), [line])
        rows.append([tidy(cell) for cell in cells])
    return rows


def _holds_numbers(line: str) -> bool:
    """Whether a line, split at spaces, is mostly numbers. Two might be one number with its thousands apart."""
    cells = line.split()
    numbers = sum(map(looks_numeric, cells))
    return len(cells) > 2 and numbers > len(cells) / 2


def _delimiter(text: str) -> str:
    """The delimiter that gives the most rows of one width. Commas lose a tie: they may be decimal."""
    sample = text[:60_000]

    def regular_rows(delimiter: str) -> int:
        rows = islice(csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True), 200)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(widths.values(), default=0)

    counts = {delimiter: regular_rows(delimiter) for delimiter in DELIMITERS}
    best = max(DELIMITERS, key=counts.__getitem__)
    spaced_rows = sum(1 for line in sample.split("\n")[:200] if best not in line and _holds_numbers(line))
    if spaced_rows > max(counts[best], 1):
        return SPACE
    return best if counts[best] else ","
