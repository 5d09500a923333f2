"""Read a fleet from its tables, or from pglib-uc JSON."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from networks.arrays import Floats
from networks.errors import Findings, InputError
from networks.fleet import schema
from networks.fleet.loss_matrix import read_loss_matrix
from networks.fleet.model import Fleet, Renewable
from networks.fleet.pglib import pglib_sheets
from networks.fleet.unit_rows import build_unit
from networks.matpower.fleet import matpower_fleet
from networks.sources import Format, Source, open_source
from networks.tables.records import Record, Records, read_records
from networks.tables.schema import plain
from networks.tables.settings import read_settings
from networks.tables.sheet import Sheet

PER_UNIT_TABLES = (schema.ZONES, schema.COST_POINTS, schema.START_COSTS)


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
    tables = (schema.UNITS, schema.DEMAND, *PER_UNIT_TABLES, schema.RENEWABLES)
    read = {table.name: read_records(sheets[table.name], table, findings) for table in tables if table.name in sheets}
    if "units" not in read or not read["units"].rows:
        findings.fault("the sheet 'units' is missing or empty", name)
        findings.raise_faults()
    whole = {
        t.name: [r for r in read.get(t.name, ()) if all(c.key in r for c in t.columns if c.required)] for t in tables
    }
    names = _unit_names(read["units"])
    own: dict[str, dict[str, list[Record]]] = {unit: defaultdict(list) for unit in names}
    for table in PER_UNIT_TABLES:
        for row in whole[table.name]:
            if row["unit"] in own:
                own[row["unit"]][table.name].append(row)
            else:
                read[table.name].fault(row, "unit", f"unknown unit '{row['unit']}'")
    units = tuple(build_unit(row, read, own[row["unit"]]) for row in whole["units"])
    loss_b = read_loss_matrix(sheets["loss_b"], names, findings) if "loss_b" in sheets else np.zeros((len(names),) * 2)
    hours = _hours(read["demand"], whole["demand"]) if "demand" in read else []
    renewables = _renewables(read["renewables"], whole["renewables"], hours, names) if whole["renewables"] else ()
    _note_emission_unit(read["units"], settings)
    findings.raise_faults()
    _doubt_losses(loss_b, np.array([unit.p_max_mw for unit in units]), findings)
    matrix_rows = (
        [
            {"unit": unit, **{f"b_{other}_per_mw": b for other, b in zip(names, row, strict=True)}}
            for unit, row in zip(names, loss_b.tolist(), strict=True)
        ]
        if loss_b.any()
        else []
    )
    return Fleet(
        settings=settings,
        units=units,
        loss_b=(loss_b + loss_b.T) / 2,
        loss_b0=np.array([row.get("loss_b0", 0.0) for row in whole["units"]]),
        hourly_demand_mw=np.array([row["demand_mw"] for row in hours]),
        hourly_reserve_mw=np.array([row.get("reserve_mw", 0.0) for row in hours]),
        renewables=renewables,
        rows={**{name: [dict(row) for row in rows] for name, rows in whole.items()}, "loss_b": matrix_rows},
    )


def _unit_names(units: Records) -> list[str]:
    first_rows: dict[str, Record] = {}
    for row in units:
        if "unit" in row and (first := first_rows.setdefault(row["unit"], row)) is not row:
            units.fault(row, "unit", f"unit '{row['unit']}' is repeated; it is also in {units.where(first)}")
    return list(first_rows)


def _hours(demand: Records, rows: list[Record]) -> list[Record]:
    rows = sorted(rows, key=lambda row: row["hour"])
    for expected, row in enumerate(rows if len(rows) == len(demand.rows) else (), 1):
        if row["hour"] != expected:
            demand.fault(row, "hour", f"hours run 1, 2, 3 with no gap or repeat, so {expected} should come next")
            break
    return rows


def _renewables(table: Records, rows: list[Record], hours: list[Record], thermal: list[str]) -> tuple[Renewable, ...]:
    ranges: dict[str, Floats] = defaultdict(lambda: np.full((2, len(hours)), np.nan))
    last_rows = {}
    for row in rows:
        last_rows[row["unit"]], hour = row, int(row["hour"]) - 1
        if not 0 <= hour < len(hours) or not np.isnan(ranges[row["unit"]][0, hour]):
            table.fault(row, "hour", "this hour is repeated, or is not one of the demand's")
            continue
        if row.get("min_mw", 0.0) > row["max_mw"]:
            table.fault(row, "min_mw", "the minimum is above the maximum")
        ranges[row["unit"]][:, hour] = row.get("min_mw", 0.0), row["max_mw"]
    for name, row in last_rows.items():
        if name in thermal:
            table.fault(row, "unit", f"'{name}' is also the name of a thermal unit")
        if len(missing := np.flatnonzero(np.isnan(ranges[name][0]))) and len(rows) == len(table.rows):
            table.fault(row, "hour", f"unit '{name}' has no row for hour {missing[0] + 1}")
    return tuple(Renewable(name, *ranges[name]) for name in last_rows)


def _note_emission_unit(units: Records, settings: dict[str, Any]) -> None:
    headers = [plain(units.column_labels.get(column.key, "")) for column in schema.EMISSION_COLUMNS]
    named = [next((mass for mass in schema.MASSES if f"{mass}per" in header), None) for header in headers]
    masses = {"ton" if mass == "t" else mass for mass in named if mass}
    if len(masses) > 1:
        units.findings.fault(f"the emission headers mix {' and '.join(sorted(masses))}", *units.place(units.header_row))
    elif masses:
        settings["emission_unit"] = masses.pop()


def _doubt_losses(loss_b: Floats, p_max_mw: Floats, findings: Findings) -> None:
    if p_max_mw @ loss_b @ p_max_mw > 0.5 * p_max_mw.sum():
        findings.warn(
            "B loses over half of the full output; if it is in per unit, divide it by its base in MVA", "loss_b"
        )
