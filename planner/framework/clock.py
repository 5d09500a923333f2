"""The clock and Ctrl-C, for work that can stop early and still give its best so far."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from numba.core import event

from planner.framework.progress import announce_compiling, can_show_bar, progress_bar, tell

REFRESH_SECONDS = 0.1
# What follows a solve may take a run this far past its time limit, as a share of that limit.
OVERTIME_SHARE = 0.1


class OutOfTime(Exception):
    """Ends a step that is of no use unless it is finished, such as building a model."""


@dataclass
class _State:
    """What a clock shares with those that are cut from it."""

    tells: bool = False
    interrupted: bool = False
    uncounted_s: float = 0.0
    display: Callable[[str, float | None], None] | None = None
    shown_at: float = 0.0


class Clock:
    """Time spent compiling, on the first run only, does not count against a limit."""

    def __init__(self, seconds: float | None = None, state: _State | None = None) -> None:
        self._state = state or _State()
        self._seconds = math.inf if seconds is None else seconds
        self._started = self._now()
        self._is_quiet = False

    def _now(self) -> float:
        return time.perf_counter() - self._state.uncounted_s

    @property
    def elapsed(self) -> float:
        return self._now() - self._started

    @property
    def remaining(self) -> float:
        return 0.0 if self._state.interrupted else max(self._seconds - self.elapsed, 0.0)

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    @property
    def interrupted(self) -> bool:
        return self._state.interrupted

    def raise_if_expired(self) -> None:
        if self.expired:
            raise OutOfTime

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For a wait that is no part of the study's own work."""
        started = self._now()
        yield
        self._state.uncounted_s += self._now() - started

    def within(self, seconds: float) -> "Clock":
        """A clock that expires with this one, or sooner."""
        return self.afresh(min(seconds, self.remaining))

    def share(self, fraction: float) -> "Clock":
        """A clock with this share of the time that is left."""
        return self.within(fraction * self.remaining)

    def keeping_back(self, seconds: float, *, at_most_share: float = 1.0) -> "Clock":
        """A clock that expires early, which leaves `seconds` for what must follow."""
        remaining = self.remaining
        return self.within(remaining - min(seconds, at_most_share * remaining))

    def expire(self) -> None:
        """End the time now, because some of the work was left out for lack of it."""
        self._seconds = min(self._seconds, self.elapsed)

    def allows(self, seconds: float) -> bool:
        """Ask before a step that cannot be stopped and may take so long. If it does not fit, the time is up."""
        if self.remaining < seconds:
            self.expire()
        return not self.expired

    def with_overtime(self, seconds: float = math.inf) -> "Clock":
        """For work that is worth doing even when the time is up. It ends within `seconds` and within the overtime."""
        return self.afresh(min(seconds, max((1 + OVERTIME_SHARE) * self._seconds - self.elapsed, 0.0)))

    def afresh(self, seconds: float | None) -> "Clock":
        """A clock with its own time, which still answers to Ctrl-C and draws on the same bar."""
        clock = Clock(seconds, self._state)
        clock._is_quiet = self._is_quiet
        return clock

    def quietly(self) -> "Clock":
        """For one step of many, which leaves the bar to their count."""
        clock = self.afresh(self.remaining)
        clock._is_quiet = True
        return clock

    @property
    def is_due(self) -> bool:
        """Whether the bar would be drawn now."""
        if self._state.display is None or self._is_quiet:
            return False
        return time.perf_counter() - self._state.shown_at > REFRESH_SECONDS

    def tell(self, text: str) -> None:
        """A line that stays, and that is written to a log too."""
        if self._state.tells:
            tell(text)

    def show(self, text: str, fraction: float | None = None) -> None:
        """`fraction` defaults to the share of the time that is spent."""
        state = self._state
        if state.display is None or not self.is_due:
            return
        state.shown_at = time.perf_counter()
        if fraction is None and 0 < self._seconds < math.inf:
            fraction = self.elapsed / self._seconds
        state.display(text, fraction)


class _CompileListener(event.Listener):
    def __init__(self, state: _State) -> None:
        self._state = state
        self._depth = 0
        self._started = 0.0

    def on_start(self, compiling: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self._started = time.perf_counter()
            if self._state.tells:
                announce_compiling(is_kept=compiling.data["dispatcher"].stats.cache_path is not None)

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._state.uncounted_s += time.perf_counter() - self._started


_ENCLOSING: ContextVar[_State | None] = ContextVar("enclosing clock", default=None)


def show_progress(text: str, fraction: float) -> None:
    """On the bar of the study that is running, for a long step that has no clock of its own."""
    Clock(None, _ENCLOSING.get()).show(text, fraction)


@contextmanager
def timed(seconds: float | None, *, progress: bool, stoppable: bool = True) -> Iterator[Clock]:
    """The first Ctrl-C makes a `stoppable` clock expire; a second one raises as usual.

    A study that runs inside another shares that one's bar, and is interrupted with it.
    """
    enclosing = _ENCLOSING.get()
    state = enclosing or _State(tells=progress)

    def interrupt(*_: object) -> None:
        if state.interrupted:
            raise KeyboardInterrupt
        state.interrupted = True

    with ExitStack() as stack:
        if stoppable and _may_handle_ctrl_c():
            usual_handler = signal.signal(signal.SIGINT, interrupt)
            stack.callback(signal.signal, signal.SIGINT, usual_handler)
        if enclosing is None:
            token = _ENCLOSING.set(state)
            stack.callback(_ENCLOSING.reset, token)
            stack.enter_context(event.install_listener("numba:compile", _CompileListener(state)))
            if progress and can_show_bar():
                state.display = stack.enter_context(progress_bar())
        yield Clock(seconds, state)


def _may_handle_ctrl_c() -> bool:
    """Only the main thread gets signals, and a handler that the user's program has set must stay."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    return in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
