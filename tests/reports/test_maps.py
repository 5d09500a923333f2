"""Coordinates, GeoJSON, the charts of distance and of a year, several outputs, and notebooks."""

import json
from itertools import pairwise

import numpy as np
import openpyxl
import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter
from IPython.core.interactiveshell import InteractiveShell

import planner
from networks.reading import load_network
from planner.framework.documents import pages_of
from reports.layout import layout_of
from tests.helpers import bundled_tables, write_folder
from tests.pandapower_support import needs_working_pandapower
from tests.reports.mapped_feeder import SITES, mapped_feeder

IN_CALIFORNIA = {bus: (longitude - 133, latitude - 7) for bus, (longitude, latitude) in SITES.items()}
SCRIPT = """
New Circuit.valley basekv=11 bus1=sub
New Linecode.wire nphases=3 r1=0.3 x1=0.3 units=km
New Line.first bus1=sub bus2=mill linecode=wire length=1000 units=m
New Line.second bus1=mill.2 bus2=farm.2 phases=1 r1=0.3 x1=0.3 length=0.5 units=mi
New Line.third bus1=mill bus2=hill linecode=wire length=1.2
New Load.farm bus1=farm.2 phases=1 kv=6.35 kw=200
Set VoltageBases=[11]
CalcVoltageBases
"""


def picture(result, name):
    return next(picture for page in pages_of(result) for picture in page.pictures if picture.name == name)


def features(result, folder):
    """By the name of the bus, or the pair of names of the branch."""
    found = {}
    for feature in json.loads(result.save(folder / "map.geojson").read_text())["features"]:
        properties = feature["properties"]
        found[properties.get("bus") or (properties["from_bus"], properties["to_bus"])] = feature
    return found


def segments(chart, series):
    """The pairs of buses that a series joins by a line."""
    frame = chart.table.frame
    points = frame["bus"].where(frame[series].notna())
    return sorted(pair for pair in pairwise(points) if pd.notna(pair[0]) and pd.notna(pair[1]))


def distances(chart):
    return chart.table.frame.dropna(subset="bus").set_index("bus")[chart.x].to_dict()


@pytest.mark.parametrize("keys", [("longitude", "latitude"), ("x", "y")])
@pytest.mark.parametrize("name", ["case.xlsx", "folder"])
def test_coordinates_survive_export(tmp_path, keys, name):
    planner.export(mapped_feeder(keys=keys, length_km=2), tmp_path / name)
    network = load_network(tmp_path / name)
    assert network.coordinates == (SITES, keys[0] == "longitude")
    assert network.grid.length_km.tolist() == [2] * 4
    assert network.warnings == ()


def test_a_matpower_export_says_that_it_loses_them(tmp_path):
    assert any(
        "coordinates are left out" in line for line in planner.export(mapped_feeder(), tmp_path / "a.m").warnings
    )


def test_saved_runs_match_a_case_whatever_its_coordinates():
    assert load_network(mapped_feeder(length_km=2)).identity() == load_network(mapped_feeder({})).identity()


@pytest.mark.parametrize("mark", ".,")
def test_pasted_coordinates_never_stop_a_case_or_change_its_loads(tmp_path, mark):
    tables = bundled_tables(sheets=("buses", "branches", "settings"))
    header, *rows = tables["buses"]
    rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    rows = [[*row, f"44{mark}{501 + place}", f"11{mark}{301 + place}"] for place, row in enumerate(rows)]
    rows[4][-1] = "unknown"
    write_folder(tmp_path, {"buses": [[*header, "Lat", "Long (deg)"], *rows]}, delimiter=";")
    write_folder(tmp_path, {name: tables[name] for name in ("branches", "settings")})
    network = load_network(tmp_path)
    assert network.grid.load_kw == pytest.approx(3715)
    assert len(network.coordinates.points) == 32 and network.coordinates.points["1"] == (11.301, 44.501)
    assert "row 6" in network.warnings[0] and "ignored" in network.warnings[0]


@pytest.mark.parametrize(
    ("sites", "warning", "used"),
    [
        ({bus: site[::-1] for bus, site in IN_CALIFORNIA.items()}, "swapped", (IN_CALIFORNIA, True)),
        (dict.fromkeys(SITES, (11.3, 44.5)), "all equal", None),
        (dict.fromkeys(SITES, (0, 0)), "all equal", None),
        ({"Sub": (11.3, 44.5)}, "only one bus", None),
        ({"Sub": (6e5, 4e6), "Mill": (7e5, 4e6)}, "plain x and y", ({"Sub": (6e5, 4e6), "Mill": (7e5, 4e6)}, False)),
        *[
            (SITES | {"Hill": site}, warning, ({bus: SITES[bus] for bus in SITES if bus != "Hill"}, True))
            for site, warning in (((11.3, 445), "Hill is out of range"), ((0, 0), "0, 0"), ((11.3,), "only one of"))
        ],
    ],
)
def test_doubtful_coordinates_draw_a_warning(sites, warning, used):
    network = load_network(mapped_feeder(sites))
    (given,) = network.warnings
    assert warning in given
    assert network.coordinates == used


def test_buses_with_no_coordinates_are_drawn_by_their_neighbours():
    sites = {"Sub": (0, 0), "Dairy": (30, 0)}
    positions = layout_of(picture(planner.flow(mapped_feeder(sites, ("x", "y"))), "diagram")).positions
    assert (np.diff(positions[:4, 0]) > 1).all()
    assert len(np.unique(positions.round(3), axis=0)) == 5

    sites = {"Sub": (0, 0), "Mill": (10, 0)}
    feeder = mapped_feeder(sites, ("x", "y"))
    feeder.remove_edge("Hill", "Dairy")  # so that the rest hangs from the mill
    diagram = picture(planner.flow(feeder), "diagram")
    positions = layout_of(diagram).positions
    lengths = [np.hypot(*(positions[start] - positions[end])) for start, end in diagram.edges]
    assert lengths == pytest.approx([10, 6, 6, 6])
    assert len(np.unique(positions.round(3), axis=0)) == 5


@pytest.mark.parametrize("saved_as", [None, "net.json"])
@pytest.mark.parametrize(("far_end", "is_geographic"), [((11.312, 44.501), True), ((13.1, 44.501), False)])
@needs_working_pandapower
def test_pandapowers_geodata_are_degrees_if_they_fit_the_lines(tmp_path, saved_as, far_end, is_geographic):
    import pandapower

    net = pandapower.create_empty_network()
    for site in (SITES["Sub"], far_end):
        pandapower.create_bus(net, 20, geodata=site)
    pandapower.create_ext_grid(net, 0)
    pandapower.create_line_from_parameters(net, 0, 1, 1.1, 0.3, 0.3, 0, 0.2)
    if saved_as:
        pandapower.to_json(net, str(tmp_path / saved_as))
    network = load_network(tmp_path / saved_as if saved_as else net)
    assert network.coordinates == ({"0": SITES["Sub"], "1": far_end}, is_geographic)


@pytest.mark.parametrize("is_old", [True, False])
@needs_working_pandapower
def test_pandapowers_older_geodata_and_those_of_its_workbooks_are_read(is_old):
    import pandapower.networks

    net = pandapower.networks.simple_four_bus_system()
    points = [(0.0, 0.0), (1.0, 0.0), (2.0, 1.0), (3.0, 0.0)]
    net.bus["geo"] = [None if is_old else json.dumps(json.dumps({"coordinates": point})) for point in points]
    if is_old:
        net["bus_geodata"] = pd.DataFrame(points, columns=["x", "y"])
    assert load_network(net).coordinates == (dict(zip("0123", points, strict=True)), False)


@pytest.mark.parametrize(("command", "order"), [("LatLongCoords", -1), ("BusCoords", 1)])
def test_an_opendss_feeder_has_its_coordinates_lengths_and_phases(tmp_path, command, order):
    rows = [",".join(map(str, [bus, *SITES[bus][::order]])) for bus in ("Sub", "Mill", "Farm")]
    (tmp_path / "sites.csv").write_text("\n".join(rows))
    (tmp_path / "valley.dss").write_text(f"{SCRIPT}{command} sites.csv\n")
    result = planner.flow(tmp_path / "valley.dss")
    found = features(result, tmp_path)
    assert found["farm"]["geometry"]["coordinates"] == list(SITES["Farm"])
    assert found["farm"]["properties"]["v_pu_b"] == result.v_min_pu
    assert found["hill"]["geometry"] is None and found["mill", "hill"]["geometry"] is None
    assert found["mill", "farm"]["properties"]["p_kw_b"] == pytest.approx(200, abs=1)

    chart = picture(result, "voltage")
    assert distances(chart) == pytest.approx({"sub": 0, "mill": 1, "farm": 1.804672, "hill": 2.2})
    assert segments(chart, "v_a_pu") == [("mill", "hill"), ("sub", "mill")]
    assert segments(chart, "v_b_pu") == [("mill", "farm"), ("mill", "hill"), ("sub", "mill")]


def test_geojson_has_each_bus_and_branch_with_its_results(tmp_path):
    result = planner.flow(mapped_feeder(rating_kva=1500), dg={"Hill": 250})
    found = features(result, tmp_path)
    assert len(found) == 10
    assert found["Dairy"]["geometry"] == {"type": "Point", "coordinates": [11.337, 44.502]}
    assert found["Dairy"]["properties"]["v_pu"] == result.v_min_pu
    assert found["Hill"]["properties"]["new_unit"] == "250 kW"
    first = found["Sub", "Mill"]
    assert first["geometry"] == {"type": "LineString", "coordinates": [[11.3, 44.5], [11.312, 44.501]]}
    assert first["properties"]["loading_pct"] == pytest.approx(100 * result.violations[0].value)
    assert "of its rating" in first["properties"]["limit_broken"]
    assert found["Hill", "Dairy"]["properties"]["is_closed"] is False

    hosted = planner.hosting(mapped_feeder(), candidates=["Hill", "Farm"])
    assert features(hosted, tmp_path)["Farm"]["properties"]["capacity_kw"] == hosted.capacity["p_kw"][1]


@pytest.mark.parametrize("sites", [{}, dict.fromkeys(SITES, (11.3, 44.5))])
def test_geojson_without_longitude_and_latitude_is_refused_before_the_solve(tmp_path, monkeypatch, sites):
    monkeypatch.setattr("planner.studies.place.study.solve", lambda *_: pytest.fail("the solve began"))
    with pytest.raises(planner.InputError, match=r"output: .* needs the buses' longitude and latitude"):
        planner.place(mapped_feeder(sites), output=[tmp_path / "plan.html", tmp_path / "plan.geojson"])
    with pytest.raises(planner.InputError, match="needs the buses' longitude and latitude"):
        planner.flow(mapped_feeder(keys=("x", "y"))).save(tmp_path / "plan.geojson")
    assert list(tmp_path.iterdir()) == []


def test_a_study_with_no_results_by_bus_refuses_geojson(tmp_path):
    with pytest.raises(planner.InputError, match="this study has none"):
        planner.dispatch("valve3", output=tmp_path / "map.geojson")
    with pytest.raises(planner.InputError, match="this study has none"):
        planner.pareto("place", mapped_feeder(), output=tmp_path / "map.geojson")


def test_the_output_may_be_given_several_times(cli, tmp_path):
    planner.export(mapped_feeder(), tmp_path / "case")
    run = cli("flow", "case", "-o", "a,b.html", "-o", "a.GeoJSON", "-o", "a,b.html", "--json")
    assert run.json["files"] == ["a,b.html", "a.GeoJSON"]
    assert ".xlsx, .html or .geojson" in cli("flow", "case", "-o", "b.html", "-o", "b.pdf").err
    assert not (tmp_path / "b.html").exists()


@pytest.mark.parametrize(
    ("feeder", "column", "to_dairy"),
    [
        (mapped_feeder(length_km=2), "distance_from_the_source_km", 6),
        (mapped_feeder(), "distance_from_the_source_km", 2.971),
        (mapped_feeder({}), "impedance_from_the_source_ohm", 7.5),
    ],
)
def test_voltage_is_drawn_against_distance_along_the_branches(feeder, column, to_dairy):
    result = planner.flow(feeder)
    chart = picture(result, "voltage")
    assert chart.x == column and distances(chart)["Dairy"] == pytest.approx(to_dairy, abs=2e-3)
    assert segments(chart, "v_pu") == [("Farm", "Dairy"), ("Mill", "Farm"), ("Mill", "Hill"), ("Sub", "Mill")]
    assert chart.table.frame["v_pu"].min() == result.v_min_pu


def test_a_meshed_networks_chart_has_every_branch_once():
    result = planner.flow("ieee30")
    drawn = segments(picture(result, "voltage"), "v_pu")
    assert sorted(map(sorted, drawn)) == sorted(map(sorted, result.branches[["from_bus", "to_bus"]].to_numpy()))


@pytest.mark.parametrize("has_dates", [True, False])
def test_a_long_profile_gets_duration_curves_and_a_heat_map(tmp_path, has_dates):
    load = np.full(24 * 30, 0.5)
    load[24 * 9 + 18] = 1
    times = {"timestamp": pd.date_range("2023-01-01", periods=len(load), freq="h")}
    profile = pd.DataFrame((times if has_dates else {"hour": range(len(load))}) | {"load": load})
    result = planner.flow(mapped_feeder(), profile=profile)
    heat_map = picture(result, "heat-map")
    time, day = np.unravel_index(heat_map.values.argmax(), heat_map.values.shape)
    assert (heat_map.days[day], heat_map.times[time]) == ("2023-01-10" if has_dates else "day 10", "18:00")
    assert heat_map.values.sum() == pytest.approx(result.periods["source_kw"].sum())
    assert picture(result, "power").title == "Duration curves"
    if has_dates:
        book = openpyxl.load_workbook(result.save(tmp_path / "month.xlsx"))
        assert book.sheetnames == ["Summary", "Periods", "Duration", "Buses", "Branches", "Voltage chart"]
        assert (len(book["Summary"]._images), len(book["Summary"]._charts)) == (2, 2)


def test_a_notebook_shows_the_summary_and_the_main_picture():
    feeder = mapped_feeder()
    feeder.graph["name"] = "</script><b>x"
    result = planner.flow(feeder)
    shown, _ = DisplayFormatter().format(result)
    assert shown["text/plain"] == str(result)
    assert f"{result.loss_kw:.3f}" in shown["text/html"] and shown["text/html"].count("data:image/png") == 1
    assert "<b>" not in shown["text/html"] and "&lt;/script&gt;&lt;b&gt;x" in shown["text/html"]


def test_a_notebook_shows_a_plan_without_solving_the_tables_of_its_report(monkeypatch):
    result = planner.place(mapped_feeder())
    monkeypatch.setattr("planner.studies.place.report._follow_up_pages", lambda _: pytest.fail("they were solved"))
    assert "Map of Valley" in result._repr_mimebundle_()["text/html"]


def test_a_notebook_gets_a_bar_that_goes_away(monkeypatch):
    shell = InteractiveShell.instance()
    published = []
    monkeypatch.setattr(shell, "kernel", object(), raising=False)
    monkeypatch.setattr(shell.display_pub, "publish", lambda data, **_: published.append(data["text/html"]))
    try:
        planner.hosting(mapped_feeder())
        assert published == []
        planner.hosting(mapped_feeder(), progress=True)
    finally:
        InteractiveShell.clear_instance()
    assert any("<progress value=" in html for html in published)
    assert published[-1] == ""
