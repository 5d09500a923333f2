import shutil

import networkx as nx
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from networks.graph_tables import graph_rows
from tests.helpers import FORMATS, IEEE33_LOSS_KW, sheet_values
from tests.random_feeders import random_study

ODD_NAMES = {"5": "007", "6": "1e3", "8": "NA", "18": "=1+1", "9": "'=x", "10": "-1", "11": '$a^$ [b], "c"'}
NAMES = st.text(st.characters(exclude_categories=["C", "Z"]) | st.sampled_from(" =+-@',;\"%"), min_size=1, max_size=8)


def assert_same_case(first, second):
    assert first.graph == second.graph
    for table, rows in graph_rows(first).items():
        for row, other in zip(rows, graph_rows(second)[table], strict=True):
            assert row == {key: pytest.approx(v, rel=1e-14) if isinstance(v, float) else v for key, v in other.items()}


@pytest.mark.parametrize("name", ["case.xlsx", "case"])
@given(
    seed=st.integers(0, 10**6),
    names=st.lists(NAMES.filter(lambda n: n == n.strip()), min_size=9, max_size=9, unique=True),
)
def test_export_then_import_keeps_a_case_whole(tmp_path_factory, name, seed, names):
    graph = planner.read_network(nx.relabel_nodes(random_study(seed)[0], lambda bus: names[int(bus)]))
    path = tmp_path_factory.mktemp("export") / name
    planner.export(graph, path)
    assert_same_case(graph, planner.read_network(path))


@pytest.mark.parametrize("name", ["case.xlsx", "case", "33 bus.m"])
@pytest.mark.parametrize("case", ["ieee30", "xu30", "ieee33"])
def test_an_exported_case_has_the_same_flow(tmp_path, case, name):
    planner.export(case, tmp_path / name)
    again, first = (planner.flow(source, q_limits=True) for source in (tmp_path / name, case))
    assert (again.loss_kw, again.warnings) == (pytest.approx(first.loss_kw, rel=1e-10), first.warnings)


@pytest.mark.parametrize("suffix", [".xlsx", "", ".m"])
def test_odd_names_survive_two_round_trips_and_the_report(tmp_path, ieee33, suffix):
    graph = nx.relabel_nodes(ieee33, ODD_NAMES)
    planner.export(graph, tmp_path / f"first{suffix}")
    planner.export(tmp_path / f"first{suffix}", tmp_path / f"second{suffix}")
    result = planner.flow(
        tmp_path / f"second{suffix}", output=tmp_path / "report.xlsx", plots=tmp_path, plot_format="svg"
    )
    assert (result.loss_kw, result.v_min_bus) == (pytest.approx(IEEE33_LOSS_KW), "=1+1")
    assert [row[0] for row in sheet_values(tmp_path / "report.xlsx", "Buses")[1:]] == list(graph)
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    assert "$a^$" in (tmp_path / "diagram.svg").read_text()


def test_a_name_is_never_a_formula_in_a_csv_file(tmp_path, ieee33):
    planner.export(nx.relabel_nodes(ieee33, ODD_NAMES), tmp_path)
    assert "\n'=1+1," in (tmp_path / "buses.csv").read_text()


def test_the_template_explains_its_columns_and_stamps_its_format(tmp_path):
    (path,) = planner.export("ieee33", tmp_path / "case.xlsx").files
    explained = {(sheet, column) for sheet, column, *_, meaning in sheet_values(path, "columns") if meaning}
    for sheet in ("buses", "branches", "generators"):
        assert {(sheet, column) for column in sheet_values(path, sheet)[0]} <= explained
    assert sheet_values(path, "settings")[1][:2] == ["format_version", 1]


@pytest.mark.parametrize("name", ["case.xlsx", "case", "case.m"])
def test_the_input_is_never_overwritten(tmp_path, name):
    files = planner.export("ieee33", tmp_path / name).files
    before = [file.read_bytes() for file in files]
    link = tmp_path / f"link-{name}"
    link.symlink_to(tmp_path / name)
    with pytest.raises(planner.InputError, match="never overwritten"):
        planner.export(tmp_path / name, link)
    with pytest.raises(planner.InputError, match=r"never overwritten|ends in \.xlsx"):
        planner.place(tmp_path / name, output=link)
    assert [file.read_bytes() for file in files] == before


def test_a_workbook_of_format_1_opens_whole(tmp_path):
    """The file is frozen: every later release must read it as it is."""
    path = shutil.copy(FORMATS / "network-1.xlsx", tmp_path)
    result = planner.flow(path, q_limits=True)
    assert result.loss_kw == pytest.approx(17551.89457)
    assert planner.check(path).warnings == ()
