"""Compiles one long kernel in a second process, while this one compiles others. They meet in the cache on disk.

Nothing depends on the second process. If it cannot start, or fails, the kernel is compiled here when it is needed.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, Self

from numba import typeof
from numba.core import config, event

from networks.code_cache import is_awaited_on_disk
from networks.compiler import Kernel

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

    def compile(self) -> None:
        self.kernel.compile(self.argument_types)


def compile_side_by_side(apart: Call, meanwhile: Callable[[], None]) -> None:
    """Have a second process compile `apart`, while this one runs `meanwhile`. Without a second one, do neither."""
    process = _start(apart) if _has_room_for_a_process() else None
    if process is None:
        return
    try:
        # As an event, so that the wait is announced, and is left out of time limits, like any other compiling.
        with event.trigger_event("numba:compile", data={"dispatcher": apart.kernel, "args": apart.argument_types}):
            meanwhile()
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


def _start(call: Call) -> "subprocess.Popen[bytes] | None":
    task = (os.getpid(), call.kernel.__module__, call.kernel.__name__, call.argument_types)
    message = pickle.dumps(sys.path) + pickle.dumps(task)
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


def compile_for_parent(parent_id: int, module: str, name: str, argument_types: tuple[Any, ...]) -> None:
    """All that the second process does."""
    threading.Thread(target=_end_with, args=(parent_id,), daemon=True).start()
    getattr(import_module(module), name).compile(argument_types)
    os._exit(0)  # the parent may be waiting, and Python takes a while to tidy up


def _end_with(parent_id: int) -> None:
    """A parent that is killed has no chance to end this process."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        psutil.Process(parent_id).wait()
    os._exit(1)
