"""An ordinary file gives the same result as a clean one, and an ambiguous one a message that names the cause."""

import datetime
import zipfile

import openpyxl
import pytest

import planner
from networks.tables import limits
from tests.helpers import IEEE33_LOSS_KW, bundled_tables, faults_of, write_folder, write_workbook

BASE_OHM_ON_1_MVA = 12.66**2


def cells(change):
    return lambda tables: {
        name: [rows[0], *([change(c) for c in row] for row in rows[1:])] for name, rows in tables.items()
    }


def rows(change):
    return lambda tables: {name: change(rows) for name, rows in tables.items()}


def headers(buses, branches):
    return lambda tables: {"buses": [buses, *tables["buses"][1:]], "branches": [branches, *tables["branches"][1:]]}


def in_units(bus_headers, load_factor, branch_headers, ohm_factor, extra=()):
    def change(tables):
        buses = [[*row[:3], *(repr(float(c) * load_factor) for c in row[3:])] for row in tables["buses"][1:]]
        branches = [
            [*r[:2], *(repr(float(c) * ohm_factor) for c in r[2:4]), r[4], *extra] for r in tables["branches"][1:]
        ]
        return {
            "buses": [["bus", "type", "base_kv", *bus_headers], *buses],
            "branches": [["from_bus", "to_bus", *branch_headers[:2], "in_service", *branch_headers[2:]], *branches],
        }

    return change


def per_unit(base_mva):
    change = in_units(["load_kw", "load_kvar"], 1, ["r_pu", "x_pu"], base_mva / BASE_OHM_ON_1_MVA)
    return lambda tables: change(tables) | {"settings": [["Base (MVA)", str(base_mva)]]}


def as_in_papers(tables):
    loads = {row[0]: row[3:] for row in tables["buses"]}
    header = ["Branch No.", "Sending bus", "Receiving bus", "R (Ω)", "X (Ω)", "P (kW)", "Q (kVAr)", "kV"]
    closed = [row for row in tables["branches"][1:] if row[4] == "1"]
    return {"Sheet1": [header, *([str(n), *row[:4], *loads[row[1]], "12.66"] for n, row in enumerate(closed, 1))]}


FORMS = {
    "clean": lambda tables: tables,
    "sheet names": lambda tables: {"Bus Data": tables["buses"], " LINES": tables["branches"]},
    "usual spellings": headers(
        ["Node", "Type", "Base kV", "P (kW)", "Q [kVAr]"], ["From", "To", "R (ohm)", "X, Ω", "Status"]
    ),
    "case and spacing": rows(lambda rows: [[f" {c.upper().replace('_', ' ')} " for c in rows[0]], *rows[1:]]),
    "title": rows(lambda rows: [["Feeder 7, winter peak"], [], ["Checked", "2026"], *rows]),
    "blank rows": rows(lambda rows: [[], *rows[:5], [], [""] * 5, *rows[5:], []]),
    "blank first column": rows(lambda rows: [["", *row] for row in rows]),
    "repeated header": rows(lambda rows: [*rows[:9], rows[0], *rows[9:]]),
    "total and note": rows(lambda rows: [*rows, ["Total", "", "", "3715", ""], [], ["Source: the utility"]]),
    "units in a second row": lambda t: (
        t | {"buses": [["Bus", "Type", "Base", "P", "Q"], ["", "", "kV", "(kW)", "(kvar)"], *t["buses"][1:]]}
    ),
    "units repeated below": lambda t: (
        t | {"branches": [t["branches"][0], ["-", "-", "(ohm)", "Ω", "-"], *t["branches"][1:]]}
    ),
    "units in the cells": lambda t: (
        t | {"buses": [t["buses"][0], *([*r[:3], f"{r[3]} kW", f"{r[4]}kVAr"] for r in t["buses"][1:])]}
    ),
    "names saved as floats": lambda t: t | {"buses": [t["buses"][0], *([f"{r[0]}.0", *r[1:]] for r in t["buses"][1:])]},
    "reordered": rows(lambda rows: [row[::-1] for row in (rows[0], *rows[:0:-1])]),
    "extra column": rows(lambda rows: [[*rows[0], "Remarks"], *([*row, "a, b; c"] for row in rows[1:])]),
    "extra sheet": lambda tables: {"Cover": [["Prepared for the board"]], **tables},
    "padded cells": cells(lambda cell: f" {cell}\u00a0"),
    "decimal commas": cells(lambda cell: cell.replace(".", ",")),
    "words": cells(lambda cell: {"slack": "Source", "pq": ""}.get(cell, cell)),
    "megawatts": in_units(["load_mw", "Q (MVAr)"], 1e-3, ["r_ohm", "x_ohm"], 1),
    "per km": in_units(["load_kw", "load_kvar"], 1, ["R (ohm/km)", "x_ohm_per_km", "Length (m)"], 4, ["250"]),
    "per unit on 10 MVA": per_unit(10),
    "per unit on 100 MVA": per_unit(100),
    "as in papers": as_in_papers,
}
WRITERS = {
    "workbook": write_workbook,
    "numbers as text": lambda path, tables: write_workbook(path, tables, numbers=False),
    "commas": write_folder,
    "semicolons with a mark": lambda path, tables: write_folder(path, tables, delimiter=";", encoding="utf-8-sig"),
    "tabs in UTF-16": lambda path, tables: write_folder(path, tables, delimiter="\t", encoding="utf-16"),
    "UTF-16 without a mark": lambda path, tables: write_folder(path, tables, encoding="utf-16-be", line_end="\r"),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_reads_like_a_clean_one(tmp_path, form, writer):
    result = planner.flow(WRITERS[writer](tmp_path / "case", FORMS[form](bundled_tables())))
    assert (result.load_kw, result.loss_kw) == pytest.approx((3715, IEEE33_LOSS_KW), rel=1e-7)
    assert bool(result.warnings) == (form in ("total and note", "extra column", "extra sheet"))


def test_a_legacy_code_page_keeps_its_names(tmp_path):
    tables = cells(lambda cell: "Süd €" if cell == "18" else cell)(bundled_tables())
    result = planner.flow(write_folder(tmp_path, tables, encoding="cp1252"))
    assert result.v_min_bus == "Süd €"
    assert "Windows-1252" in result.warnings[0]


def test_a_table_copied_from_a_markdown_page(tmp_path):
    header, *rows = as_in_papers(bundled_tables())["Sheet1"]
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    (tmp_path / "feeder.txt").write_text("\n".join(["```text", *lines, "```"]), encoding="utf-8")
    assert planner.flow(tmp_path / "feeder.txt").loss_kw == pytest.approx(IEEE33_LOSS_KW)


def test_an_ignored_column_is_named(tmp_path):
    result = planner.check(write_workbook(tmp_path / "case", FORMS["extra column"](bundled_tables())))
    assert result.warnings[0] == "buses, row 1, column F (Remarks): not a known column, so it is ignored"


def test_all_faults_are_listed_together_by_sheet_row_and_column(tmp_path):
    tables = bundled_tables()
    tables["buses"][1][1] = "pq"
    tables["buses"][4][3] = "lots"
    tables["buses"].append(["5", "pq", "12.66", "1", "1"])
    tables["branches"][2][1] = "99"
    tables["branches"][3][2] = ""
    tables["branches"][4][4] = "2"
    assert faults_of(write_workbook(tmp_path / "case", tables)) == [
        "buses, column B (type): there is no source bus; give at least one bus the type slack",
        "buses, row 5, column D (load_kw): 'lots' is not a number",
        "buses, row 35, column A (bus): bus '5' is repeated; it is also in row 6",
        "branches, row 3, column B (to_bus): unknown bus '99'",
        "branches, row 4, column C (r_ohm): a value is needed here",
        "branches, row 5, column E (in_service): '2' is neither yes (1) nor no (0)",
    ]


def with_cell(sheet, row, column, value):
    def change(tables):
        tables[sheet][row][column] = value
        return tables

    return change


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda tables: {"buses": tables["buses"]}, "the sheet 'branches' is missing"),
        (lambda tables: {"branches": tables["branches"]}, "the sheet 'buses' is missing"),
        (lambda tables: tables | {"lines": tables["branches"]}, "could each be the branches"),
        (lambda tables: tables | {"buses": []}, "the column bus is missing"),
        (lambda tables: tables | {"settings": [["format_version", "2"]]}, "newer format"),
        (with_cell("branches", 0, 2, "R"), "the header gives no unit"),
        (with_cell("buses", 0, 3, "Load"), r"gives no unit; .*'Load \(kW\)' or 'Load \(MW\)'"),
        (with_cell("buses", 0, 3, "P (hp)"), "the column load_kw is missing"),
        (with_cell("buses", 0, 4, "load_kw"), "disagrees with column D"),
        (with_cell("branches", 0, 3, "other"), "the column x_ohm or x_pu or x_ohm_per_km is missing"),
        (with_cell("branches", 0, 2, "r_pu"), "per-unit values need their base"),
        (with_cell("branches", 0, 2, "r_ohm_per_km"), "the column length_km is missing"),
        (with_cell("buses", 0, 2, "other"), "ohms need a voltage"),
        (with_cell("buses", 3, 1, "pv"), "a pv bus needs a voltage set-point"),
        (with_cell("buses", 3, 3, "2 MW"), "not in the unit that the header names"),
        (lambda t: t | {"buses": [t["buses"][0], ["", "", "", "W", ""], *t["buses"][1:]]}, "load_kw is missing"),
        (with_cell("buses", 3, 3, "1e999"), "not a usable number"),
        (with_cell("buses", 3, 3, "nan"), "not a (usable )?number"),
        (with_cell("buses", 3, 3, "1_000"), "is not a number"),
        (with_cell("buses", 3, 3, "1,2,3"), "is not a number"),
        (with_cell("branches", 3, 1, "3"), "joins bus '3' to itself"),
        (with_cell("branches", 3, 4, "-1"), "neither yes"),
    ],
)
def test_bad_input_names_its_cause(tmp_path, change, message):
    with pytest.raises(planner.InputError, match=message):
        planner.check(write_folder(tmp_path, change(bundled_tables())))


@pytest.mark.parametrize(
    ("delimiter", "kv", "load", "expected_kw"),
    [
        (",", "11", "1.200", 1.2),
        (",", "12.66", "1,200", 1200),
        (",", "11", "1,200.5", 1200.5),
        (",", "11", "1,200", None),
        (";", "12,66", "1,200", 1.2),
        (";", "12,66", "1.200", 1200),
        (";", "11", "1.200,5", 1200.5),
        (";", "11", "1 200,5", 1200.5),
        (";", "11", "1'200.5", 1200.5),
        (";", "11", "−0,200", -0.2),
        (";", "11", "1,2E+02", 120),
        (",", "11", "１２．５", 12.5),
        (";", "11", "1.200", None),
        (";", "11", "1,200", None),
    ],
)
def test_a_mark_before_three_digits_takes_its_meaning_from_the_sheet(tmp_path, delimiter, kv, load, expected_kw):
    tables = {
        "buses": [
            ["bus", "type", "base_kv", "load_kw", "load_kvar"],
            ["a", "slack", kv, "0", "0"],
            ["b", "pq", kv, load, "0"],
        ],
        "branches": [["from", "to", "r_ohm", "x_ohm"], ["a", "b", "1", "1"]],
    }
    case = write_folder(tmp_path, tables, delimiter=delimiter)
    if expected_kw is None:
        assert faults_of(case)[0].startswith(f"buses.csv, row 3, column D (load_kw): '{load}' could be 1200")
    else:
        assert planner.check(case).contents["load_kw"] == pytest.approx(expected_kw)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("2,3,0.493,", "2,3,0,493,", "row 3: more cells than headers"), ("2,3,0.493,", '2,"3,0.493,', "closing quote")],
)
def test_a_broken_csv_row_is_not_misread(tmp_path, old, new, message):
    branches = write_folder(tmp_path, bundled_tables()) / "branches.csv"
    branches.write_text(branches.read_text().replace(old, new))
    assert any(message in fault for fault in faults_of(tmp_path))


@pytest.mark.parametrize("base_mva", [10, 100])
def test_ohms_under_a_per_unit_header_draw_a_warning(tmp_path, base_mva):
    tables = in_units(["load_kw", "load_kvar"], 1, ["r_pu", "x_pu", "base_mva"], 1, [base_mva])(bundled_tables())
    assert "look like ohms" in planner.check(write_folder(tmp_path, tables)).warnings[0]


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in parts.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))
    return path


def workbook_with(tmp_path, value):
    path = write_workbook(tmp_path / "case", bundled_tables())
    book = openpyxl.load_workbook(path)
    book["buses"]["D3"] = value
    book.save(path)
    return path


def test_a_formula_is_read_by_its_saved_value(tmp_path):
    path = workbook_with(tmp_path, "=50*2")
    assert "buses, row 3, column D (load_kw): this formula has no saved value" in faults_of(path)[0]
    with zipfile.ZipFile(path) as archive:
        empty = b"<v />" if b"<v />" in archive.read("xl/worksheets/sheet1.xml") else b"<v></v>"
    assert "no saved value" in faults_of(rewritten(path, b"</f>" + empty, b"</f><v>0</v>"))[0]
    assert planner.flow(rewritten(path, b"</f><v>0</v>", b"</f><v>100</v>")).loss_kw == pytest.approx(IEEE33_LOSS_KW)


@pytest.mark.parametrize(
    ("value", "message"),
    [("#REF!", "shows the error #REF!"), (datetime.date(2026, 5, 1), "date"), (True, "not a number")],
)
def test_a_cell_that_holds_no_number(tmp_path, value, message):
    assert message in faults_of(workbook_with(tmp_path, value))[0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("case.xlsx", b"bus,type", "not a readable .xlsx"),
        ("case.xls", b"\xd0\xcf\x11\xe0", "old .xls"),
        ("case.ods", b"", "save it as .xlsx"),
        ("case.csv", b"PK\x03\x04\0\0\xff" + b"x" * 99, "not a text file"),
    ],
)
def test_a_file_of_another_kind(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    assert message in faults_of(tmp_path / name)[0]


@pytest.mark.parametrize("write", [write_workbook, write_folder])
@pytest.mark.parametrize(("limit", "value"), [("FILE_BYTES", 500), ("ROWS", 20), ("COLUMNS", 3), ("CELLS", 100)])
def test_input_past_a_limit_is_refused(tmp_path, monkeypatch, write, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert f"more than {value} " in faults_of(write(tmp_path / "case", bundled_tables()))[0]


@pytest.mark.parametrize(
    ("new", "message"),
    [(b" " * 2_000_000, "when unpacked"), (b"<a>" * 400_000, "levels of nesting")],
    ids=["size", "depth"],
)
def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch, new, message):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 3_000_000)
    path = rewritten(write_workbook(tmp_path / "case", bundled_tables()), b"<sheetData>", b"<sheetData>" + new)
    assert message in faults_of(path)[0]


@pytest.mark.parametrize(
    ("header", "value", "number_format"),
    [
        ("V min (%)", 0.95, "0.0%"),
        ("V min (%)", 95, '0" %"'),
        ("V min (%)", 95, "0\\%"),
        ("V min (%)", "95 %", "General"),
        ("v_min_pu", 0.95, "0%"),
        ("v_min_pu", "95%", "General"),
    ],
)
def test_a_percentage_is_read_as_it_is_shown(tmp_path, header, value, number_format):
    path = write_workbook(tmp_path / "case", bundled_tables())
    book = openpyxl.load_workbook(path)
    column = book["buses"].max_column + 1
    book["buses"].cell(1, column, header)
    book["buses"].cell(3, column, value).number_format = number_format
    book.save(path)
    assert planner.read_network(path).nodes["2"]["v_min_pu"] == pytest.approx(0.95)


def test_a_load_cannot_be_a_percentage(tmp_path):
    tables = bundled_tables()
    tables["buses"][2][3] = "80%"
    assert "is a percentage" in faults_of(write_folder(tmp_path / "case", tables))[0]


LINE_SCHEDULE = [
    ["From node", "To node", "R (ohm)", "X (ohm)", "Rating (A)"],
    ["Primary", "Mill", "0.3", "0.4", "300"],
    ["Mill", "Farm", "0.5", "0.4", "185"],
    ["Farm", "Quarry", "0.5", "0.4", "185"],
]


def load_schedule(header):
    return [["Node", header, "Power factor"], ["Mill", "120", "0.95"], ["Quarry", "80", "0.95"]]


def feeder_with_loads(tmp_path, sheet, load_header):
    loads = load_schedule(load_header)
    return write_workbook(tmp_path / "case", {"lines": LINE_SCHEDULE, sheet: loads, "settings": [["base_kv", "11"]]})


@pytest.mark.parametrize("header", ["Peak demand (kW)", "Peak load kW", "Max. demand (kW)", "Maximum demand [kW]"])
def test_a_peak_demand_is_the_load(tmp_path, header):
    assert planner.flow(feeder_with_loads(tmp_path, "loads", header)).load_kw == pytest.approx(200)


@pytest.mark.parametrize(
    ("sheet", "header", "remedy"),
    [
        ("loads", "Winter (kW)", "head a column load_kw"),
        ("Substation loads", "Winter (kW)", "name it 'loads' and head a column load_kw"),
        ("Substation loads", "Load (kW)", "name it 'loads'"),
    ],
)
def test_a_sheet_that_was_not_read_is_told_just_what_it_lacks(tmp_path, sheet, header, remedy):
    with pytest.raises(planner.InputError, match=rf"To use it, {remedy}\. "):
        planner.check(feeder_with_loads(tmp_path, sheet, header))


def test_a_missing_voltage_is_not_a_fault_of_every_row(tmp_path):
    with pytest.raises(planner.InputError, match="amperes need a voltage: add a column base_kv") as raised:
        planner.check(write_workbook(tmp_path / "case", {"lines": LINE_SCHEDULE, "loads": load_schedule("Load (kW)")}))
    assert [fault.row for fault in raised.value.faults] == [1, 1]
