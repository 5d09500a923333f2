import os
import signal
from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import Outputs
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.options import PlaceQuestion
from planner.studies.place.proof.exact import programme
from planner.studies.place.request import prepare
from planner.studies.place.search.local_search import search
from planner.studies.place.verdict import judge
from tests.helpers import matpower_case

# Every set of sites, each sized on the AC power flow: units, power factor and the least loss in kW.
OPTIMA = [
    ("ieee33", 1, 1, 103.9659),
    ("ieee33", 2, 1, 85.9101),
    ("ieee33", 3, 1, 71.4572),
    ("ieee33", 4, 1, 65.9350),
    ("ieee33", 3, 0.9, 18.3005),
    ("ieee69", 1, 1, 83.2208),
    ("ieee69", 2, 1, 71.6745),
    ("ieee69", 3, 1, 69.4260),
    ("ieee69", 1, 0.9, 27.9610),
    ("ieee69", 2, 0.9, 12.2862),
    ("ieee69", 3, 0.9, 9.4102),
    ("case85", 3, 1, 141.4763),
    ("case118zh", 2, 1, 805.2490),
    ("case141", 2, 1, 209.7936),
]
STEPPED = {"units": 2, "power_factor": 0.9, "step_kw": 10, "max_penetration": 0.25}
XU = {"siting": "sensitivity", "max_size_kw": 20_000}
ALGORITHMS = ["eo", "ceo", "pceo-public", "pceo-private"]


def problem_of(case, **options):
    return prepare(case, PlaceQuestion(**options), InputChecks(), Outputs()).problem


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(("case", "units", "power_factor", "loss_kw"), OPTIMA)
def test_known_optima_are_found_and_proven(case, units, power_factor, loss_kw, method):
    source = case if case.startswith("ieee") else matpower_case(case)
    result = planner.place(source, units=units, power_factor=power_factor, method=method, v_min=0.9, v_max=1.1)
    assert (result.status, result.violations) == ("optimal", [])
    assert result.loss_kw == pytest.approx(loss_kw, rel=1e-4)
    assert loss_kw * (1 - 1.1e-4) <= result.bound <= loss_kw + 5e-5
    again = planner.flow(
        source, dg=zip(result.plan["bus"], result.plan["p_kw"], strict=True), power_factor=power_factor
    )
    assert again.loss_kw == pytest.approx(result.loss_kw, rel=1e-8)


@pytest.mark.parametrize("seed", range(20))
def test_every_seed_finds_the_best_three_units(seed):
    assert planner.place("ieee69", units=3, seed=seed).loss_kw == pytest.approx(69.4260, rel=1e-4)


@pytest.mark.parametrize(("case", "units", "power_factor", "loss_kw"), [OPTIMA[3], OPTIMA[10]])
def test_the_search_alone_finds_them_too(case, units, power_factor, loss_kw):
    problem = problem_of(case, units=units, power_factor=power_factor)
    plan = search(problem, SolveSettings(), Clock(), restarts=3).plan
    assert check_plan(problem, plan).loss_kw == pytest.approx(loss_kw, rel=1e-5)


@pytest.mark.parametrize("method", ["auto", "exact", "milp"])
def test_steps_under_a_cap(method):
    result = planner.place("ieee69", method=method, gap=1e-3 if method == "milp" else 1e-4, **STEPPED)
    assert (result.status, result.loss_kw) == ("optimal", pytest.approx(76.3346, rel=result.gap + 1e-6))
    assert set(result.plan["p_kw"] % 10) == {0} and result.plan["p_kw"].sum() == 950
    assert any("cap on penetration" in note for note in result.notes)


@pytest.mark.parametrize(
    ("case", "units", "limit_kw", "loss_kw"),
    [
        ("ieee69", 1, None, 112.1108),
        ("ieee69", 3, None, 86.5536),
        ("xu30", 10, 20_000, 7924.43),
        ("xu30", 20, 20_000, 3946.08),
        ("ieee30", 10, 20_000, 4832.81),
    ],
)
def test_sizing_at_the_top_ranked_sites(case, units, limit_kw, loss_kw):
    # The proof for 20 sizes would use all its time, and the sizes are found before it starts.
    gap = {"gap": 0.5} if units == 20 else {}
    result = planner.place(case, units=units, siting="sensitivity", max_size_kw=limit_kw, **gap)
    assert result.loss_kw == pytest.approx(loss_kw, rel=1e-5)
    assert set(result.plan["bus"]) <= set(result.ranking["bus"][:units])


@pytest.mark.parametrize(("units", "loss_kw"), [(10, 7924.43), (20, 3946.08)])
def test_xus_study(units, loss_kw):
    assert planner.place("xu30", units=units, method="eo", evaluations=30_000, **XU).loss_kw <= 1.01 * loss_kw
    for method in ALGORITHMS:
        result = planner.place("xu30", units=units, method=method, evaluations=1200, **XU)
        assert (result.status, result.evaluations, result.bound) == ("feasible", 1200, None)
        assert loss_kw - 0.01 <= result.loss_kw < 1.5 * loss_kw


@pytest.mark.parametrize("method", [*ALGORITHMS, "greedy", "auto", "exact"])
def test_every_method_keeps_to_every_rule(method):
    rules = {"units": 3, "step_kw": 75, "max_size_kw": 800, "max_penetration": 0.5, "v_min": 0.94, "power_factor": 0.95}
    result = planner.place(
        "ieee33", method=method, evaluations=1500, candidates=range(6, 34), exclude=[30, 31], **rules
    )
    sizes_kw = result.plan["p_kw"]
    assert 0 < len(sizes_kw) <= 3 and set(sizes_kw % 75) == {0} and sizes_kw.max() <= 750 and sizes_kw.sum() <= 1857.5
    assert all(int(bus) >= 6 and bus not in ("30", "31") for bus in result.plan["bus"])
    assert result.v_min_pu >= 0.94 and (result.evaluations <= 1500 or method == "exact")


def test_an_algorithm_is_polished_only_when_asked():
    raw, again, polished = (
        planner.place("ieee69", sites=[11, 18, 61], method="eo", evaluations=60, polish=polish)
        for polish in (False, False, True)
    )
    assert raw.loss_kw == again.loss_kw > 69.5
    assert polished.loss_kw == pytest.approx(69.4260, abs=1e-4)


def test_greedy_never_moves_its_first_unit():
    result = planner.place("ieee69", units=2, method="greedy")
    assert result.plan.set_index("bus").loc["61", "p_kw"] == pytest.approx(1872.7, abs=0.1)
    assert 71.6745 < result.loss_kw < 73


def test_meshed_joint_siting_matches_trying_every_pair():
    buses = [5, 7, 19, 21, 24, 26, 30]
    pairs = [(a, b) for a in buses for b in buses if a < b]
    best_kw = min(planner.place("ieee30", sites=pair, max_size_kw=40_000).loss_kw for pair in pairs)
    assert planner.place("ieee30", units=2, candidates=buses, max_size_kw=40_000).loss_kw == pytest.approx(best_kw)


@pytest.mark.parametrize("method", ["auto", "exact", "milp"])
def test_proven_infeasibility_names_the_limit_and_the_shortfall(method):
    result = planner.place("ieee33", max_size_kw=100, v_min=0.95, method=method)
    assert (result.status, result.loss_kw, result.bound, len(result.plan)) == ("infeasible", None, None, 0)
    worst = result.violations[0]
    assert (worst.limit, worst.allowed) == ("v_min", 0.95) and 0.913 < worst.value < 0.93
    assert worst.where in result.message and "below its lower voltage limit" in result.message


def test_a_rating_that_no_plan_meets(ieee33):
    ieee33.edges["1", "2", 0]["rating_a"] = 90
    result = planner.place(ieee33, units=2)
    assert (result.status, result.violations[0].where) == ("infeasible", "branch 1-2")


def test_a_set_point_outside_the_limits_is_infeasible_even_when_meshed():
    result = planner.place("ieee30", v_max=1.07)
    assert (result.status, result.violations[0].where) == ("infeasible", "bus 11")


@pytest.mark.parametrize(("case", "method"), [("ieee33", "eo"), ("ieee33", "greedy"), ("xu30", "greedy")])
def test_a_search_that_fails_proves_nothing(case, method):
    result = planner.place(case, max_size_kw=10, v_min=0.995, method=method, evaluations=600)
    assert result.status == "no_solution" and result.violations[0].limit == "v_min"


@pytest.mark.parametrize("method", ["auto", "exact", "milp"])
def test_a_time_limit_with_no_plan_is_no_solution(method):
    result = planner.place("ieee69", units=3, v_min=0.99, method=method, time_limit=1e-9)
    assert (result.status, result.loss_kw) == ("no_solution", None)
    assert "time limit" in result.message


def test_ctrl_c_gives_the_best_plan_and_bound_so_far(monkeypatch):
    pass_up_and_down = programme.pass_up_and_down

    def interrupted(*arguments):
        monkeypatch.setattr(programme, "pass_up_and_down", pass_up_and_down)
        os.kill(os.getpid(), signal.SIGINT)
        return pass_up_and_down(*arguments)

    monkeypatch.setattr(programme, "pass_up_and_down", interrupted)
    result = planner.place("ieee69", units=3)
    assert result.status == "feasible" and "interrupted" in result.message
    assert 0 < result.bound < 69.4 < result.loss_kw
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_checker_rejects_a_plan_that_breaks_any_one_rule():
    problem = problem_of("ieee33", units=2, step_kw=100, max_size_kw=1000, max_penetration=0.4, exclude=[9], v_min=0.92)

    def broken(**units):
        sites = [problem.layout.index[name[1:]] for name in units]
        plan = problem.plan(sites, [kw / problem.layout.base_kva for kw in units.values()])
        return {violation.limit for violation in check_plan(problem, plan).violations}

    assert broken(b14=600, b30=800) == set()
    assert broken(b14=500, b30=500, b25=100) == {"units"}
    assert broken(b14=700, b30=800) == {"max_penetration"}
    assert broken(b14=300, b30=1100) == {"max_size_kw"}
    assert broken(b14=650, b30=700) == {"step_kw"}
    assert broken(b9=600, b30=800) == {"sites"}
    assert broken(b2=100) == {"v_min"}
    assert "convergence" in broken(b18=10**7)


def test_a_bound_above_a_checked_plan_is_never_reported():
    problem = problem_of("ieee33")
    answer = Answer(plan=Plan(), bound=0.9 * problem.loss_scale)
    assert judge(problem, answer, SolveSettings(), Clock()).claim.bound == pytest.approx(0.9 * 202.677, rel=1e-5)
    for bound in (1.01 * problem.loss_scale, np.inf):
        verdict = judge(problem, replace(answer, bound=bound), SolveSettings(), Clock())
        assert (verdict.claim.status, verdict.claim.bound) == ("feasible", None)


def test_what_a_planner_asks_next():
    result = planner.place("ieee33", units=2)
    pairs = [(a, b) for a in range(8, 18) for b in range(27, 34)]
    losses = sorted(planner.place("ieee33", sites=pair, method="exact").loss_kw for pair in pairs)
    assert list(result.alternatives["loss_kw"]) == pytest.approx(losses[1:11], rel=1e-6)
    assert list(result.by_units["loss_kw"]) == pytest.approx([202.6771, 103.9659, 85.9101, 71.4572], abs=1e-3)
    without = result.without_site.set_index("unavailable_bus")["loss_kw"]
    assert without["30"] == pytest.approx(planner.place("ieee33", units=2, exclude=30).loss_kw)


def test_sensitivity_siting_is_compared_with_the_bound_for_free_siting():
    comparison = planner.place("ieee69", units=3, siting="sensitivity").comparison.set_index("method")
    assert comparison.loc["Sensitivity siting", "above_bound_pct"] == pytest.approx(24.68, abs=0.02)
    assert comparison.loc["Joint siting", "loss_kw"] == pytest.approx(69.426, abs=1e-3)
