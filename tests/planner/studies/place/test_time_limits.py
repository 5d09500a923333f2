"""The time limit, on a clock that moves by a fixed step whenever it is read."""

from itertools import count
from types import SimpleNamespace

import pytest

import planner
from planner.framework import clock

TICK_S = 1 / 128


@pytest.fixture
def ticking_clock(monkeypatch):
    ticks = count()
    monkeypatch.setattr(clock, "time", SimpleNamespace(perf_counter=lambda: TICK_S * next(ticks)))


@pytest.mark.parametrize("time_limit", [0.5, 2.0])
def test_auto_and_exact_end_with_the_same_plan_in_the_same_time(ticking_clock, time_limit):
    def solved_by(method):
        return planner.place("xu30", units=5, method=method, time_limit=time_limit)

    solved_by("auto")  # compiling reads the clock too
    auto, exact = solved_by("auto"), solved_by("exact")
    assert "time limit" in auto.message
    assert auto.objective == exact.objective
    assert auto.seconds <= 1.1 * time_limit + 20 * TICK_S


def test_the_scales_of_a_mix_keep_the_time_limit_and_say_when_it_shaped_them(ticking_clock):
    result = planner.place("ieee33", units=2, weights="1,1,1,1", time_limit=3)
    assert result.seconds <= 3.3
    assert any("scales of the mix" in warning for warning in result.warnings)


def test_scales_that_had_their_time_bring_no_warning():
    result = planner.place("ieee33", weights="3,1,0,0", time_limit=1e6)
    assert not any("scales of the mix" in warning for warning in result.warnings)
