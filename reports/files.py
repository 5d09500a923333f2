"""Write files whole or not at all."""

import csv
import io
import os
import re
import secrets
import tempfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from reports.document import Table
from reports.labels import plain_value

# A spreadsheet program would run a cell that starts like this. The reader drops the apostrophe that we add.
_FORMULA_START = re.compile(r"'*[=+\-@]")


def obstacle(path: Path) -> str | None:
    """Why `path` cannot be written, or None. Folders that do not exist yet will be made."""
    try:
        if path.exists() and not path.is_file():
            return "it is not an ordinary file"
        if path.exists() and not os.access(path, os.W_OK):
            return "it is read-only"
        folder = next(parent for parent in path.resolve().parents if parent.exists())
        # Not with tempfile, which tries two billion names in a folder that Windows forbids.
        trial = _partial_file(folder)
        trial.open("xb").close()
        trial.unlink()
        return None
    except (OSError, ValueError, RuntimeError) as error:
        return getattr(error, "strerror", None) or str(error)


def _partial_file(folder: Path) -> Path:
    return folder / f".{secrets.token_hex(8)}.partial"


def write_atomically(path: Path, content: bytes) -> None:
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _partial_file(path.parent)
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            partial.chmod(path.stat().st_mode)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_or_divert(path: Path, content: bytes) -> tuple[Path, str | None]:
    """Write to `path`, or failing that to a new name beside it or among the temporary files.

    Returns where it went and, if that is not `path`, why not.
    """
    try:
        write_atomically(path, content)
    except OSError as error:
        for other in _other_places(path):
            try:
                write_atomically(other, content)
            except OSError:
                continue
            return other, error.strerror or str(error)
        raise
    return path, None


def _other_places(path: Path) -> Iterator[Path]:
    names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    yield next(name for name in names if not os.path.lexists(name))
    yield Path(tempfile.mkdtemp(prefix="planner-")) / path.name


def csv_bytes(table: Table) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs to read it as such."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table.frame.columns)
    for row in table.frame.itertuples(index=False):
        writer.writerow(map(_csv_cell, row))
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(value: object) -> object:
    value = plain_value(value)
    if isinstance(value, str) and _FORMULA_START.match(value):
        return f"'{value}"
    return value
