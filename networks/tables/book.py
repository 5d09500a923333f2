"""A case as a set of named sheets, whether it is a workbook, a folder of CSV files or one file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from networks.errors import Fault, Findings, InputError
from networks.tables.schema import Table
from networks.tables.sheet import Sheet
from networks.tables.sheet_roles import TEXT_SUFFIXES, ReadTop, SheetRoles, has_header_of, has_name_of, may_be_input
from networks.tables.text import read_delimited
from networks.tables.workbook import Workbook

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx")
# So many rows of a sheet show what it holds.
TOP_ROWS = 120


@dataclass(frozen=True)
class Book:
    """`read` gives a whole sheet. `read_top` gives its first rows, or none if it is unreadable."""

    label: str
    sheet_names: Sequence[str]
    read: Callable[[str], Sheet]
    read_top: ReadTop
    files: Sequence[Path]

    def names_of(self, table: Table) -> list[str]:
        return [name for name in self.sheet_names if has_name_of(name, table)]

    def sheet_named(self, table: Table) -> Sheet | None:
        names = self.names_of(table)
        return self.read(names[0]) if names else None

    def only_input_sheet(self) -> Sheet | None:
        """The one sheet that there is, apart from any notes."""
        names = self.sheet_names
        if len(names) > 1:
            names = [name for name in names if may_be_input(name)]
        return self.read(names[0]) if len(names) == 1 else None

    def has_header_of(self, table: Table) -> bool:
        """Whether a sheet of any name is headed like this table."""
        return any(has_header_of(self.read_top(name), table) for name in self.sheet_names if may_be_input(name))

    def sheets(self, tables: Sequence[Table], findings: Findings, *, lone: Table) -> dict[str, Sheet]:
        """The sheet for each table that has one. A single sheet of any other name is the table `lone`."""
        roles = SheetRoles(self.label, self.sheet_names, self.read_top, findings).assign(tables, lone)
        sheets = {}
        for table_name, name in roles.items():
            try:
                sheets[table_name] = self.read(name)
            except InputError as error:
                findings.faults += error.faults
        findings.raise_faults()
        return sheets


def open_book(path: Path, findings: Findings) -> Book:
    suffix = path.suffix.lower()
    if path.is_dir():
        return _text_book(path.resolve().name, _table_files(path), findings)
    if suffix in TEXT_SUFFIXES:
        return _text_book(path.name, [path], findings)
    if suffix in (*WORKBOOK_SUFFIXES, ".xls"):
        workbook = Workbook(path)
        read_top = _forgiving(lambda name: workbook.read_top(name, TOP_ROWS))
        return Book(path.name, workbook.sheet_names, workbook.read, read_top, [path])
    raise InputError(Fault(f"cannot read a '{suffix}' file; save it as .xlsx or as CSV", str(path)))


def _text_book(label: str, files: Sequence[Path], findings: Findings) -> Book:
    by_name = {file.name: file for file in files}
    read_top = _forgiving(lambda name: read_delimited(by_name[name], Findings(), TOP_ROWS))
    return Book(label, list(by_name), lambda name: read_delimited(by_name[name], findings), read_top, files)


def _forgiving(read_top: ReadTop) -> ReadTop:
    """A damaged sheet is a fault only if it is needed."""

    @cache
    def read_or_empty(name: str) -> Sheet:
        try:
            return read_top(name)
        except InputError:
            return Sheet(name, [])

    return read_or_empty


def _table_files(folder: Path) -> list[Path]:
    try:
        files = sorted(file for file in folder.iterdir() if _is_table_file(file))
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(folder))) from error
    if not files:
        raise InputError(Fault("this folder holds no CSV files", str(folder)))
    return files


def _is_table_file(file: Path) -> bool:
    return file.suffix.lower() in TEXT_SUFFIXES and not file.name.startswith((".", "~"))
