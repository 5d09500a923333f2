"""Where runs happen: here, in worker processes, or on a Dask cluster. Each yields runs as they finish."""

from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import Any

from networks.arguments import argument
from networks.errors import Fault, InputError
from planner.framework.clock import Clock
from planner.framework.version import __version__
from planner.framework.workers import POLL_SECONDS, usable_workers, worker_pool
from planner.studies.compare.runs import Run, RunKey, Task, failed, perform

CONNECT_SECONDS = 10
RETRIES = 2
# Starting workers takes a second or two, which less work than this does not repay.
EVALUATIONS_WORTH_WORKERS = 1_000_000


def execute(tasks: Sequence[Task], jobs: int | None, scheduler: str | None, clock: Clock) -> Iterator[Run]:
    if scheduler is not None:
        return _on_dask(tasks, scheduler, clock)
    is_short = sum(task.evaluations for task in tasks) < EVALUATIONS_WORTH_WORKERS
    workers = min(usable_workers(jobs), len(tasks))
    if workers <= 1 or (jobs is None and is_short):
        return _here(tasks, clock)
    return _in_workers(tasks, workers, clock)


def _here(tasks: Sequence[Task], clock: Clock) -> Iterator[Run]:
    for task in tasks:
        run = perform(task, lambda _: clock.expired)
        if clock.expired:
            return
        yield run


def _in_workers(tasks: Sequence[Task], jobs: int, clock: Clock) -> Iterator[Run]:
    """A run that kills its process takes the pool with it. Those under way are then repeated singly, to find it."""
    waiting = deque(tasks)
    while waiting and not clock.expired:
        suspects = yield from _until_broken(waiting, jobs, clock)
        for task in suspects:
            lost_again = yield from _until_broken(deque([task]), 1, clock)
            if lost_again:
                yield failed(task, RuntimeError("the run killed its process"))


def _until_broken(waiting: deque[Task], jobs: int, clock: Clock) -> Generator[Run, None, list[Task]]:
    """Takes tasks from `waiting`. If the pool breaks, it returns those that were under way."""
    pool = worker_pool(jobs)
    running: dict[Future[Run], Task] = {}
    try:
        while (waiting or running) and not clock.expired:
            while waiting and len(running) < 2 * jobs:
                # The task leaves the queue only once the pool has taken it.
                future = pool.submit(perform, waiting[0])
                running[future] = waiting.popleft()
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                error = future.exception()
                if isinstance(error, BrokenExecutor):
                    raise error
                task = running.pop(future)
                yield failed(task, error) if error else future.result()
    except BrokenExecutor:
        return list(running.values())
    finally:
        is_cut_short = bool(running)
        pool.shutdown(wait=is_cut_short, kill_workers=is_cut_short)
    return []


def worker_command(address: str) -> str:
    """One process for each core, since the threads of one process would take turns at the runs.

    To Dask, -1 means every core. Its `auto` starts only about the square root of their number.
    """
    return f"dask worker {address} --nworkers -1 --nthreads 1"


def _on_dask(tasks: Sequence[Task], address: str, clock: Clock) -> Iterator[Run]:
    client = _connect(address)
    with client, client.get_executor(pure=False) as pool:
        if not client.nthreads():
            clock.tell(f"The cluster has no worker yet. On each machine, run: {worker_command(address)}")
        try:
            yield from _with_retries(tasks, pool, clock)
        finally:
            pool.shutdown(wait=False)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        cause = "needs the extra 'cluster': pip install \"grid-planner[cluster]\""
        raise InputError(Fault(cause, argument("scheduler"))) from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(Fault(f"no Dask scheduler answers at '{address}': {error}", argument("scheduler"))) from error


def _with_retries(tasks: Sequence[Task], pool: Executor, clock: Clock) -> Iterator[Run]:
    """Dask itself repeats the runs of a worker that dies, and raises KilledWorker when it gives up."""
    from distributed import KilledWorker

    running = {pool.submit(_DaskTask(task)): task for task in tasks}
    attempts = Counter[RunKey]()
    while running and not clock.expired:
        for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
            task = running.pop(future)
            attempts[task.key] += 1
            if future.cancelled():
                yield failed(task, RuntimeError("the scheduler was lost"))
                continue
            error = future.exception()
            if error is None:
                yield future.result()
            elif isinstance(error, KilledWorker) or attempts[task.key] > RETRIES:
                yield failed(task, error)
            else:
                # A run catches its own errors, so this one is Dask's: a worker died while handing a result over.
                running[pool.submit(_DaskTask(task))] = task


class _DaskTask:
    """Wraps a task, since Dask would take a tuple apart in search of tasks of its own."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._version = __version__

    def __call__(self) -> Run:
        # Dask compares the versions of its own dependencies only, and another release may give other runs.
        if self._version != __version__:
            return failed(self._task, RuntimeError(f"the worker has Planner {__version__}, not {self._version}"))
        return perform(self._task)
