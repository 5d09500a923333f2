"""Reading the technologies and their sites, from a file or from the case's own sheets."""

import math
import os
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from networks.any_network import AnyNetwork
from networks.arguments import argument, mention
from networks.arrays import Flags
from networks.errors import Fault, Findings, InputError, listed
from networks.grid import kvar_per_kw
from networks.investment_schema import EXAMPLE_MARK, SITES, TECHNOLOGIES
from networks.sources import open_source
from networks.tables.book import Book, open_book
from networks.tables.cells import name_among
from networks.tables.records import Record, Records, read_records
from networks.tables.schema import Table
from networks.tables.sheet import Sheet, frame_sheet
from planner.studies.invest.problem.definition import Site, Technology

COSTS = ("capital_per_kw", "capital_per_kwh", "capital_per_kvar", "capital_per_site", "upkeep_per_kw", "fuel_per_kwh")
STORAGE_COLUMNS = ("storage_hours", "round_trip_efficiency")


@dataclass(frozen=True, kw_only=True)
class Catalogue:
    """`rows` has the row of the table that each technology came from."""

    table: Records
    rows: dict[Technology, Record]
    site_table: Records | None
    files: tuple[Path, ...]

    def fault(self, technology: Technology, column: str, cause: str) -> None:
        self.table.fault(self.rows[technology], column, cause)


def read_catalogue(source: object, case_origin: str | None, findings: Findings) -> Catalogue:
    """Raises InputError with every fault in `findings`. A file's own sheet of sites comes before the case's."""
    case_book = open_source(case_origin).book if case_origin else None
    book = None
    if source is None:
        sheet = _named_sheet(case_book, TECHNOLOGIES)
    elif isinstance(source, pd.DataFrame):
        sheet = frame_sheet("technologies", source)
    else:
        book = _open(source, findings)
        sheet = _named_sheet(book, TECHNOLOGIES)
        sheet = sheet or book.only_input_sheet()
    if sheet is None:
        cause = (
            f"{book.label if book else 'the case'} has no sheet 'technologies'; `planner export` writes one to start "
            f"from, and {mention('technologies')} takes it as a file"
        )
        raise InputError(Fault(cause, argument("technologies")))

    table = read_records(sheet, TECHNOLOGIES, findings)
    _check_rows(table)
    site_sheet = _named_sheet(book, SITES) or _named_sheet(case_book, SITES)
    site_table = read_records(site_sheet, SITES, findings) if site_sheet else None
    findings.raise_faults()
    rows = {_technology(row): row for row in table if row.get("max_units") != 0}
    _warn_of_examples(table, list(rows.values()))
    return Catalogue(table=table, rows=rows, site_table=site_table, files=tuple(book.files) if book else ())


def list_sites(
    catalogue: Catalogue, network: AnyNetwork, is_allowed: Flags, usual_buses: list[int], default_size_kw: float
) -> list[Site]:
    """`usual_buses` are for technologies with no sites of their own. Faults are left in the catalogue's findings."""
    listed_rows = _site_rows(catalogue, network)
    sites = []
    for technology in catalogue.rows:
        rows = listed_rows[None] | listed_rows[technology.name]
        for bus in rows or usual_buses:
            row = rows.get(bus, Record(0))
            size_kw = min(technology.max_size_kw, row.get("max_size_kw", math.inf))
            is_open_ended = size_kw == math.inf
            if is_open_ended:
                size_kw = max(default_size_kw, technology.min_size_kw + technology.step_kw)
            if technology.step_kw:
                size_kw = technology.step_kw * math.floor(size_kw / technology.step_kw + 1e-9)
            if size_kw > 0 and size_kw >= technology.min_size_kw and is_allowed[bus]:
                fixed_capital = technology.capital_per_site + row.get("connection_cost", 0.0)
                sites.append(Site(technology, bus, size_kw, fixed_capital, is_open_ended))
    return sites


def _open(source: object, findings: Findings) -> Book:
    option = argument("technologies")
    if not isinstance(source, str | os.PathLike):
        raise InputError(Fault(f"expected a file or a pandas frame, not {type(source).__name__}", option))
    if not os.path.exists(os.path.expanduser(source)):  # noqa: PTH110, PTH111 (these never raise)
        raise InputError(Fault(f"'{os.fspath(source)}' is not a file", option))
    return open_book(Path(source).expanduser(), findings)


def _named_sheet(book: Book | None, table: Table) -> Sheet | None:
    return book.sheet_named(table) if book else None


def _check_rows(table: Records) -> None:
    if not table.rows:
        table.findings.fault("there is no technology in this table", table.sheet.label)
    names = set()
    for row in table:
        if "technology" in row and row["technology"] in names:
            table.fault(row, "technology", f"'{row['technology']}' is listed twice; give each row its own name")
        names.add(row.get("technology"))
        if "kind" in row:
            _check_kind(table, row)
        smallest_kw = row.get("min_size_kw", 0.0)
        if row.get("step_kw"):
            smallest_kw = row["step_kw"] * max(math.ceil(smallest_kw / row["step_kw"] - 1e-9), 1)
        if smallest_kw > row.get("max_size_kw", math.inf) * (1 + 1e-9):
            table.fault(row, "max_size_kw", f"this is below the smallest size that is allowed, {smallest_kw:g}")


def _check_kind(table: Records, row: Record) -> None:
    kind = row["kind"]
    if not any(row.get(cost) or cost in row.faulty for cost in COSTS):
        column = "capital_per_kvar" if kind == "capacitor" else "capital_per_kw"
        table.fault(row, column, "this technology has no cost; give its capital cost")
    unused = ["capital_per_kw", "fuel_per_kwh"] if kind == "capacitor" else ["capital_per_kvar"]
    if kind == "storage":
        for column in STORAGE_COLUMNS:
            if not row.given(column):
                table.fault(row, column, "storage needs a value here")
    else:
        unused += ["capital_per_kwh", *STORAGE_COLUMNS]
    for column in unused:
        if row.get(column):
            table.fault(row, column, f"this does not apply to the kind {kind}; leave it blank")


def _warn_of_examples(table: Records, rows: list[Record]) -> None:
    marked = [row["technology"] for row in rows if EXAMPLE_MARK in str(table.sheet.rows[row.row - 1])]
    if marked:
        cause = f"the figures of {listed(marked)} are still marked as examples; put in your own and delete the note"
        table.findings.warn(cause, table.sheet.label)


def _technology(row: Record) -> Technology:
    storage_hours = row.get("storage_hours", 0.0)
    capital_per_kw = row.get("capital_per_kw", 0.0) + row.get("capital_per_kvar", 0.0)
    is_capacitor = row["kind"] == "capacitor"
    return Technology(
        name=row["technology"],
        kind=row["kind"],
        capital_per_kw=capital_per_kw + storage_hours * row.get("capital_per_kwh", 0.0),
        capital_per_site=row.get("capital_per_site", 0.0),
        upkeep_per_kw=row.get("upkeep_per_kw", 0.0),
        fuel_per_kwh=row.get("fuel_per_kwh", 0.0),
        lifetime_years=row["lifetime_years"],
        max_units=int(row["max_units"]) if "max_units" in row else None,
        min_size_kw=row.get("min_size_kw", 0.0),
        max_size_kw=row.get("max_size_kw", math.inf),
        step_kw=row.get("step_kw", 0.0),
        storage_hours=storage_hours,
        round_trip_efficiency=row.get("round_trip_efficiency", 1.0),
        kvar_per_kw=0.0 if is_capacitor else kvar_per_kw(row.get("min_power_factor", 1.0)),
    )


def _site_rows(catalogue: Catalogue, network: AnyNetwork) -> dict[str | None, dict[int, Record]]:
    """By technology and then by bus. Rows that name no technology are under None."""
    names = [row["technology"] for row in catalogue.table]
    rows: dict[str | None, dict[int, Record]] = {name: {} for name in (None, *names)}
    table = catalogue.site_table
    if table is None:
        return rows
    layout = network.layout
    for row in table:
        bus = network.place_of(name_among(row["bus"], layout.index) or row["bus"])
        name = row.get("technology")
        if bus is None:
            hint = table.findings.hint(row["bus"], layout.index) or f"; the live buses are {listed(layout.index, 8)}"
            table.fault(row, "bus", f"unknown bus '{row['bus']}'{hint}")
        elif name not in rows:
            table.fault(row, "technology", f"unknown technology '{name}'; the technologies are {listed(names)}")
        elif bus in rows[name]:
            table.fault(row, "bus", f"bus {row['bus']} is listed twice for this technology")
        else:
            rows[name][bus] = row
    return rows
