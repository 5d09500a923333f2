"""The files that pandapower saves, and the guard against what they may name."""

import json
import pickle
import sys
from pathlib import Path

import pandapower
import pandapower.control
import pandapower.networks
import pandas as pd
import pytest
from pandapower.io_utils import to_dict_of_dfs

import planner
from tests.helpers import faults_of
from tests.pandapower_support import needs_working_pandapower
from tests.seven_buses import LOSS_KW, assert_same_flow, pandapower_feeder, pandapower_substation

pytestmark = [needs_working_pandapower, pytest.mark.filterwarnings("ignore")]
PLANTED = {"_module": "planted_module", "_class": "Planted", "_object": "{}"}


def write_sheets(path, frames):
    """As pandapower.to_excel does, which needs a library of its own."""
    with pd.ExcelWriter(path, engine="openpyxl") as writer:
        for name, frame in frames.items():
            frame.to_excel(writer, sheet_name=name)
    return path


def saved(net, path):
    if path.suffix == ".json":
        pandapower.to_json(net, str(path))
        return path
    return write_sheets(path, to_dict_of_dfs(net, include_std_types=False, include_empty_tables=False))


def edited_json(path, edit):
    document = json.loads(pandapower.to_json(pandapower_feeder()))
    edit(document["_object"])
    path.write_text(json.dumps(document))
    return path


def set_cell(entries, table, column, value):
    content = json.loads(entries[table]["_object"])
    content["data"][0][content["columns"].index(column)] = value
    entries[table]["_object"] = json.dumps(content)


def substation_with_options():
    net = pandapower_substation()
    net.trafo["i0_percent"] = 5.0
    pandapower.set_user_pf_options(net, trafo_model="pi", calculate_voltage_angles=False)
    return net


@pytest.mark.parametrize("name", ["net.json", "net.xlsx"])
@pytest.mark.parametrize(
    "build", [pandapower.networks.case14, pandapower.networks.create_cigre_network_mv, substation_with_options]
)
def test_a_saved_network_has_pandapowers_flow(tmp_path, build, name):
    net = build()
    result = assert_same_flow(saved(net, tmp_path / name), net)
    assert name in result.command


def test_a_file_of_version_2_is_brought_up_to_date(tmp_path):
    net = pandapower_substation()
    net.trafo["tap_pos"] = 2
    old = pandapower_substation()
    old.trafo = net.trafo.drop(columns=["tap_changer_type", "tap_dependency_table"], errors="ignore")
    old.trafo["tap_phase_shifter"] = False
    old.version = "2.0.1"
    del old["format_version"]
    document = json.loads(pandapower.to_json(old))
    document["_object"] = json.dumps(document["_object"])
    (tmp_path / "old.json").write_text(json.dumps(document))
    assert_same_flow(tmp_path / "old.json", net)


@pytest.mark.parametrize("name", ["net.json", "net.xlsx"])
def test_other_elements_in_a_file_are_not_lost(tmp_path, name):
    net = pandapower_substation()
    pandapower.control.DiscreteTapControl(net, 0, 0.99, 1.01)
    assert "controllers are ignored" in planner.check(saved(net, tmp_path / name)).warnings[0]
    pandapower.create_wards(net, [1], 0.1, 0.1, 0, 0)
    assert faults_of(saved(net, tmp_path / name)) == [f"{name}: the element 'ward' is not modelled (index 0)"]


@pytest.fixture
def was_imported(tmp_path, monkeypatch):
    """Puts a harmless module within reach, which leaves a mark when it is imported."""
    mark = tmp_path / "mark"
    (tmp_path / "planted_module.py").write_text(f"open({str(mark)!r}, 'w').close()\nclass Planted: pass\n")
    monkeypatch.syspath_prepend(tmp_path)
    yield mark.exists
    sys.modules.pop("planted_module", None)


def test_the_planted_module_does_leave_its_mark(was_imported):
    assert not was_imported()
    __import__(PLANTED["_module"])
    assert was_imported()


@pytest.mark.parametrize(
    "plant",
    [
        lambda entries: entries.update(extra=PLANTED),
        lambda entries: entries.update(name=json.dumps(PLANTED)),
        lambda entries: entries["bus"].update(_module="planted_module"),
        lambda entries: entries["bus"]["dtype"].update(name="planted_module.Planted"),
        lambda entries: entries["std_types"]["line"].update(cable=PLANTED),
        lambda entries: entries["user_pf_options"].update(recycle=PLANTED),
        lambda entries: set_cell(entries, "bus", "name", PLANTED),
        lambda entries: set_cell(entries, "bus", "geo", json.dumps(PLANTED)),
    ],
    ids=range(8),
)
def test_json_imports_nothing_that_it_names(tmp_path, was_imported, plant):
    assert planner.flow(edited_json(tmp_path / "net.json", plant)).loss_kw == pytest.approx(LOSS_KW, abs=1e-3)
    assert not was_imported()


def test_a_workbook_imports_nothing_that_it_names(tmp_path, was_imported):
    frames = to_dict_of_dfs(pandapower_feeder(), include_std_types=False, include_empty_tables=False)
    cell = json.dumps(PLANTED)
    frames["controller"] = pd.DataFrame({"object": [cell], "recycle": [cell], "in_service": [False]})
    frames["bus"] = frames["bus"].assign(geo=cell, object=cell, recycle=cell)
    assert planner.flow(write_sheets(tmp_path / "net.xlsx", frames)).loss_kw == pytest.approx(LOSS_KW, abs=1e-3)
    assert not was_imported()


def test_a_table_is_never_fetched_from_a_file_that_it_names(tmp_path):
    def point_elsewhere(entries):
        (tmp_path / "other.json").write_text(entries["load"]["_object"])
        entries["load"]["_object"] = str(tmp_path / "other.json")

    assert "table load: not valid JSON" in faults_of(edited_json(tmp_path / "net.json", point_elsewhere))[0]


class LeavesAMark:
    def __init__(self, mark):
        self.mark = mark

    def __reduce__(self):
        return Path.touch, (self.mark,)


@pytest.mark.parametrize("name", ["net.p", "net.PKL"])
def test_a_pickle_is_refused_unopened(tmp_path, name):
    (tmp_path / name).write_bytes(pickle.dumps(LeavesAMark(tmp_path / "mark")))
    assert "can run any code" in faults_of(tmp_path / name)[0]
    assert not (tmp_path / "mark").exists()


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda entries: set_cell(entries, "load", "scaling", PLANTED), "load 0: scaling must be a number"),
        (lambda entries: entries["load"].update(_object='{"columns": ["bus"]}'), "table load: this table is damaged"),
        (lambda entries: entries.update(load=PLANTED), "table load: this table is damaged"),
        (lambda entries: entries.update(version="1.6.1"), "save it again"),
        (lambda entries: entries.update(version="99.0.0", format_version="99.0.0"), "newer"),
        (lambda entries: entries.update(sn_mva=0), "sn_mva must be a number above 0"),
        (lambda entries: entries.pop("bus"), "the table 'bus' is missing"),
    ],
    ids=range(7),
)
def test_a_damaged_file_says_what_is_wrong(tmp_path, edit, message):
    assert message in faults_of(edited_json(tmp_path / "net.json", edit))[0]


def test_without_pandapower_the_message_says_how_to_install_it(tmp_path, monkeypatch):
    path = saved(pandapower_feeder(), tmp_path / "net.json")
    monkeypatch.setitem(sys.modules, "pandapower", None)
    assert "pip install pandapower" in faults_of(path)[0]


def test_other_json_is_named_as_neither_format(tmp_path):
    (tmp_path / "map.json").write_text('{"type": "FeatureCollection", "features": []}')
    for study in (planner.flow, planner.commit):
        with pytest.raises(planner.InputError, match="neither a pandapower network"):
            study(tmp_path / "map.json")


def test_a_retyped_header_does_not_leave_its_column_to_the_default(tmp_path):
    net = pandapower_feeder()
    net.load["scaling"] = 0.5
    frames = to_dict_of_dfs(net, include_std_types=False, include_empty_tables=False)
    frames["load"] = frames["load"].rename(columns={"scaling": "Scaling", "in_service": "In service"})
    load_kw = planner.check(write_sheets(tmp_path / "net.xlsx", frames)).contents["load_kw"]
    assert load_kw == pytest.approx(500 * net.load["p_mw"].sum())
