"""The parts of one long calculation, side by side in threads. Compiled code and numpy let threads run at once.

Callers cut their work into parts by its size alone, and combine the results in order. So an answer is the same to the
last bit on any number of cores. No thread outlives its study, which keeps a later fork safe.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from functools import cache
from typing import TypeVar

Part = TypeVar("Part")
Result = TypeVar("Result")

# More threads than this would mostly wait for their turn at Python's interpreter.
MOST_THREADS_BY_DEFAULT = 8
# Each thread has this many parts in hand, so that one slow part does not leave the others idle.
PARTS_AHEAD = 4

_LIMIT: ContextVar[int | None] = ContextVar("limit on threads", default=None)
# By their number of threads. A study keeps them, since starting threads can take as long as a short calculation.
_KEPT_POOLS: ContextVar[dict[int, ThreadPoolExecutor] | None] = ContextVar("threads of the study", default=None)


@contextmanager
def threads_limited(jobs: int | None) -> Iterator[None]:
    """Use at most `jobs` threads. With None, any enclosing limit holds, or else there is one for each core."""
    token = _LIMIT.set(_LIMIT.get() if jobs is None else jobs)
    pools: dict[int, ThreadPoolExecutor] = {}
    pools_token = _KEPT_POOLS.set(pools)
    try:
        yield
    finally:
        _KEPT_POOLS.reset(pools_token)
        _LIMIT.reset(token)
        for pool in pools.values():
            pool.shutdown(cancel_futures=True)


def usable_threads() -> int:
    """numba's own settings are heeded too: NUMBA_NUM_THREADS, and `numba.set_num_threads`."""
    import numba  # not at the top, since `--help` imports this module

    allowed_by_numba = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    # Asking for the number would start numba's own threads, so first see whether the user has started them.
    with suppress(ValueError):
        numba.threading_layer()
        allowed_by_numba = numba.get_num_threads()
    return min(_LIMIT.get() or MOST_THREADS_BY_DEFAULT, allowed_by_numba, _core_count())


@cache
def _core_count() -> int:
    """Within any container's quota."""
    import loky

    return loky.cpu_count()


def side_by_side(work: Callable[[Part], Result], parts: Sequence[Part], *, threads: bool = True) -> Iterator[Result]:
    """Like `map`, with results and errors in the order of the parts. A part should take a millisecond or more."""
    thread_count = min(usable_threads(), len(parts)) if threads and len(parts) > 1 else 1
    if thread_count == 1:
        return map(work, parts)
    return _in_threads(work, parts, thread_count)


def _in_threads(work: Callable[[Part], Result], parts: Sequence[Part], thread_count: int) -> Iterator[Result]:
    pool = ThreadPoolExecutor(thread_count, thread_name_prefix="planner")  # it starts no thread until it has work
    kept_pools = _KEPT_POOLS.get()
    if kept_pools is not None:
        pool = kept_pools.setdefault(thread_count, pool)
    started: deque[Future[Result]] = deque()
    try:
        for part in parts:
            # The caller's context says how messages name an option, and which floating-point errors numpy reports.
            context = copy_context()
            context.run(_LIMIT.set, 1)
            started.append(pool.submit(context.run, work, part))
            if len(started) == PARTS_AHEAD * thread_count:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
    finally:
        wait([future for future in started if not future.cancel()])
        if kept_pools is None:
            pool.shutdown()
