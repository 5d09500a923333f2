"""The clock here moves only as trees are evaluated and flows are solved."""

import pytest

import planner
from planner.studies.reconfigure import checker, step_tables
from planner.studies.reconfigure.proof.branching import Walk
from planner.studies.reconfigure.search.evaluation import TreeEvaluator
from tests.fake_clock import FakeTime


@pytest.fixture
def time(monkeypatch):
    time = FakeTime(monkeypatch)
    time.charge(TreeEvaluator, "_swept", 0.01)
    time.charge(Walk, "advance", 0.015)
    return time


@pytest.mark.parametrize("options", [{}, {"units": 2}, {"method": "de", "polish": True, "evaluations": 10**6}])
def test_the_tables_too_are_done_within_the_limit(time, options):
    time.charge(step_tables, "_flow", 0.01)
    result = planner.reconfigure("ieee33", time_limit=0.5, **options)
    assert time.now <= 0.55
    assert result.loss_kw < result.base_loss_kw
    assert result.switching["loss_kw"].notna().all()
    assert "The search for the best configurations with fewer switchings was cut short." in result.notes


def test_a_model_that_there_is_no_time_to_build_is_left_out(time):
    result = planner.reconfigure("ieee33", time_limit=0.2, method="milp")
    assert result.bound is None
    assert "too little time left to build the Pyomo model" in result.message


def test_steps_that_there_is_no_time_for_are_blank_and_say_so(time):
    time.charge(step_tables, "_flow", 0.4)
    result = planner.reconfigure("ieee33", time_limit=1.5, method="de")
    assert time.now <= 1.65
    assert result.switching["loss_kw"].isna().any()
    assert result.switching["loss_kw"].iloc[-1] == pytest.approx(result.loss_kw)
    assert any("not checked against the limits" in note for note in result.notes)
    assert not any("break a limit" in note for note in result.notes)
    assert "not checked" in str(result).partition("Switch in this order")[2].partition("Before")[0]


def test_with_time_enough_the_tables_do_not_depend_on_the_clock(time):
    slow = planner.reconfigure("ieee33", time_limit=1000)
    assert time.now > 0.5
    time.charge(TreeEvaluator, "_swept", 0.5)
    slower = planner.reconfigure("ieee33", time_limit=1000)
    assert slower.by_switchings.equals(slow.by_switchings)
    assert not any("cut short" in note for note in slower.notes)


def test_the_answer_is_checked_only_once(monkeypatch):
    time = FakeTime(monkeypatch)
    time.charge(checker, "_check", 1)
    assert planner.reconfigure("ieee33").status == "optimal"
    assert time.now == 1
