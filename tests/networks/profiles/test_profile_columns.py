"""What a profile's headers mean. The losses are pandapower's, solved hour by hour."""

import numpy as np
import pandas as pd
import pytest

import planner
from networks.profiles.reading import load_profile
from tests.download_samples import write

LOAD = [0.44, 0.41, 0.39, 0.39, 0.42, 0.52, 0.68, 0.79, 0.81, 0.78, 0.76, 0.77]
LOAD += [0.75, 0.73, 0.74, 0.8, 0.91, 1, 0.97, 0.9, 0.82, 0.71, 0.6, 0.5]
SOLAR = [0, 0, 0, 0, 0, 0, 0.039, 0.177, 0.343, 0.505, 0.639, 0.727]
SOLAR += [0.757, 0.727, 0.639, 0.505, 0.343, 0.177, 0.039, 0, 0, 0, 0, 0]
WITH_SOLAR_KWH, WITHOUT_UNITS_KWH, FIRM_KWH = 294.419, 414.945, 202.214
STAMPS = [f"2022-03-14 {hour:02}:00" for hour in range(24)]


@pytest.fixture
def feeder(tmp_path):
    branches = ["1,2,0.42,0.31,180,80", "2,3,0.95,0.62,260,120", "3,4,1.3,0.8,340,150", "4,5,1.1,0.7,420,210"]
    branches += ["2,6,1.6,0.9,210,90", "6,7,1.2,0.75,160,70"]
    header = "From,To,R (ohm),X (ohm),P (kW),Q (kvar),base_kv"
    return planner.read_network(write(tmp_path / "feeder.csv", header, *(f"{row},11" for row in branches)))


def day(columns, hours="hour"):
    return pd.DataFrame({hours: range(1, 25), **columns})


def times(factor, shape=LOAD):
    return factor * np.array(shape)


@pytest.mark.parametrize("header", ["Hours", "Hours (h)", "hrs", "Duration"])
def test_hours_that_count_up_are_times(feeder, header):
    result = planner.flow(feeder, dg={5: 800}, profile=day({"Load": LOAD, "PV": SOLAR}, header))
    assert (result.hours, result.loss_kwh) == (24, pytest.approx(WITH_SOLAR_KWH, abs=1e-3))


def test_hours_that_do_not_count_up_are_durations():
    assert load_profile(pd.DataFrame({"Hours": [2000, 5260, 1500], "load": [0.5, 0.7, 1]}), None).hours.sum() == 8760


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"Hours": [6, 12, 18, 24]}, "may be times or durations"),
        ({"Days": [1, 1, 2, 2], "hour": [0, 12, 0, 12]}, "may name the days or weight them"),
        ({"time": [0, 15, 30, 45]}, "may not be hours"),
    ],
)
def test_times_with_two_meanings_are_refused(columns, cause):
    with pytest.raises(planner.InputError, match=cause):
        load_profile(pd.DataFrame({**columns, "load": 1}), None)


@pytest.mark.parametrize(
    "columns",
    [
        {"Time (min)": [0, 15, 30, 45]},
        {"Year": 2023, "Month": 5, "Day": 1, "Hour": 7, "Minute": [0, 15, 30, 45]},
        {"Interval start": [f"2023-05-01 07:{minute:02}" for minute in (0, 15, 30, 45)], "Duration": 900},
        {"Date": "2023-05-01", "Interval": ["07:00-07:15", "07:15-07:30", "07:30-07:45", "07:45-08:00"]},
    ],
)
def test_quarter_hours_in_other_spellings(columns):
    assert load_profile(pd.DataFrame({**columns, "load": 1}), None).hours.tolist() == [0.25] * 4


def test_periods_numbered_within_each_date():
    frame = pd.DataFrame(
        {"Date": np.repeat(["2023-05-01", "2023-05-02"], 48), "Period": [*range(1, 49)] * 2, "load": 1}
    )
    assert load_profile(frame, None).hours.sum() == 48


@pytest.mark.parametrize("header", ["PV output", "Solar generation (pu)", "pv_roof", "PVOutput", "Photovoltaik"])
def test_a_solar_column_is_found_by_its_words(feeder, header):
    result = planner.flow(feeder, dg={5: 800}, profile=day({"Load": LOAD, header: SOLAR}))
    assert (result.loss_kwh, result.warnings) == (pytest.approx(WITH_SOLAR_KWH, abs=1e-3), ())


@pytest.mark.parametrize("study", ["flow", "place", "hosting"])
@pytest.mark.parametrize(
    "columns",
    [
        {"Roof": SOLAR},
        {"Generation": SOLAR},
        {"Roof": None},
        {"pv": None},
        {"PV output": "n/a"},
        {"PV (kW)": times(300, SOLAR)},
        {"pv_east": SOLAR, "pv_west": SOLAR},
        {"GHI (W/m2)": times(1000, SOLAR)},
        {"": SOLAR},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_a_unit_never_turns_firm_beside_a_column_that_may_be_its_own(feeder, study, columns):
    units = {"dg": {5: 800}} if study == "flow" else {}
    with pytest.raises(planner.InputError, match="technology"):
        getattr(planner, study)(feeder, profile=day({"load": LOAD, **columns}), **units)


def test_technology_settles_it_and_a_flow_without_units_needs_none(feeder):
    profile = day({"load": LOAD, "Roof": SOLAR, "pv": None})
    for technology, loss_kwh in (("Roof", WITH_SOLAR_KWH), ("firm", FIRM_KWH)):
        result = planner.flow(feeder, dg={5: 800}, profile=profile, technology=technology)
        assert result.loss_kwh == pytest.approx(loss_kwh, abs=1e-3)
    assert planner.flow(feeder, profile=profile).loss_kwh == pytest.approx(WITHOUT_UNITS_KWH, abs=1e-3)
    assert "day and night" in planner.flow(feeder, dg={5: 800}, profile=day({"load": LOAD})).warnings[0]


def test_a_metered_column_is_no_share_of_a_new_units_rating(feeder):
    with pytest.raises(planner.InputError, match="has no rating"):
        planner.flow(feeder, dg=[(5, 800, "Roof")], profile=day({"load": LOAD, "Roof (kW)": times(30, SOLAR)}))


def test_existing_generators(feeder):
    profile = day({"load": LOAD, "PV output": SOLAR})
    feeder.nodes["5"]["generators"].append({"p_kw": 800})
    assert "bus 5 name no profile" in planner.flow(feeder, profile=profile).warnings[0]
    feeder.nodes["5"]["generators"][0]["profile"] = "solar"
    assert planner.flow(feeder, profile=profile).loss_kwh == pytest.approx(WITH_SOLAR_KWH, abs=1e-3)
    with pytest.raises(planner.InputError, match="holds no numbers"):
        planner.flow(feeder, profile=profile.assign(**{"PV output": None}))


@pytest.mark.parametrize(
    ("header", "peak"),
    [("Load (kW)", 1570), ("Demand [MW]", 3), ("Consumption kWh", 40), ("kW", 0.5), ("Load", 900), ("Demand", 1.57)],
)
def test_a_metered_load_is_scaled_by_its_peak(feeder, header, peak):
    others = {"Voltage (V)": 11_000, "Reactive power (kvar)": -5, "Temperature (°C)": -3, "Meter": "A7"}
    result = planner.flow(feeder, profile=pd.DataFrame({"Read at": STAMPS, header: times(peak), **others}))
    assert result.loss_kwh == pytest.approx(WITHOUT_UNITS_KWH, abs=1e-3)
    assert "peak" in result.warnings[-1]


@pytest.mark.parametrize("peak", [0.4, 1.2, 3])
def test_a_load_with_no_unit_and_an_odd_peak_is_a_factor_with_a_warning(feeder, peak):
    bare, marked = (planner.flow(feeder, profile=day({header: times(peak)})) for header in ("Demand", "load_factor"))
    assert bare.load_kwh == marked.load_kwh
    assert "may be in MW" in bare.warnings[0] and not marked.warnings


@pytest.mark.parametrize(
    "columns", [{"Feeder 7": LOAD, "pv": SOLAR}, {"Load A (kW)": LOAD, "Load B (kW)": LOAD}, {"Power (kW)": SOLAR}]
)
def test_loads_never_stay_constant_beside_a_column_that_may_be_theirs(feeder, columns):
    with pytest.raises(planner.InputError, match="no column is plainly the load"):
        planner.flow(feeder, profile=day(columns))


def test_standby_draw_is_zero_but_a_large_negative_is_refused(feeder):
    result = planner.flow(feeder, dg={5: 800}, profile=day({"load": LOAD, "pv": [share or -3e-4 for share in SOLAR]}))
    assert result.loss_kwh == pytest.approx(WITH_SOLAR_KWH, abs=1e-3) and "below zero" in result.warnings[0]
    with pytest.raises(planner.InputError, match="must be at least 0"):
        planner.flow(feeder, profile=day({"load": LOAD, "pv": times(-1, SOLAR)}))


def test_newest_first_with_a_units_row_and_totals(tmp_path):
    rows = [f"{stamp},{1570 * share:.1f}" for stamp, share in zip(STAMPS, LOAD, strict=True)]
    profile = load_profile(write(tmp_path / "m.csv", "Site 4", "Time,Load", ",kW", *rows[::-1], "Total,26046.3"), None)
    assert profile.labels == STAMPS and profile.factors["load"] == pytest.approx(LOAD)


def test_metadata_above_the_header_is_not_taken_for_it(tmp_path):
    lines = ["Interval,15 min", "Time zone,Europe/Rome", "Reading time,Value (M W)", *(f"{at},2" for at in STAMPS)]
    profile = load_profile(write(tmp_path / "m.csv", *lines), None)
    assert profile.labels == STAMPS and "peak of 2,000 kW" in profile.remarks["value"][0]


@pytest.mark.parametrize("title", ["Solar site", "Load profile of the PV feeder", "Start,2022-03-14"])
@pytest.mark.parametrize("header", ["time", "Reading time"])
def test_a_title_is_no_part_of_the_header(tmp_path, title, header):
    profile = load_profile(write(tmp_path / "m.csv", title, f"{header},kW", *(f"{at},2" for at in STAMPS)), None)
    assert [quantity.header for quantity in profile.quantities.values()] == ["kW"]


@pytest.mark.parametrize(
    "columns",
    [
        {"Usage": times(3), "Units": "kWh", "Notes": None},
        {"P (kW)": times(3), "Q (kvar)": 1, "S (kVA)": 4, "I (A)": 80, "U L1 (V)": 400},
    ],
)
def test_the_load_among_a_meters_other_columns(feeder, columns):
    result = planner.flow(feeder, dg={5: 800}, profile=day(columns))
    assert result.loss_kwh == pytest.approx(FIRM_KWH, abs=1e-3)
    assert planner.profile(load=day(columns)).series["peak_kw"][0] == 3


def test_prices_are_carried_and_are_no_factors(feeder):
    columns = {"load": LOAD, "pv": SOLAR, "Price (EUR/MWh)": times(-80), "Feed-in tariff (ct/kWh)": 7}
    profile = load_profile(day(columns), None)
    assert list(profile.factors) == ["load", "solar"]
    assert profile.prices["import_price_per_kwh"] == pytest.approx(times(-0.08))
    assert profile.prices["export_price_per_kwh"] == pytest.approx(0.07)
    assert planner.flow(feeder, dg={5: 800}, profile=profile).warnings == ()


def test_simbench_columns_serve_active_and_reactive_load(feeder):
    for bus in feeder.nodes.values():
        bus["profile"] = "H0-A"
    profile = pd.DataFrame({"time": STAMPS[:2], "H0-A_qload": -0.25, "H0-A_pload": 0.5, "G1-B_pload": 1.0})
    result = planner.flow(feeder, profile=profile)
    for bus in feeder.nodes.values():
        bus.update(load_kw=0.5 * bus["load_kw"], load_kvar=-0.25 * bus["load_kvar"])
    assert result.loss_kw == pytest.approx(planner.flow(feeder).loss_kw)
