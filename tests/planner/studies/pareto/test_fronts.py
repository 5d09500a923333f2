import itertools

import numpy as np
import pytest

import planner
from metaheuristics.catalogue import FRONT_ALGORITHMS, make_algorithm
from metaheuristics.fronts.archive import FrontProblem
from metaheuristics.fronts.indicators import Yardstick
from metaheuristics.fronts.ranking import thinned
from metaheuristics.running import minimise
from metaheuristics.search import Scores
from tests.helpers import fleet_folder, sheet_text

every_algorithm = pytest.mark.parametrize("name", FRONT_ALGORITHMS)


def values(result):
    return np.array(result.front["objectives"].tolist())


def two_bowls(seen, upper=(4.0, 4.0, -4.0)):
    def objectives(x):
        seen.extend(x.copy())
        costs = np.column_stack([(x[:, :2] ** 2).sum(axis=1), ((x[:, :2] - 2) ** 2).sum(axis=1)])
        return Scores(np.where(x[:, :1] < -3, np.nan, costs), np.maximum(x[:, 0] - 1.5, 0))

    return FrontProblem(objectives, np.full(3, -4.0), np.array(upper), 20)


@every_algorithm
@pytest.mark.parametrize("budget", [1, 250, 777])
@pytest.mark.parametrize("upper", [(4.0, 4.0, -4.0), (4.0, -4.0, -4.0)])
def test_the_contract(name, budget, upper):
    seen, before = [], np.random.get_state()[1].copy()  # noqa: NPY002
    run = minimise(two_bowls(seen, upper), make_algorithm(name, fronts=True), budget, 1)
    again = minimise(two_bowls([], upper), make_algorithm(name, fronts=True), budget, 1)
    assert len(run.front) > 0 or budget == 1  # a single point may be infeasible
    assert len(seen) == run.spent == budget and ((np.array(seen) >= -4) & (np.array(seen) <= upper)).all()
    assert np.array_equal(run.front, again.front) and (np.random.get_state()[1] == before).all()  # noqa: NPY002
    assert len(run.front) <= 20 and ((run.front_points[:, 0] >= -3) & (run.front_points[:, 0] <= 1.5)).all()
    assert (run.front[:, None] <= run.front).all(axis=2).sum() == len(run.front)


def test_indicators_by_hand():
    yardstick, front = Yardstick(np.array([[10.0, 3], [20, 1]])), np.array([[10.0, 3], [12, 2], [16, 1.5]])
    # Scaled, the points are (0, 1), (0.2, 0.5) and (0.6, 0.25).
    assert yardstick.indicators(front) == pytest.approx(
        {
            "hypervolume": (0.2 * 0.1 + 0.4 * 0.6 + 0.5 * 0.85) / 1.21,
            "igd": np.hypot(0.4, 0.25) / 2,
            "mean_distance": (1 + 0.29**0.5 + 0.65) / 3,
            "spacing": np.std([0.7, 0.65, 0.65], ddof=1),
            "points": 3,
        }
    )
    assert yardstick.compromise(front) == 1


def test_thinning_keeps_the_ends_and_leaves_no_hole():
    x = np.append(np.random.default_rng(0).random(2000) ** 2, [0, 1])
    kept = np.sort(x[thinned(np.column_stack([x, 1 - x]), 21)])
    assert (len(kept), kept[0], kept[-1]) == (21, 0, 1) and np.diff(kept).max() < 0.1


@pytest.fixture(scope="module")
def abido6():
    return planner.pareto("dispatch", "abido6", points=8, jobs=1)


def test_the_exact_front_ends_at_the_single_optima(abido6):
    optima = [planner.dispatch("abido6", objective=name).objective for name in ("cost", "emission")]
    assert (abido6.status, len(abido6.front)) == ("optimal", 8) and values(abido6).min(axis=0) == pytest.approx(optima)


@pytest.mark.parametrize("name", ["mgso-acl", "mgsoacc", "nsga2"])
def test_a_search_nears_the_exact_front_and_never_beats_it(abido6, name, monkeypatch):
    monkeypatch.setattr("planner.studies.pareto.study.REFERENCE_POINTS", 3)
    result = planner.pareto("dispatch", "abido6", method=name, evaluations=6000)
    assert (result.status, result.bound, result.evaluations) == ("feasible", None, 6000)
    assert result.hypervolume > abido6.hypervolume and result.indicators["igd"] < 0.1
    costs, emissions = values(result).T
    caps_met = 0
    for point in abido6.front.itertuples():
        within_cap = costs[emissions <= point.caps.get("emission", np.inf)]
        if len(within_cap):
            caps_met += 1
            assert within_cap.min() >= point.bound
    assert caps_met >= len(abido6.front) - 2


def test_exact_points_with_valve_points_against_a_fine_grid(tmp_path):
    rows = [(2, 0.02, 30, 0.2, 0.01), (3, 0.01, 20, 0.3, 0.001)]
    keys = ["cost_b_per_mwh", "cost_c_per_mw2h", "valve_e_per_h", "valve_f_rad_per_mw", "em_gamma_lb_per_mw2h"]
    units = [
        {"unit": n, "p_min_mw": 0, "p_max_mw": 100, **dict(zip(keys, row, strict=True))} for n, row in enumerate(rows)
    ]
    result = planner.pareto("dispatch", fleet_folder(tmp_path / "two", units, [100]), demand_mw=100, points=9, jobs=1)
    p = np.linspace([0, 100], [100, 0], 200_001).T
    cost = sum(b * mw + c * mw**2 + abs(e * np.sin(f * mw)) for mw, (b, c, e, f, _) in zip(p, rows, strict=True))
    emission = 0.01 * p[0] ** 2 + 0.001 * p[1] ** 2
    assert result.status == "optimal" and len(result.front) > 3
    for point in result.front.itertuples():
        least = cost[emission <= point.caps.get("emission", np.inf)].min()
        assert point.bound <= least + 1e-9 and point.objectives[0] == pytest.approx(least, abs=0.01)


def test_three_objectives_in_the_order_asked_for():
    result = planner.pareto("dispatch", "abido6", objectives="loss,emission,cost", points=4, gap=1e-4, jobs=1)
    assert result.leading == "cost" and result.status == "optimal"
    assert sum(result.front["output_mw"][0]) - 283.4 == pytest.approx(result.front["objectives"][0][0], abs=1e-5)


def test_a_placement_front_is_the_best_plan_for_each_budget(cli):
    found = cli("pareto", "place", "ieee33", "--units", 2, "--points", 5, "--json", "-o", "f.xlsx", "--plots", "p").json
    best, middle, nothing = found["front"][::2]
    assert found["status"] == "optimal" and nothing["plan"] == [] and "compromise" in sheet_text("f.xlsx", "Front")
    assert best["objectives"][0] == pytest.approx(planner.place("ieee33", units=2).loss_kw, rel=1e-4)
    capped = planner.place("ieee33", units=2, max_penetration=middle["caps"]["total_kw"] / 3715)
    assert middle["objectives"] == pytest.approx([capped.loss_kw, capped.objectives["investment_per_year"]], rel=1e-4)


def test_a_small_stepped_front_is_complete():
    question = {"units": 2, "sites": [13, 30], "step_kw": 700, "max_size_kw": 2100}
    plans = [dict(zip(("13", "30"), kw, strict=True)) for kw in itertools.product(range(0, 2101, 700), repeat=2)]
    pairs = [(planner.flow("ieee33", dg=plan).loss_kw, sum(plan.values())) for plan in plans]
    pairs = np.array([(loss, (3715 + loss - kw) * 4350) for loss, kw in pairs])
    front = pairs[(pairs[:, None] <= pairs).all(axis=2).sum(axis=0) == 1]
    result = planner.pareto("place", "ieee33", objectives=["loss", "purchase"], **question)
    assert values(result) == pytest.approx(np.array(sorted(front.tolist())))


def test_the_least_loss_may_lie_inside_the_range_and_limits_hold_across_it():
    question = {"sites": [6], "step_kw": 3400, "max_size_kw": 3400, "output_range": (0.5, 1)}
    losses = [planner.flow("ieee33", dg={"6": 3400 * share}).loss_kw for share in np.linspace(0.5, 1, 51)]
    assert 0 < np.argmin(losses) < 50
    expected = [(max(losses) + min(losses)) / 2, (max(losses) - min(losses)) / 2]
    assert values(planner.pareto("place", "ieee33", **question))[0] == pytest.approx(expected, abs=0.005)
    # At full output the lowest voltage is 0.962 pu, and at half 0.939.
    assert planner.pareto("place", "ieee33", **question, v_min=0.95).status == "infeasible"


@pytest.mark.parametrize("words", ["--output-range 0.6,1 --method mgsoacc", "--objectives stability,investment,loss"])
def test_fronts_without_an_exact_method(cli, words):
    found = cli(
        "pareto", "place", "ieee33", *words.split(), "--evaluations", 600, "--points", 6, "--json", "-o", "f.xlsx"
    ).json
    assert (found["status"], found["bound"], found["indicators"]["igd"], len(found["front"])) == (
        "feasible",
        None,
        None,
        6,
    )


def test_compare_takes_fronts(cli):
    words = (
        "compare",
        "place",
        "ieee33",
        "--step-kw",
        100,
        "--algorithms",
        "mgsoacc,nsga2",
        "--runs",
        2,
        "--evaluations",
        400,
    )
    found = cli(*words, "--json", "-o", "c.xlsx").json
    assert len(found["indicators"]) == 3 and all(-1e-9 <= row["mean"] < 0.3 for row in found["algorithms"])
    assert cli(*words, "--json", "-o", "c.xlsx", "--resume").json["indicators"] == found["indicators"]
    known = planner.compare("functions", "zdt1,dtlz2", runs=1, evaluations=4000)
    assert not known.warnings and known.algorithms["name"].iloc[-1] == "random"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("pareto dispatch valve3", "no emission data"),
        ("pareto dispatch abido6 --objectives cost", "two or more"),
        ("pareto dispatch abido6 --method eo", "mgso-acl"),
        ("dispatch abido6 --method nsga2", "searches for a front"),
        ("pareto place ieee33 --output-range 60,100", "fractions"),
        ("pareto place ieee33 --objectives loss-midpoint,investment", "--output-range"),
        ("pareto place ieee33 --objectives loss,stability --method milp", "no Pyomo model"),
    ],
)
def test_bad_questions(cli, words, cause):
    run = cli(*words.split())
    assert run.status == 2 and cause in run.err


def test_python_errors_name_the_argument():
    with pytest.raises(planner.InputError, match="objective: a front takes `objectives` instead"):
        planner.pareto("place", "ieee33", objective="investment")


def test_a_front_that_cannot_exist(cli):
    run = cli("pareto", "dispatch", "abido6", "--demand-mw", 5000, "--json", "-o", "none.xlsx")
    assert (run.status, run.json["status"], run.json["front"]) == (3, "infeasible", [])
