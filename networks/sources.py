"""Where a case comes from, what format it is in, and whether it is a network or a fleet."""

import os
from dataclasses import dataclass
from enum import Enum, auto
from importlib import resources
from pathlib import Path
from typing import Any, Literal

from networks.errors import Fault, Findings, InputError, suggestion
from networks.fleet.pglib import is_pglib
from networks.fleet.schema import UNITS
from networks.json_text import parse_json
from networks.matpower.case import read_case
from networks.pandapower_import.saved import is_saved_json, is_saved_workbook
from networks.schema import BRANCHES, BUSES
from networks.tables.book import Book, open_book
from networks.tables.text import read_text

PICKLE_SUFFIXES = (".p", ".pkl", ".pickle")
PICKLE_REFUSAL = (
    "a pickle is never opened, since opening one can run any code that it holds. If you trust this file, "
    "load it with pandapower.from_pickle and save it with pandapower.to_json"
)
MAT_REFUSAL = "a .mat file is not read; in MATPOWER, save the case as text with savecase('case.m', mpc)"
UNKNOWN_JSON = (
    "this JSON is neither a pandapower network, as pandapower.to_json saves it, "
    "nor a pglib-uc case, which has time_periods and thermal_generators"
)


class Format(Enum):
    TABLES = auto()
    MATPOWER = auto()
    PANDAPOWER = auto()
    PGLIB = auto()
    OPENDSS = auto()


@dataclass(frozen=True)
class Source:
    """A workbook or CSV files are in `book`, and a parsed MATPOWER or JSON file in `document`.

    `origin` is what to type to read the case again.
    """

    name: str
    origin: str
    path: Path
    findings: Findings
    format: Format
    book: Book | None = None
    document: Any = None

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(self.book.files) if self.book else (self.path,)

    @property
    def kind(self) -> Literal["network", "fleet"] | None:
        """None if the sheets do not tell. A MATPOWER case is a network, though it may hold a fleet."""
        if self.format is Format.PGLIB:
            return "fleet"
        if self.format is not Format.TABLES or self.book is None:
            return "network"
        if self.book.names_of(BUSES) or self.book.names_of(BRANCHES):
            return "network"
        is_named_fleet = bool(self.book.names_of(UNITS))
        is_headed_fleet = self.book.has_header_of(UNITS)
        if is_named_fleet and is_headed_fleet:
            return "fleet"
        # A network has a sheet of generators too.
        if (is_named_fleet or is_headed_fleet) and not self.book.has_header_of(BRANCHES):
            return "fleet"
        return None


def open_source(case: object) -> Source:
    path = _locate(case)
    findings = Findings()
    name = path.resolve().name if path.is_dir() else path.stem
    origin = name if bundled_cases().get(name) == path else str(path)
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix in PICKLE_SUFFIXES:
        raise InputError(Fault(PICKLE_REFUSAL, path.name))
    if suffix == ".mat":
        raise InputError(Fault(MAT_REFUSAL, path.name))
    if suffix == ".dss":
        return Source(name, origin, path, findings, Format.OPENDSS)
    if suffix == ".m":
        matpower_case = read_case(read_text(path, findings), path.name)
        return Source(name, origin, path, findings, Format.MATPOWER, document=matpower_case)
    if suffix == ".json":
        document = parse_json(read_text(path, findings), path.name, findings)
        findings.raise_faults()
        return Source(name, origin, path, findings, _json_format(document, path.name), document=document)
    book = open_book(path, findings)
    book_format = Format.PANDAPOWER if is_saved_workbook(book) else Format.TABLES
    return Source(name, origin, path, findings, book_format, book=book)


def bundled_cases() -> dict[str, Path]:
    """By name, each one's folder of tables, or its script."""
    cases = {}
    for folder in sorted(Path(str(resources.files("networks.bundled"))).iterdir()):
        script = folder / f"{folder.name}.dss"
        if (folder / "settings.csv").is_file():
            cases[folder.name] = folder
        elif script.is_file():
            cases[folder.name] = script
    return cases


def _json_format(document: object, label: str) -> Format:
    if is_saved_json(document):
        return Format.PANDAPOWER
    if is_pglib(document):
        return Format.PGLIB
    raise InputError(Fault(UNKNOWN_JSON, label))


def _locate(case: object) -> Path:
    """A file or folder of the given name wins over a bundled case, unless it is a folder with no tables."""
    if not isinstance(case, str | os.PathLike):
        raise InputError(
            f"a case is a name or a path, and a network may be a graph or from pandapower; not {type(case).__name__}"
        )
    name = os.fspath(case)
    bundled = bundled_cases()
    try:
        path = Path(name).expanduser()
        if name.lower() in bundled and not any(path.glob("*.[cC][sS][vV]")):
            return bundled[name.lower()]
        if name and path.exists():
            return path
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"'{name[:200]}' cannot be opened: {error}") from error
    hint = suggestion(name, bundled) or f" ({', '.join(bundled)})"
    raise InputError(f"'{name}' is not a file, a folder or a bundled case{hint}")
