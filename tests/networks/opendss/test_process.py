import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import psutil
import pytest

import networks
from networks.opendss.process import EngineError, EngineProcess, Limits
from networks.opendss.reading import read_opendss

from .scripts import BASES, SMALL, write

# The last line would take hours.
ENDLESS = f"{SMALL}{BASES}Set MinIterations=2000000000 MaxIterations=2000000000\nSolve\n"


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def run_python(folder, text):
    environment = {**os.environ, "PYTHONPATH": str(Path(networks.__file__).parent.parent)}
    command = [sys.executable, write(folder, text, "study.py")]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120)


def test_a_script_that_hangs_is_stopped(tmp_path, scratch):
    with pytest.raises(EngineError, match=r"master\.dss, line 8: .* did not finish within 2 s"):
        read_opendss(write(tmp_path, ENDLESS), Limits(seconds=2))
    assert not list(scratch.iterdir())


def test_a_script_that_takes_too_much_memory_is_stopped(tmp_path):
    with pytest.raises(EngineError, match="more than 10 MB"):
        read_opendss(write(tmp_path, ENDLESS), Limits(memory_mb=10))


def test_a_crash_is_an_error_and_leaves_nothing(tmp_path, scratch):
    master = write(tmp_path, ENDLESS)
    process = EngineProcess(Limits())
    threading.Timer(0.5, psutil.Process(process.pid).kill).start()
    with pytest.raises(EngineError, match="engine crashed"):
        process.ask("read", str(master), master.name)
    assert not process.is_usable
    assert not list(scratch.iterdir())


def test_a_script_with_no_guard_reads_and_checks_also_in_a_daemon(tmp_path):
    write(tmp_path, SMALL + BASES)
    study = """
import multiprocessing, sys
from networks.opendss.checker import EngineSolver
from networks.opendss.reading import read_opendss

case = read_opendss("master.dss")
solver = EngineSolver(case)
def check():
    print(solver.solve([[2]], [[0.5]]).loss[0], flush=True)
check()
if sys.platform == "linux":
    worker = multiprocessing.get_context("fork").Process(target=check, daemon=True)
    worker.start()
    worker.join()
check()
"""
    done = run_python(tmp_path, study)
    assert done.returncode == 0, done.stderr
    losses = done.stdout.split()
    assert len(losses) == (3 if sys.platform == "linux" else 2)
    assert len(set(losses)) == 1


def test_a_hanging_engine_goes_when_its_parent_dies(tmp_path):
    write(tmp_path, ENDLESS)
    study = """
import os, threading
from networks.opendss.process import EngineProcess, Limits

process = EngineProcess(Limits())
print(process.pid, process.folder, flush=True)
threading.Timer(1, os._exit, [1]).start()
process.ask("read", os.path.abspath("master.dss"), "master.dss")
"""
    pid, folder = run_python(tmp_path, study).stdout.strip().split(maxsplit=1)
    for _ in range(200):
        if not Path(folder).exists() and not is_running(int(pid)):
            return
        threading.Event().wait(0.05)
    pytest.fail("the engine or its folder is still there")


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
