"""What bounds a region of very many sets: a limit on each subtree's loss, searched multipliers, and a finer grid."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import planner
from planner.optimisation.branch_flow.network import sum_below
from planner.optimisation.coverage import feeder_of
from planner.studies.place.proof.exact.cuts import cut_with, limit_count, limit_excesses, narrow_loss_below
from planner.studies.place.proof.exact.enclosure import GENERATION, HIGH, LOSS_BELOW, enclose, widest_enclosure
from planner.studies.place.proof.exact.programme import DynamicProgramme
from planner.studies.place.proof.exact.regions import whole_region
from planner.studies.place.proof.exact.states import loss_of, sweep, worst_limit
from planner.studies.place.proof.tree import L, V
from planner.studies.place.proof.tree_building import build_tree
from tests.planner.studies.place.test_placement import problem_of
from tests.random_feeders import random_study

seeds = st.integers(0, 10**6)


class FeasiblePlan:
    """A random plan on a random feeder whose voltage limits are widened to admit it, and a state near its own."""

    def __init__(self, seed, size_price=0.0):
        graph, options = random_study(seed)
        problem = problem_of(graph, **options)
        self.rng = rng = np.random.default_rng(seed)
        feeder = feeder_of(problem)
        tree = build_tree(problem, feeder)
        candidates = feeder.position[problem.candidates]
        self.sites = np.sort(rng.choice(candidates, problem.count, replace=False))
        self.sizes = rng.uniform(0, min(problem.max_size, problem.max_total / problem.count), problem.count)
        self.state = np.zeros((4, len(graph)))
        self.state[V] = tree.v_low[0]
        assume(sweep(tree, self.sites, self.sizes, self.state))
        self.tree = tree._replace(
            v_low=np.minimum(tree.v_low, self.state[V]),
            v_high=np.maximum(tree.v_high, self.state[V]),
            size_price=size_price,
            offset=max(-size_price, 0.0) * tree.max_total,
        )
        assume(worst_limit(self.tree, self.state)[1] == 0)
        self.cost = loss_of(tree, self.state) + size_price * self.sizes.sum() + self.tree.offset
        self.nearby = self.state * rng.uniform(0.9, 1.1, self.state.shape)
        self.region = whole_region(widest_enclosure(self.tree), candidates, problem.count, problem.max_size)
        self.programme = DynamicProgramme(self.tree, problem.count, problem.max_size, 0.0)

    def keep_region_near(self, share):
        below = sum_below(self.tree.parent, np.bincount(self.sites, self.sizes, len(self.tree.parent)))
        self.region.box[GENERATION] = np.outer([1 - share, 1 + share], below)


@given(seeds, st.sampled_from([0.0, -0.05, 0.02]), st.sampled_from([0.0, 0.2, 1.0]), st.sampled_from([24, 256]))
def test_no_plan_below_the_ceiling_loses_more_in_a_subtree_than_its_limit(seed, size_price, share, cells):
    plan = FeasiblePlan(seed, size_price)
    tree, box = plan.tree, plan.region.box
    plan.keep_region_near(share)
    ceiling = plan.cost * (1 + 1e-6) + 1e-9
    of_loss = cut_with(tree, plan.nearby, np.zeros(limit_count(tree)))
    link_losses = tree.r * plan.state[L]
    for _ in range(3):
        assert enclose(tree, box, ceiling)
        narrowed = plan.programme.bound(plan.region, of_loss.cut, cells, ceiling)
        assert narrowed.bound < ceiling
        narrow_loss_below(tree, box, of_loss, narrowed.least_outside, ceiling)
        assert (sum_below(tree.parent, link_losses) - link_losses <= box[LOSS_BELOW, HIGH] + 1e-12).all()


@given(seeds)
def test_the_limit_on_a_subtree_is_its_loss_where_the_region_is_one_plan(seed):
    plan = FeasiblePlan(seed)
    tree, box = plan.tree, plan.region.box
    plan.keep_region_near(0.0)
    ceiling = plan.cost + 1e-9
    of_loss = cut_with(tree, plan.state, np.zeros(limit_count(tree)))
    for _ in range(5):
        assert enclose(tree, box, ceiling)
    narrowed = plan.programme.bound(plan.region, of_loss.cut, 4096, ceiling)
    narrow_loss_below(tree, box, of_loss, narrowed.least_outside, ceiling)
    link_losses = tree.r * plan.state[L]
    below = sum_below(tree.parent, link_losses) - link_losses
    assert box[LOSS_BELOW, HIGH, 1:] == pytest.approx(below[1:], abs=narrowed.rounding_width)


@given(seeds)
def test_any_multipliers_give_a_bound_whose_slope_is_the_limits_excess(seed):
    plan = FeasiblePlan(seed)
    tree, box = plan.tree, plan.region.box
    multipliers = plan.rng.uniform(0, 0.1, limit_count(tree)) * (plan.rng.random(limit_count(tree)) < 0.3)
    assert enclose(tree, box, plan.cost * 1.001 + 1e-9)
    cut = cut_with(tree, plan.nearby, multipliers).cut
    assert plan.programme.bound(plan.region.copy(), cut, 64, np.inf).bound <= plan.cost + 1e-12

    at_plan = cut_with(tree, plan.state, multipliers).cut
    plan.keep_region_near(0.0)
    for _ in range(5):
        assert enclose(tree, box, plan.cost + 1e-9)
    excesses = limit_excesses(tree, box, at_plan, plan.sites, plan.sizes)
    value = at_plan.constant + at_plan.slope[plan.sites] @ plan.sizes
    assert value == pytest.approx(plan.cost + multipliers @ excesses, abs=1e-8)


def branching_feeder(bus_count):
    rng = np.random.default_rng(0)
    graph = nx.MultiDiGraph()
    graph.add_node("0", type="slack", base_kv=12.66, load_kw=0.0, load_kvar=0.0)
    for bus in range(1, bus_count):
        load_kw = rng.uniform(0, 8000 / bus_count)
        graph.add_node(str(bus), base_kv=12.66, load_kw=load_kw, load_kvar=load_kw / 2)
        above = bus - 1 if rng.random() < 0.7 else rng.integers(bus)
        graph.add_edge(str(above), str(bus), r_ohm=rng.uniform(0.1, 0.4), x_ohm=rng.uniform(0.1, 0.3))
    return graph


def test_a_lower_limit_that_binds_on_many_laterals_is_proven():
    graph = branching_feeder(300)
    free = planner.place(graph, units=8, v_min=0.5, gap=1e-3)
    limited = planner.place(graph, units=8, v_min=0.997, gap=1e-3)
    assert (limited.status, limited.v_min_pu) == ("optimal", pytest.approx(0.997, abs=1e-6))
    assert limited.bound > 1.02 * free.loss_kw
