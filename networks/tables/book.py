"""A case as a set of named sheets, whether it is a workbook, a folder of CSV files or one file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from networks.errors import Fault, Findings, InputError, listed
from networks.tables.schema import Table, plain
from networks.tables.sheet import Sheet
from networks.tables.text import read_delimited
from networks.tables.workbook import Workbook

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
# Sheets that explain a case, or that are read only when asked for.
NOTE_SHEETS = ("columns", "readme", "notes", "profiles", "profile")


@dataclass(frozen=True)
class Book:
    label: str
    sheet_names: Sequence[str]
    read: Callable[[str], Sheet]
    files: Sequence[Path]

    def names_of(self, table: Table) -> list[str]:
        spellings = {plain(name) for name in (table.name, *table.spellings)}
        return [name for name in self.sheet_names if _stem(name) in spellings]

    def sheets(self, tables: Sequence[Table], findings: Findings, *, lone: Table) -> dict[str, Sheet]:
        """The sheet for each table that has one. A single sheet of any other name is the table `lone`."""
        names: dict[str, str] = {}
        for table in tables:
            matches = self.names_of(table)
            if len(matches) > 1:
                findings.fault(f"{listed(matches)} could each be the {table.name}; keep one", self.label)
            if matches:
                names[table.name] = matches[0]
        extra = [n for n in self.sheet_names if n not in names.values() and _stem(n) not in NOTE_SHEETS]
        if len(extra) == 1 and set(names) <= {"settings"}:
            names[lone.name] = extra.pop()
        for name in extra:
            findings.warn(f"the sheet '{name}' is ignored", self.label)
        sheets = {}
        for table_name, name in names.items():
            try:
                sheets[table_name] = self.read(name)
            except InputError as error:
                findings.faults += error.faults
        findings.raise_faults()
        return sheets


def open_book(path: Path, findings: Findings) -> Book:
    suffix = path.suffix.lower()
    if path.is_dir():
        try:
            files = sorted(file for file in path.iterdir() if _is_table_file(file))
        except OSError as error:
            raise InputError(Fault(f"cannot be read: {error.strerror}", str(path))) from error
        if not files:
            raise InputError(Fault("this folder holds no CSV files", str(path)))
        names = [file.name for file in files]
        return Book(path.resolve().name, names, lambda name: read_delimited(path / name, findings), files)
    if suffix in TEXT_SUFFIXES:
        return Book(path.name, [path.name], lambda _: read_delimited(path, findings), [path])
    if suffix in (*WORKBOOK_SUFFIXES, ".xls"):
        workbook = Workbook(path)
        return Book(path.name, workbook.sheet_names, workbook.read, [path])
    raise InputError(Fault(f"cannot read a '{suffix}' file; save it as .xlsx or as CSV", str(path)))


def _is_table_file(file: Path) -> bool:
    return file.suffix.lower() in TEXT_SUFFIXES and not file.name.startswith((".", "~"))


def _stem(name: str) -> str:
    path = Path(name)
    return plain(path.stem if path.suffix.lower() in TEXT_SUFFIXES else name)
