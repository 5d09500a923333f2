"""Clusters of periods bound the whole profile."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.coverage import feeder_of
from planner.studies.place.checker import check_plan
from planner.studies.place.proof import proofs
from planner.studies.place.proof.exact.clusters import ClusterBranchAndBound, split_into_clusters
from planner.studies.place.proof.exhaustive import best_of_all
from tests.planner.studies.place.test_meshed_bounds import Countdown
from tests.planner.studies.place.test_placement import problem_of
from tests.planner.studies.place.test_profile_placement import random_profile
from tests.random_feeders import random_study


@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 10**6), st.integers(1, 8))
def test_the_bound_from_clusters_is_below_brute_force(seed, cluster_count):
    graph, options = random_study(seed, sizes=(6, 10), most_units=2)
    options["step_kw"] = options["max_size_kw"] / 8
    options.pop("max_penetration", None)
    problem = problem_of(graph, profile=random_profile(seed, 20), **options)
    (best,) = best_of_all(problem, [problem.objective])
    for asked in (problem, replace(problem, step=0.0)):
        found = ClusterBranchAndBound(asked, feeder_of(asked), 1e-4, Countdown(150), None, cluster_count).run()
        assert found.bound * problem.objective.per_loss_kw <= best.bound * (1 + 1e-7)


def test_clusters_hold_each_period_once_and_stop_at_equal_periods():
    points = np.array([[0.0, 1.0], [0.0, 1.0], [5.0, 1.0], [5.0, 2.0]])
    clusters = split_into_clusters(points, np.ones(4), count=10)
    assert [rows.tolist() for rows in clusters] == [[0, 1], [2], [3]]


def test_overtime_is_a_tenth_of_the_limit():
    assert 0 < Clock(100.0).with_overtime(500.0).remaining <= 110.0
    assert Clock().with_overtime(5.0).remaining <= 5.0


def test_no_more_clusters_are_used_once_the_gap_is_closed(monkeypatch):
    problem = problem_of("ieee33", profile=random_profile(0, 400), v_min=0.5, v_max=1.5)
    monkeypatch.setattr(proofs.BranchingProof, "run", lambda *_: pytest.fail("every period was used"))
    answer = proofs.ClusterProof(problem, feeder_of(problem), 0.1).run(Clock(1e6), Answer())
    objective = check_plan(problem, answer.plan).objective / problem.layout.base_kva
    assert 0.9 * objective <= answer.bound <= objective
