"""Invented readings in the layouts of utilities' meter exports."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import planner
from networks.profiles.quantities import quantity_of
from networks.profiles.reading import load_profile
from tests.download_samples import ROME, write

pytestmark = pytest.mark.usefixtures("cli")  # for its empty working folder
HOUR = pd.Timedelta(hours=1)
# They end at 06:00, so that only a header can tell the start of a period from its end.
STARTS = pd.date_range("2023-05-14", periods=60, freq="30min")
POWER_KW = np.where(STARTS == "2023-05-14 18:00", 6, 2)


def export(header, row, count=None):
    periods = zip(STARTS, STARTS + HOUR / 2, POWER_KW, strict=True)
    return write("meter.csv", header, *[row(start, end, kw) for start, end, kw in periods][:count])


def assert_is_the_load(result, count=60):
    assert result.start == "2023-05-14 00:00+02:00"
    assert result.table["load_factor"].to_numpy() == pytest.approx(POWER_KW[:count] / 6)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Datum;Zeit von - bis;Wert (kW)", lambda start, end, kw: f"{start:%d.%m.%Y;%H:%M} - {end:%H:%M};{kw}"),
        ("Intervallende;Verbrauch (kWh)", lambda start, end, kw: f"{end:%d.%m.%Y %H:%M};{kw // 2}"),
        ("Date,End time,Start time,kW", lambda start, end, kw: f"{start:%Y-%m-%d},{end:%H:%M},{start:%H:%M},{kw}"),
        ("Date,Hour ending,kW", lambda start, end, kw: f"{start:%Y-%m-%d},{end:%H:%M},{kw}"),
        ("Date,Start,End,kW", lambda start, end, kw: f"{start:%Y-%m-%d,%H:%M},{end:%H:%M},{kw}"),
        ("Interval start,Hour ending,kW", lambda start, end, kw: f"{start},{start.hour + 1},{kw}"),
        ("Time,Load (kWh/h)", lambda start, end, kw: f"{start},{kw}"),
        ("Date,Time (UTC),kW", lambda start, end, kw: f"{start - 2 * HOUR:%Y-%m-%d,%H:%M},{kw}"),
        ("Timestamp UTC,Time,kW", lambda start, end, kw: f"{start - 2 * HOUR},{start},{kw}"),
        ("Time (UTC+1),kW", lambda start, end, kw: f"{start - HOUR},{kw}"),
        ("Time (UTC+01:00) Rome,kW", lambda start, end, kw: f"{start},{kw}"),
        (
            "Meter,Read Value,Read Type,Read Date and End Time",
            lambda start, end, kw: f"7,0,Active Export (kW),{end}\n7,{kw},Active Import (kW),{end}",
        ),
    ],
)
def test_each_reading_lands_in_its_own_period(header, row):
    result = planner.profile(load=export(header, row), timezone=ROME)
    assert_is_the_load(result)
    assert (result.series["peak_kw"][0], result.warnings) == (6, ())


def test_a_table_of_metadata_above_the_header():
    header = "Identifiant;Date de debut;Date de fin;Unite\n7;14/05/2023;15/05/2023;W\nHorodate;Valeur"
    file = export(header, lambda start, end, kw: f"{end.isoformat()}+02:00;{1000 * kw}", count=48)
    assert_is_the_load(planner.profile(load=file), count=48)


def test_a_named_offset_gives_way_to_a_change_of_the_clocks():
    times = pd.date_range("2023-10-28", periods=72, freq="h", tz=ROME)
    frame = pd.DataFrame({"Time (GMT+1)": times.tz_localize(None), "kW": 5})
    assert planner.profile(load=frame, timezone=ROME).start == "2023-10-28 00:00+02:00"


def test_imports_beside_exports_are_not_the_whole_load():
    file = export("Time,Import (kWh),Export (kWh)", lambda start, end, kw: f"{start},{kw / 2},0.5")
    assert "'Import (kWh)' is less than its load" in planner.profile(load=file).warnings[0]


def test_a_running_total_that_is_reset_leaves_a_gap():
    totals_kwh = 5000 + np.cumsum(POWER_KW / 2) - POWER_KW / 2
    totals_kwh[45:] -= 5040
    frame = pd.DataFrame({"time": STARTS, "Import (kWh)": totals_kwh})
    with pytest.raises(planner.InputError, match="no value for 1 of the 59 periods: 2023-05-14 22:00"):
        planner.profile(load=frame)
    assert_is_the_load(planner.profile(load=frame, fill_gaps=True, timezone=ROME), count=59)


def test_a_running_total_in_whole_kwh():
    times = pd.date_range("2023-05-14", periods=97, freq="15min")
    frame = pd.DataFrame({"time": times, "Import (kWh)": 5000 + np.arange(97) // 8})
    assert planner.profile(load=frame).series["energy_kwh"][0] == 12


def test_a_running_total_with_no_unit_is_no_load():
    frame = pd.DataFrame({"time": STARTS, "Meter reading": 5000 + np.cumsum(POWER_KW)})
    for read in (lambda: planner.profile(load=frame), lambda: load_profile(frame, None)):
        with pytest.raises(planner.InputError, match="running total; add kWh"):
            read()


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("Tariff C (EUR/kWh)", 1),
        ("Price P (GBP/MWh)", 0.001),
        ("Price (c€/kWh)", 0.01),
        ("Unit rate (p/kWh)", 0.01),
        ("price_c_per_kwh", 0.01),
        ("Hinta (snt/kWh)", 0.01),
    ],
)
def test_a_lone_letter_is_cents_only_beside_the_unit(header, scale):
    assert quantity_of(header).scale == scale


@pytest.mark.parametrize("name", ["day.csv", "day.xlsx"])
def test_a_written_profile_has_a_version_that_other_readers_take_as_a_column(name):
    result = planner.profile(load=pd.DataFrame({"time": STARTS, "kW": POWER_KW}), output=name)
    frame = pd.read_csv(name) if name.endswith(".csv") else pd.read_excel(name)
    pd.testing.assert_frame_equal(frame, result.table.assign(format_version=1))
    assert planner.flow("ieee33", profile=name).warnings == ()
    with pytest.raises(planner.InputError, match="newer format"):
        load_profile(frame.assign(format_version=2), None)


def test_the_first_format_of_a_profile_still_opens():
    profile = load_profile(Path(__file__).parents[2] / "formats" / "profile-1.csv", None)
    assert {name: factors.tolist() for name, factors in profile.factors.items()} == {
        "load": [0.5, 1, 0.75],
        "solar": [0.25, 0.5, 0.4],
    }
    assert (profile.hours.tolist(), profile.prices["import_price_per_kwh"].tolist()) == ([1, 1, 1], [0.1, 0.2, 0.15])


def test_two_meters_in_one_file_are_refused_for_that_cause():
    frame = pd.DataFrame({"time": STARTS.repeat(2), "kW": [1, 2] * len(STARTS)})
    with pytest.raises(planner.InputError, match="repeated, with another value"):
        planner.profile(load=frame[::-1])
