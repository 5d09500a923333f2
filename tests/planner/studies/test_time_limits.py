"""Studies of many solves share one limit. The clock here moves only as plans are evaluated."""

import pytest

import planner
from metaheuristics.search import Evaluator
from tests.fake_clock import FakeTime


@pytest.fixture
def time(monkeypatch):
    time = FakeTime(monkeypatch)
    time.charge(Evaluator, "__call__", 0.01)
    return time


def test_weigh_counts_its_scales_and_says_that_it_was_cut_short(time):
    result = planner.weigh("ieee33", units=2, time_limit=1, jobs=1)
    assert time.now <= 1.1
    assert result.status == "feasible"
    assert any("may find other plans" in warning for warning in result.warnings)
    assert any("scales of the mix" in warning for warning in result.warnings)


def test_a_searched_front_counts_its_ends(time):
    result = planner.pareto("place", "ieee33", units=2, objectives="loss,stability", time_limit=0.5, jobs=1)
    assert time.now <= 0.55
    assert len(result.front) > 1
    assert "time limit" in result.message


def test_a_search_says_when_there_was_no_time_for_the_exact_front(time):
    result = planner.pareto("place", "ieee33", units=2, method="nsga2", time_limit=0.1, jobs=1)
    assert time.now <= 0.115
    assert result.indicators["igd"] is None
    assert "The exact front was not found in time" in str(result)
