"""Dispatching the generators of a MATPOWER case."""

import pytest

import planner
from tests.helpers import matpower_case

BUSES = "1 3 0 0 0 0 1 1 0 10 1 1.1 0.9; 2 1 100 0 0 0 1 1 0 10 1 1.1 0.9; 3 4 55 0 0 0 1 1 0 10 1 1.1 0.9"


def case_with(tmp_path, generators, more=""):
    """Each generator is its bus, status, PMIN, PMAX and row of gencost. The demand is 100 MW."""
    rows = "; ".join(f"{bus} 0 0 9 -9 1 100 {status} {high} {low}" for bus, status, low, high, _ in generators)
    costs = "; ".join(" ".join([*cost.split(), *["0"] * 10][:10]) for *_, cost in generators)
    (tmp_path / "case.m").write_text(
        f"mpc.baseMVA = 100;\nmpc.bus = [{BUSES}];\nmpc.branch = [1 2 .01 .02 0 0 0 0 0 0 1];\n"
        f"mpc.gen = [{rows}];\nmpc.gencost = [{costs}];\n{more}"
    )
    return tmp_path / "case.m"


# By the Lagrangian dual of the power balance.
@pytest.mark.parametrize(
    ("name", "cost_per_h"),
    [("case30", 565.20597), ("case30pwl", 5732.8), ("case9Q", 5216.0266), ("case89pegase", 5727.89)],
)
def test_matpowers_own_cases(name, cost_per_h):
    result = planner.dispatch(matpower_case(name))
    assert (result.status, result.objective) == ("optimal", pytest.approx(cost_per_h))
    assert "the network is left out" in result.warnings[0]


def test_units_out_of_service_and_isolated_buses_are_left_out(tmp_path):
    cheap = "2 0 0 2 1 0"
    generators = [(1, 0, 0, 200, cheap), (3, 1, 0, 200, cheap), (1, 1, 0, 200, "2 0 0 4 0 0.1 10 7")]
    result = planner.dispatch(case_with(tmp_path, generators))
    assert list(result.schedule["unit"]) == ["gen 3 at bus 1"]
    assert result.objective == pytest.approx(0.1 * 100**2 + 10 * 100 + 7)
    assert "2 of 3" in result.warnings[1]


@pytest.mark.parametrize(("demand_mw", "cost_per_h"), [(10, 100), (50, 600), (100, 1600)])
def test_a_piecewise_cost_goes_on_beyond_its_points(tmp_path, demand_mw, cost_per_h):
    case = case_with(tmp_path, [(1, 1, 5, 120, "1 0 0 3 20 200 40 400 60 800")])
    assert planner.dispatch(case, demand_mw=demand_mw).objective == pytest.approx(cost_per_h)


@pytest.mark.parametrize("method", ["auto", "eo"])
def test_a_dispatchable_load_is_served_while_it_is_worth_the_price(tmp_path, method):
    # The price 10 + 0.2 P reaches the load's 34 at 120 MW.
    case = case_with(tmp_path, [(1, 1, 0, 200, "2 0 0 3 0.1 10 0"), (2, 1, -50, 0, "1 0 0 2 -50 -1700 0 0")])
    result = planner.dispatch(case, method=method, output=tmp_path / "report.xlsx")
    assert list(result.schedule["unit"]) == ["gen 1 at bus 1", "load 2 at bus 2"]
    assert result.objective == pytest.approx(0.1 * 120**2 + 10 * 120 - 34 * 20, rel=1e-5)


@pytest.mark.parametrize(
    ("generator", "more", "message"),
    [
        ((1, 1, 0, 200, "2 0 0 4 1 1 1 1"), "", "line 5: the cost of gen 1 at bus 1 is a polynomial of more than"),
        ((1, 1, 0, 200, "3 0 0 2 1 0"), "", "the model 3"),
        ((1, 1, 0, 200, "1 0 0 9 1 0"), "", "NCOST = 9"),
        ((1, 1, 0, 200, "1 0 0 2 50 9 20 1"), "", "rising order"),
        ((1, 1, 0, "Inf", "2 0 0 2 1 0"), "", "line 4: gen 1 at bus 1 needs finite limits"),
        ((1, 1, 0, 200, "2 0 0 2 1 0"), "mpc.A = [1 0];", "mpc.A adds constraints"),
        ((1, 1, 0, 200, "2 0 0 2 1 0"), "mpc.gencost = [];", "no mpc.gencost"),
    ],
)
def test_what_cannot_be_dispatched_is_named_and_the_network_stays_valid(tmp_path, generator, more, message):
    case = case_with(tmp_path, [generator], more)
    with pytest.raises(planner.InputError, match=message):
        planner.dispatch(case)
    assert not planner.check(case).contents.get("units_to_dispatch")


def test_the_other_commands_take_the_case_too():
    case = matpower_case("case30")
    assert planner.check(case).contents["units_to_dispatch"] == 6
    comparison = planner.compare("dispatch", case, algorithms=["eo", "pso"], runs=2, evaluations=300, jobs=1)
    assert comparison.runs["objective"].between(565.2, 600).all()
    with pytest.raises(planner.InputError, match="no emission data"):
        planner.pareto("dispatch", case)
    with pytest.raises(planner.InputError, match="use dispatch"):
        planner.commit(case)
