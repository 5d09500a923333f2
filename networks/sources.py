"""Where a case comes from, and whether it is a network or a fleet."""

import os
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Literal

from networks.errors import Findings, InputError, suggestion
from networks.fleet.schema import UNITS
from networks.schema import BRANCHES, BUSES
from networks.tables.book import Book, open_book


@dataclass(frozen=True)
class Source:
    """`book` is None for a format that is not tables. `origin` is what to type to read the case again."""

    name: str
    origin: str
    path: Path
    book: Book | None
    findings: Findings

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(self.book.files) if self.book else (self.path,)

    @property
    def kind(self) -> Literal["network", "fleet"] | None:
        """None if the sheets' names do not tell."""
        if self.book is None:
            return "network" if self.path.suffix.lower() == ".m" else "fleet"
        if self.book.names_of(BUSES) or self.book.names_of(BRANCHES):
            return "network"
        return "fleet" if self.book.names_of(UNITS) else None


def open_source(case: object) -> Source:
    path, findings = _locate(case), Findings()
    name = path.resolve().name if path.is_dir() else path.stem
    is_tables = path.is_dir() or path.suffix.lower() not in (".m", ".json")
    origin = name if bundled_cases().get(name) == path else str(path)
    return Source(name, origin, path, open_book(path, findings) if is_tables else None, findings)


def bundled_cases() -> dict[str, Path]:
    root = Path(str(resources.files("networks.bundled")))
    return {folder.name: folder for folder in sorted(root.iterdir()) if (folder / "settings.csv").is_file()}


def _locate(case: object) -> Path:
    """A file or folder of the given name wins over a bundled case, unless it is a folder with no tables."""
    if not isinstance(case, str | os.PathLike):
        raise InputError(
            f"a case is a name or a path, and a network may be a graph or from pandapower; not {type(case).__name__}"
        )
    name, bundled = os.fspath(case), bundled_cases()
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
