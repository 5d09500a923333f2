"""The one layer that finds the header, the units and the data of every table."""

import pytest

import planner
from networks.tables.layout import find_layout
from networks.tables.sheet import Sheet
from tests.helpers import write_folder

HEADER = ["time", "load", "price"]
DATA = [["2025-01-01 00:00", "4", "30"], ["2025-01-01 01:00", "6", "50"], ["2025-01-01 02:00", "11", "10"]]


def layout_of(rows, known=("time",)):
    sheet = Sheet("sheet", [[cell or None for cell in row] for row in rows])
    return find_layout(sheet, lambda texts: sum(text in known for text in texts))


def data_of(layout):
    return [[cell or "" for cell in row.cells] for row in layout.rows]


@pytest.mark.parametrize("known", [("time",), ()])
def test_the_header_is_found_under_many_rows_of_metadata(known):
    metadata = [["Meter export"], ["time", "UTC"], *([f"Item {number}:", str(number)] for number in range(60)), []]
    layout = layout_of([*metadata, HEADER, *DATA], known)
    assert (layout.header_row, layout.headers, len(layout.preamble)) == (64, HEADER, 62)
    assert data_of(layout) == DATA


@pytest.mark.parametrize("units", [["", "kW", "€/MWh"], ["UTC", "(kW)", "[ct]"], ["Unit", "kW", "cents"]])
def test_a_row_of_units_joins_the_header(units):
    layout = layout_of([HEADER, units, *DATA])
    assert (layout.names, layout.units, layout.headers[1]) == (HEADER, units, f"load {units[1]}")
    assert data_of(layout) == DATA


@pytest.mark.parametrize(
    "rows",
    [
        [["Total", "21", "90"]],
        [["", "21", "90"]],
        [["Mean", "7", "30"], ["Peak", "11", "50"], ["Total for the day", "21", ""]],
        [["Source: the utility", "2025"]],
        [[], ["P: system power (W)"], ["Int"], [], ["Some service (c) Somebody", "2001-2025"]],
    ],
)
def test_totals_and_footers_are_set_aside(rows):
    layout = layout_of([HEADER, *DATA, *rows])
    assert data_of(layout) == DATA
    assert len(layout.skipped) == sum(map(bool, rows))


@pytest.mark.parametrize(
    "row",
    [
        ["Peak", "5", "80"],
        ["Total Refinery", "5", "8"],
        ["", "5", "8"],
        ["2025-01-01 03:00", "", ""],
        ["1 Jan 2025 03:00", "", ""],
        ["2025-01-01 03:00", "n/e", "n/e"],
    ],
)
def test_a_row_that_only_looks_like_a_total_or_a_note_is_data(row):
    assert data_of(layout_of([HEADER, *DATA, row])) == [*DATA, row]
    assert data_of(layout_of([HEADER, row, *DATA])) == [row, *DATA]


def test_a_sheet_that_starts_with_its_data_has_no_header():
    layout = layout_of(DATA)
    assert (layout.header_row, data_of(layout)) == (None, DATA)


DEPOTS = [["5", "120", "400"], ["8", "90", "520"], ["6", "200", "390"], ["11", "150", "610"], ["4", "80", "220"]]
NAMED = [[name, *row] for name, row in zip("ABCDE", DEPOTS, strict=True)]


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ([["Crews", "Fuel", "Jobs"], *DEPOTS], "12345"),
        ([["Crews", "Fuel", "Jobs", "Depot"], *([*row[1:], row[0]] for row in NAMED)], "ABCDE"),
        ([["Depot", "Crews", "Fuel (l)", "Jobs"], *NAMED, ["Total", "34", "640", "2140"]], "ABCDE"),
        ([["Depot", "Crews", "Fuel", "Jobs"], ["", "people", "litres", ""], *NAMED], "ABCDE"),
        ([["Depots"], ["", "Crews", "Fuel", "Jobs"], *NAMED, ["Average", "6.8", "128", "428"]], "ABCDE"),
    ],
)
def test_a_dea_table_is_read_by_the_same_layer(tmp_path, rows, names):
    table = write_folder(tmp_path, {"depots": rows}) / "depots.csv"
    scores = planner.dea(table, inputs="Crews,Fuel", outputs="Jobs", model="ccr").scores
    assert scores["unit"].tolist() == list(names)
    assert scores["score"].tolist() == pytest.approx([1, 1, 0.8125, 0.8178, 0.7305], abs=5e-5)
