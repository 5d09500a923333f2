"""Cases as people keep them: what the file settles is read, and what could change the answer stops the reading."""

import datetime
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

import planner
from networks.fleet_reading import load_fleet
from tests.helpers import bundled_tables, faults_of, write_folder, write_workbook

# By pandapower.
LOSS_KW = 34.205
LOSS_WITH_TIE_KW = 30.094

LINES = [
    [1, 2, 0.42, 0.31],
    [2, 3, 0.95, 0.62],
    [3, 4, 1.3, 0.8],
    [4, 5, 1.1, 0.7],
    [2, 6, 1.6, 0.9],
    [6, 7, 1.2, 0.75],
]
LOADS = [[2, 180, 80], [3, 260, 120], [4, 340, 150], [5, 420, 210], [6, 210, 90], [7, 160, 70]]
TIE = [5, 7, 1.5, 1.5]
BRANCHES = [["From", "To", "R (ohm)", "X (ohm)"], *LINES]
LOAD_SHEET = [["Bus No.", "P (kW)", "Q (kvar)"], *LOADS]
BUSES = [["bus", "type", "kV", "load_kw", "load_kvar"], [1, "slack", 11, 0, 0]]
BUSES += [[bus, "pq", 11, *load] for bus, *load in LOADS]
FEEDER = [[*BRANCHES[0], "P (kW)", "Q (kvar)", "kV"]]
FEEDER += [[*line, *load[1:], 11] for line, load in zip(LINES, LOADS, strict=True)]
CASE = {"buses": BUSES, "branches": BRANCHES}
UNITS = [["Gen Name", "Capacity (MW)", "a ($/MWh)", "b ($/MW^2h)"], ["G1", 120, 14, 0.012], ["G2", 200, 18, 0.008]]
UNITS += [["G3", 90, 25, 0.02]]


def with_column(rows, header, values):
    """A single value stands in every row."""
    values = values if isinstance(values, list) else [values] * (len(rows) - 1)
    return [[*row, value] for row, value in zip(rows, [header, *values], strict=True)]


def one_table(tmp_path, rows):
    return write_folder(tmp_path, {"table": rows}) / "table.csv"


def typed_buses(source, other):
    return [["Bus No.", "Base kV", "Type"], [1, 11, source], *([bus, 11, other] for bus in range(2, 8))]


@pytest.mark.parametrize("write", [write_workbook, write_folder])
@pytest.mark.parametrize(
    "tables",
    [
        {"1_Bus_Data": typed_buses(3, 1), "2_Load_Data": LOAD_SHEET, "3_Branch_Data": BRANCHES},
        {"Nodes_7": typed_buses(1, 0), "Loads": LOAD_SHEET, "IEEE 7-bus lines": BRANCHES},
        {"Sheet1": BUSES, "Sheet2": BRANCHES},
        {"north_buses": BUSES, "north_lines": BRANCHES},
        {"linedata": BRANCHES, "loaddata": LOAD_SHEET, "settings": [["Base voltage", 11, "kV"]]},
        {"lines": with_column(BRANCHES, "kV", 11), "buses": [LOAD_SHEET[0], [1, 0, 0], *LOADS]},
        {**CASE, "loads": LOAD_SHEET},
        {"buses": typed_buses(1, 3), "branches": BRANCHES, "loads": [*LOAD_SHEET[:-1], [7, 60, 30], [7, 100, 40]]},
        {**CASE, "load": [["hour", "factor"], [1, 0.5]], "Results": LOAD_SHEET, "note loads 2030": LOAD_SHEET},
        {**CASE, "Cable types": [["type", "R (ohm/km)"], ["A", 0.3]]},
    ],
    ids=" ".join,
)
def test_sheets_are_known_by_their_names_and_headers(tmp_path, tables, write):
    assert planner.flow(write(tmp_path / "case", tables)).loss_kw == pytest.approx(LOSS_KW, abs=5e-4)


def test_numbered_types_that_could_be_read_two_ways_are_refused(tmp_path):
    buses = typed_buses(0, 1)
    buses[3][2] = 2
    faults = faults_of(write_folder(tmp_path, {"buses": buses, "loads": LOAD_SHEET, "lines": BRANCHES}))
    assert len(faults) == 1 and "write slack, pv or pq" in faults[0]


def test_a_sheet_of_capacitors_is_a_shunt_at_each_bus(tmp_path):
    listed = write_folder(tmp_path / "a", {**CASE, "Capacitors": [["Node", "kVAr"], [5, 100], [5, 200]]})
    inline = write_folder(tmp_path / "b", {**CASE, "buses": with_column(BUSES, "shunt_kvar", [0, 0, 0, 0, 300, 0, 0])})
    assert planner.flow(listed).loss_kw == planner.flow(inline).loss_kw < LOSS_KW - 1


def test_a_load_that_two_sheets_give_differently_is_refused(tmp_path):
    faults = faults_of(write_folder(tmp_path, {**CASE, "loads": [LOAD_SHEET[0], [3, 10, 5]]}))
    assert "bus '3' has a different load on another sheet" in faults[0]


@pytest.mark.parametrize("header", ["Vm", "V"])
def test_a_sources_voltage_is_not_dropped(tmp_path, header):
    case = write_folder(tmp_path, {**CASE, "buses": with_column(BUSES, header, [1.05, 1, 1, 1, 1, 1, 1])})
    assert planner.flow(case).v_max_pu == pytest.approx(1.05)


@pytest.mark.parametrize(
    ("headers", "key", "value"),
    [
        (["rateA", "rateB"], "rating_kva", 4000),
        (["RATE_A", "RATE_C"], "rating_kva", 4000),
        (["Rate (A)"], "rating_a", 4),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_a_of_rate_a_is_no_ampere(tmp_path, headers, key, value):
    rows = FEEDER
    for header in headers:
        rows = with_column(rows, header, 4)
    assert planner.read_network(one_table(tmp_path, rows)).edges["1", "2", 0][key] == value


@pytest.mark.parametrize("headers", [["Rate A"], ["Rating A", "Rating B"]])
def test_a_lettered_rating_needs_its_unit(tmp_path, headers):
    rows = FEEDER
    for header in headers:
        rows = with_column(rows, header, 4)
    assert "the header gives no unit" in faults_of(one_table(tmp_path, rows))[0]


NUMBERED = with_column(FEEDER, "Branch", [1, 2, 3, 4, 5, 6])
TIE_ROW = [*TIE, "-", "-", 11]


@pytest.mark.parametrize(
    ("tables", "loss_kw", "warning"),
    [
        ({"feeder": [*NUMBERED, [*TIE_ROW, "7*"]]}, LOSS_KW, "taken as open: row 8 (5-7)"),
        ({"feeder": [NUMBERED[0], [*TIE_ROW, "Tie 1"], *NUMBERED[1:]]}, LOSS_KW, "taken as open: row 2 (5-7)"),
        ({"feeder": [*FEEDER, ["Tie lines"], TIE_ROW]}, LOSS_KW, "taken as open: row 9 (5-7)"),
        ({"feeder": [*FEEDER, TIE_ROW]}, LOSS_WITH_TIE_KW, "taken as closed: row 8 (5-7)"),
        ({**CASE, "branches": [*BRANCHES, TIE]}, LOSS_WITH_TIE_KW, "taken as closed: row 8 (5-7)"),
        ({**CASE, "branches": with_column([*BRANCHES, TIE], "Status", 1)}, LOSS_WITH_TIE_KW, None),
        ({**CASE, "branches": with_column([*BRANCHES, TIE], "Normally open", [0] * 6 + [1])}, LOSS_KW, None),
        ({**CASE, "branches": with_column([*BRANCHES, TIE], "Open?", [""] * 6 + ["open"])}, LOSS_KW, None),
    ],
)
def test_a_tie_line_is_never_closed_in_silence(tmp_path, tables, loss_kw, warning):
    result = planner.flow(write_folder(tmp_path, tables))
    assert result.loss_kw == pytest.approx(loss_kw, abs=5e-4)
    assert warning in result.warnings[-1] if warning else not result.warnings


@pytest.mark.parametrize("delimiter", ["\t", ",", " "])
def test_a_missing_header_is_named_with_the_line_to_add(tmp_path, delimiter):
    tables = {"linedata": LINES, "loaddata": LOADS}
    faults = faults_of(write_folder(tmp_path, tables, delimiter=delimiter))
    assert len(faults) == 2 and all("the header is missing" in fault for fault in faults)
    for fault, (name, rows) in zip(faults, list(tables.items()), strict=True):
        tables[name] = [fault.partition("such as: ")[2].split(delimiter), *rows]
    write_folder(tmp_path, tables, delimiter=delimiter)
    write_folder(tmp_path, {"settings": [["base_kv", 11]]})
    assert planner.flow(tmp_path).loss_kw == pytest.approx(LOSS_KW, abs=5e-4)


def test_columns_set_apart_by_spaces(tmp_path):
    path = tmp_path / "feeder.txt"
    lines = ["".join(f"{cell:>10}" for cell in row) for row in FEEDER]
    path.write_text("\n".join(["Feeder 7 at peak", *lines]))
    assert planner.flow(path).loss_kw == pytest.approx(LOSS_KW, abs=5e-4)
    path.write_text("\n".join(lines).replace("260", "   "))
    assert "row 3: this row has 6 cells" in faults_of(path)[0]


@pytest.mark.parametrize(
    ("sheet", "header", "values", "remedy"),
    [
        ("buses", "EV load (kW)", 20, "load_kw"),
        ("buses", "Customer load (kW)", 20, "load_kw"),
        ("branches", "Flow limit (MW)", 4, "rating_kva"),
        ("buses", "Rooftop PV", 20, "gen_kw"),
        ("buses", "CapBank", ["", "", "300 kvar", "", "", "", ""], "shunt_kvar"),
        ("buses", "Qc (kVAr)", 50, "shunt_kvar"),
        ("buses", "Lower voltage limit", 0.95, "v_min_pu"),
        ("buses", "scaling", 0.8, "multiply"),
        ("branches", "Energised", [1, 1, 1, 1, 1, 0], "in_service"),
        ("branches", "Tie", ["", "", "", "", "", "x"], "in_service"),
        ("branches", "Kind", ["line"] * 5 + ["tie"], "in_service"),
        ("branches", "Imax summer", 200, "rating_a"),
        ("branches", "Capacity (MW)", 4, "rating_kva"),
        ("branches", "c_nf_per_km", 210, "b_us"),
        ("branches", "parallel", 2, "a row of its own"),
    ],
)
def test_an_unknown_column_that_could_change_the_answer_stops_the_reading(tmp_path, sheet, header, values, remedy):
    faults = faults_of(write_folder(tmp_path, {**CASE, sheet: with_column(CASE[sheet], header, values)}))
    assert len(faults) == 1 and f"({header})" in faults[0] and remedy in faults[0] and "'note'" in faults[0]
    noted = planner.flow(write_folder(tmp_path, {**CASE, sheet: with_column(CASE[sheet], f"Note: {header}", values)}))
    assert (noted.loss_kw, noted.warnings) == (pytest.approx(LOSS_KW, abs=5e-4), ())


@pytest.mark.parametrize(
    ("sheet", "header", "values"),
    [
        ("buses", "Load type", "homes"),
        ("buses", "Customers", 40),
        ("buses", "Load class", 2),
        ("buses", "Pmax (MW)", 2),
        ("buses", "S (kVA)", 200),
        ("buses", "Altitude", 51.5),
        ("buses", "DG (kW)", 0),
        ("buses", "Gs", 0),
        ("buses", "Annual load (MWh)", 900),
        ("branches", "Length", 1.2),
        ("branches", "Loss (kW)", 3),
        ("branches", "R0 (ohm)", 3),
        ("branches", "Switch", ["S1", "S2", "S3", "S4", "S5", "S6"]),
        ("branches", "Active", 1),
        ("branches", "parallel", 1),
    ],
)
def test_a_harmless_column_draws_a_warning(tmp_path, sheet, header, values):
    result = planner.flow(write_folder(tmp_path, {**CASE, sheet: with_column(CASE[sheet], header, values)}))
    assert result.loss_kw == pytest.approx(LOSS_KW, abs=5e-4)
    assert len(result.warnings) == 1 and header in result.warnings[0]


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("Transformers", [["HV bus", "LV bus", "kVA"], [7, 8, 400]], "data for the branches"),
        ("Tie switches", [["from", "to"], [5, 7]], "data for the branches"),
        ("PV", [["Bus", "Size"], [5, 400]], "data for the generators"),
        ("Loads in summer", LOAD_SHEET, "data for the loads"),
        ("Sheet3", LOAD_SHEET, "data for the buses"),
        ("settings", [["Source voltage", 1.05]], "v_set_pu"),
        ("settings", [["Load scale", 1.2]], "multiplier"),
    ],
)
def test_a_sheet_or_a_setting_that_could_change_the_answer_stops_the_reading(tmp_path, name, rows, cause):
    faults = faults_of(write_workbook(tmp_path / "case", {**CASE, name: rows}))
    assert len(faults) == 1 and cause in faults[0] and "'note'" in faults[0]


@pytest.mark.parametrize("first_column", [0, 1])
def test_units_need_no_names_and_no_least_output(tmp_path, first_column):
    table = one_table(tmp_path, [row[first_column:] for row in UNITS])
    result = planner.dispatch(table, demand_mw=260)
    assert result.objective == pytest.approx(4529.6)  # by equal incremental cost
    assert "may run down to 0 MW" in result.warnings[0]
    assert planner.check(table).kind == "fleet"


@pytest.mark.parametrize(
    ("header", "values", "remedy"),
    [
        ("Minimum stable level", 30, "p_min_mw"),
        ("Ramp rate", 30, "ramp_up_mw_per_h"),
        ("Prohibited zone", "[40 60]", "zones sheet"),
        ("Up_time", 3, "min_up_h"),
        ("Var O&M cost", 3, "cost_b_per_mwh"),
        ("Shutdown cost", 30, "hot_start_cost"),
        ("Available", [1, 0, 1], "delete the units"),
        ("num_units", 2, "a row of its own"),
    ],
)
def test_an_unknown_column_of_a_fleet_that_could_change_the_answer(tmp_path, header, values, remedy):
    faults = faults_of(one_table(tmp_path, with_column(UNITS, header, values)))
    assert len(faults) == 1 and remedy in faults[0]


@pytest.mark.parametrize("names", [("Peak 1", "Peak 2", "Peak 3"), ("Peak A", "Peak B", "Peak C")])
def test_identical_peakers_are_no_summary(tmp_path, names):
    assert len(load_fleet(one_table(tmp_path, [UNITS[0], *([name, 50, 20, 0.01] for name in names)])).units) == 3


def test_a_solar_generator_does_not_turn_firm(tmp_path):
    rows = [["bus", "p_kw", "Type"], [3, 100, "Solar farm"], [4, 100, "PV"], [5, 100, "Wind"], [6, 100, "Diesel"]]
    graph = planner.read_network(write_folder(tmp_path, {**CASE, "generators": rows}))
    assert [graph.nodes[bus]["generators"][0].get("profile") for bus in "3456"] == ["solar", "solar", "wind", None]


def test_harmless_columns_and_numbered_sheets_of_a_fleet(tmp_path):
    units = with_column(with_column(UNITS, "Fuel", "gas"), "Year", 1999)
    fleet = load_fleet(write_workbook(tmp_path / "case", {"1 Units": units, "2 Load": [["Hour", "Load (MW)"], [1, 9]]}))
    assert (len(fleet.units), fleet.hourly_demand_mw.tolist()) == (3, [9])


def test_units_that_other_sheets_refer_to_need_names(tmp_path):
    tables = bundled_tables("gaing6", ("units", "zones"))
    tables["units"] = [row[1:] for row in tables["units"]]
    assert faults_of(write_folder(tmp_path, tables)) == ["units.csv, row 1: the column unit is missing"]


def renamed(rows, name):
    return [[name if cell == 6 else cell for cell in row] for row in rows]


@pytest.mark.parametrize("slip", ["SÜD 1", "Süd1", "Sud 1", "su\u0308d  1"])
def test_a_slip_in_a_name_draws_a_suggestion(tmp_path, slip):
    hint = "did you mean 'Süd 1'?"
    feeder = renamed(FEEDER, "Süd 1")
    assert hint in faults_of(one_table(tmp_path / "tie", [*feeder, [5, slip, 1, 1, "", "", 11]]))[0]
    assert hint in faults_of(one_table(tmp_path / "from", [*feeder[:-1], [slip, *feeder[-1][1:]]]))[0]
    tables = {"buses": renamed(BUSES, "Süd 1"), "branches": renamed(BRANCHES, slip)}
    assert hint in faults_of(write_folder(tmp_path / "sheets", tables))[0]
    units = {"units": [*UNITS, ["Süd 1", 50, 20, 0]], "zones": [["unit", "low (MW)", "high (MW)"], [slip, 1, 2]]}
    assert hint in faults_of(write_folder(tmp_path / "fleet", units))[0]
    case = one_table(tmp_path / "clean", feeder)
    with pytest.raises(planner.InputError, match=hint):
        planner.flow(case, dg={slip: 100})
    for option in ("candidates", "exclude"):
        with pytest.raises(planner.InputError, match=hint):
            planner.place(case, **{option: [slip]})


def edited_workbook(tmp_path, tables, edit):
    path = write_workbook(
        tmp_path / "case", {name: [list(map(str, row)) for row in rows] for name, rows in tables.items()}
    )
    book = openpyxl.load_workbook(path)
    edit(book)
    book.save(path)
    return path


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    def merge(book):
        book["branches"].merge_cells("E8:E9")
        book["buses"].merge_cells("C2:C8")

    branches = with_column([*BRANCHES, TIE, [4, 6, 1, 1]], "in_service", [1] * 6 + [0, 0])
    result = planner.flow(edited_workbook(tmp_path, {**CASE, "branches": branches}, merge))
    assert result.loss_kw == pytest.approx(LOSS_KW, abs=5e-4)


@pytest.mark.parametrize("cells", ["D3:D5", "D3:E3"])
def test_a_merged_load_is_refused_by_its_range(tmp_path, cells):
    assert cells in faults_of(edited_workbook(tmp_path, CASE, lambda book: book["buses"].merge_cells(cells)))[0]


def test_a_header_that_spans_columns_names_each_of_them(tmp_path):
    header = [["Bus", "Type", "Base", "Generation", "", "Load", ""], ["", "", "kV", "kW", "kvar", "kW", "kvar"]]
    buses = [*header, *([*row[:3], 0, 0, *row[3:]] for row in BUSES[1:])]
    assert planner.flow(write_folder(tmp_path, {**CASE, "buses": buses})).loss_kw == pytest.approx(LOSS_KW, abs=5e-4)


def test_what_is_hidden_is_read_with_a_warning(tmp_path):
    def hide(book):
        book["generators"].sheet_state = "hidden"
        book["buses"].row_dimensions[4].hidden = True
        book["buses"].column_dimensions["E"].hidden = True

    result = planner.flow(edited_workbook(tmp_path, {**CASE, "generators": [["bus", "p_kw"], [5, 400]]}, hide))
    assert result.load_kw == pytest.approx(1570) and result.loss_kw < LOSS_KW - 1
    assert [warning.split(":")[0] for warning in result.warnings] == ["buses", "buses", "generators"]
    assert result.warnings[0].endswith(": 4") and result.warnings[1].endswith("E (load_kvar)")


def test_a_strict_open_xml_workbook(tmp_path):
    strict = tmp_path / "strict.xlsx"
    with zipfile.ZipFile(write_workbook(tmp_path / "case", CASE)) as usual, zipfile.ZipFile(strict, "w") as archive:
        for name in usual.namelist():
            xml = usual.read(name).decode()
            for family in ("spreadsheetml", "officeDocument", "drawingml"):
                xml = xml.replace(f"schemas.openxmlformats.org/{family}/2006", f"purl.oclc.org/ooxml/{family}")
            archive.writestr(name, xml)
    assert planner.flow(strict).loss_kw == pytest.approx(LOSS_KW, abs=5e-4)


def test_midnight_in_a_workbook_with_1904_dates(tmp_path):
    def add_profile(book, epoch):
        book.epoch = epoch
        sheet = book.create_sheet("profiles")
        sheet.append(["time", "load_factor"])
        for hour in range(1, 25):
            sheet.append([hour / 24, 0.5 + hour / 100])
            sheet.cell(hour + 1, 1).number_format = "hh:mm"

    losses_kwh = [
        planner.flow(
            edited_workbook(tmp_path, CASE, lambda book, e=epoch: add_profile(book, e)), profile="case"
        ).loss_kwh
        for epoch in (MAC_EPOCH, datetime.datetime(1899, 12, 30))
    ]
    assert losses_kwh[0] == losses_kwh[1]


@pytest.mark.parametrize(("header", "value"), [("Tap", 2), ("Tap (%)", 2.5)])
def test_a_tap_that_is_no_ratio_draws_a_warning(tmp_path, header, value):
    branches = with_column(BRANCHES, header, [value, *[1 if header == "Tap" else 100] * 5])
    path = write_folder(tmp_path / "case", {**CASE, "branches": branches})
    (warning,) = planner.check(path).warnings
    assert "a tap is read as a ratio" in warning and "1-2 has" in warning
