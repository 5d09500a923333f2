"""Independent solves, here or in worker processes, with the same results either way."""

import multiprocessing
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from functools import cached_property
from itertools import takewhile
from typing import Any, TypeVar

import loky

from planner.framework.clock import Clock
from planner.framework.threads import threads_limited

POLL_SECONDS = 0.2
# Starting workers takes a second or two, so by default they start only once this much work is seen to be left.
SECONDS_WORTH_WORKERS = 10.0
Item = TypeVar("Item")
Solved = TypeVar("Solved")


class SentWithoutCaches:
    """Its cached properties hold solvers, which cannot be sent to another process. That one builds its own."""

    def __getstate__(self) -> dict[str, Any]:
        kind = type(self)
        cached = {name for name in vars(self) if isinstance(getattr(kind, name, None), cached_property)}
        return {name: value for name, value in vars(self).items() if name not in cached}


def usable_workers(jobs: int | None) -> int:
    """As many as were asked for, or else one for each core. With one, the work stays in this process."""
    # A daemon, such as a worker of multiprocessing, Celery or Dask, may not start processes of its own.
    if multiprocessing.current_process().daemon:
        return 1
    return jobs or loky.cpu_count()


def worker_pool(jobs: int) -> loky.ProcessPoolExecutor:
    return loky.ProcessPoolExecutor(jobs, initializer=_leave_ctrl_c_to_the_parent)


def _leave_ctrl_c_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def solve_each(
    solve: Callable[[Item, Clock], Solved], items: Sequence[Item], jobs: int | None, clock: Clock, noun: str
) -> list[Solved]:
    """The results for the first so many items, which is all of them unless Ctrl-C is pressed."""
    done: list[Solved] = []
    clock = clock.afresh(clock.remaining)  # so that `elapsed` is that of these solves alone
    workers = usable_workers(jobs)
    while len(done) < len(items) and not clock.expired:
        left = len(items) - len(done)
        useful_workers = min(workers, left)
        expected_seconds = clock.elapsed / len(done) * left if done else 0.0
        if useful_workers > 1 and (jobs or expected_seconds > SECONDS_WORTH_WORKERS):
            return done + _in_workers(solve, items[len(done) :], useful_workers, clock, noun)

        clock.show(f"{noun} {len(done) + 1} of {len(items)}", len(done) / len(items))
        item_clock = clock.within(_share(clock.remaining, left)).quietly()
        done.append(solve(items[len(done)], item_clock))
    return done


def _share(seconds: float, count: float) -> float:
    """Most solves end early, so each may take twice an even share of the time that is left."""
    return 2 * seconds / (count + 1)


def _in_workers(
    solve: Callable[[Item, Clock], Solved], items: Sequence[Item], jobs: int, clock: Clock, noun: str
) -> list[Solved]:
    pool = worker_pool(jobs)
    seconds_each = clock.remaining * jobs / len(items)
    futures = [pool.submit(_within, solve, item, seconds_each) for item in items]
    try:
        while True:
            waiting = wait(futures, POLL_SECONDS).not_done
            if not waiting or clock.expired:
                break
            clock.show(f"{noun}s left: {len(waiting)}", 1 - len(waiting) / len(items))
        finished = takewhile(lambda future: future.done(), futures)
        return [future.result() for future in finished]
    finally:
        pool.shutdown(kill_workers=not all(future.done() for future in futures))


def _within(solve: Callable[[Item, Clock], Solved], item: Item, seconds: float) -> Solved:
    with threads_limited(1):  # the other cores have workers of their own
        return solve(item, Clock(seconds))
