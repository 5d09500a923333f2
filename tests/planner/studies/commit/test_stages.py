"""The cuts, penalties and bounds of the staged search, against the plain model."""

from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.framework.clock import Clock
from planner.optimisation.solvers.sparse import PyomoArrays, SparseSolver
from planner.studies.commit.exact.model import CommitmentFormulation
from planner.studies.commit.staged import stages
from planner.studies.commit.staged.cuts import violated_cuts
from planner.studies.commit.staged.knapsacks import hour_as_knapsacks
from planner.studies.commit.staged.relaxation import Relaxation
from planner.studies.commit.staged.stages import StagedSearch
from tests.helpers import fleet_folder
from tests.planner.studies.commit.test_commitment import brute_force_cost, problem_of

HOURS = 6
EXACTLY = {"mip_rel_gap": 0.0, "mip_heuristic_run_feasibility_jump": False}


def windy_fleet(folder, seed):
    """Five units of unlike sizes with two cost segments, some of them twins, and wind that may be curtailed."""
    rng = np.random.default_rng(seed)
    units = []
    points = [["unit", "p_mw", "cost_per_h"]]
    for name in range(5):
        if name == 0 or rng.random() < 0.7:
            low = int(rng.integers(5, 40))
            span = int(rng.integers(20, 70))
            unit = {"p_min_mw": low, "p_max_mw": low + span, "hot_start_cost": rng.integers(0, 500)}
            unit |= {"min_up_h": rng.integers(1, 6), "min_down_h": rng.integers(1, 3)}
            unit |= {"initial_status_h": rng.choice([-5, 5])}
            unit |= {"startup_limit_mw": low + rng.choice([0, 10, 99]), "shutdown_limit_mw": low + rng.choice([0, 99])}
            if rng.random() < 0.5:
                unit |= {"ramp_up_mw_per_h": rng.choice([12, 25]), "ramp_down_mw_per_h": rng.choice([12, 25])}
            costs = np.cumsum([rng.integers(200, 900), *(np.sort(rng.integers(5, 40, 2)) * span / 2)])
        units.append(unit | {"unit": name})
        points += [[name, low + step * span / 2, cost] for step, cost in enumerate(costs)]
    capacity_mw = sum(unit["p_max_mw"] for unit in units)
    shares = np.clip(0.25 + np.cumsum(rng.uniform(-0.1, 0.17, HOURS)), 0.15, 0.7)
    demand = [(round(share * capacity_mw, 1), int(rng.choice([0, 12]))) for share in shares]
    wind = [["unit", "hour", "min_mw", "max_mw"]]
    wind += [["Wind", hour + 1, rng.integers(0, 5), rng.integers(5, 40)] for hour in range(HOURS)]
    return fleet_folder(folder, units, demand, cost_points=points, renewables=wind)


def formulated(case):
    formulation = CommitmentFormulation(problem_of(case), grouped=True)
    return formulation, PyomoArrays(formulation.model, formulation.objective, Clock())


def optimum(model):
    return SparseSolver(model, EXACTLY).solve(Clock()).objective


def test_no_schedule_breaks_a_cut(tmp_path):
    cut_count = 0
    for seed in range(5):
        formulation, arrays = formulated(windy_fleet(tmp_path / str(seed), seed))
        relaxed = SparseSolver(arrays.model.relaxed(), {}).solve(Clock()).values
        for t in range(HOURS):
            for cut in violated_cuts(hour_as_knapsacks(formulation, arrays, t), relaxed):
                (coefficients,) = cut.matrix.toarray()
                least_in_any_schedule = optimum(replace(arrays.model, costs=coefficients, constant=0.0))
                assert coefficients @ relaxed < cut.low[0] <= least_in_any_schedule
                cut_count += 1
    assert cut_count > 20


@pytest.mark.parametrize("seed", [1, 2])
def test_a_schedule_that_departs_from_the_relaxation_pays_the_penalty(tmp_path, seed):
    formulation, arrays = formulated(windy_fleet(tmp_path, seed))
    relaxation = Relaxation(formulation, arrays)
    relaxation.solve(Clock())
    first_bound = relaxation.bound
    relaxation.add_cuts(Clock())
    assert first_bound < relaxation.bound <= optimum(arrays.model) + 1e-6

    penalties = relaxation.penalties(Clock())
    penalised = list(zip(relaxation.on_columns[penalties > 1], penalties[penalties > 1], strict=True))
    assert len(penalised) >= 3
    for column, penalty in penalised[::3]:
        for count in range(int(arrays.model.low[column]), int(arrays.model.high[column]) + 1):
            if count != round(relaxation.values[column]):
                assert optimum(arrays.model.holding([column], [count])) >= relaxation.bound + penalty - 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_the_stages_agree_with_the_plain_model(tmp_path, seed):
    case = windy_fleet(tmp_path, seed)
    plain = planner.commit(case, method="milp")
    for gap in (1e-6, 0.02):
        staged = planner.commit(case, method="exact", gap=gap)
        assert staged.status == plain.status
        if plain.objective is not None:
            assert staged.bound <= plain.objective + 1e-6 and staged.objective >= plain.bound - 1e-6
            assert len(staged.marginal_price) == HOURS


def test_the_bound_holds_when_the_held_choices_shut_out_the_optimum(tmp_path, monkeypatch):
    """The gap is all but closed by the first schedule, so nearly every choice is held. The rest is solved exactly."""
    monkeypatch.setattr(stages, "SparseSolver", lambda model, _: SparseSolver(model, EXACTLY))
    monkeypatch.setattr(StagedSearch, "_neighbourhoods", lambda *_: [])
    monkeypatch.setattr(StagedSearch, "_add_cuts", lambda *_: None)
    shut_out = 0
    for seed in range(12):
        formulation, arrays = formulated(windy_fleet(tmp_path / str(seed), seed))
        least_cost = optimum(arrays.model)
        first = StagedSearch(formulation, arrays, gap=0.9)
        first.run(Clock(), None)
        if first.best.values is None:
            continue
        search = StagedSearch(formulation, arrays, gap=0.99 * (1 - first.bound / first.best.objective))
        search.run(Clock(), None)
        assert search.bound <= least_cost + 1e-6
        shut_out += search.best.objective > least_cost + 1
    assert shut_out


@pytest.mark.parametrize("min_up_h", [2, 3, 4, 5])
def test_slow_ramps_around_a_short_run_agree_with_brute_force(tmp_path, min_up_h):
    base = {"p_min_mw": 10, "p_max_mw": 70, "cost_a_per_h": 0, "min_up_h": 1, "min_down_h": 1, "p_initial_mw": 0}
    base |= {"hot_start_cost": 0, "cold_start_cost": 0, "cold_start_h": 0, "initial_status_h": -1}
    slow = base | {"unit": "Slow", "cost_b_per_mwh": 5, "min_up_h": min_up_h, "shutdown_limit_mw": 15}
    slow |= {"startup_limit_mw": 15, "ramp_up_mw_per_h": 14, "ramp_down_mw_per_h": 11}
    units = [slow, base | {"unit": "Dear", "cost_b_per_mwh": 50}]
    demand = [(70, 5)] * min_up_h + [(0, 0)]
    result = planner.commit(fleet_folder(tmp_path, units, demand), method="exact")
    assert result.on[0] == [True] * min_up_h + [False]
    assert result.objective == pytest.approx(brute_force_cost(units, demand))
