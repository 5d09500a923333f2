from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from networks import periods
from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.coverage import feeder_of
from planner.studies.place.checker import check_plan
from planner.studies.place.proof.exact.branching import BranchAndBound
from planner.studies.place.proof.exact.profile_branching import ProfileBranchAndBound
from planner.studies.place.proof.exhaustive import best_of_all
from planner.studies.place.proof.proofs import BranchingProof
from planner.studies.place.verdict import foregone_verdict
from tests.helpers import sheet_text
from tests.networks.profiles.test_profiles import day_frame
from tests.planner.studies.place.test_placement import problem_of
from tests.random_feeders import random_study


def random_profile(seed, count):
    load, wind = np.random.default_rng(seed).uniform([[0.3], [-0.2]], 1, (2, count))
    return pd.DataFrame({"hour": range(count), "load": load, "wind": wind.clip(0)})


@pytest.mark.parametrize(("plan", "loss_kwh"), [({"61": 2099.7}, 2042.356), ({"17": 593.5, "61": 1997.8}, 1957.081)])
def test_the_daily_plans_are_proven(cli, plan, loss_kwh):
    found = cli("place", "ieee69", "--units", len(plan), "--profile", "day", "--json").json
    assert {unit["bus"]: unit["p_kw"] for unit in found["plan"]} == pytest.approx(plan, rel=1e-4)
    assert (found["status"], found["objective"]) == ("optimal", pytest.approx(loss_kwh, rel=1e-6))
    assert found["bound"] <= found["loss_kwh"] < found["snapshot"]["loss_kwh"]
    assert found["objectives"]["loss_cost_per_year"] == pytest.approx(found["loss_kwh"] * 365 * 0.5)


@pytest.mark.parametrize("limits", [{}, {"v_min": 0.975}, {"step_kw": 250, "max_penetration": 0.4}])
def test_a_flat_profile_gives_the_snapshots_answer(limits):
    snapshot = planner.place("ieee33", units=2, **limits)
    flat = planner.place("ieee33", units=2, **limits, profile=day_frame().assign(load=1, solar=1))
    assert (flat.status, flat.loss_kwh) == ("optimal", pytest.approx(24 * snapshot.loss_kw, rel=1e-4))
    assert flat.plan["bus"].tolist() == snapshot.plan["bus"].tolist()


def test_money_uses_the_profiles_energies(tmp_path):
    result = planner.place(
        "ieee33", profile="day", objective="purchase", max_penetration=0.5, output=tmp_path / "r.xlsx"
    )
    flow = planner.flow("ieee33", dg=result.plan[["bus", "p_kw"]].to_numpy().tolist(), profile="day")
    assert (result.status, result.objective) == ("optimal", pytest.approx(flow.source_kw * 8760 * 0.5))
    assert "The snapshot plan" in sheet_text(tmp_path / "r.xlsx")


@settings(max_examples=settings.default.max_examples // 2)
@given(seed=st.integers(0, 10**6), count=st.sampled_from([3, 70]))
def test_the_bound_holds_against_every_plan(seed, count):
    graph, options = random_study(seed)
    problem = problem_of(graph, **options, profile=random_profile(seed, count))
    problem = replace(problem, step=problem.max_size / 3, units=min(problem.units, 2))
    if foregone_verdict(problem) is None:
        whole = replace(problem, horizon=replace(problem.horizon, searched=problem.horizon.distinct))
        (best,) = best_of_all(whole, [problem.objective])
        found = BranchingProof(problem, feeder_of(problem), 1e-5).run(Clock(), Answer())
        assert found.bound <= best.bound + 1e-9
        assert found.plan is None if best.bound == np.inf else found.bound == pytest.approx(best.bound, rel=2e-5)


@pytest.mark.parametrize("method", ["auto", "de"])
def test_a_limit_holds_in_periods_that_the_search_did_not_see(method, monkeypatch):
    monkeypatch.setattr(periods.Periods, "extremes", lambda self: np.zeros(1, dtype=int))
    profile = random_profile(1, 300)
    result = planner.place("ieee33", sites=[18], v_max=1.005, profile=profile, method=method, evaluations=500)
    flow = planner.flow("ieee33", dg={"18": result.plan["p_kw"][0]}, profile=profile)
    assert 1.0049 < flow.v_max_pu < 1.005 + 1e-7 and flow.loss_kwh == pytest.approx(result.loss_kwh)
    assert result.status == ("optimal" if method == "auto" else "feasible")


def test_solar_cannot_help_at_night(cli):
    run = cli("place", "ieee69", "--profile", "day", "--v-min", 0.92, "--json", "-o", "none.xlsx")
    assert (run.status, run.json["status"]) == (3, "infeasible") and "at hour 20, bus 65" in run.json["message"]
    assert planner.place("ieee69", profile="day", v_min=0.92, technology="firm").status == "optimal"


def test_a_meshed_network_and_the_other_studies(cli):
    meshed = planner.place("ieee30", profile=random_profile(0, 5), max_size_kw=20_000, evaluations=300)
    assert meshed.bound <= meshed.loss_kwh < meshed.base_loss_kwh
    assert "not a profile" in cli("place", "ieee33", "--profile", "day", "--method", "milp").err
    front = planner.pareto("place", "ieee33", profile="day", points=3)
    compared = planner.compare("place", "ieee33", profile=day_frame(), algorithms="de", runs=1, evaluations=500)
    assert compared.reference["objective"] == pytest.approx(front.front["objectives"][0][0], rel=1e-4)


@settings(max_examples=settings.default.max_examples // 2)
@given(seed=st.integers(0, 10**6), has_profile=st.booleans())
def test_only_a_plan_that_breaks_a_limit_is_ruled_out(seed, has_profile):
    graph, options = random_study(seed)
    options.pop("step_kw", None)
    problem = problem_of(graph, **options, profile=random_profile(seed, 4) if has_profile else None)
    feeder, rng = feeder_of(problem), np.random.default_rng(seed)
    proof = (ProfileBranchAndBound if has_profile else BranchAndBound)(problem, feeder, 1e-4, Clock())
    for _ in range(8):
        sites = np.sort(rng.choice(feeder.position[problem.candidates], problem.count, replace=False))
        sizes = rng.uniform(0, min(problem.max_size, problem.max_total / problem.count), problem.count)
        violations = check_plan(problem, problem.plan(feeder.bus[sites], sizes)).violations
        assert violations or not proof._is_ruled_out(sites, sizes, sizes)
