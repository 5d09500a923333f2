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
from metaheuristics.search import Evaluator, Stop, minimise
from planner.optimisation.contests import Subject

CHECKPOINTS = 40
# Some libraries keep state for a whole process, so a worker with several threads still runs one task at a time.
_ONE_AT_A_TIME = threading.Lock()

Key = tuple[str, str, int]


class Task(NamedTuple):
    subject: Subject
    label: str
    algorithm: Algorithm
    number: int
    evaluations: int
    seed: int

    @property
    def key(self) -> Key:
        return self.subject.name, self.label, self.number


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
    def key(self) -> Key:
        return self.problem, self.algorithm, self.run


def checkpoints(evaluations: int) -> list[int]:
    return np.unique(np.ceil(np.linspace(0, evaluations, CHECKPOINTS + 1)[1:])).astype(int).tolist()


def failed(task: Task, error: BaseException) -> Run:
    return Run(*task.key, error=f"{type(error).__name__}: {error}")


def perform(task: Task, stop: Stop | None = None) -> Run:
    names = [zlib.crc32(text.encode(errors="replace")) for text in task.key[:2]]
    for_search, for_noise = np.random.SeedSequence([task.seed, *names, task.number]).spawn(2)
    try:
        # Sums in BLAS depend on the number of threads, and the result must not.
        with _ONE_AT_A_TIME, _thread_pools().limit(limits=1):
            contest = task.subject.contest(task.evaluations, np.random.default_rng(for_noise))
            # Compiling, or loading compiled code, would count against whichever algorithm runs first.
            with event.install_listener("numba:compiler_lock", compiling := event.TimingListener()):
                started = time.perf_counter()
                run = minimise(contest.problem, task.algorithm, task.evaluations, for_search, stop)
                seconds = time.perf_counter() - started - (compiling.duration if compiling.done else 0.0)
            objective = contest.judge(run)
            return Run(*task.key, objective, run.spent, seconds, _curve(run, contest.scale), None, contest.indicators)
    except Exception as error:  # a user's code may raise anything, and must not cost the other runs
        return failed(task, error)


@cache
def _thread_pools() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401 (it brings a BLAS of its own, which must be loaded to be found)

    return ThreadpoolController()


def _curve(run: Evaluator, scale: float) -> list[float | None]:
    found = [step for step in run.history if step.violation == 0 and np.isfinite(step.cost)]
    places = np.searchsorted([step.evaluations for step in found], checkpoints(run.budget), "right")
    return [found[place - 1].cost * scale if place else None for place in places]
