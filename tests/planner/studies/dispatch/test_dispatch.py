import pickle

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from metaheuristics.catalogue import ALGORITHMS
from networks.fleet_reading import load_fleet
from planner.studies.dispatch.checker import check_dispatch
from tests.chapter_results import VALVE40_DISPATCH
from tests.helpers import fleet_folder, sheet_text, sheet_values

TWO_UNITS = [
    {"unit": name, "p_min_mw": 0, "p_max_mw": 100, "cost_b_per_mwh": b, "cost_c_per_mw2h": 0.1}
    for name, b in (("a", 10), ("b", 20))
]


@pytest.mark.parametrize(
    ("case", "options", "optimum"),
    [
        ("valve3", {}, 8234.0717),
        ("valve13", {"demand_mw": 2520}, 24169.9177),
        ("valve40", {"objective": "emission"}, 176682.2647),
        ("valve40", {"objective": "combined", "penalty_factor": 0.35198}, 191582.0133),
        ("basu10", {}, 111497.6308),
        ("basu10", {"objective": "emission"}, 3932.2433),
        ("abido6", {"lossless": True}, 600.1114082),
        ("abido6", {"lossless": True, "objective": "emission"}, 0.1942029),
        ("abido6", {}, 605.9983696),
        ("abido6", {"objective": "emission"}, 0.1941785),
        ("gaing6", {}, 15449.8995),
        ("gaing15", {}, 32704.4501),
    ],
)
def test_known_optima_are_proven(case, options, optimum):
    result = planner.dispatch(case, **options)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-6))
    assert optimum * (1 - 1.3e-6) <= result.bound <= optimum * (1 + 3e-7)
    assert sum(result.output_mw) - result.loss_mw == pytest.approx(result.demand_mw, abs=1e-7)


def test_the_price_penalty_factor():
    assert planner.dispatch("valve40", objective="combined", method="greedy").penalty_factor == pytest.approx(0.3519788)


def test_the_chapters_dispatch_is_re_costed_and_found_short():
    checked = check_dispatch(load_fleet("valve40"), 10_500, VALVE40_DISPATCH)
    assert checked.objective(1, 0.35198) == pytest.approx(191_582.05, abs=0.005)
    assert [(broken.limit, broken.value) for broken in checked.violations] == [
        ("balance", pytest.approx(10_499.9999, abs=1e-8))
    ]


@pytest.mark.parametrize(("unit", "output_mw", "limit"), [(0, 365, "zone"), (0, 300, "ramp"), (5, 121, "output")])
def test_the_checker_rejects_a_dispatch_that_breaks_one_rule(unit, output_mw, limit):
    fleet, outputs = load_fleet("gaing6"), planner.dispatch("gaing6").output_mw
    outputs[unit] = output_mw
    delivered_mw = sum(outputs) - check_dispatch(fleet, 0, outputs).loss_mw
    assert [broken.limit for broken in check_dispatch(fleet, delivered_mw, outputs).violations] == [limit]


@pytest.mark.parametrize("method", ["auto", "exact", "milp", "greedy", *ALGORITHMS])
def test_two_quadratic_units_by_every_method(tmp_path, method):
    result = planner.dispatch(fleet_folder(tmp_path, TWO_UNITS), demand_mw=150, method=method, evaluations=3000)
    # The optimum, 100 and 50 MW, lies on a wall of the box, which some algorithms only come near.
    assert 3250 - 1e-9 <= result.objective <= (3255 if method in ALGORITHMS else 3250.001)
    assert sum(result.output_mw) == pytest.approx(150, abs=1e-9)


def test_the_marginal_price_is_the_cost_of_one_more_mw():
    lower, middle, upper = (planner.dispatch("gaing6", demand_mw=1263 + change) for change in (-0.5, 0, 0.5))
    assert middle.marginal_price == pytest.approx(upper.objective - lower.objective, rel=1e-4)


@pytest.mark.parametrize("method", ["auto", "epps"])
@pytest.mark.parametrize(("demand_mw", "words"), [(1250, "50 MW below"), (200, "50 MW above")])
def test_a_demand_out_of_reach(method, demand_mw, words):
    result = planner.dispatch("valve3", demand_mw=demand_mw, method=method)
    assert (result.status, result.output_mw) == ("infeasible", None) and words in result.message


def test_zones_that_leave_no_dispatch(tmp_path):
    zones = [["unit", "zone_low_mw", "zone_high_mw"], ["a", 10, 90], ["b", 10, 90]]
    case = fleet_folder(tmp_path, TWO_UNITS, zones=zones)
    statuses = [planner.dispatch(case, demand_mw=50, method=method, evaluations=99).status for method in ("auto", "eo")]
    assert statuses == ["infeasible", "no_solution"]


def test_a_time_limit_with_no_dispatch():
    result = planner.dispatch("valve40", time_limit=1e-9)
    assert (result.status, result.output_mw, result.fuel_cost) == ("no_solution", None, None)


@settings(max_examples=settings.default.max_examples // 2)
@given(st.integers(0, 10**6))
def test_random_fleets_agree_with_brute_force(tmp_path_factory, seed):
    rng = np.random.default_rng(seed)
    low, span = rng.uniform(0, 50, 3), rng.uniform(40, 200, 3)
    b, c, e, f = (
        rng.uniform(-3, 12, 3),
        rng.uniform(-0.01, 0.03, 3),
        rng.uniform(0, 150, 3) * (rng.random(3) < 0.7),
        rng.uniform(0.03, 0.1, 3),
    )
    if rng.random() < 0.4:
        for values in (low, span, b, c, e, f):
            values[1] = values[0]
    loss = rng.uniform(-5e-5, 2e-4, (3, 3)) * (rng.random() < 0.5)
    loss, zone = (loss + loss.T) / 2, low[2] + span[2] * np.sort(rng.uniform(0.2, 0.8, 2))
    demand_mw, columns = (
        low.sum() + span.sum() * rng.uniform(0.2, 0.7),
        ("p_min_mw", "p_max_mw", "b ($/MWh)", "c ($/MW2h)", "e ($/h)", "f (rad/MW)"),
    )
    units = [
        {"unit": n, "a ($/h)": 500 + n, **dict(zip(columns, row, strict=True))}
        for n, row in enumerate(zip(low, low + span, b, c, e, f, strict=True))
    ]
    tables = {
        "zones": [["unit", "low_mw", "high_mw"], [2, *zone]],
        "loss_b": [["unit", 0, 1, 2], *([n, *row] for n, row in enumerate(loss))],
    }
    result = planner.dispatch(fleet_folder(tmp_path_factory.mktemp("fleet"), units, **tables), demand_mw=demand_mw)

    p = np.stack(
        [*np.meshgrid(*(np.linspace(low[n], low[n] + span[n], 500) for n in (0, 1))), np.zeros((500, 500))], axis=-1
    ).reshape(-1, 3)
    p = np.asfortranarray(p)  # each unit's outputs side by side, which is several times as quick
    for _ in range(12):
        p[:, 2] = demand_mw + np.einsum("un,nu->n", loss @ p.T, p) - p[:, 0] - p[:, 1]
    allowed = (low[2] <= p[:, 2]) & (p[:, 2] <= low[2] + span[2]) & ((p[:, 2] <= zone[0]) | (p[:, 2] >= zone[1]))
    best = 1503 + (b * p + c * p**2 + np.abs(e * np.sin(f * (low - p)))).sum(axis=1)[allowed].min()
    assert result.status == "optimal" and result.bound <= best + 1e-6
    assert best - 15 <= result.objective <= best + 2e-6 * abs(best)


def test_piecewise_costs_need_not_be_convex(tmp_path):
    units = [{"unit": "a", "p_min_mw": 0, "p_max_mw": 100}, TWO_UNITS[1] | {"cost_c_per_mw2h": 0}]
    case = fleet_folder(
        tmp_path,
        units,
        [50],
        cost_points=[["unit", "p_mw", "cost_per_h"], ["a", 0, 0], ["a", 50, 1500], ["a", 100, 1600]],
    )
    assert [planner.dispatch(case, demand_mw=mw).output_mw for mw in (60, 110)] == [
        pytest.approx([0, 60]),
        pytest.approx([100, 10]),
    ]
    with pytest.raises(planner.InputError, match="convex"):
        planner.commit(case)


def test_a_users_constraint_holds_in_the_checked_dispatch(tmp_path):
    study = planner.dispatch_model("gaing6")
    study.model.corridor = pyo.Constraint(expr=study.model.output_mw["1"] + study.model.output_mw["3"] <= 680)
    result = study.solve()
    assert (result.status, result.output_mw[0] + result.output_mw[2]) == ("optimal", pytest.approx(680))
    assert result.bound > 15_450 and "corridor" in study.write(tmp_path / "model.lp").read_text()


def test_errors_in_python_name_the_argument():
    with pytest.raises(planner.InputError, match="penalty_factor: applies only with `objective='combined'`"):
        planner.dispatch("valve40", penalty_factor=2)
    with pytest.raises(planner.InputError, match="objective: a front takes `objectives` instead"):
        planner.pareto("dispatch", "abido6", objective="emission")


def test_the_result_is_plain_data():
    result = planner.dispatch("basu10", objective="emission", method="greedy")
    stored = pickle.dumps(result)
    assert b"dispatch.problem" not in stored and b"networks.fleet" not in stored
    summary = str(pickle.loads(stored))
    assert summary == str(result) and "Loss" in summary


def test_the_report_and_the_json(cli):
    run = cli("dispatch", "basu10", "--objective", "emission", "-o", "report.xlsx", "--plots", "pictures", "--json")
    assert (run.json["emission"], run.json["loss_mw"]) == pytest.approx((3932.2433, 81.595), abs=2e-3)
    assert "Emission (lb/h)" in sheet_text("report.xlsx")
    assert [row[1] for row in sheet_values("report.xlsx", "Units")[1:]] == pytest.approx(run.json["output_mw"])
