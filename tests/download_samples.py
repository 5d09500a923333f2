"""Invented numbers in the layouts of real downloads."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

ROME = "Europe/Rome"


def sun(times):
    """Output as a share of the rating, for hours that begin at these times. It peaks from 11:00 to 12:00 UTC."""
    utc = times.tz_convert("UTC")
    season = 0.6 - 0.2 * np.cos(2 * np.pi * (31 * (utc.month - 1) + utc.day) / 372)
    return np.round(np.array(season * np.clip(np.cos((utc.hour - 11) * np.pi / 12), 0, None)), 3)


def load_kw(times):
    """It peaks at 1,200 kW at 18:00 on the clock."""
    return np.round(np.array(900 + 300 * np.cos((times.hour + times.minute / 60 - 18) * np.pi / 12)), 1)


def year(number, step="h", zone="UTC"):
    return pd.date_range(f"{number}-01-01", f"{number + 1}-01-01", freq=step, tz=zone, inclusive="left")


def write(path, *lines):
    Path(path).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return str(path)


def meter(path, times):
    rows = (
        f"{time:%d.%m.%Y %H:%M};{str(kw).replace('.', ',')};OK" for time, kw in zip(times, load_kw(times), strict=True)
    )
    return write(path, "Meter;4711", "", "Timestamp;Active power;Status", ";kW;", *rows)


def pvgis(path, times, kwp=5.0):
    rows = (
        f"{time:%Y%m%d:%H}10,{1000 * kwp * share:.2f},{1100 * share:.1f},9.5,2.1,0.0"
        for time, share in zip(times, sun(times), strict=True)
    )
    return write(
        path,
        "Latitude (decimal degrees):\t44.500",
        "Longitude (decimal degrees):\t11.300",
        "Radiation database:\tPVGIS-SARAH3",
        "",
        "Slope: 30 deg. ",
        f"Nominal power of the PV system (c-Si) (kWp):\t{kwp}",
        "System losses (%):\t14.0",
        "time,P,G(i),T2m,WS10m,Int",
        *rows,
        "",
        "P: output (W)",
        "G(i): irradiance (W/m2)",
        "",
        "PVGIS (c) a footer, 2001-2025",
    )


def pvgis_json(path, times, kwp=5.0):
    hourly = [
        {"time": f"{time:%Y%m%d:%H}10", "P": 1000 * kwp * share, "T2m": 9.5}
        for time, share in zip(times, sun(times), strict=True)
    ]
    return write(path, json.dumps({"inputs": {"pv_module": {"peak_power": kwp}}, "outputs": {"hourly": hourly}}))


def pvwatts(path, times, *, old=False):
    """Its hours are the standard time of UTC+1."""
    colon = ":" if old else ""
    rows = [
        ["PVWatts Hourly PV Performance Data"],
        [f"Requested Location{colon}", "Somewhere"],
        [f"DC System Size (kW){colon}", 4],
        [f"DC to AC Size Ratio{colon}", 1.2],
        ["", "Jan", 0],
        [],
        ["Month", "Day", "Hour", "Beam Irradiance (W/m2)", "DC Array Output (W)", "AC System Output (W)"],
    ]
    for time, share in zip(times.tz_convert("Etc/GMT-1"), sun(times), strict=True):
        rows.append([time.month, time.day, time.hour, 900 * share, 4200 * share, 4000 * share])
    if old:
        rows.append(["Totals", " ", " ", 1, 2, 3])
    return write(path, *(",".join(f'"{cell}"' for cell in row) for row in rows))


def ninja(path, times, technology="Solar PV", capacity_kw=250):
    parameters = {
        "units": {"time": "UTC", "electricity": "kW"},
        "params": {"lat": "44.5", "capacity": str(capacity_kw)},
    }
    rows = (
        f"{time:%Y-%m-%d %H:%M},{time.tz_convert(ROME):%Y-%m-%d %H:%M},{capacity_kw * share:.3f},7.5"
        for time, share in zip(times, sun(times), strict=True)
    )
    return write(
        path,
        f"# Renewables.ninja {technology} (Point API) - 44.500, 11.300 - Version: 1.3",
        "# Units: time in UTC, local_time in Europe/Rome, electricity in kW",
        f"# {json.dumps(parameters)}",
        "time,local_time,electricity,temperature",
        *rows,
    )


def ninja_country(path, times):
    rows = (f"{time:%Y-%m-%d %H:%M:%S},{share},0.9,0.1" for time, share in zip(times, sun(times), strict=True))
    return write(
        path,
        '"Renewables.ninja Wind (hourly data, 1980-2019) - ninja_wind_country_IT_current-merra-2_corrected",,,',
        '"Units: time in UTC, other columns are capacity factors",,,',
        "time,national,offshore,onshore",
        *rows,
    )


def quoted(*cells):
    return ",".join(f'"{cell}"' for cell in cells)


def entsoe_old(path, headers, times, *columns):
    """Hourly, on Central Europe's clock, with an empty row for the hour that it skips."""
    hour, lines, before = pd.Timedelta(hours=1), [quoted(*headers)], None
    for start, *cells in zip(times.tz_convert(ROME).tz_localize(None), *columns, strict=True):
        if before is not None and start - before > hour:
            lines.append(quoted(f"{start - hour:%d.%m.%Y %H:%M} - {start:%d.%m.%Y %H:%M}", *[""] * len(cells)))
        lines.append(quoted(f"{start:%d.%m.%Y %H:%M} - {start + hour:%d.%m.%Y %H:%M}", *cells))
        before = start
    return write(path, *lines)


def entsoe_span(start, minutes):
    """As the new layout writes it, with the zone named on the days when the clocks change."""
    ends = [time.tz_convert(ROME) for time in (start, start + pd.Timedelta(minutes=minutes))]
    is_marked = ends[0].month in (3, 10) and ends[0].dayofweek == 6 and ends[0].day > 24
    return " - ".join(time.strftime("%d/%m/%Y %H:%M:%S (%Z)" if is_marked else "%d/%m/%Y %H:%M:%S") for time in ends)
