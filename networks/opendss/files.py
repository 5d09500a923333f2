"""Finding and decoding the files of a script that may have been written on Windows."""

import codecs
import os
import re
from collections.abc import Iterator
from pathlib import Path

from networks.opendss.language import LineError


def find_file(folder: Path, name: str) -> Path | None:
    path = find(folder, name)
    return path if path is not None and path.is_file() else None


def find(folder: Path, name: str) -> Path | None:
    """Forgives backslashes and wrong letter case."""
    path = Path(os.path.normpath(folder / name.strip().replace("\\", "/")))
    try:
        if path.exists():
            return path
        found = Path(path.anchor)
        for part in path.parts[1:]:
            matches = [found / part]
            if not matches[0].exists():
                matches = sorted(entry for entry in found.iterdir() if entry.name.lower() == part.lower())
            if not matches:
                return None
            if len(matches) > 1:
                raise LineError(f"'{name}' could be either of {matches[0].name} and {matches[1].name}")
            found = matches[0]
    except OSError:
        return None
    return found


def content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise LineError(f"'{path.name}' cannot be read: {error.strerror}") from error


def text_of(path: Path) -> str:
    """With plain line ends, and without the control characters that old editors leave."""
    data = content(path)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    return re.sub("[\x00-\x08\x0b-\x1f\ufeff]", "", text)


def script_lines(text: str) -> Iterator[tuple[int, str]]:
    """Numbered, without block comments. As in the engine, those take in the whole of their first and last line."""
    in_comment = False
    for number, line in enumerate(text.split("\n"), start=1):
        if line.lstrip().startswith("/*"):
            in_comment = True
        if not in_comment:
            yield number, line
        elif "*/" in line:
            in_comment = False
