"""Threads take turns at Pyomo's solvers, which redirect output and keep other state for the whole process."""

import logging
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from pyomo.common import tee
from pyomo.common.enums import CaptureOutputMode

from planner.framework.clock import Clock

POLL_SECONDS = 0.2
_LOCK = threading.RLock()


@contextmanager
def pyomo_turn(clock: Clock | None = None, *, solver_is_silent: bool = False) -> Iterator[None]:
    """Use Pyomo alone, and without its log. The wait for another thread does not count against a time limit."""
    with ExitStack() as stack:
        with (clock or Clock()).paused():
            # A wait with no end could not be interrupted on Windows.
            while not _LOCK.acquire(timeout=POLL_SECONDS):
                pass
            stack.callback(_LOCK.release)

        # Pyomo logs to standard output, and remarks on endings that we handle.
        logger = logging.getLogger("pyomo")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)

        # Capturing a solver's output would also swallow whatever the other threads print meanwhile.
        if solver_is_silent and threading.active_count() > 1:
            stack.callback(setattr, tee, "OVERRIDE_CAPTURE_OUTPUT", tee.OVERRIDE_CAPTURE_OUTPUT)
            tee.OVERRIDE_CAPTURE_OUTPUT = CaptureOutputMode.DISABLE
        yield
