"""Time limits of `commit` and `dispatch`, on a clock that moves only when a test says so."""

from types import SimpleNamespace

import pytest
from pyomo.contrib.solver.solvers.highs import Highs

import planner
from metaheuristics import covariance
from metaheuristics.search import Evaluator
from planner.framework import clock as clock_module
from planner.framework.clock import Clock
from planner.optimisation.refinement import Refinement
from planner.optimisation.solvers import Solver, catalogue, sparse
from planner.studies.commit.exact.unit_model import UnitRules
from planner.studies.commit.search.encoding import Encoding
from planner.studies.commit.staged.relaxation import Relaxation
from planner.studies.commit.staged.stages import StagedSearch
from planner.studies.dispatch.exact.pieces import Underestimate
from planner.studies.dispatch.polish import _ScaledObjective
from tests.helpers import fleet_folder
from tests.planner.optimisation.test_solvers import covering_model
from tests.planner.studies.commit.test_commitment import CHEAP, DEAR
from tests.planner.studies.commit.test_stages import windy_fleet


@pytest.fixture
def takes(monkeypatch):
    """Makes each call of a function take so many seconds, and gives the list of those calls."""
    now = SimpleNamespace(seconds=0.0)
    monkeypatch.setattr(clock_module, "time", SimpleNamespace(perf_counter=lambda: now.seconds))

    def slow_down(owner, name, seconds):
        function = getattr(owner, name)
        calls = []

        def slowly(*args, **kwargs):
            returned = function(*args, **kwargs)
            calls.append(name)
            now.seconds += seconds
            return returned

        monkeypatch.setattr(owner, name, slowly)
        return calls

    return slow_down


@pytest.mark.parametrize(("method", "status"), [("auto", "feasible"), ("exact", "no_solution")])
def test_building_a_commitment_model_stops_at_the_limit(takes, method, status):
    built = takes(UnitRules, "__init__", 40)
    result = planner.commit("kazarlis10", method=method, time_limit=100)
    assert (len(built), result.status, result.bound) == (3, status, None)


def test_reading_a_model_into_arrays_stops_at_the_limit(takes, tmp_path):
    read = takes(sparse, "generate_standard_repn", 40)
    result = planner.commit(fleet_folder(tmp_path, [CHEAP, DEAR], [100, 150]), time_limit=100)
    assert (len(read), result.status, result.bound) == (3, "feasible", None)


def test_loading_a_model_stops_at_the_limit_and_a_later_solve_finishes_it(takes, monkeypatch):
    monkeypatch.setattr(catalogue, "CONSTRAINTS_AT_ONCE", 1)
    loaded = takes(Highs, "add_constraints", 200)
    model, optimum = covering_model(0)
    solver = Solver("highs", model, Clock(100))
    assert not solver.solve(0.0).has_solution and len(loaded) == 1
    assert solver.solve(0.0, clock=Clock()).bound == pytest.approx(optimum)


@pytest.mark.parametrize(("search", "method"), [(StagedSearch, "exact"), (Refinement, "milp")])
@pytest.mark.parametrize(("seconds", "prices"), [(109, [10, 30]), (111, None)])
def test_marginal_prices_may_use_a_tenth_more_and_are_else_said_to_be_missing(
    takes, tmp_path, search, method, seconds, prices
):
    takes(search, "run", seconds)
    result = planner.commit(fleet_folder(tmp_path, [CHEAP, DEAR], [50, 150]), method=method, time_limit=100)
    assert (result.objective, result.marginal_price) == (pytest.approx(3000), prices)
    says_so = any(note.startswith("The time limit was reached before the marginal prices") for note in result.notes)
    assert says_so == (prices is None)


def test_cuts_stop_at_the_limit_and_leave_a_schedule_and_a_bound(takes, tmp_path):
    rounds = takes(Relaxation, "add_cuts", 105)
    result = planner.commit(windy_fleet(tmp_path, 0), method="exact", time_limit=100)
    assert (len(rounds), result.status) == (1, "feasible") and result.bound < result.objective


def test_an_impossible_day_says_when_the_time_left_its_hours_unnamed(takes, tmp_path):
    takes(StagedSearch, "run", 111)
    result = planner.commit(fleet_folder(tmp_path, [CHEAP | {"min_down_h": 3}], [100, 0, 60]), time_limit=100)
    assert (result.status, result.violations) == ("infeasible", [])
    assert "hours that cannot be served" in result.notes[0]


def test_building_a_dispatch_model_stops_at_the_limit(takes):
    built = takes(Underestimate, "__init__", 40)
    result = planner.dispatch("valve40", time_limit=100)
    assert (len(built), result.status) == (3, "no_solution")


def test_polishing_stops_at_the_limit(takes):
    steps = takes(_ScaledObjective, "gradient", 60)
    planner.dispatch("gaing6", method="random", evaluations=20, polish=True)
    unlimited_steps = len(steps)
    steps.clear()
    result = planner.dispatch("gaing6", method="random", evaluations=20, polish=True, time_limit=100)
    assert result.status == "feasible" and len(steps) <= 3 < unlimited_steps


def test_a_search_stops_within_a_large_batch(takes, monkeypatch):
    monkeypatch.setattr(Evaluator, "most_coordinates_at_once", 25 * 10 * 24)
    takes(Encoding, "_score", 60)
    result = planner.commit("kazarlis10", method="epps", time_limit=100)
    assert (result.evaluations, result.status) == (50, "feasible")


def test_a_search_over_very_many_variables_keeps_no_covariance_matrix(monkeypatch):
    monkeypatch.setattr(covariance, "MOST_VARIABLES_WITH_COVARIANCE", 10 * 24 - 1)
    monkeypatch.delattr(covariance, "_blend")
    result = planner.commit("kazarlis10", method="epps", evaluations=1500)
    assert result.convergence["best_cost"].iloc[0] > result.objective
