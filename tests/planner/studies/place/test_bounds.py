"""The bounds are valid: each piece of the argument, and then the whole against brute force."""

from dataclasses import replace
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import planner
from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.branch_flow.network import sum_below
from planner.optimisation.coverage import feeder_of
from planner.studies.place.problem.objectives import Objective
from planner.studies.place.proof.exact import branching
from planner.studies.place.proof.exact.enclosure import (
    CURRENT,
    GENERATION,
    HIGH,
    LOW,
    VOLTAGE,
    enclose,
    widest_enclosure,
)
from planner.studies.place.proof.exact.states import loss_of, sweep, worst_limit
from planner.studies.place.proof.exact.tangents import LOSS, tangent
from planner.studies.place.proof.exhaustive import best_of_all
from planner.studies.place.proof.proofs import BranchingProof
from planner.studies.place.proof.tree import L, P, Q, V
from planner.studies.place.proof.tree_building import build_tree
from tests.planner.studies.place.test_placement import problem_of
from tests.random_feeders import DenseFlow, brute_force_kw, random_study

seeds = st.integers(0, 10**6)


def random_state(seed):
    graph, options = random_study(seed)
    problem, rng = problem_of(graph, **options), np.random.default_rng(seed)
    tree = build_tree(problem, feeder_of(problem))
    sizes = rng.dirichlet(np.ones(len(graph))) * rng.uniform(0, problem.max_total)
    sizes[0] = 0
    state = np.zeros((4, len(graph)))
    state[V] = tree.v_low[0]
    assume(sweep(tree, np.arange(len(graph)), sizes, state))
    return tree, sizes, state


@given(seeds)
def test_the_tangent_identity_holds_at_any_ratios(seed):
    tree, sizes, state = random_state(seed)
    elsewhere = np.random.default_rng(seed).uniform(0.8, 1.2, state.shape) * state
    remainders = sum((state[row] - elsewhere[row] / elsewhere[V] * state[V]) ** 2 for row in (P, Q)) / state[V]
    slope, weight, last = np.empty(len(sizes)), np.empty(len(sizes)), len(sizes) - 1
    for limit, value in [(LOSS, loss_of(tree, state)), (last, tree.v_low[last] - state[V, last])]:
        constant = tangent(tree, elsewhere, limit, slope, weight)
        assert constant + slope @ sizes + weight @ remainders == pytest.approx(value, abs=1e-11)


@given(seeds)
def test_an_enclosure_holds_every_feasible_state(seed):
    tree, sizes, state = random_state(seed)
    tree = tree._replace(v_low=np.minimum(tree.v_low, state[V]), v_high=np.maximum(tree.v_high, state[V]))
    assume(worst_limit(tree, state)[1] == 0)
    box, below = widest_enclosure(tree), sum_below(tree.parent, sizes)
    box[GENERATION] = below * np.random.default_rng(seed).uniform([[0.5], [1]], [[1], [1.5]], (2, len(sizes)))
    assert enclose(tree, box, loss_of(tree, state) * 1.001)
    for row, values in ((GENERATION, below), (CURRENT, state[L]), (VOLTAGE, state[V])):
        assert (box[row, LOW] - 1e-9 <= values).all() and (values <= box[row, HIGH] + 1e-9).all()


def assert_brackets_brute_force(result, graph, options):
    best_kw = brute_force_kw(graph, options)
    if result.loss_kw is None:
        assert best_kw == np.inf
        return
    sites = result.plan["bus"].astype(int)
    sizes_kw = result.plan["p_kw"].to_numpy()
    assert len(set(sites)) == len(sites) <= options["units"]
    assert 0 not in set(sites)
    assert ((sizes_kw > 0) & (sizes_kw <= options["max_size_kw"] + 1e-6)).all()
    # The loss is infinite here if the plan breaks a limit or the cap on the total.
    (true_loss_kw,) = DenseFlow(graph).feasible_losses(sites, sizes_kw[None], options, 1e-7)
    assert true_loss_kw == pytest.approx(result.loss_kw, abs=1e-6)
    if "step_kw" in options:
        steps = sizes_kw / options["step_kw"]
        assert steps == pytest.approx(np.rint(steps), abs=1e-6)
        assert result.loss_kw >= best_kw - 1e-6
    # Without steps, brute force can miss a narrow range of feasible sizes. The plan, checked above, then beats it.
    best_kw = min(best_kw, true_loss_kw)
    assert result.bound <= best_kw + 1e-6
    if result.status == "optimal":
        assert result.loss_kw <= best_kw * (1 + 1.01e-4) + 1e-6
        assert result.bound >= best_kw * (1 - 1.01e-4) - 1e-6


@pytest.mark.parametrize(
    ("wrong", "allowed"),
    [
        ({"loss_kw": None}, {}),
        ({"loss_kw": 0.1}, {}),
        ({"bound": 1e3}, {}),
        ({"bound": 0.0}, {}),
        ({}, {"max_size_kw": 100.0}),
        ({}, {"units": 1}),
    ],
)
def test_a_wrong_result_without_steps_does_not_pass_for_bracketed(wrong, allowed):
    graph, options = random_study(0)
    assert "step_kw" not in options
    result = planner.place(graph, method="exact", **options)
    figures = {"status": result.status, "plan": result.plan, "loss_kw": result.loss_kw, "bound": result.bound}
    assert_brackets_brute_force(SimpleNamespace(**figures), graph, options)
    with pytest.raises(AssertionError):
        assert_brackets_brute_force(SimpleNamespace(**figures | wrong), graph, options | allowed)


@pytest.mark.parametrize(("few_sets", "many_sets"), [(1, 1), (1, np.inf), (branching.FEW_SETS, branching.MANY_SETS)])
@given(seed=seeds)
def test_exact_brackets_brute_force_and_closes_the_gap(few_sets, many_sets, seed):
    graph, options = random_study(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(branching, "FEW_SETS", few_sets)  # at 1, the dynamic programme does all the work
        patch.setattr(branching, "MANY_SETS", many_sets)  # at 1, every region counts as large
        result = planner.place(graph, method="exact", **options)
    assert result.status in ("optimal", "infeasible")
    assert_brackets_brute_force(result, graph, options)


@settings(max_examples=settings.default.max_examples * 2 // 3)
@given(seeds)
@example(5814)
def test_the_model_brackets_brute_force(seed):
    graph, options = random_study(seed)
    assert_brackets_brute_force(planner.place(graph, method="milp", **options), graph, options)


@settings(max_examples=settings.default.max_examples // 2)
@given(seed=seeds, upkeep_per_kw=st.sampled_from([0, 100, 4000, 4300]), few_sets=st.sampled_from([1, 40]))
@example(seed=462, upkeep_per_kw=0, few_sets=40)
@example(seed=574, upkeep_per_kw=0, few_sets=40)
@example(seed=1019, upkeep_per_kw=0, few_sets=40)
@example(seed=1261, upkeep_per_kw=0, few_sets=40)
def test_a_price_on_size_keeps_the_bound_valid(seed, upkeep_per_kw, few_sets):
    graph, options = random_study(seed)
    problem = problem_of(graph, **options)
    problem = replace(problem, step=problem.step or problem.max_size / 6)
    # From a unit that earns nearly all its output's price to one that costs a little more than it earns.
    problem = replace(problem, objective=Objective(4350.0, 1.02 * upkeep_per_kw - 4350.0, 0.0, 1e6))
    (best,) = best_of_all(problem, [problem.objective])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(branching, "FEW_SETS", few_sets)
        found = BranchingProof(problem, feeder_of(problem), 1e-6).run(Clock(), Answer())
    assert found.bound == pytest.approx(best.bound, rel=1e-6) and found.bound <= best.bound + 1e-6


def exporting_feeder():
    """Bus 1 exports, so its voltage is high. Bus 2 hangs on it by a long line, so its voltage is low."""
    graph = nx.MultiDiGraph(base_mva=1.0)
    graph.add_node("0", type="slack", base_kv=10.0, load_kw=0.0, load_kvar=0.0, v_set_pu=1.0)
    graph.add_node("1", base_kv=10.0, load_kw=0.0, load_kvar=0.0, generators=[{"p_kw": 1500.0, "q_kvar": 900.0}])
    graph.add_node("2", base_kv=10.0, load_kw=1000.0, load_kvar=0.0)
    graph.add_edge("0", "1", r_pu=0.0002, x_pu=0.04)
    graph.add_edge("1", "2", r_pu=0.08, x_pu=0.01)
    return graph


def test_reverse_flow_against_an_upper_limit_keeps_a_valid_bound_and_a_feasible_plan():
    graph = exporting_feeder()
    options = {"units": 1, "power_factor": 0.8, "max_size_kw": 1000, "v_min": 0.8, "v_max": 1.04}
    best_kw = brute_force_kw(graph, options)
    by_model, exact = (planner.place(graph, method=method, **options) for method in ("milp", "exact"))
    # The model can burn power to pull the voltage down, so its gap stays open. Branching on sizes closes it.
    assert (by_model.status, exact.status) == ("feasible", "optimal") and "not exact" in by_model.message
    for result in (by_model, exact):
        assert result.bound <= best_kw == pytest.approx(result.loss_kw, rel=1e-4)
        assert result.v_max_pu == pytest.approx(1.04, abs=1e-7)
    options["v_max"] = 1.01
    assert [planner.place(graph, method=m, **options).status for m in ("milp", "exact")] == [
        "no_solution",
        "infeasible",
    ]


def test_negative_resistance_gets_no_bound(ieee33):
    ieee33.edges["2", "19", 0]["r_ohm"] = -0.01
    result = planner.place(ieee33, method="exact")
    assert (result.status, result.bound) == ("feasible", None) and "negative resistance" in result.message


@pytest.mark.parametrize("solver", ["highs", "appsi_highs"])
def test_the_model_proves_a_known_optimum(solver):
    result = planner.place("ieee33", method="milp", solver=solver, gap=1e-3)
    assert (result.status, result.loss_kw) == ("optimal", pytest.approx(103.9659, rel=1e-3))
    assert 103.85 < result.bound <= 103.96595


def test_a_users_constraints_hold_in_the_checked_plan(tmp_path):
    study = planner.placement_model("ieee33", units=2, candidates=[6, 12, 14, 24, 30])
    model = study.model
    model.small_site = pyo.Constraint(expr=model.size_kw["30"] <= 900)
    model.same_owner = pyo.Constraint(expr=model.build["30"] + model.build["12"] <= 1)
    result = study.solve()
    assert (result.status, list(result.plan["bus"])) == ("optimal", ["14", "30"])
    assert result.plan["p_kw"][1] == pytest.approx(900)
    assert result.loss_kw == pytest.approx(planner.place("ieee33", sites=[14, 30], max_size_kw=900).loss_kw, rel=1e-4)
    assert result.save(tmp_path / "plan.xlsx").exists()
    model.impossible = pyo.Constraint(expr=model.size_kw["30"] >= 901)
    assert study.solve().status == "infeasible"
    model.objective.deactivate()
    with pytest.raises(planner.InputError, match="objective"):
        study.solve()


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_written_model_is_a_relaxation_that_a_solver_can_read(tmp_path, suffix):
    import highspy

    result = planner.place("ieee33", candidates=[6, 18, 30], write_model=tmp_path / f"model{suffix}")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(result.files[0]))
    highs.run()
    assert 0.95 * 103.9659 < highs.getObjectiveValue() <= 103.9659
