"""On small networks: bound <= the best of all trees <= plan, and never an island."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.studies.reconfigure.checker import check_configuration
from planner.studies.reconfigure.problem.definition import Configuration
from planner.studies.reconfigure.proof.branching import Walk
from planner.studies.reconfigure.proof.passes import BranchingProof
from planner.studies.reconfigure.proof.relaxation import relax
from planner.studies.reconfigure.search.encoding import Encoding
from planner.studies.reconfigure.search.evaluation import TreeEvaluator
from planner.studies.reconfigure.search.sizing import prove_units
from tests.planner.studies.reconfigure.small_networks import (
    all_trees,
    is_radial,
    links_of,
    loss_of,
    open_links_of,
    problem_of,
    small_network,
    switchings,
)

ROUNDING = 1e-6
KINDS = {
    "loads": {},
    "two sources": {"sources": 2},
    "generators": {"sources": 2, "generators": True},
    "everything": {"sources": 2, "generators": True, "extras": True},
}
each_kind = pytest.mark.parametrize("kind", KINDS)
seeds = given(seed=st.integers(0, 10_000))


def examples(count):
    return settings(max_examples=count, deadline=None, derandomize=True, database=None)


def closed_rows(graph, trees):
    return np.array([[link not in tree for link in links_of(graph)] for tree in trees])


def add_binding_limit(graph, seed):
    """A limit that the best tree without limits just breaks: on a branch, or on the voltage from below or above."""
    free = planner.reconfigure(graph, method="greedy")
    if seed % 3 == 0:
        graph.graph["v_min_pu"] = free.v_min_pu + 1e-4
    elif seed % 3 == 1 and free.v_max_pu > 1.011:
        graph.graph["v_max_pu"] = free.v_max_pu - 1e-4
    else:
        busiest = free.branches.loc[free.branches["current_a"].idxmax()]
        for branch in graph[busiest["from_bus"]][busiest["to_bus"]].values():
            branch["rating_a"] = 0.97 * busiest["current_a"]


def assert_brackets(result, best, graph):
    if best == math.inf:
        assert result.status == "infeasible"
        return
    assert result.bound <= best * (1 + ROUNDING)
    assert best <= result.objective * (1 + ROUNDING)
    assert is_radial(graph, open_links_of(result))


@each_kind
@examples(2)
@seeds
def test_exact_and_milp_bracket_the_best_tree_within_binding_limits(kind, seed):
    graph = small_network(seed, buses=7, ties=2, **KINDS[kind])
    add_binding_limit(graph, seed)
    best = min(loss_of(graph, tree) for tree in all_trees(graph))
    exact = planner.reconfigure(graph, method="exact")
    assert_brackets(exact, best, graph)
    assert exact.status in ("optimal", "infeasible")
    by_model = planner.reconfiguration_model(graph).solve(gap=1e-3)
    if by_model.objective is not None:
        assert_brackets(by_model, best, graph)
    elif best < math.inf:
        assert by_model.status == "no_solution" and by_model.bound <= best


@each_kind
@examples(5)
@seeds
def test_no_bound_strikes_out_a_tree_below_the_cutoff(kind, seed):
    graph = small_network(seed, buses=10, **KINDS[kind])
    problem = problem_of(graph, v_min=0.93, **({"profile": "day"} if seed % 3 == 0 else {}))
    closed = closed_rows(graph, all_trees(graph))
    scores = TreeEvaluator(problem).with_plan(closed, Plan())
    losses = np.where(scores.violation == 0, scores.cost / problem.placement.objective.per_loss_kw, np.inf)
    assert_walk_keeps(problem, closed, losses)


UNIT_OPTIONS = (
    {"units": 1},
    {"units": 2},
    {"units": 2, "max_penetration": 0.3},
    {"units": 1, "power_factor": 0.85},
    {"units": 1, "profile": "day", "technology": "solar"},
    {"units": 1, "objective": "net-cost", "capital_per_kw": 24_000},
)


@pytest.mark.parametrize("options", UNIT_OPTIONS, ids=str)
@examples(2)
@given(seed=st.integers(0, 10_000), kind=st.sampled_from(list(KINDS)))
def test_no_bound_strikes_out_a_tree_with_its_best_units(options, seed, kind):
    graph = small_network(seed, buses=6, ties=2, **KINDS[kind])
    problem = problem_of(graph, **options)
    closed = closed_rows(graph, all_trees(graph))
    plans = [Configuration.of(tree, prove_units(problem, tree, 1e-3, Clock(0.3)).plan or Plan()) for tree in closed]
    objectives = np.array([check_configuration(problem, plan).objective or np.inf for plan in plans])
    aim = problem.placement.objective
    assert_walk_keeps(problem, closed, (objectives - aim.constant) / aim.per_loss_kw / problem.base_kva)


def assert_walk_keeps(problem, closed, costs):
    walk = Walk(problem, relax(problem), most_leaves=5000)
    for cost in np.sort(costs[np.isfinite(costs)])[[0, 1, -1] if np.isfinite(costs).sum() > 1 else []]:
        cutoff = cost + ROUNDING * abs(cost)
        walk.restart()
        leaves, bounds = walk.advance(cutoff, 10**6)
        assert walk.is_finished
        kept = dict(zip(map(bytes, leaves), bounds, strict=True))
        assert len(kept) == len(leaves)
        for tree, tree_cost in zip(closed[costs < cutoff], costs[costs < cutoff], strict=True):
            assert kept[bytes(tree)] <= tree_cost + ROUNDING * abs(tree_cost)


@each_kind
def test_a_batch_of_trees_equals_their_single_flows(kind):
    graph = small_network(11, ties=2, **KINDS[kind])
    for number, (_, _, branch) in enumerate(graph.edges(data=True)):
        branch["rating_a" if number % 2 else "rating_kva"] = 140 if number % 2 else 2600
    problem = problem_of(graph)
    closed = closed_rows(graph, all_trees(graph))
    scores = TreeEvaluator(problem).with_plan(closed, Plan())
    for tree, cost, violation in zip(closed, *scores, strict=True):
        checked = check_configuration(problem, Configuration.of(tree, Plan()))
        assert cost * problem.base_kva == pytest.approx(checked.series.mean_kw("loss_kw"), rel=1e-7)
        assert violation == pytest.approx(sum(abs(item.value - item.allowed) for item in checked.violations), abs=1e-7)


@pytest.mark.parametrize("most", [None, 2])
def test_the_encoding_gives_every_allowed_tree_and_nothing_else(most):
    graph = small_network(3, sources=2, buses=7)
    encoding = Encoding(problem_of(graph, max_switchings=most))
    decoded, _, _ = encoding.decode(np.random.default_rng(0).uniform(-1, 1, (4000, 3)))
    allowed = [tree for tree in all_trees(graph) if most is None or switchings(graph, tree) <= most]
    assert set(map(bytes, decoded)) == set(map(bytes, closed_rows(graph, allowed)))


@pytest.mark.parametrize("most", [0, 2, 3, 4])
def test_the_proof_alone_finds_the_best_tree_within_the_switchings(most):
    graph = small_network(5, sources=2, buses=7)
    problem = problem_of(graph, max_switchings=most)
    allowed = [tree for tree in all_trees(graph) if switchings(graph, tree) <= most]
    best = TreeEvaluator(problem).with_plan(closed_rows(graph, allowed), Plan()).fitness.min()
    answer = BranchingProof(problem, 1e-6).run(Clock())
    assert answer.bound == pytest.approx(best, rel=1e-5)
    assert check_configuration(problem, answer.plan).objective == pytest.approx(best * problem.base_kva)


def test_a_tree_with_no_flow_is_not_struck_out(monkeypatch):
    problem = problem_of(small_network(5))
    solve = TreeEvaluator.with_plan

    def never_converges(self, closed, plan, clock=None):
        scores = solve(self, closed, plan)
        return scores._replace(cost=scores.cost * np.nan, violation=scores.violation + 1e3)

    best = BranchingProof(problem, 1e-6).run(Clock()).bound
    monkeypatch.setattr(TreeEvaluator, "with_plan", never_converges)
    assert BranchingProof(problem, 1e-6).run(Clock()).bound <= best * (1 + 1e-5)
