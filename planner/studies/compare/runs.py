"""One run of one algorithm on one subject. Its result depends on nothing but its task."""

import threading
import time
import zlib
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
from numba.core import event
from threadpoolctl import ThreadpoolController

from metaheuristics.algorithm import Algorithm
from metaheuristics.running import minimise
from metaheuristics.search import Evaluator, Stop
from planner.framework.threads import threads_limited
from planner.optimisation.contests import Subject

CHECKPOINTS = 40
# Some libraries keep state for a whole process, so a worker with several threads still runs one task at a time.
_ONE_AT_A_TIME = threading.Lock()


class RunKey(NamedTuple):
    problem: str
    algorithm: str
    run: int


class Task(NamedTuple):
    subject: Subject
    label: str
    algorithm: Algorithm
    number: int
    evaluations: int
    seed: int

    @property
    def key(self) -> RunKey:
        return RunKey(self.subject.name, self.label, self.number)


@dataclass(frozen=True)
class Run:
    """`objective` is None unless the run's best point passed the checker. `curve` is the best at each checkpoint."""

    problem: str
    algorithm: str
    run: int
    objective: float | None = None
    evaluations: int = 0
    seconds: float = 0.0
    curve: list[float | None] = field(default_factory=list)
    error: str | None = None
    indicators: dict[str, float] | None = None

    @property
    def key(self) -> RunKey:
        return RunKey(self.problem, self.algorithm, self.run)


def checkpoints(evaluations: int) -> list[int]:
    """The counts of evaluations at which a run's best is noted, evenly spread over its budget."""
    spread = np.linspace(0, evaluations, CHECKPOINTS + 1)[1:]
    return np.unique(np.ceil(spread)).astype(int).tolist()


def failed(task: Task, error: BaseException) -> Run:
    return Run(*task.key, error=f"{type(error).__name__}: {error}")


def perform(task: Task, stop: Stop | None = None) -> Run:
    try:
        # Sums in BLAS depend on the number of threads, and the result must not. Other cores have their own runs.
        with _ONE_AT_A_TIME, _thread_pools().limit(limits=1), threads_limited(1):
            return _timed_run(task, stop)
    except Exception as error:  # a user's code may raise anything, and must not cost the other runs
        return failed(task, error)


def _timed_run(task: Task, stop: Stop | None) -> Run:
    search_seed, noise_seed = _seed_of(task).spawn(2)
    contest = task.subject.contest(task.evaluations, np.random.default_rng(noise_seed))
    compiling = event.TimingListener()
    with event.install_listener("numba:compiler_lock", compiling):
        started = time.perf_counter()
        search = minimise(contest.problem, task.algorithm, task.evaluations, search_seed, stop)
        seconds = time.perf_counter() - started
    # Compiling, or loading compiled code, would count against whichever algorithm runs first.
    if compiling.done:
        seconds -= compiling.duration
    # Judging a front fills in its curve and its indicators, so it comes first.
    objective = contest.judge(search)
    return Run(
        *task.key,
        objective=objective,
        evaluations=search.spent,
        seconds=seconds,
        curve=_curve(search, contest.scale),
        indicators=contest.indicators,
    )


def _seed_of(task: Task) -> np.random.SeedSequence:
    """Made from names, so that a run is the same whichever other problems and algorithms take part."""
    names = [zlib.crc32(name.encode(errors="replace")) for name in (task.subject.name, task.label)]
    return np.random.SeedSequence([task.seed, *names, task.number])


@cache
def _thread_pools() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401 (it brings a BLAS of its own, which must be loaded to be found)

    return ThreadpoolController()


def _curve(search: Evaluator, scale: float) -> list[float | None]:
    feasible = [step for step in search.history if step.violation == 0 and np.isfinite(step.cost)]
    counts = np.searchsorted([step.evaluations for step in feasible], checkpoints(search.budget), "right")
    return [feasible[count - 1].cost * scale if count else None for count in counts]
