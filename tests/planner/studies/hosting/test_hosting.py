import numpy as np
import pytest

import planner
from networks import periods
from tests.helpers import sheet_text, sheet_values
from tests.planner.studies.place.test_profile_placement import random_profile


@pytest.mark.parametrize(
    ("scale", "sizes_kw"), [(1, [2404.0, 1737.2, 4011.3, 3048.7]), (0.3, [1644.2, 1172.6, 2283.5, 1698.2])]
)
def test_known_capacities(cli, scale, sizes_kw):
    found = cli("hosting", "ieee69", "--v-max", 1.05, "--load-scale", scale, "--json", "-o", "h.xlsx").json
    by_bus = {row["bus"]: row for row in found["capacity"]}
    assert [by_bus[bus]["p_kw"] for bus in ("18", "27", "61", "65")] == pytest.approx(sizes_kw, rel=1e-4)
    assert len(by_bus) == 68 and (by_bus["27"]["limited_by"], by_bus["27"]["where"]) == ("v_max", "bus 27")
    assert "upper voltage limit" in sheet_text("h.xlsx", "Capacity")


def broken_at(graph, bus, size_kw, options):
    """By single Newton-Raphson flows."""
    own = {key: options[key] for key in ("power_factor", "q_limits") if key in options}
    try:
        flow = planner.flow(graph, dg={bus: size_kw}, method="newton", **own)
    except planner.ConvergenceError:
        return {("convergence", "the network")}
    broken = {(violation.limit, violation.where) for violation in flow.violations}
    if "max_rise" in options:
        rise = flow.buses["v_pu"] - planner.flow(graph).buses["v_pu"]
        broken |= {("voltage_rise", f"bus {name}") for name in flow.buses["bus"][rise > options["max_rise"]]}
    return broken | ({("reverse_flow", "bus 1")} if options.get("no_reverse_flow") and flow.source_kw < 0 else set())


@pytest.mark.parametrize(
    ("case", "rating_kva", "options", "limits"),
    [
        ("ieee33", 6000, {}, {"v_max", "rating"}),
        (
            "ieee33",
            None,
            {"max_rise": 0.02, "no_reverse_flow": True, "power_factor": 0.95},
            {"voltage_rise", "reverse_flow"},
        ),
        ("ieee69", None, {"candidates": [2, 3, 4, 28, 35, 47, 50]}, {"v_max", "v_min"}),
        ("ieee30", 200_000, {"q_limits": True, "candidates": [2, 5, 13, 26, 30]}, {"rating"}),
        ("ieee30", None, {"candidates": [11, 13]}, set()),
    ],
)
def test_the_checker_passes_just_below_and_fails_just_above(case, rating_kva, options, limits):
    graph = planner.read_network(case)
    graph.edges["1", "2", 0].update({"rating_kva": rating_kva} if rating_kva else {})
    capacity = planner.hosting(graph, **options).capacity
    assert limits <= set(capacity["limited_by"]) and capacity["p_kw"].notna().all()
    for row in capacity.drop_duplicates("where").groupby("limited_by").head(3).itertuples():
        assert not broken_at(graph, row.bus, row.p_kw * 0.99999, options)
        assert (row.limited_by, row.where) in broken_at(graph, row.bus, row.p_kw * 1.00001, options)


@pytest.mark.parametrize("blind", [False, True])
def test_over_a_profile_the_stated_period_is_the_one_that_fails(blind, monkeypatch):
    if blind:
        monkeypatch.setattr(periods.Periods, "extremes", lambda self: np.zeros(1, dtype=int))
    profile = random_profile(2, 400)
    for row in planner.hosting("ieee33", profile=profile, candidates=[18, 25]).capacity.itertuples():
        below, above = (planner.flow("ieee33", dg={row.bus: row.p_kw * k}, profile=profile) for k in (0.9999, 1.0001))
        assert not below.violations and above.violations[0].message.startswith(f"at {row.period}, {row.where} ")


def test_absorbing_and_a_largest_size():
    plain, absorbing = (
        planner.hosting("ieee33", power_factor=0.95, absorb=a, max_size_kw=9000).capacity for a in (False, True)
    )
    assert (absorbing["p_kw"] >= plain["p_kw"]).iloc[:17].sum() > 12
    assert plain.iloc[0][["p_kw", "limited_by"]].tolist() == [9000, "max_size_kw"]


def test_a_limit_that_is_already_broken(cli, ieee33):
    found = cli("hosting", "ieee69", "--v-min", 0.95, "--json", "-o", "h.xlsx").json
    assert {(row["p_kw"], row["limited_by"], row["where"]) for row in found["capacity"]} == {
        (None, "already_broken", "bus 65")
    }
    assert found["violations"][0]["limit"] == "v_min" and "already" in sheet_text("h.xlsx")
    ieee33.nodes["2"]["generators"].append({"p_kw": 5000})
    assert planner.hosting(ieee33, no_reverse_flow=True).violations[0].limit == "reverse_flow"


def test_without_ratings_huge_sizes_are_given_as_over_a_credible_one(tmp_path):
    result = planner.hosting("ieee69")
    over = "over 7,600 kW; no rating given"
    assert result.to_dict()["capacity"][0]["p_kw"] > 9e7
    assert over in str(result) and "2,802 kW at bus 27" in result.message and "over 7,600 kW at the" in result.message

    rows = sheet_values(result.save(tmp_path / "hosting.xlsx"), "Capacity")
    sizes = {row[0]: row[1] for row in rows[1:]}
    assert (sizes["2"], sizes["27"]) == (over, pytest.approx(2801.896, abs=1e-3))
    assert all(size == over or size <= 7600 for size in sizes.values())
    (picture,) = result.save_plots(tmp_path, "svg")
    assert over in picture.read_text(encoding="utf-8")


def test_every_bus_may_be_over_the_credible_size(tmp_path):
    result = planner.hosting("ieee33", candidates=[2, 3], plots=tmp_path)
    assert "every bus tried in ieee33 can host over 7,400 kW; no rating given" in result.message and result.files


def test_a_size_that_a_rating_or_the_user_limits_is_shown_however_large(ieee33):
    assert "20,000 kW at bus 2" in planner.hosting(ieee33, candidates=[2], max_size_kw=20_000).message
    ieee33.edges["2", "3", 0]["rating_kva"] = 20_000
    summary = str(planner.hosting(ieee33, candidates=[2, 3]))
    assert "Buses by limit: " in summary and "rating 1" in summary and "At 1 of 2 buses" in summary


def test_a_single_bus_has_no_weakest_or_median():
    result = planner.hosting("ieee69", v_max=1.05, load_scale=0.3, candidates=["27"])
    assert result.message.endswith("ieee69 can host 1,173 kW at bus 27. Limited by: upper voltage limit.")


def test_a_size_that_a_broken_limit_sets_is_explained():
    # Bus 2 is above 0.99 pu already, and any unit raises it further.
    options = {"candidates": ["18", "33"], "no_worse": True}
    held = planner.hosting("ieee33", v_max=0.99, **options)
    assert held.capacity["p_kw"].max() < 1
    assert any(note.startswith("At 2 of 2 buses, the size is set by a limit that is already") for note in held.notes)
    relieved = planner.hosting("ieee33", v_min=0.95, **options)
    assert not any("the size is set by" in note for note in relieved.notes)
