import json
import shutil

import numpy as np
import pytest

import planner
from networks.fleet_reading import load_fleet
from tests.helpers import FORMATS, bundled_tables, faults_of, write_folder, write_workbook
from tests.networks.tables.test_tables import FORMS, WRITERS, with_cell
from tests.planner.studies.commit.test_commitment import RTS_DAY

SHEETS = ("units", "zones", "loss_b")


def assert_same_fleet(first, second):
    assert [unit.name for unit in first.units] == [unit.name for unit in second.units]
    for key in ("loss_b", "loss_b0", "hourly_demand_mw", "hourly_reserve_mw"):
        assert getattr(first, key) == pytest.approx(getattr(second, key), rel=1e-14)
    assert first.units == second.units


@pytest.mark.parametrize("name", ["fleet.xlsx", "fleet"])
@pytest.mark.parametrize("case", ["kazarlis10", "basu10", "gaing15"])
def test_export_then_import_keeps_a_fleet_whole(tmp_path, case, name):
    planner.export(case, tmp_path / name)
    first, second = load_fleet(case), load_fleet(tmp_path / name)
    assert_same_fleet(first, second)
    assert (second.settings, second.warnings) == (first.settings, ())


def test_a_pglib_file_converts_to_tables(tmp_path):
    planner.export(RTS_DAY, tmp_path)
    first, second = load_fleet(RTS_DAY), load_fleet(tmp_path)
    assert_same_fleet(first, second)
    assert np.array_equal([unit.max_mw for unit in first.renewables], [unit.max_mw for unit in second.renewables])


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("form", ["title", "blank rows", "blank first column", "decimal commas", "case and spacing"])
def test_a_fleet_is_read_by_the_same_layer(tmp_path, form, writer):
    case = WRITERS[writer](tmp_path / "case", FORMS[form](bundled_tables("gaing6", SHEETS)))
    assert_same_fleet(load_fleet(case), load_fleet("gaing6"))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (
            with_cell("units", 2, 1, "250"),
            "units, row 3, column B (p_min_mw): the minimum, 250 MW, is above the maximum",
        ),
        (with_cell("zones", 2, 2, "600"), "zones, row 3, column C (zone_high_mw): 600 MW is outside the unit's range"),
        (with_cell("zones", 2, 1, "220"), "zones, row 3, column B (zone_low_mw): this zone overlaps"),
        (with_cell("zones", 2, 0, "9"), "zones, row 3, column A (unit): unknown unit '9'"),
        (
            lambda t: t | {"loss_b": [row[:-1] for row in t["loss_b"]]},
            "loss_b, row 1, column G: this row has 5 columns, but the fleet has 6",
        ),
        (lambda t: t | {"loss_b": t["loss_b"][:-1]}, "loss_b, row 7, column A: there is no row for unit 6"),
        (with_cell("loss_b", 2, 3, "x"), "loss_b, row 3, column D: 'x' is not a number"),
        (with_cell("units", 0, 3, "a"), "units, row 1, column D (a): the header gives no unit"),
        (
            lambda t: t | {"demand": [["hour", "demand_mw"], ["1", "5"], ["3", "5"]]},
            "demand, row 3, column A (hour): hours run",
        ),
    ],
)
def test_a_bad_fleet_names_the_cell(tmp_path, change, fault):
    assert faults_of(write_workbook(tmp_path / "case", change(bundled_tables("gaing6", SHEETS))))[0].startswith(fault)


def test_units_whose_names_were_saved_as_floats_and_a_matrix_in_another_order(tmp_path):
    tables = bundled_tables("gaing6", SHEETS)
    for name in ("zones", "loss_b"):
        header, *rows = tables[name]
        tables[name] = [header[::-1], *([f"{row[0]}.0", *row[1:]][::-1] for row in rows)]
    assert_same_fleet(load_fleet(write_folder(tmp_path, tables)), load_fleet("gaing6"))


def test_a_blank_cost_among_others_draws_a_warning(tmp_path):
    rows = [["unit", "p_min_mw", "p_max_mw", "cost_a_per_h", "cost_b_per_mwh"], ["A", 0, 9, 5, 7], ["B", 0, 9, 5, ""]]
    assert load_fleet(write_folder(tmp_path, {"units": rows})).warnings[0].endswith("taken as 0, for unit B")


def test_a_cost_coefficients_unit_decides_its_role(tmp_path):
    rows = [
        ["Unit", "Pmin (MW)", "Pmax (MW)", "a ($/MW²h)", "b ($/MWh)", "c ($/h)"],
        ["G1", "0", "9", "0.5", "7", "240"],
    ]
    assert load_fleet(write_folder(tmp_path, {"units": rows})).units[0].cost == (240, 7, 0.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda case: case["demand"].pop(), "'demand' of the file has 47 values for 48 hours"),
        (lambda case: case.update(thermal_generators=[]), "needs 'thermal_generators' as an object"),
        (lambda case: case["thermal_generators"].update(x=3), "unit x needs 'unit_on_t0'"),
        (
            lambda case: case["thermal_generators"]["101_CT_1"].update(ramp_up_limit="fast"),
            "unit 101_CT_1, column ramp_up_mw_per_h",
        ),
        (lambda case: case["thermal_generators"]["101_CT_1"]["piecewise_production"].pop(), "last cost point"),
    ],
)
def test_a_bad_pglib_file_names_the_place(tmp_path, change, message):
    case = json.loads(RTS_DAY.read_text())
    change(case)
    (tmp_path / "day.json").write_text(json.dumps(case))
    assert message in faults_of(tmp_path / "day.json")[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"a": 1,', "line 1"), ("[" * 10**5, "nesting"), ("[]", "time_periods"), ('{"a": 1, "a": 2}', "repeated")],
    ids=range(4),
)
def test_json_that_is_no_case(tmp_path, text, message):
    (tmp_path / "day.json").write_text(text)
    assert message in faults_of(tmp_path / "day.json")[0]


def test_a_workbook_of_format_1_opens_whole(tmp_path):
    """The file is frozen: every later release must read it as it is."""
    result = planner.dispatch(shutil.copy(FORMATS / "fleet-1.xlsx", tmp_path))
    assert (result.objective, result.warnings) == (pytest.approx(15_449.8995), ())
