"""Which sheet holds which table, and what becomes of the other sheets.

A sheet that has a table's name is that table. Any other is judged by its name and its header together. One that is
left over stops the reading if it could change the answer, and otherwise draws a warning.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from networks.errors import Findings, listed
from networks.tables.header import find_header
from networks.tables.schema import Table, has_word, plain, words_of
from networks.tables.sheet import Sheet
from networks.tables.unknown import holds_values, is_note

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
# Sheets that explain a case, or that are read only when asked for.
NOTE_SHEETS = ("columns", "readme", "profiles", "profile")
# Sheets that only an investment study reads, unless their header shows one of the case's own tables.
INVESTMENT_SHEETS = ("technologies", "technology", "sites")
# Words in the name of a sheet that holds no input.
OUTPUT_WORDS = r"results?|solution|summary|report|charts?|plots?|flows?|coord\w*|cover"
# What a sheet's name may hold besides its table's name, as in "2_Load_Data" or "IEEE 33-bus lines".
_FILLER = re.compile(r"\d+(bus|node|unit)(?=[a-z]{3})|\d+|data|table|sheet|list|info|inputs?|ieee|details")

ReadTop = Callable[[str], Sheet]


def stem(name: str) -> str:
    """A sheet's name, or a file's without its suffix."""
    path = Path(name)
    return path.stem if path.suffix.lower() in TEXT_SUFFIXES else name


def has_name_of(name: str, table: Table) -> bool:
    return plain(stem(name)) in {plain(spelling) for spelling in (table.name, *table.spellings)}


def _has_name_like(name: str, table: Table) -> bool:
    bare = _FILLER.sub("", plain(stem(name)))
    return bare in {_FILLER.sub("", plain(spelling)) for spelling in (table.name, *table.spellings)}


def has_header_of(sheet: Sheet, table: Table) -> bool:
    keys = find_header(sheet, table).keys_named(table)
    return bool(table.signature) and all(keys.intersection(choices) for choices in table.signature)


def _is_note_sheet(name: str) -> bool:
    return plain(stem(name)) in NOTE_SHEETS or is_note(stem(name))


def may_be_input(name: str) -> bool:
    return not _is_note_sheet(name) and not has_word(stem(name), OUTPUT_WORDS)


@dataclass
class SheetRoles:
    """Sorts the sheets of one case. `read_top` gives a sheet's first rows."""

    label: str
    sheet_names: Sequence[str]
    read_top: ReadTop
    findings: Findings

    def assign(self, tables: Sequence[Table], lone: Table) -> dict[str, str]:
        """The sheet's name for each table that has one. A single sheet of any other name is the table `lone`."""
        roles: dict[str, str] = {}
        spare = [name for name in self.sheet_names if not _is_note_sheet(name)]
        if len(self.sheet_names) == 1:
            spare = list(self.sheet_names)

        def assign_by(test: Callable[[str, Table], bool]) -> None:
            for table in tables:
                if table.name in roles:
                    continue
                names = [name for name in spare if test(name, table)]
                if len(names) > 1:
                    cause = f"{listed(names)} could each be the {table.name}; start the others' names with 'note'"
                    self.findings.fault(cause, self.label)
                if names:
                    roles[table.name] = names[0]
                    spare[:] = [name for name in spare if name not in names]

        assign_by(self._is_named)
        others = [name for name in spare if plain(stem(name)) not in INVESTMENT_SHEETS]
        if len(others) == 1 and set(roles) <= {"settings"}:
            roles[lone.name] = others[0]
            spare.remove(others[0])
        assign_by(self._is_nearly_named)
        assign_by(lambda name, table: self._is_headed(name, table, tables))
        for name in spare:
            if name in others:
                self._report_spare(name, tables, roles)
        return roles

    def _is_named(self, name: str, table: Table) -> bool:
        if not has_name_of(name, table):
            return False
        return table.name_suffices or self._may_hold(name, table)

    def _is_nearly_named(self, name: str, table: Table) -> bool:
        return _has_name_like(name, table) and (not table.signature or self._may_hold(name, table))

    def _may_hold(self, name: str, table: Table) -> bool:
        """A sheet without a header is taken at its name, so that the fault can say which header to add."""
        top = self.read_top(name)
        layout = find_header(top, table).layout
        lacks_header = layout.header_row is None and any(holds_values(row.cells) for row in layout.rows)
        return lacks_header or has_header_of(top, table)

    def _is_headed(self, name: str, table: Table, tables: Sequence[Table]) -> bool:
        """Whether the header alone shows the table, under a name such as Sheet2 that suggests no other."""
        if not table.header_suffices or not may_be_input(name):
            return False
        suggested = [other for other in tables if has_word(stem(name), other.sheet_words)]
        if suggested and table not in suggested:
            return False
        top = self.read_top(name)
        return not top.hidden and has_header_of(top, table)

    def _report_spare(self, name: str, tables: Sequence[Table], roles: dict[str, str]) -> None:
        table = self._resembled_table(name, tables)
        if table is None:
            self.findings.warn(f"the sheet '{name}' is ignored", self.label)
            return
        self.findings.fault(
            f"the sheet '{name}' was not read, but it looks like data for the {table.name}. "
            f"To use it, {self._remedy(name, table, roles)}. If it is only a note, start its name with 'note'",
            self.label,
        )

    def _remedy(self, name: str, table: Table, roles: dict[str, str]) -> str:
        """What a sheet lacks to be read as the table: its name, some headers, or both."""
        if table.name in roles:
            return f"move its figures to '{roles[table.name]}', under that table's headers"
        steps = []
        if not has_name_of(name, table):
            steps.append(f"name it '{table.name}'")
        keys = find_header(self.read_top(name), table).keys_named(table)
        for choices in table.signature:
            if not keys.intersection(choices):
                steps.append(f"head a column {' or '.join(choices)}")
        return " and ".join(steps)

    def _resembled_table(self, name: str, tables: Sequence[Table]) -> Table | None:
        if not may_be_input(name):
            return None
        top = self.read_top(name)
        if top.hidden or not any(holds_values(cells) for cells in top.rows):
            return None
        for table in reversed(tables):
            if has_word(stem(name), table.sheet_words) and _refers_to_case(top, table):
                return table
        return next((table for table in tables if table.signature and has_header_of(top, table)), None)


def _refers_to_case(sheet: Sheet, table: Table) -> bool:
    """A list of loads names buses, where a load curve or a catalogue of cables does not."""
    layout = find_header(sheet, table).layout
    if not table.reference_words or layout.header_row is None:
        return True
    unnumbered = [header for header in layout.headers if not any(map(str.isdigit, words_of(header)))]
    return any(has_word(header, table.reference_words) for header in unnumbered)
