import itertools

import networkx as nx
import numpy as np
import pytest

import planner
from planner.framework.checks import InputChecks
from planner.framework.common_options import Outputs
from planner.studies.place.checker import check_plan
from planner.studies.place.options import PlaceQuestion
from planner.studies.place.problem.prices import Prices
from planner.studies.place.proof import exhaustive
from planner.studies.place.request import prepare
from planner.studies.place.search.evaluation import PlanEvaluator
from tests.helpers import sheet_text

SMALL = {"units": 2, "candidates": [6, 13, 24, 30], "step_kw": 300, "max_size_kw": 1500}


def three_buses():
    """At 10 kV, with 2 + 1j ohm in each section. Only the far bus has a load."""
    graph = nx.MultiDiGraph()
    graph.add_node("1", type="slack", base_kv=10)
    graph.add_node("2", base_kv=10)
    graph.add_node("3", base_kv=10, load_kw=1000, load_kvar=500)
    nx.add_path(graph, "123", r_ohm=2, x_ohm=1)
    return graph


def test_each_objective_by_hand():
    # With 400 kW built, 0.6 + 0.5j pu arrives through 0.04 + 0.02j pu. The squared voltage v there solves
    # v^2 - (1 - 2 * 0.034) v + 0.61 * 0.002 = 0.
    v3 = (0.932 + (0.932**2 - 4 * 0.00122) ** 0.5) / 2
    current = 0.61 / v3
    loss_kw, p2, q2 = 40 * current, 0.6 + 0.02 * current, 0.5 + 0.01 * current
    v2 = v3 + 2 * 0.017 + 0.0005 * current
    first = 4 * ((p2 * 0.01 - q2 * 0.02) ** 2 + p2 * 0.02 + q2 * 0.01)
    second = 4 * ((0.6 * 0.01 - 0.5 * 0.02) ** 2 + v2 * 0.017) / v2**2
    expected = {
        "loss-cost": loss_kw * 8700 * 0.5,
        "purchase": (600 + loss_kw) * 8700 * 0.5,
        "stability": max(first, second),
        "investment": 400 * (2000 + 9000 * 0.068 * 1.068**20 / (1.068**20 - 1)),
    }
    for name, value in expected.items():
        # Only the voltage limit makes the cheapest plan build anything.
        result = planner.place(three_buses(), sites=[3], step_kw=400, max_size_kw=400, v_min=0.96, objective=name)
        assert (result.status, result.objective) == ("optimal", pytest.approx(value, rel=1e-7))
    assert result.objectives["stability_margin"] == pytest.approx(1 - expected["stability"])
    saved = (400 + result.base_loss_kw - loss_kw) * 4350 - 400 * 2000
    assert result.payback_years == pytest.approx(400 * 9000 / saved)


def test_prices_come_from_options_then_the_case_then_the_paper(tmp_path):
    graph = three_buses()
    graph.graph.update(loss_price_per_kwh=0.1, hours_per_year=1000, interest=0)
    planner.export(graph, tmp_path / "case.xlsx")
    result = planner.place(tmp_path / "case.xlsx", hours_per_year=2000, lifetime_years=10)
    size_kw = result.plan["p_kw"].sum()
    assert result.objectives["loss_cost_per_year"] == pytest.approx(result.loss_kw * 200)
    assert result.objectives["purchase_per_year"] == pytest.approx((1000 + result.loss_kw - size_kw) * 200)
    assert result.objectives["investment_per_year"] == pytest.approx(size_kw * 2900)
    assert result.payback_years is None
    assert "prices are left out" in planner.export(graph, tmp_path / "case.m").warnings[-1]
    assert Prices(interest=1e-15).recovery_factor == pytest.approx(1 / 20)


@pytest.mark.parametrize("case", ["ieee33", "ieee30"])
def test_the_searches_and_the_checker_agree_on_the_figures(case):
    problem = prepare(case, PlaceQuestion(units=2, power_factor=0.9, v_max=1.5), InputChecks(), Outputs()).problem
    plan = problem.plan(problem.candidates[:2], [problem.max_size / 3] * 2)
    figures, _ = PlanEvaluator(problem).figures_of([plan])
    assert np.concatenate(figures) == pytest.approx(check_plan(problem, plan).figures, rel=1e-6)


@pytest.mark.parametrize("method", ["exact", "milp"])
@pytest.mark.parametrize(
    "question",
    [
        {"objective": "purchase", "v_max": 1.0},
        {"objective": "investment", "v_min": 0.945},
        {"weights": "3,2,1,0"},
        {"weights": {"loss-cost": 1, "purchase": 5}},
    ],
)
def test_bounds_on_money_hold_against_every_plan(question, method, monkeypatch):
    best = planner.place("ieee33", **SMALL, **question)
    monkeypatch.setattr("planner.studies.place.methods.proving.can_try_all", lambda *_: False)
    result = planner.place("ieee33", **SMALL, **question, method=method)
    assert best.gap < 1e-7 and result.bound <= best.objective + 1e-7 * abs(best.objective)
    assert result.objective == pytest.approx(best.objective, rel=1e-4)
    assert result.status == "optimal" or method == "milp"


def test_every_plan_is_listed_once():
    problem = prepare("ieee33", PlaceQuestion(**SMALL, max_penetration=0.5), InputChecks(), Outputs()).problem
    listed = [problem.plan(*row) for batch in exhaustive.all_plans(problem) for row in zip(*batch, strict=True)]
    sizings = [s for s in itertools.product(range(6), repeat=4) if np.count_nonzero(s) <= 2 and sum(s) <= 6]
    assert len(listed) == len(set(listed)) == len(sizings)


def test_no_bound_is_claimed_for_stability(cli):
    found = cli("place", "ieee33", "--units", 2, "--weights", "1,1,1,1", "--json", "-o", "mix.xlsx").json
    assert (found["status"], found["bound"], found["weights"]) == ("feasible", None, [0.25] * 4)
    rival = planner.place("ieee33", units=2, weights=[1] * 4, method="de", evaluations=6000)
    assert found["objective"] <= rival.objective + 1e-7
    assert "Payback (years)" in sheet_text("mix.xlsx", "Prices") and "Weights" in sheet_text("mix.xlsx", "Prices")
    assert "stability" in cli("place", "ieee33", "--objective", "stability", "--method", "milp").err


def test_the_ratio_form_needs_positive_minima(cli):
    assert "investment is not above zero" in cli("place", "ieee33", "--weights", "1,1,1,1", "--normalise", "ratio").err
    result = planner.place("ieee33", **SMALL, weights="1,0,0,1", normalise="ratio")
    least = [planner.place("ieee33", **SMALL, objective=name).objective for name in ("loss-cost", "stability")]
    own = [result.objectives[name] for name in ("loss_cost_per_year", "stability_index")]
    assert result.objective == pytest.approx(np.divide(own, least).mean())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--weights=1,-1,1,1", "investment is negative"),
        ("--weights 0,0,0,0", "above zero"),
        ("--weights 1,1,1", "four numbers"),
        ("--weights 1,1,1,nan", "four numbers"),
        ("--weights profit=1", "four numbers"),
        ("--weights 1,1,1,1 --objective purchase", "leave out"),
        ("--objective profit", "loss-cost"),
        ("--interest 6.8", "at most 0.99"),
    ],
)
def test_bad_weights_and_prices(cli, words, cause):
    run = cli("place", "ieee33", *words.split())
    assert run.status == 2 and cause in run.err
