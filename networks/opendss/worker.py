"""The main program of the engine's process. It answers requests until its parent goes."""

import os
import pickle
import queue
import shutil
import signal
import sys
import threading
import traceback
from pathlib import Path
from typing import IO

from networks.errors import ConvergenceError, InputError, warnings_noted
from networks.opendss.process import receive, send
from networks.opendss.records import Outcome, Reading, Setup, Trial


class Worker:
    def __init__(self) -> None:
        # Imported here, so that an engine that cannot be loaded is reported to the parent.
        from networks.opendss.engine import Engine

        self._engine = Engine()

    def read(self, master: str, shown_as: str) -> Reading:
        from networks.opendss.extraction import extract
        from networks.opendss.script import ScriptRunner

        runner = ScriptRunner(self._engine, Path(master), shown_as)
        with warnings_noted(runner.warnings):
            runner.run()
            circuit = extract(self._engine, runner.statements, runner.is_geographic, runner.warnings)
        return Reading(circuit, runner.script, [str(file) for file in runner.files], runner.warnings)

    def set_up(self, setup: Setup) -> None:
        from networks.opendss.trials import TrialSolver

        self._solver = TrialSolver(self._engine, setup)

    def solve(self, trials: list[Trial | None], controls_act: bool) -> list[Outcome | None]:
        return [None if trial is None else self._solver.solve(trial, controls_act) for trial in trials]


def serve() -> None:
    # These reach the whole group of processes. This one outlasts its parent by a moment, to remove the folder.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # The engine prints, and must not do so into the replies.
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)
    try:
        worker = Worker()
    except (ImportError, OSError) as error:
        send(replies, pickle.dumps(InputError(f"OpenDSS scripts need the package dss-python, which failed: {error}")))
        return
    # Windows can hang in loading a library while another thread reads standard input, so that is moved aside.
    incoming = os.fdopen(os.dup(0), "rb", buffering=0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests, Path.cwd()), daemon=True).start()
    send(replies, pickle.dumps(None))
    while True:
        request, arguments = pickle.loads(requests.get())
        try:
            reply = getattr(worker, request)(*arguments)
        except (InputError, ConvergenceError) as error:
            reply = error
        except Exception:
            reply = RuntimeError(f"the engine's process failed:\n{traceback.format_exc()}")
        send(replies, pickle.dumps(reply, pickle.HIGHEST_PROTOCOL))


def _listen(incoming: IO[bytes], requests: queue.SimpleQueue[bytes], folder: Path) -> None:
    """This thread sees the parent go even while the engine hangs."""
    while (request := receive(incoming)) is not None:
        requests.put(request)
    os.chdir(folder.parent)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)
