"""Read a fleet from its tables, or from pglib-uc JSON."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from networks.arrays import Floats
from networks.errors import Findings, InputError, folded, listed, suggestion
from networks.fleet import schema
from networks.fleet.loss_matrix import loss_matrix_rows, read_loss_matrix
from networks.fleet.model import Fleet, Renewable
from networks.fleet.pglib import pglib_sheets
from networks.fleet.unit_rows import build_unit
from networks.matpower.fleet import matpower_fleet
from networks.sources import Format, Source, open_source
from networks.tables.cells import name_among
from networks.tables.records import Record, Records, read_records
from networks.tables.schema import Table, plain
from networks.tables.settings import read_settings
from networks.tables.sheet import Sheet

PER_UNIT_TABLES = (schema.ZONES, schema.COST_POINTS, schema.START_COSTS)
ROW_TABLES = (schema.UNITS, schema.DEMAND, *PER_UNIT_TABLES, schema.RENEWABLES)


def load_fleet(case: object) -> Fleet:
    source = case if isinstance(case, Source) else open_source(case)
    findings = source.findings
    if source.format is Format.MATPOWER:
        fleet = matpower_fleet(source.document, source.name, findings)
    elif source.kind == "network":
        raise InputError(f"{source.name} is a network, but this study needs a fleet of thermal units")
    elif source.book:
        sheets = source.book.sheets(schema.FLEET_TABLES, findings, lone=schema.UNITS)
        fleet = assemble_fleet(sheets, source.name, findings)
    else:
        fleet = assemble_fleet(pglib_sheets(source.document, source.path.name, findings), source.name, findings)
    return replace(fleet, warnings=tuple(findings.warnings), origin=source.origin, files=source.files)


def assemble_fleet(sheets: Mapping[str, Sheet], name: str, findings: Findings) -> Fleet:
    settings = {"name": name, **read_settings(sheets.get("settings"), schema.SETTINGS, findings)}
    tables = {
        table.name: read_records(sheets[table.name], table, findings) for table in ROW_TABLES if table.name in sheets
    }
    if "units" not in tables or not tables["units"].rows:
        if not findings.faults:
            findings.fault("the sheet 'units' is missing or empty", name)
        findings.raise_faults()
    _fill_absent_columns(tables, has_loss_matrix="loss_b" in sheets)
    complete = {table.name: _complete_rows(tables.get(table.name), table) for table in ROW_TABLES}
    names = _unit_names(tables["units"])
    related = _rows_by_unit(names, tables, complete)
    units = tuple(build_unit(row, tables, related[row["unit"]]) for row in complete["units"])
    loss_b = np.zeros((len(names), len(names)))
    if "loss_b" in sheets:
        loss_b = read_loss_matrix(sheets["loss_b"], names, findings)
    hours = _hours(tables["demand"], complete["demand"]) if "demand" in tables else []
    renewables: tuple[Renewable, ...] = ()
    if complete["renewables"]:
        renewables = _renewables(tables["renewables"], complete["renewables"], len(hours), names)
    _note_emission_unit(tables["units"], settings)
    findings.raise_faults()
    _doubt_blank_costs(tables["units"], related)
    _doubt_losses(loss_b, np.array([unit.p_max_mw for unit in units]), findings)
    rows = {table_name: [dict(row) for row in table_rows] for table_name, table_rows in complete.items()}
    return Fleet(
        settings=settings,
        units=units,
        loss_b=(loss_b + loss_b.T) / 2,
        loss_b0=np.array([row.get("loss_b0", 0.0) for row in complete["units"]]),
        hourly_demand_mw=np.array([row["demand_mw"] for row in hours]),
        hourly_reserve_mw=np.array([row.get("reserve_mw", 0.0) for row in hours]),
        renewables=renewables,
        rows={**rows, "loss_b": loss_matrix_rows(loss_b, names)},
    )


def _fill_absent_columns(tables: Mapping[str, Records], *, has_loss_matrix: bool) -> None:
    """A table of units may leave out their names and their least outputs, but not for some units only."""
    units = tables["units"]
    is_referred_to = has_loss_matrix or any(
        tables[table.name].rows for table in PER_UNIT_TABLES if table.name in tables
    )
    if units.has("unit"):
        units.require_values("unit")
    elif is_referred_to:
        units.require("unit")
    else:
        for number, row in enumerate(units, 1):
            row["unit"] = str(number)
    if units.has("p_min_mw") or not units.is_typed:
        units.require_values("p_min_mw")
    elif "p_min_mw" not in units.misheaded:
        units.findings.warn("there is no column p_min_mw, so every unit may run down to 0 MW", units.sheet.label)
        for row in units:
            row["p_min_mw"] = 0.0


def _complete_rows(records: Records | None, table: Table) -> list[Record]:
    """The rows that have every value that they need. The others have been reported."""
    needed = [column.key for column in table.columns if column.required]
    if table is schema.UNITS:
        needed += ["unit", "p_min_mw"]
    return [row for row in records or () if all(key in row for key in needed)]


def _unit_names(units: Records) -> list[str]:
    first_rows: dict[str, Record] = {}
    for row in units:
        if "unit" not in row:
            continue
        first = first_rows.setdefault(row["unit"], row)
        if first is not row:
            units.fault(row, "unit", f"unit '{row['unit']}' is repeated; it is also in {units.where(first)}")
    return list(first_rows)


def _rows_by_unit(
    names: list[str], tables: Mapping[str, Records], complete: Mapping[str, list[Record]]
) -> dict[str, dict[str, list[Record]]]:
    """For each unit, its rows in each of the tables that refer to units."""
    related: dict[str, dict[str, list[Record]]] = {name: defaultdict(list) for name in names}
    for table in PER_UNIT_TABLES:
        for row in complete[table.name]:
            name = name_among(row["unit"], related)
            if name is not None:
                row["unit"] = name
                related[name][table.name].append(row)
            elif names:
                records = tables[table.name]
                hint = records.findings.hint(row["unit"], names)
                records.fault(row, "unit", f"unknown unit '{row['unit']}'{hint}")
    return related


def _hours(demand: Records, rows: list[Record]) -> list[Record]:
    rows = sorted(rows, key=lambda row: row["hour"])
    if len(rows) < len(demand.rows):  # a faulty row has been reported, and would show here again as a gap
        return rows
    for expected, row in enumerate(rows, 1):
        if row["hour"] != expected:
            demand.fault(row, "hour", f"hours run 1, 2, 3 with no gap or repeat, so {expected} should come next")
            break
    return rows


def _renewables(table: Records, rows: list[Record], hour_count: int, thermal: list[str]) -> tuple[Renewable, ...]:
    renewables: dict[str, Renewable] = {}
    last_rows = {}
    for row in rows:
        name = row["unit"]
        hour = int(row["hour"]) - 1
        last_rows[name] = row
        if name not in renewables:
            renewables[name] = Renewable(name, np.full(hour_count, np.nan), np.full(hour_count, np.nan))
        renewable = renewables[name]
        if not 0 <= hour < hour_count or not np.isnan(renewable.max_mw[hour]):
            table.fault(row, "hour", "this hour is repeated, or is not one of the demand's")
            continue
        if row.get("min_mw", 0.0) > row["max_mw"]:
            table.fault(row, "min_mw", "the minimum is above the maximum")
        renewable.min_mw[hour] = row.get("min_mw", 0.0)
        renewable.max_mw[hour] = row["max_mw"]
    for name, row in last_rows.items():
        if name in thermal:
            table.fault(row, "unit", f"'{name}' is also the name of a thermal unit")
        missing = np.flatnonzero(np.isnan(renewables[name].max_mw))
        if len(missing) and len(rows) == len(table.rows):
            alike = [other for other in renewables if other != name and folded(other) == folded(name)]
            table.fault(row, "hour", f"unit '{name}' has no row for hour {missing[0] + 1}{suggestion(name, alike)}")
    return tuple(renewables.values())


def _note_emission_unit(units: Records, settings: dict[str, Any]) -> None:
    masses = set()
    for column in schema.EMISSION_COLUMNS:
        header = plain(units.column_labels.get(column.key, ""))
        mass = next((name for name in schema.MASSES if f"{name}per" in header), None)
        if mass:
            masses.add("ton" if mass == "t" else mass)
    if len(masses) > 1:
        units.findings.fault(f"the emission headers mix {' and '.join(sorted(masses))}", *units.place(units.header_row))
    elif masses:
        settings["emission_unit"] = masses.pop()


def _doubt_blank_costs(units: Records, related: Mapping[str, Mapping[str, list[Record]]]) -> None:
    """A unit whose main cost was left out by a slip would be run before all others."""
    priced = [row for row in units if not related[row["unit"]]["cost_points"]]
    blank = [row["unit"] for row in priced if "cost_b_per_mwh" not in row]
    if units.is_typed and 0 < len(blank) < len(priced):
        message = f"cost_b_per_mwh is blank, and so is taken as 0, for unit {listed(blank)}"
        units.findings.warn(message, units.sheet.label)


def _doubt_losses(loss_b: Floats, p_max_mw: Floats, findings: Findings) -> None:
    if p_max_mw @ loss_b @ p_max_mw > 0.5 * p_max_mw.sum():
        findings.warn(
            "B loses over half of the full output; if it is in per unit, divide it by its base in MVA", "loss_b"
        )
