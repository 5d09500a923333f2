"""Where runs happen: here, in worker processes, or on a Dask cluster. Each yields runs as they finish."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

import planner
from networks.arguments import argument
from networks.errors import Fault, InputError
from planner.framework.clock import Clock
from planner.framework.workers import POLL_SECONDS, usable_workers, worker_pool
from planner.studies.compare.runs import Key, Run, Task, failed, perform

CONNECT_SECONDS, RETRIES = 10, 2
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
        suspects: list[Task] = []
        yield from _until_broken(waiting, jobs, clock, suspects)
        for task in suspects:
            again: list[Task] = []
            yield from _until_broken(deque([task]), 1, clock, again)
            if again:
                yield failed(task, RuntimeError("the run killed its process"))


def _until_broken(waiting: deque[Task], jobs: int, clock: Clock, lost: list[Task]) -> Iterator[Run]:
    pool = worker_pool(jobs)
    running: dict[Future[Run], Task] = {}
    try:
        while (waiting or running) and not clock.expired:
            while waiting and len(running) < 2 * jobs:
                running[pool.submit(perform, waiting[0])] = waiting[0]
                waiting.popleft()
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                if isinstance(error := future.exception(), BrokenExecutor):
                    raise error
                task = running.pop(future)
                yield failed(task, error) if error else future.result()
    except BrokenExecutor:
        lost += running.values()
    finally:
        pool.shutdown(wait=bool(running), kill_workers=bool(running))


def worker_command(address: str) -> str:
    """One process for each core, since the threads of one process would take turns at the runs.

    To Dask, -1 means every core. Its `auto` starts only about the square root of their number.
    """
    return f"dask worker {address} --nworkers -1 --nthreads 1"


def _on_dask(tasks: Sequence[Task], address: str, clock: Clock) -> Iterator[Run]:
    """Dask itself repeats the runs of a worker that dies."""
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise InputError(
            Fault("needs the extra 'cluster': pip install \"grid-planner[cluster]\"", argument("scheduler"))
        ) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(Fault(f"no Dask scheduler answers at '{address}': {error}", argument("scheduler"))) from error
    with client, client.get_executor(pure=False) as pool:
        if not client.nthreads():
            clock.tell(f"The cluster has no worker yet. On each machine, run: {worker_command(address)}")
        # Wrapped, since Dask would take a tuple apart in search of tasks of its own.
        running, attempts = {pool.submit(_Sealed(task)): task for task in tasks}, Counter[Key]()
        try:
            while running and not clock.expired:
                for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                    task = running.pop(future)
                    cause = RuntimeError("the scheduler was lost") if future.cancelled() else future.exception()
                    attempts[task.key] += 1
                    # A run catches its own errors, so this one is Dask's: a worker died while handing a result over.
                    if cause and not (
                        future.cancelled() or isinstance(cause, KilledWorker) or attempts[task.key] > RETRIES
                    ):
                        running[pool.submit(_Sealed(task))] = task
                    else:
                        yield failed(task, cause) if cause else future.result()
        finally:
            pool.shutdown(wait=False)


class _Sealed:
    def __init__(self, task: Task) -> None:
        self._task, self._version = task, planner.__version__

    def __call__(self) -> Run:
        # Dask compares the versions of its own dependencies only, and another release may give other runs.
        if planner.__version__ != self._version:
            return failed(
                self._task, RuntimeError(f"the worker has Planner {planner.__version__}, not {self._version}")
            )
        return perform(self._task)
