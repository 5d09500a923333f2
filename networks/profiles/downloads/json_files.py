"""The JSON of PVGIS and Renewables.ninja, as the sheet that the same download would be in CSV."""

import json
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from networks.errors import Fault, Findings, InputError
from networks.profiles.quantities import Kind
from networks.profiles.scaling import WHAT_TO_DOWNLOAD
from networks.tables.sheet import Sheet
from networks.tables.text import read_text


def json_sheet(path: Path, findings: Findings) -> Sheet:
    text = read_text(path, findings)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(Fault(f"this is not valid JSON: {error}", path.name)) from error
    try:
        rows = _ninja_rows(content) if "metadata" in content else _pvgis_rows(content, path.name)
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError, OSError) as error:
        cause = "this JSON is not an hourly series from PVGIS or Renewables.ninja; give the profile as CSV"
        raise InputError(Fault(cause, path.name)) from error
    return Sheet(path.name, rows)


def _pvgis_rows(content: Any, label: str) -> list[list[object]]:
    if "tmy_hourly" in content["outputs"]:
        raise InputError(
            Fault(f"a PVGIS typical year holds only weather, and {WHAT_TO_DOWNLOAD[Kind.IRRADIANCE]}", label)
        )
    rated_kw = content["inputs"].get("pv_module", {}).get("peak_power")
    return [[f"Nominal power of the PV system (kWp): {rated_kw}"], *_rows(content["outputs"]["hourly"])]


def _ninja_rows(content: Any) -> list[list[object]]:
    records = []
    for time, values in content["data"].items():
        if time.isdigit():  # milliseconds since 1970
            time = f"{datetime.fromtimestamp(int(time) / 1000, UTC):%Y-%m-%d %H:%M}"
        records.append({"time": time, **values})
    return [[f"Renewables.ninja (Point API) {json.dumps(content['metadata']['params'])}"], *_rows(records)]


def _rows(records: list[dict[str, Any]]) -> list[list[object]]:
    headers = list(records[0])
    return [list(headers), *([_cell(record.get(header)) for header in headers] for record in records)]


def _cell(value: object) -> object:
    return str(value) if isinstance(value, list | dict) else value
