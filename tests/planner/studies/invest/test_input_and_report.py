"""What `invest` reads, refuses and writes, and what its checker catches."""

import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import planner
from planner.framework.checks import InputChecks
from planner.framework.common_options import Outputs
from planner.studies.invest.checker import check_plan
from planner.studies.invest.options import InvestQuestion
from planner.studies.invest.problem.catalogue import read_catalogue
from planner.studies.invest.problem.definition import Plan
from planner.studies.invest.request import prepare
from tests.helpers import bundled_tables, sheet_text, sheet_values, write_folder, write_workbook
from tests.planner.studies.invest.cases import BATTERY, PRICED_DAY, SOLAR, TECHNOLOGIES, halves, table, two_buses

FREE = {"capital_per_kw": None, "upkeep_per_kw": None}
DAY = ("--profile", PRICED_DAY)
SOLAR_ROWS = [["technology", "kind", "capital_per_kw", "lifetime_years", "max_units"], ["Solar", "solar", 1100, 25, 1]]


@pytest.mark.parametrize(
    ("row", "options", "column", "cause"),
    [
        (SOLAR | FREE, DAY, "capital_per_kw", "has no cost"),
        (BATTERY | {"round_trip_efficiency": 1.1}, DAY, "round_trip_efficiency", "not 1.1"),
        (BATTERY | {"storage_hours": None}, DAY, "storage_hours", "storage needs a value"),
        (SOLAR | {"kind": "tidal"}, DAY, "kind", "'tidal' is not one of"),
        (SOLAR | {"capital_per_kwh": 5}, DAY, "capital_per_kwh", "does not apply"),
        (SOLAR | {"step_kw": 20_000}, DAY, "max_size_kw", "below the smallest size"),
        (SOLAR | {"kind": "wind"}, DAY, "kind", "wind needs a wind profile"),
        (SOLAR, ("--energy-price-per-kwh", 0.1), "kind", "solar needs a solar profile"),
        (BATTERY, ("--energy-price-per-kwh", 0.1), "kind", "periods that follow one another"),
        (SOLAR | {"max_size_kw": None}, (*DAY, "--export-price-per-kwh", 0.1), "max_size_kw", "--export-limit-kw"),
        (BATTERY | {"max_size_kw": None}, (*DAY, "--export-price-per-kwh", 0.3), "max_size_kw", "--budget"),
    ],
)
def test_a_bad_technology_is_refused_at_its_cell(row, options, column, cause, cli):
    table(row).to_csv("options.csv", index=False)
    run = cli("invest", "ieee33", "--technologies", "options.csv", *options, "--json")
    (fault,) = run.json["faults"]
    assert run.status == 2 and (fault["sheet"], fault["row"]) == ("options.csv", 2)
    assert column in fault["column"] and cause in fault["message"]


def test_an_unknown_cost_and_a_missing_price_are_not_passed_over():
    with pytest.raises(planner.InputError, match=r"(?s)price of imports is needed.*looks like a cost or a limit"):
        planner.invest("ieee33", technologies=table(SOLAR | {"subsidy": 200}), profile="day")


def test_the_sites_say_where_and_at_what_cost(tmp_path):
    sites = [["bus", "technology", "max_size_kw", "connection_cost"], [6, "Solar", 900, 1e7], [18, "", 500, 1000]]
    tables = bundled_tables(sheets=("buses", "branches", "settings")) | {"technologies": SOLAR_ROWS, "sites": sites}
    case = write_workbook(tmp_path / "case", tables)
    assert planner.check(case).warnings == ()
    result = planner.invest(case, profile=PRICED_DAY)
    assert result.plan[["bus", "p_kw", "capital"]].to_numpy().tolist() == [["18", 500, 551_000]]

    sites += [[99, "Solar"], [7, "Sun"]]
    with pytest.raises(planner.InputError, match=r"(?s)row 4, column .*unknown bus '99'.*row 5.*technology 'Sun'"):
        planner.invest(write_folder(tmp_path / "folder", tables), profile=PRICED_DAY)


def test_export_offers_examples_and_keeps_the_users_own(tmp_path):
    (book,) = planner.export("ieee33", tmp_path / "case.xlsx").files
    result = planner.invest(book, profile=PRICED_DAY, candidates=[6])
    assert len(result.plan) == 2 and "Solar, Battery are still marked as examples" in result.warnings[0]

    tables = bundled_tables(sheets=("buses", "branches", "settings")) | {"technologies": SOLAR_ROWS}
    (book,) = planner.export(write_folder(tmp_path / "own", tables), tmp_path / "own.xlsx").files
    assert sheet_values(book, "technologies") == SOLAR_ROWS


def test_the_report_and_the_command_that_repeats_it(cli):
    run = cli("invest", "ieee33", "--technologies", TECHNOLOGIES, *DAY, "--candidates", 6, "-o", "out.xlsx", "--json")
    assert {"objective", "bound", "base_cost", "saving", "npv", "irr", "payback_years"} <= set(run.json)
    assert {"bus", "technology", "p_kw", "q_kvar", "e_kwh"} <= set(run.json["plan"][0])
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames[:5] == ["Summary", "Plan", "Cash flow", "Sensitivity", "A day"]
    text = sheet_text("out.xlsx")
    assert "kW of Battery at bus 6" in text and "Internal rate of return" in text
    assert cli(*shlex.split(run.json["command"])[1:], "--json").json["plan"] == run.json["plan"]


@pytest.mark.parametrize(
    ("change", "limit"),
    [
        ({}, None),
        ({"output_kw": [[0, -10], [51, 9]]}, "available_output"),
        ({"output_kw": [[0, -10], [50, 8]]}, "energy_balance"),
        ({"sizes_kw": [100, 25]}, "energy_rating"),
        ({"sizes_kw": [110, 40]}, "size"),
        ({"sizes_kw": [100, 500]}, "budget"),
        ({"reactive_kvar": [[0, 0], [1, 0]]}, "power_factor"),
        ({"sizes_kw": [200, 40], "output_kw": [[0, -10], [100, 9]]}, "export_limit_kw"),
    ],
)
def test_the_checker_catches_each_broken_rule(change, limit):
    question = InvestQuestion(
        technologies=table(SOLAR | {"step_kw": 50}, BATTERY),
        profile=halves(pv_factor=[0, 0.5], import_price_per_kwh=0.1),
        budget=400_000,
        export_limit_kw=0,
    )
    problem = prepare(two_buses(load_kw=80), question, InputChecks(), Outputs()).problem
    sound = {"sizes_kw": [100, 40], "output_kw": [[0, -10], [50, 9]], "stored_kwh": [[0, 120 * 0.9**0.5], [0, 0]]}
    arrays = {name: np.array(values, dtype=float) for name, values in (sound | change).items()}
    checked = check_plan(problem, replace(Plan.idle(problem.sites, 2), **arrays))
    assert [violation.limit for violation in checked.violations] == ([limit] if limit else [])


def test_a_table_may_use_other_units_and_a_decimal_comma(tmp_path):
    rows = [
        "Name;Type;Capex (per MW);Capex (per kWh);Upkeep per kW;Lifetime;Max size (MW);Storage hours;Efficiency (%)",
        "Battery;Battery;250000;220;10;15;0,5;4;90",
    ]
    (tmp_path / "options.csv").write_text("\n".join(rows))
    typed, plain = (
        planner.invest(two_buses(), technologies=source, profile=PRICED_DAY)
        for source in (tmp_path / "options.csv", table(BATTERY | {"max_size_kw": 500}))
    )
    assert typed.saving > 0 and typed.saving == pytest.approx(plain.saving)


def test_technologies_with_a_currency_in_their_headers_beside_a_sheet_of_notes(tmp_path):
    headers = ["Name", "Type", "Capex (EUR/MW)", "O&M ($/kW-yr)", "Lifetime"]
    sheets = {"Notes": [["Quoted in May"]], "Sheet1": [headers, ["Solar", "solar", 1_100_000, 20, 25]]}
    (solar,) = read_catalogue(write_workbook(tmp_path / "offers", sheets), None, InputChecks()).rows.values()
    assert (solar["capital_per_kw"], solar["upkeep_per_kw"]) == (1100, 20)


def test_the_summary_states_the_load_that_was_priced_and_the_saving_behind_the_payback(cli):
    # The meter peaks at half of the case's 3,715 kW.
    rows = [f"{hour},{1857.5 if hour >= 12 else 928.75},{0.8 if 9 <= hour < 15 else 0}" for hour in range(24)]
    Path("day.csv").write_text("\n".join(["hour,Load (kW),pv_factor", *rows]))
    table(SOLAR).to_csv("options.csv", index=False)
    options = ("--profile", "day.csv", "--energy-price-per-kwh", 0.2, "--candidates", 6, "--method", "greedy")
    summary = cli("invest", "ieee33", "--technologies", "options.csv", *options).out
    assert f"The load peaks at 3,715 kW and uses {0.75 * 3715 * 8760:,.0f} kWh a year." in summary
    assert "24 hours stand for a year of 8,760. If they leave out a season" in summary

    def figure(label):
        return float(re.search(rf"{label} +([\d,.]+)", summary)[1].replace(",", ""))

    assert figure("Capital") / figure("Saving in running costs") == pytest.approx(figure("Payback"), abs=0.05)
