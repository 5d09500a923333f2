"""Generation on the source's bus, and the row that stands for the source itself."""

import pandas as pd
import pytest

import planner
from tests.helpers import matpower_case
from tests.seven_buses import matpower_feeder

ALONE_KW = 1604.205


def feeder_with(tmp_path, generators):
    (tmp_path / "feeder.m").write_text(matpower_feeder())
    graph = planner.read_network(tmp_path / "feeder.m")
    graph.nodes["1"]["generators"] = generators
    return graph


@pytest.mark.parametrize("name", ["case.xlsx", "case.m"])
@pytest.mark.parametrize(
    "generators",
    [
        [{"p_kw": 300, "is_source": False}],
        [{"p_kw": 300, "profile": "solar"}],
        [{"p_kw": 300}, {"p_kw": 0}],
        [{"p_kw": 300}, {"p_kw": 900, "is_source": True}, {"p_kw": 50, "in_service": False}],
    ],
    ids=str,
)
def test_a_plant_at_the_source_counts_and_survives_export(tmp_path, generators, name):
    graph = feeder_with(tmp_path, generators)
    planner.export(graph, tmp_path / name)
    for case in (graph, tmp_path / name):
        result = planner.flow(case)
        assert (result.source_kw, result.warnings) == (pytest.approx(ALONE_KW - 300, abs=1e-3), ())


@pytest.mark.parametrize("p_kw", [300, 1600])
def test_a_lone_row_is_the_source_and_says_so(tmp_path, p_kw):
    result = planner.flow(feeder_with(tmp_path, [{"p_kw": p_kw}]))
    assert result.source_kw == pytest.approx(ALONE_KW, abs=1e-3)
    assert "is_source = 0" in result.warnings[0]


@pytest.mark.parametrize(("outputs_mw", "plant_kw"), [([0.7], 0), ([0.7, 0.3], 300), ([0.7, 0, 0.3], 300)])
def test_in_matpower_the_first_generator_takes_the_balance(tmp_path, outputs_mw, plant_kw):
    rows = ["1 9 0 9 -9 1 10 0 10 0", *(f"1 {p_mw} 0 9 -9 1 10 1 10 0" for p_mw in outputs_mw)]
    (tmp_path / "case.m").write_text(matpower_feeder(generators="; ".join(rows)))
    result = planner.flow(tmp_path / "case.m")
    assert (result.source_kw, result.warnings) == (pytest.approx(ALONE_KW - plant_kw, abs=1e-3), ())


def test_a_published_slack_machine_draws_no_warning():
    assert planner.check("ieee30").warnings == ()
    assert planner.check(matpower_case("case24_ieee_rts")).contents["generators"] == 32


def test_a_plant_at_the_source_follows_its_profile(tmp_path):
    hours = pd.DataFrame({"hour": [0, 1], "load": 1.0, "solar": [0, 0.5]})
    result = planner.flow(feeder_with(tmp_path, [{"p_kw": 300, "profile": "solar"}]), profile=hours)
    assert list(result.periods["source_kw"]) == pytest.approx([ALONE_KW, ALONE_KW - 150], abs=1e-3)
