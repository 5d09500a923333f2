"""Reading profiles, and the power flow over one."""

import datetime as dt

import numpy as np
import openpyxl
import pandas as pd
import pytest

import planner
from networks.profiles.reading import load_profile
from tests.helpers import bundled_tables, sheet_text, write_workbook

DAY = load_profile("day", None)


def day_frame(repeat=1):
    factors = {name: np.repeat(values, repeat) for name, values in DAY.factors.items()}
    return pd.DataFrame({"hour": np.arange(24 * repeat) / repeat, **factors})


def read(tmp_path, header, rows):
    (tmp_path / "p.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return load_profile(tmp_path / "p.csv", None)


def stamped(tmp_path, stamps):
    return read(tmp_path, "timestamp;load_factor", [f"{stamp};0,5" for stamp in stamps])


def test_the_sample_day(cli):
    found = cli("flow", "ieee69", "--profile", "day", "--json", "-o", "day.xlsx", "--plots", "plots").json
    assert found["loss_kwh"] == pytest.approx(3074.816, rel=1e-6) and "synthetic" in sheet_text("day.xlsx")
    assert (found["v_min_bus"], found["v_min_period"], found["hours"]) == ("65", "hour 12", 24)


def test_quarter_hours_and_a_flat_profile():
    hourly, quarters = (planner.flow("ieee69", dg={61: 2000}, profile=day_frame(repeat)) for repeat in (1, 4))
    assert quarters.loss_kwh == pytest.approx(hourly.loss_kwh, rel=1e-12)
    flat = planner.flow("ieee69", dg={61: 2000}, profile=day_frame().assign(load=1, solar=1))
    assert flat.loss_kwh == pytest.approx(24 * planner.flow("ieee69", dg={61: 2000}).loss_kw)


@pytest.mark.parametrize(
    ("case", "options"), [("ieee33", {}), ("ieee30", {"q_limits": True}), ("ieee33", {"method": "newton"})]
)
def test_each_period_equals_a_flow_of_its_own(case, options):
    frame = pd.DataFrame(
        {
            "period": [1, 2, 3],
            "duration_h": [5, 0.5, 2],
            "load": [0.3, 1, 0.6],
            "load_shops": [0.1, 2, 0],
            "pv": [1, 0, 0.5],
            "wind": [0.9, 0.2, 0],
        }
    )
    graph = planner.read_network(case)
    graph.graph["v_max_pu"], graph.edges["1", "2", 0]["rating_kva"] = 1.04, 3000
    graph.nodes["24"]["profile"] = "Shops"
    graph.nodes["30"]["generators"].append({"p_kw": 900, "profile": "wind"})
    result, singles = planner.flow(graph, dg=[("18", 1500), ("14", 300, "firm")], profile=frame, **options), []
    for row in frame.itertuples():
        own = planner.read_network(graph)
        for name, bus in own.nodes.items():
            bus.update(
                {key: bus[key] * (row.load_shops if name == "24" else row.load) for key in ("load_kw", "load_kvar")}
            )
        own.nodes["30"]["generators"][0]["p_kw"] *= row.wind
        singles.append(planner.flow(own, dg={"18": 1500 * row.pv, "14": 300}, **options))
    hours = frame["duration_h"]
    assert result.loss_kwh == pytest.approx(hours @ [one.loss_kw for one in singles])
    assert result.v_max_pu == pytest.approx(max(one.v_max_pu for one in singles))
    assert result.hours_outside_limits == hours @ [bool(one.violations) for one in singles] > 0
    assert result.reverse_flow["energy_kwh"] == pytest.approx(hours @ [max(-one.source_kw, 0) for one in singles])
    assert result.highest_loading["fraction"] == pytest.approx(
        max(one.branches["loading_pct"].max() for one in singles) / 100
    )


def test_voltages_that_are_not_a_solution_are_solved_again(monkeypatch):
    from networks.flow.sweep import Sweep

    solve = Sweep.solve

    def off(self, sites, power, *change):
        flow = solve(self, sites, power, *change)
        flow.voltage[3:4, -1] *= 1 + 1e-5
        return flow

    expected = planner.flow("ieee69", profile="day").periods["loss_kw"]
    monkeypatch.setattr(Sweep, "solve", off)
    assert planner.flow("ieee69", profile="day").periods["loss_kw"].tolist() == pytest.approx(
        expected.tolist(), rel=1e-9
    )


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%d %H:%M:%S+0530",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%m/%d/%y %H:%M -05:00",
        "%d.%m.%Y %H:%M:%S",
        "%d-%b-%y %H:%M",
        "%a %d %B %Y, %H:%M UTC",
        "%b %d, %Y %I:%M%p",
        "%Y%m%d %H:%M",
    ],
)
def test_spellings_across_a_leap_day(tmp_path, form):
    profile = stamped(tmp_path, pd.date_range("2024-02-28", periods=144, freq="30min").strftime(form))
    assert profile.hours.sum() == 72 and profile.labels[49].startswith("2024-02-29 00:30")


@pytest.mark.parametrize(
    ("header", "rows", "hours"),
    [
        ("Time,Load (%)", ["00:00,50", "00:15,60%", "00:30,70"], 0.75),
        ("time,load", ["11 PM,1", "24:00,1"], 2),
        ("time,load", ["22:00,1", "23:00,1", "00:00,1"], 3),
        ("Date,Hour,Load factor", [f"2025-01-0{1 + h // 24},{h % 24 + 1},1" for h in range(48)], 48),
        ("date,time,load", ["31/01/2025,23:30,1", "01/02/2025,00:00,1"], 1),
        ("time,load", ["45658.0,1", "45658.0416666667,1"], 2),
        ("period,load", [f"{n},1" for n in range(1, 97)], 24),
        ("season,days,hour,load", ["winter,100,0,1", ",100,12,1", "summer,265,0,1", ",265,12,1"], 8760),
        ("hour,weight,load", ["0,100,1", "12,100,1", "0,265,1", "12,265,1"], 8760),
        (
            "timestamp,days,load",
            ["2025-01-15 00:00,5,1", "2025-01-15 12:00,5,1", "2025-07-15 00:00,2,1", "2025-07-15 12:00,2,1"],
            168,
        ),
    ],
)
def test_layouts(tmp_path, header, rows, hours):
    assert read(tmp_path, header, rows).hours.sum() == pytest.approx(hours)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Chicago", "Australia/Sydney"])
@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M%z"])
def test_daylight_saving_in_a_leap_year(tmp_path, zone, form):
    profile = stamped(tmp_path, pd.date_range("2024-01-01", periods=8784, freq="h", tz=zone).strftime(form))
    assert profile.hours.sum() == 8784 and len(profile.warnings) == (0 if "%z" in form else 2)


def test_a_typical_day_that_is_cut_short_draws_a_warning(tmp_path):
    profile = read(tmp_path, "day,hour,load", ["a,1,1", "a,2,1", "a,3,1", "b,1,1", "b,2,1"])
    assert "row 5, column B: this day has 2 rows" in profile.warnings[0]


def test_a_frame_indexed_by_time():
    index = pd.date_range("2025-10-26", periods=100, freq="15min", tz="Europe/Berlin")
    assert load_profile(pd.DataFrame({"load": 1.0}, index), None).hours.sum() == 25


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["01/02/2025 00:00,1", "01/02/2025 01:00,1"], "row 2, column A: day and month are ambiguous"),
        ([f"2025-06-11 0{h}:00,1" for h in (0, 1, 3, 4)], "row 4, column A: there is a gap"),
        ([f"2025-06-11 0{h}:00,1" for h in (0, 1, 1, 2)], "row 4, column A: the time 2025-06-11 01:00 is repeated"),
        (["1,1", "2,1", "4,1", "5,1"], "row 4, column A: there is a gap"),
        (["2025-02-28 23:00,1", "2025-02-29 00:00,1"], "row 3, column A: '2025-02-29 00:00' is not a date"),
        (["01/13/2025 00:00+99:00,1"], "row 2, column A: '01/13/2025 00:00+99:00' is not a date"),
        (["x,1", "2,1"], "row 2, column A: 'x' is not a number"),
        (["1,0.5", "2,80"], "row 3, column B: load: 80 looks like a percentage"),
        (["1,0.5", "2,80%"], "row 3, column B: load: '80%' is a percentage"),
        (["1,0.5", "2,"], "row 3, column B: load: the value is missing"),
        (["1,0.5", "2,-1"], "row 3, column B"),
        (["1,0.5", ",1"], "row 3, column A: the time is missing"),
    ],
)
def test_bad_rows_are_named(tmp_path, rows, cause):
    with pytest.raises(planner.InputError) as error:
        read(tmp_path, "time,load", rows)
    assert cause in str(error.value)


def test_other_faults(cli, tmp_path):
    (tmp_path / "p.csv").write_text("hour,load\n1,1\n2,4.9\n")
    run = cli("flow", "ieee69", "--profile", "p.csv")
    assert run.status == 3 and "at hour 2, the power flow did not converge" in run.err
    assert "no column for 'wind'" in cli("flow", "ieee69", "--profile", "day", "--dg", "61:100:wind").err
    assert "no sheet 'profiles'" in cli("flow", "ieee69", "--profile", "case").err
    assert "only with --profile" in cli("place", "ieee69", "--technology", "wind").err


def test_a_cases_own_sheet_is_read_checked_and_exported(tmp_path):
    rows = [[dt.datetime(2025, 1, 1, hour), 0.5 + hour / 48] for hour in range(24)]
    book = write_workbook(tmp_path / "case", bundled_tables() | {"Profiles": [["timestamp", "load_factor"], *rows]})
    checked, expected = planner.check(book), planner.flow(book, profile="case").loss_kwh
    assert (checked.contents["profile_periods"], checked.warnings) == (24, ())
    for name in ("copy.xlsx", "folder"):
        planner.export(book, tmp_path / name)
        assert planner.flow(tmp_path / name, profile="case").loss_kwh == pytest.approx(expected)


def test_cells_shown_as_percentages_keep_their_value_through_an_export(tmp_path):
    rows = [["hour", "load (%)", "solar"], [1, 0.5, 0.25], [2, 0.8, 0.5]]
    book = openpyxl.load_workbook(path := write_workbook(tmp_path / "case", bundled_tables() | {"profiles": rows}))
    for cell in (cell for row in book["profiles"]["B2:C3"] for cell in row):
        cell.number_format = "0%"
    book.save(path)
    planner.export(path, tmp_path / "copy")
    for case in (path, tmp_path / "copy"):
        factors = load_profile("case", str(case)).factors
        assert (factors["load"].tolist(), factors["solar"].tolist()) == ([0.5, 0.8], [0.25, 0.5])


def test_fractions_of_a_day_are_not_taken_for_hours(tmp_path):
    rows = [f"{hour / 24:.6f},0.5" for hour in range(24)]
    with pytest.raises(planner.InputError, match="may be a day or an hour"):
        read(tmp_path, "time,load_factor", rows)
    assert read(tmp_path, "hour,load_factor", rows).hours.sum() == pytest.approx(1, abs=1e-4)
