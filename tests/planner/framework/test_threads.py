import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pandas as pd
import pytest

import planner
from networks import model
from planner.framework import threads
from planner.framework.clock import Clock
from planner.framework.threads import side_by_side, threads_limited, usable_threads
from planner.framework.workers import solve_each
from planner.operation import time_series
from planner.studies.hosting import search
from planner.studies.place.proof.exact import periods


@pytest.fixture(autouse=True)
def three_cores(monkeypatch):
    monkeypatch.setattr(threads, "_core_count", lambda: 3)
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 3)
    monkeypatch.setattr(numba, "get_num_threads", lambda: numba.config.NUMBA_NUM_THREADS)


@pytest.fixture
def pools(monkeypatch):
    """Small cases are cut into many parts. The list gets the size of each pool of threads that is started."""
    monkeypatch.setattr(model, "CHUNK_VOLTAGES", 1)
    monkeypatch.setattr(time_series, "VOLTAGES_WORTH_THREADS", 1)
    monkeypatch.setattr(search, "MARGINS_AT_ONCE", 1)
    monkeypatch.setattr(periods, "VOLTAGES_IN_A_BLOCK", 500)
    sizes = []

    def counted(size, **options):
        sizes.append(size)
        return ThreadPoolExecutor(size, **options)

    monkeypatch.setattr(threads, "ThreadPoolExecutor", counted)
    return sizes


def four_days():
    rng = np.random.default_rng(0)
    return pd.DataFrame({"hour": range(96), "load": rng.uniform(0.3, 1, 96), "solar": rng.uniform(0, 1, 96)})


def test_parts_run_at_once_and_come_back_in_order():
    all_started = threading.Barrier(3, timeout=30)

    def work(part):
        all_started.wait()
        return part, usable_threads()

    assert list(side_by_side(work, range(30))) == [(part, 1) for part in range(30)]


def test_the_first_error_is_raised_and_no_thread_is_left():
    before = threading.active_count()
    begun = []

    def work(part):
        begun.append(part)
        if part >= 2:
            raise ValueError(f"part {part}")

    with pytest.raises(ValueError, match="part 2"):
        list(side_by_side(work, range(1000)))
    assert len(begun) < 20
    assert threading.active_count() == before


def test_jobs_and_numba_limit_the_threads(monkeypatch):
    assert usable_threads() == 3
    with threads_limited(2), threads_limited(None):
        assert usable_threads() == 2
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    with threads_limited(2):
        assert usable_threads() == 1


def threads_in_a_worker(item, clock):
    return usable_threads()


def test_a_worker_process_keeps_to_one_thread():
    assert solve_each(threads_in_a_worker, [1, 2], 2, Clock(), "Item") == [1, 1]


STUDIES = {
    "flow": (planner.flow, "ieee33", {"dg": {18: 500}}, ("buses", "branches", "periods")),
    "hosting": (planner.hosting, "ieee33", {"v_min": 0.8, "max_rise": 0.03}, ("capacity",)),
    "unbalanced": (planner.hosting, "ieee13", {"no_worse": True, "max_rise": 0.01}, ("capacity",)),
    "place": (planner.place, "ieee33", {"units": 2}, ("plan", "buses")),
}


@pytest.mark.parametrize(("study", "case", "options", "tables"), STUDIES.values(), ids=STUDIES)
def test_answers_are_the_same_to_the_last_bit(pools, study, case, options, tables):
    alone = study(case, profile=four_days(), jobs=1, **options)
    assert not pools
    together = study(case, profile=four_days(), **options)
    assert max(pools) == 3
    for table in tables:
        assert getattr(alone, table).equals(getattr(together, table))
    assert getattr(alone, "bound", None) == getattr(together, "bound", None)


def test_sums_in_blocks_give_the_plan_of_one_sum(monkeypatch):
    whole = planner.place("ieee33", units=2, profile=four_days())
    monkeypatch.setattr(periods, "VOLTAGES_IN_A_BLOCK", 200)
    in_blocks = planner.place("ieee33", units=2, profile=four_days())
    assert in_blocks.objective == pytest.approx(whole.objective, rel=1e-9)
    assert in_blocks.bound == pytest.approx(whole.bound, rel=1e-9)


def capacities():
    return planner.hosting("ieee33", v_min=0.8).capacity


def test_studies_may_run_in_the_users_own_threads(pools):
    with ThreadPoolExecutor(2) as pool:
        futures = [pool.submit(capacities) for _ in range(2)]
    assert all(future.result().equals(capacities()) for future in futures)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_study_runs_in_a_fork_made_after_one(pools):
    expected = capacities()
    child = os.fork()
    if child == 0:
        status = 1
        try:
            signal.alarm(60)
            status = 0 if capacities().equals(expected) else 1
        finally:
            os._exit(status)
    assert os.waitpid(child, 0)[1] == 0


def test_ctrl_c_stops_the_threads_of_hosting(pools, monkeypatch):
    first_breaks = search.first_breaks
    pressed = threading.Lock()

    def press_once(problem, buses, rows, base, clock):
        if pressed.acquire(blocking=False):
            signal.raise_signal(signal.SIGINT)
        return first_breaks(problem, buses, rows, base, clock)

    monkeypatch.setattr(search, "first_breaks", press_once)
    with pytest.raises(KeyboardInterrupt):
        capacities()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("planner")]
