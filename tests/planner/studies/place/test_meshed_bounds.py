"""The nodal proof is valid on meshes with taps, held voltages and binding limits, definite or not."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import planner
from networks.errors import ConvergenceError
from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.studies.place.problem.objectives import Objective
from planner.studies.place.proof.exhaustive import all_plans
from planner.studies.place.proof.nodal.boxes import Box
from planner.studies.place.proof.nodal.branching import NodalProof
from planner.studies.place.proof.nodal.certificate import MOST_SHIFTS, least_of_form, least_of_ranges
from planner.studies.place.proof.nodal.cuts import Cutter
from planner.studies.place.proof.nodal.lagrangian import lagrangian_of
from planner.studies.place.proof.nodal.pattern import products_of
from planner.studies.place.search.evaluation import PlanEvaluator
from tests.planner.studies.place.test_placement import problem_of
from tests.planner.studies.place.test_profile_placement import random_profile
from tests.random_feeders import random_feeder

seeds = st.integers(0, 10**6)
WIDE = {"v_min": 0.8, "v_max": 1.2}


class Countdown(Clock):
    """It expires after so many looks, so that a test does the same work on any computer."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def expired(self):
        self.looks -= 1
        return self.looks < 0


def random_mesh(seed):
    """A problem in whole steps, whose limits lie near the state of some plan."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(4, 7))
    graph = random_feeder(rng, size)
    graph.nodes["1"]["load_kw"] += 50
    for *_, branch in graph.edges(data=True):
        branch["shift_deg"] = rng.choice([0.0, 0.0, 1.0])
    for _ in range(rng.integers(1, 3)):
        start, end = map(str, rng.choice(size, 2, replace=False))
        graph.add_edge(start, end, r_pu=rng.choice([0.0, 0.01, 0.03]), x_pu=0.04, tap=rng.choice([1.0, 0.98, 1.03]))
    for bus in rng.choice(np.arange(1, size), rng.integers(0, 3), replace=False):
        generator = {"p_kw": rng.uniform(0, 400), "q_min_kvar": -300.0, "q_max_kvar": rng.uniform(100, 900)}
        graph.nodes[str(bus)].update(type="pv", v_set_pu=rng.uniform(0.98, 1.03), generators=[generator])
    options = {
        "units": int(rng.integers(1, 3)),
        "power_factor": rng.choice([1.0, 0.8]),
        "max_size_kw": 2000.0,
        "step_kw": 100.0,
        "q_limits": bool(rng.random() < 0.3),
        "objective": rng.choice(["loss", "loss", "purchase", "investment"]),
    }
    if rng.random() < 0.2:
        options["profile"] = random_profile(seed, 3)
    if rng.random() < 0.3:
        options["max_penetration"] = 1.5
    if rng.random() < 0.4:
        list(graph.edges(data=True))[rng.integers(size)][2][rng.choice(["rating_kva", "rating_a"])] = 900.0
    try:
        base = planner.flow(graph)
        low = min(base.buses["v_pu"].min() + rng.uniform(0, 0.005), 0.98) if rng.random() < 0.5 else 0.8
        high = base.buses["v_pu"].max() + rng.uniform(0.001, 0.01) if rng.random() < 0.5 else 1.2
        return problem_of(graph, v_min=low, v_max=high, **options)
    except ConvergenceError:
        return random_mesh(seed + 10**9)


def feasible_plans(problem):
    """By trying every plan: the size at each candidate, and the cost."""
    evaluate = PlanEvaluator(problem)
    all_sizes, costs = [], []
    for buses, sizes in all_plans(problem):
        by_bus = np.zeros((len(buses), len(problem.layout.buses)))
        np.put_along_axis(by_bus, buses, sizes, axis=1)
        evaluated = evaluate(buses, sizes)
        all_sizes.append(by_bus[evaluated.violation == 0][:, problem.candidates])
        costs.append(evaluated.cost[evaluated.violation == 0])
    return np.vstack(all_sizes), np.concatenate(costs)


def assert_cuts_are_valid(problem):
    """Returns how many of Newton's Lagrangians were not definite."""
    sizes, costs = feasible_plans(problem)
    cutter = Cutter(problem)
    system = cutter.system
    costs = (costs - problem.objective.constant / problem.layout.base_kva) / cutter.cost_unit
    indefinite = 0
    for site in range(len(problem.candidates)):
        ranges = cutter.any_sizes_at(np.array([site]))
        sized = cutter.size(ranges, np.inf)
        for cut in (sized, cutter.relaxation.least_cost(Box(ranges), 10.0, 1e-7, Clock())):
            if cut is sized or cutter.is_one_period:
                assert (cut.constant + sizes @ cut.slopes <= costs + 1e-8 * (1 + abs(cut.constant))).all()
        form, magnitudes = lagrangian_of(system, sized.point.multipliers[0])
        indefinite += least_of_form(system.pattern, form, magnitudes, system.v_set, 0) == -np.inf
        if site == 1:
            cutter.find_safe_multipliers(1e-7, Clock())
    return indefinite


def test_every_cut_lies_below_every_feasible_plan_also_where_the_matrix_is_not_definite():
    assert sum(assert_cuts_are_valid(random_mesh(seed)) for seed in range(12)) >= 5


@settings(max_examples=settings().max_examples // 3)
@given(seeds, st.booleans())
@example(1, True)
def test_the_bound_is_below_brute_force_and_the_plan_is_not(seed, has_steps):
    stepped = random_mesh(seed)
    least = feasible_plans(stepped)[1].min(initial=np.inf)
    problem = stepped if has_steps else replace(stepped, step=0.0)
    answer = NodalProof(problem, 1e-4).run(Countdown(600), Answer())
    slack = 1e-7 * problem.cost_scale
    assert answer.bound <= least + slack
    if has_steps and answer.plan is not None:
        assert least <= answer.others[answer.plan] + slack


@given(seeds)
def test_the_least_of_any_form_is_below_its_values_within_the_limits(seed):
    rng = np.random.default_rng(seed)
    pattern = Cutter(random_mesh(seed % 3)).system.pattern
    size = len(pattern.rounding)
    form = rng.normal(size=size + 2 * len(pattern.edge_high))
    form[:size] += rng.uniform(0, 3)
    least = least_of_form(pattern, form, np.abs(form), np.full(size - 1, 1.21), MOST_SHIFTS)
    voltages = 1.1 * rng.random((200, size)) ** 0.2 * np.exp(2j * np.pi * rng.random((200, size)))
    voltages[:, -1] = 1
    assert -np.inf < least <= min(form @ products_of(pattern, voltage) for voltage in voltages)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_multiplier_that_is_no_number_proves_nothing(bad):
    system = Cutter(random_mesh(0)).system
    multipliers = np.zeros(system.low.shape[1])
    multipliers[0] = bad
    form, magnitudes = lagrangian_of(system, multipliers)
    assert least_of_form(system.pattern, form, magnitudes, system.v_set, MOST_SHIFTS) == -np.inf
    assert least_of_ranges(multipliers, system.low[0], system.high[0]) == -np.inf


@pytest.mark.parametrize(("units", "loss_kw"), [(1, 5392.111), (2, 2150.016)])
def test_the_least_loss_on_ieee30_is_proven(units, loss_kw):
    result = planner.place("ieee30", units=units, method="exact", **WIDE)
    assert result.status == "optimal" and result.loss_kw == pytest.approx(loss_kw, abs=1e-3)
    assert loss_kw * (1 - 1e-4) <= result.bound <= loss_kw


def test_the_meshed_pyomo_model_keeps_a_users_constraint():
    options = {"units": 2, "candidates": ["5", "6", "7", "19", "30"], **WIDE}
    model = planner.placement_model("ieee30", **options)
    model.model.build["5"].fix(0)
    found = model.solve(gap=1e-3)
    expected = planner.place("ieee30", exclude=["5"], method="exact", **options)
    assert found.status == "optimal" and found.bound <= expected.loss_kw
    assert found.loss_kw == pytest.approx(expected.loss_kw, rel=1e-3)


def test_an_export_against_a_voltage_ceiling_is_proven_past_the_peak_of_the_voltage():
    """The voltage rises with the export and then falls back, so the feasible sizes are two separate ranges."""
    graph = nx.MultiDiGraph(base_mva=1.0)
    graph.add_node("source", type="slack", base_kv=11.0, v_set_pu=0.98)
    graph.add_node("end", base_kv=11.0, load_kw=3.0, load_kvar=2.0)
    graph.add_edge("source", "end", r_pu=1.4, x_pu=4.4)
    problem = problem_of(graph, max_size_kw=250.0, step_kw=0.25, v_min=0.8, v_max=0.984)
    problem = replace(problem, objective=Objective(per_loss_kw=1.0, per_size_kw=-1.0))
    sizes, costs = feasible_plans(problem)
    assert np.diff(np.sort(sizes[:, 0])).max() > 100 * problem.step
    answer = NodalProof(replace(problem, step=0.0), 1e-3).run(Countdown(20_000), Answer())
    assert costs.min() * 1.005 < answer.bound <= costs.min()


def test_with_too_many_sets_to_try_the_relaxation_still_leads_to_the_best_plan(monkeypatch):
    monkeypatch.setattr("planner.studies.place.proof.nodal.branching.MOST_SETS_A_SECOND", 0)
    problem = problem_of("ieee30", units=3, v_min=0.8, v_max=1.2)
    answer = NodalProof(problem, 1e-4).run(Clock(600), Answer())
    loss_kw = answer.others[answer.plan] * problem.layout.base_kva
    assert loss_kw == pytest.approx(1875.171, abs=1e-3)
    assert answer.bound * problem.layout.base_kva < 0.99 * loss_kw
