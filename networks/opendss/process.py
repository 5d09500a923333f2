"""The engine in a child process of its own, in a temporary folder, within limits of time and memory."""

import json
import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

import psutil

from networks.errors import Fault, InputError
from networks.opendss.records import PROGRESS_FILE

POLL_S = 0.05
START_UP_S = 120.0
# Nothing of the caller's main script is imported, so it needs no guard.
BOOTSTRAP = f"import json, sys; sys.path[:] = json.loads(sys.argv[1]); from {__package__}.worker import serve; serve()"


class Limits(NamedTuple):
    """`seconds` holds for each request."""

    seconds: float = 120.0
    memory_mb: float = 2000.0


DEFAULT_LIMITS = Limits()


class EngineError(InputError):
    """The engine crashed, or passed a limit and was stopped."""


class EngineProcess:
    """The child and its folder go when this is closed or collected, at exit, or when the parent is killed."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._owner = os.getpid()
        self.folder = Path(tempfile.mkdtemp(prefix="planner-opendss-"))
        # The folder of these packages comes last, in case an editable install has hidden it from the path.
        paths = [*(str(Path(entry).absolute()) for entry in sys.path), str(Path(__file__).parents[2])]
        environment = {name: value for name, value in os.environ.items() if not name.upper().startswith("DSS_")}
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", BOOTSTRAP, json.dumps(paths)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            cwd=self.folder,
            env={**environment, "OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.pid = self._child.pid
        self._finalizer = weakref.finalize(self, _stop, self._child, self.folder, self._owner)
        self._replies: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._child.stdout, self._replies), daemon=True).start()
        self._exchange(None, START_UP_S)

    @property
    def is_usable(self) -> bool:
        """A forked copy must start a child of its own."""
        return self._owner == os.getpid() and self._finalizer.alive and self._child.poll() is None

    def ask(self, request: str, *arguments: object) -> Any:
        """Call a method of the worker. What it raises is raised here."""
        return self._exchange(pickle.dumps((request, arguments)), self._limits.seconds)

    def close(self) -> None:
        self._finalizer()

    def _exchange(self, request: bytes | None, seconds: float) -> Any:
        try:
            if request is not None and self._child.stdin is not None:
                # If the child has died, the wait says so.
                with suppress(OSError):
                    send(self._child.stdin, request)
            reply = pickle.loads(self._wait(seconds))
        except BaseException:
            # After an interruption, the next reply would answer the wrong request.
            self.close()
            raise
        if isinstance(reply, Exception):
            raise reply
        return reply

    def _wait(self, seconds: float) -> bytes:
        deadline = time.monotonic() + seconds
        while True:
            try:
                reply = self._replies.get(timeout=POLL_S)
            except queue.Empty:
                if _memory_mb(self.pid) > self._limits.memory_mb:
                    raise self._failure(f"took more than {self._limits.memory_mb:,g} MB and was stopped") from None
                if time.monotonic() > deadline:
                    raise self._failure(f"did not finish within {seconds:g} s and was stopped") from None
                continue
            if reply is None:
                raise self._failure(f"crashed with the exit status {self._child.wait()}")
            return reply

    def _failure(self, cause: str) -> EngineError:
        place = None
        with suppress(OSError):
            place = (self.folder / PROGRESS_FILE).read_text("utf-8", "replace").partition("\n")[0]
        return EngineError(Fault(f"the OpenDSS engine {cause}", place or None))


def send(pipe: IO[bytes], message: bytes) -> None:
    """Pipes are unbuffered, since a buffer's lock would hang a forked copy or the interpreter's exit."""
    rest = memoryview(len(message).to_bytes(8, "little") + message)
    while rest:
        rest = rest[pipe.write(rest) :]


def receive(pipe: IO[bytes]) -> bytes | None:
    """None once the other side has gone."""
    length = _read(pipe, 8)
    return None if length is None else _read(pipe, int.from_bytes(length, "little"))


def _read(pipe: IO[bytes], count: int) -> bytes | None:
    parts = []
    while count:
        part = pipe.read(min(count, 1 << 16))
        if not part:
            return None
        parts.append(part)
        count -= len(part)
    return b"".join(parts)


def _listen(pipe: IO[bytes], replies: queue.SimpleQueue[bytes | None]) -> None:
    with pipe:
        while (reply := receive(pipe)) is not None:
            replies.put(reply)
    replies.put(None)


def _family(pid: int) -> list[psutil.Process]:
    """On Windows, the python of a virtual environment is a launcher, and the engine runs in its child."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return [*process.children(recursive=True), process] if sys.platform == "win32" else [process]
    return []


def _memory_mb(pid: int) -> float:
    with suppress(psutil.Error):
        return sum(process.memory_info().rss for process in _family(pid)) / 1e6
    return 0.0


def _stop(child: subprocess.Popen[bytes], folder: Path, owner: int) -> None:
    if os.getpid() != owner:
        return
    if child.poll() is None:
        for process in _family(child.pid):
            with suppress(psutil.Error):
                process.kill()
        child.kill()
        child.wait()
    if child.stdin is not None:
        child.stdin.close()
    shutil.rmtree(folder, ignore_errors=True)
