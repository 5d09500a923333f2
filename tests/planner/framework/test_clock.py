import math

from planner.framework.clock import Clock
from planner.framework.workers import solve_each
from planner.optimisation.answers import as_percent
from tests.fake_clock import FakeTime


def test_time_that_is_kept_back_is_left_when_the_shorter_clock_expires(monkeypatch):
    time = FakeTime(monkeypatch)
    clock = Clock(10)
    assert clock.keeping_back(8, at_most_share=0.3).remaining == 7
    assert Clock().keeping_back(3, at_most_share=0.3).remaining == math.inf
    shorter = clock.keeping_back(2)
    time.now = 8
    assert shorter.expired
    assert clock.remaining == 2


def test_a_step_that_does_not_fit_ends_the_time(monkeypatch):
    FakeTime(monkeypatch)
    clock = Clock(10)
    assert clock.allows(10)
    assert not clock.allows(11)
    assert clock.expired


def test_many_solves_share_one_time_limit(monkeypatch):
    time = FakeTime(monkeypatch)

    def use_all_the_time(item, clock):
        time.now += min(clock.remaining, 100)
        return item

    assert solve_each(use_all_the_time, range(5), 1, Clock(10), "Item") == list(range(5))
    assert time.now <= 10


def test_a_wide_gap_is_written_without_an_exponent():
    assert [as_percent(gap) for gap in (0.000123, 0.28, 0.996, 12.5)] == ["0.012 %", "28 %", "100 %", "1,250 %"]
