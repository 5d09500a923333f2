"""The files that the manual's worked examples use. Every figure in them is made up."""

from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from networks.investment_schema import INVESTMENT_TABLES
from networks.schema import NETWORK_TABLES
from planner.cases.exporting import OFFERED_COLUMNS
from planner.cases.results import ExportResult
from planner.cases.template import template_files
from planner.framework.checks import InputChecks
from planner.framework.common_options import PathLike
from planner.framework.outputs import check_destination, write_file

STORED = resources.files("networks.bundled") / "samples"
VILLAGE_SETTINGS = {
    "description": "A made-up 11 kV feeder",
    "source": "Made up for Planner's manual",
    "currency": "EUR",
}

METER_ZONE = "Europe/Rome"
METER_PEAK_KW = 3400
# The load in some hours of the day, as a share of the evening's.
DAILY_LOAD = {0: 0.5, 4: 0.4, 6: 0.48, 8: 0.72, 12: 0.7, 15: 0.66, 17: 0.8, 19: 1.0, 21: 0.85, 24: 0.5}
LATITUDE_DEG = 44.5
LONGITUDE_DEG = 11.3
PANEL_SLOPE_DEG = 30


def samples(output: PathLike | None = None) -> ExportResult:
    """Write the made-up files of the manual's worked examples into the folder `output`, or the current one.

    A file that is already there is left as it is, with a warning.
    """
    folder = Path(output or "").expanduser()
    contents = {
        **_village_workbook(folder / "village.xlsx"),
        folder / "ridge.dss": (STORED / "ridge.dss").read_bytes(),
        folder / "ridge-coordinates.csv": (STORED / "ridge-coordinates.csv").read_bytes(),
        folder / "meter.csv": _meter_readings().encode(),
        folder / "pvgis.csv": _solar_download().encode(),
    }
    missing = [path for path in contents if not path.exists()]
    warnings = [f"'{path}' is already there, and was left as it is" for path in contents if path not in missing]

    checks = InputChecks()
    for path in missing:
        check_destination(path, "output", (), checks)
        checks.raise_faults()
    files = tuple(write_file(path, contents[path], warnings) for path in missing)
    return ExportResult(case="samples", files=files, warnings=tuple(warnings))


def _village_workbook(path: Path) -> dict[Path, bytes]:
    rows = {sheet: _stored_rows(f"village-{sheet}.csv") for sheet in ("buses", "branches", "technologies")}
    tables = (*NETWORK_TABLES, *INVESTMENT_TABLES)
    return template_files(path, tables, rows, VILLAGE_SETTINGS, {"settings": OFFERED_COLUMNS["settings"]})


def _stored_rows(name: str) -> list[dict[str, Any]]:
    with (STORED / name).open("rb") as file:
        table = pd.read_csv(file)
    return [row.dropna().to_dict() for _, row in table.iterrows()]


def _meter_readings() -> str:
    """A year of hourly load on the local clock. It is highest on winter evenings, and lower at weekends."""
    times = pd.date_range("2023-01-01", "2024-01-01", freq="h", tz=METER_ZONE, inclusive="left")
    daily = np.interp(times.hour, list(DAILY_LOAD), list(DAILY_LOAD.values()))
    seasonal = 1 + 0.15 * np.cos(2 * np.pi * (times.dayofyear.to_numpy() - 15) / 365)
    weekly = np.where(times.dayofweek >= 5, 0.88, 1.0)
    scatter = np.random.default_rng(1).uniform(0.96, 1.04, len(times))
    load = daily * seasonal * weekly * scatter
    load_kw = METER_PEAK_KW * load / load.max()

    rows = [f"{time},{kw:.0f}" for time, kw in zip(times.strftime("%d/%m/%Y %H:%M"), load_kw, strict=True)]
    return "\n".join(["Made-up readings at the head of the feeder", "Timestamp,Active power (kW)", *rows, ""])


def _solar_download() -> str:
    """A year of hourly output from 1 kWp that faces south, in the layout of PVGIS. Its times are in UTC."""
    times = pd.date_range("2022-01-01", "2023-01-01", freq="h", inclusive="left")
    day = times.dayofyear.to_numpy()
    declination = np.radians(-23.44) * np.cos(2 * np.pi * (day + 10) / 365)
    hour_angle = np.radians(15 * (times.hour.to_numpy() + 0.5 - 12) + LONGITUDE_DEG)
    on_ground = _sun_on_level_ground(LATITUDE_DEG, declination, hour_angle)
    # A panel that slopes to the south lies as level ground does, that many degrees further south.
    on_panel = _sun_on_level_ground(LATITUDE_DEG - PANEL_SLOPE_DEG, declination, hour_angle)
    clearness = np.random.default_rng(2).uniform(0.3, 1.0, 365)[day - 1]
    output_w = 900 * on_panel * on_ground**0.3 * clearness

    header = [
        "Made-up figures in the layout of a PVGIS download",
        f"Latitude (decimal degrees):\t{LATITUDE_DEG}",
        f"Longitude (decimal degrees):\t{LONGITUDE_DEG}",
        "Nominal power of the PV system (c-Si) (kWp):\t1.0",
        "time,P",
    ]
    rows = [f"{time},{watts:.1f}" for time, watts in zip(times.strftime("%Y%m%d:%H10"), output_w, strict=True)]
    return "\n".join([*header, *rows, ""])


def _sun_on_level_ground(latitude_deg: float, declination: np.ndarray, hour_angle: np.ndarray) -> np.ndarray:
    """The sine of the sun's height, or 0 at night."""
    latitude = np.radians(latitude_deg)
    height = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    return np.clip(height, 0, None)
