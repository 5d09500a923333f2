"""Compiles some kernels in a second process, while this one compiles others. They meet in the cache on disk.

Nothing depends on the second process. If it cannot start, or fails, each kernel is compiled here when it is needed.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, Self

from numba import typeof
from numba.core import config, event

from networks.code_cache import is_awaited_on_disk
from networks.compiler import BEFORE_COMPILING, Kernel

# After this long, the second process is taken to be stuck.
LONGEST_WAIT_S = 120
# Not `-m`, which would look for our package before the search path has been handed over.
_SECOND_PROCESS = """
import gc, pickle, sys
gc.disable()
sys.path[:] = pickle.load(sys.stdin.buffer)
from networks.second_compiler import compile_for_parent
compile_for_parent(*pickle.load(sys.stdin.buffer))
"""


class Call(NamedTuple):
    """A compiled function, and the types of its arguments."""

    kernel: Any
    argument_types: tuple[Any, ...]

    @classmethod
    def like(cls, kernel: Any, *arguments: Any) -> Self:
        """The values of the arguments do not matter."""
        return cls(kernel, tuple(typeof(argument) for argument in arguments))

    @property
    def must_be_compiled(self) -> bool:
        """Whether it is neither in memory nor on disk, and could be put on disk."""
        if not isinstance(self.kernel, Kernel) or self.argument_types in self.kernel.overloads:
            return False
        return is_awaited_on_disk(self.kernel, self.argument_types)


@contextmanager
def compiling_side_by_side(here: Sequence[Call], apart: Sequence[Call]) -> Iterator[None]:
    """Compile the calls in `here` in this process, and those in `apart` in a second one.

    That is done when the block first needs a kernel, which then joins `apart`, or else at the end of the block.
    """

    def on_first_kernel(kernel: Any, argument_types: Any) -> None:
        BEFORE_COMPILING.set(None)
        _compile_both(here, [Call(kernel, tuple(argument_types)), *apart])

    token = BEFORE_COMPILING.set(on_first_kernel)
    try:
        yield
        has_needed_no_kernel = BEFORE_COMPILING.get() is not None
    finally:
        BEFORE_COMPILING.reset(token)
    if has_needed_no_kernel:
        _compile_both(here, apart)


def _compile_both(here: Sequence[Call], apart: Sequence[Call]) -> None:
    missing = [call for call in apart if call.must_be_compiled]
    process = _start(missing) if missing and _has_room_for_a_process() else None
    if process is None:
        return
    try:
        # As an event, so that the wait is announced, and is left out of time limits, like any other compiling.
        first = missing[0]
        with event.trigger_event("numba:compile", data={"dispatcher": first.kernel, "args": first.argument_types}):
            for call in here:
                call.kernel.compile(call.argument_types)
            with suppress(subprocess.TimeoutExpired):
                process.wait(LONGEST_WAIT_S)
    finally:
        process.kill()
        process.wait()


def _has_room_for_a_process() -> bool:
    import loky  # only a first run needs it

    # Inside another program, such as a GIS, `sys.executable` may be that program.
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return is_python and loky.cpu_count() > 1


def _start(calls: Sequence[Call]) -> "subprocess.Popen[bytes] | None":
    tasks = [(call.kernel.__module__, call.kernel.__name__, call.argument_types) for call in calls]
    message = pickle.dumps(sys.path) + pickle.dumps((os.getpid(), tasks))
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _SECOND_PROCESS],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"NUMBA_CACHE_DIR": config.CACHE_DIR},  # type: ignore[attr-defined]
            # Out of reach of Ctrl-C, which is for this process to answer. On Windows it opens no window either.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None
    assert process.stdin is not None
    with suppress(OSError), process.stdin:
        process.stdin.write(message)
    return process


def compile_for_parent(parent_id: int, tasks: Sequence[tuple[str, str, tuple[Any, ...]]]) -> None:
    """All that the second process does."""
    threading.Thread(target=_end_with, args=(parent_id,), daemon=True).start()
    for module, name, argument_types in tasks:
        getattr(import_module(module), name).compile(argument_types)
    os._exit(0)  # the parent may be waiting, and Python takes a while to tidy up


def _end_with(parent_id: int) -> None:
    """A parent that is killed has no chance to end this process."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        psutil.Process(parent_id).wait()
    os._exit(1)
