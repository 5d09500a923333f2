"""A second process compiles a kernel into the cache. Nothing depends on it, and it never outlives its use."""

import importlib
import subprocess
import sys

import loky
import psutil
import pytest
from numba import config

from networks import second_compiler
from networks.compiler import IS_NUMBA_TESTED
from networks.second_compiler import Call, compile_side_by_side
from planner.framework.clock import timed
from tests.helpers import ROOT

pytestmark = pytest.mark.skipif(config.DISABLE_JIT or not IS_NUMBA_TESTED, reason="our own compiler is not in use")

KERNELS = """
from networks.arrays import compiled

@compiled
def double(number):
    return 2 * number

@compiled
def triple(number):
    return 3 * number
"""


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    (tmp_path / "toy_kernels.py").write_text(KERNELS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(loky, "cpu_count", lambda: 2)
    yield importlib.import_module("toy_kernels")
    del sys.modules["toy_kernels"]


def children():
    return set(psutil.Process().children())


def test_the_kernel_comes_from_the_second_process_and_the_wait_is_not_counted(kernels):
    apart = Call.like(kernels.double, 0)
    assert apart.must_be_compiled
    with timed(None, progress=False) as clock:
        compile_side_by_side(apart, meanwhile=Call.like(kernels.triple, 0).compile)
    assert clock._state.uncounted_s > clock.elapsed
    assert kernels.triple.signatures
    assert not apart.must_be_compiled
    assert Call.like(kernels.double, 0.5).must_be_compiled
    assert kernels.double(4) == 8
    assert not kernels.double.stats.cache_misses


def test_ctrl_c_leaves_no_process(kernels):
    before = children()

    def press_ctrl_c():
        assert children() - before
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compile_side_by_side(Call.like(kernels.double, 0), meanwhile=press_ctrl_c)
    assert not children() - before


@pytest.mark.parametrize("trouble", ["it fails", "it is stuck", "no such Python", "another program", "one core"])
def test_without_the_second_process_the_kernel_is_compiled_here(kernels, monkeypatch, tmp_path, trouble):
    if trouble == "it fails":
        monkeypatch.setattr(second_compiler, "_SECOND_PROCESS", "raise SystemExit(1)")
    elif trouble == "it is stuck":
        monkeypatch.setattr(second_compiler, "_SECOND_PROCESS", "import time; time.sleep(600)")
        monkeypatch.setattr(second_compiler, "LONGEST_WAIT_S", 0.01)
    elif trouble == "no such Python":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    elif trouble == "another program":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "qgis"))
        monkeypatch.delattr(subprocess, "Popen")
    else:
        monkeypatch.setattr(loky, "cpu_count", lambda: 1)
        monkeypatch.delattr(subprocess, "Popen")
    before = children()
    compile_side_by_side(Call.like(kernels.double, 0), meanwhile=lambda: None)
    assert kernels.double(4) == 8
    assert kernels.double.stats.cache_misses
    assert not children() - before


def test_the_second_process_ends_when_its_parent_is_gone():
    gone = subprocess.Popen([sys.executable, "-c", ""])
    gone.wait()
    script = f"from networks.second_compiler import _end_with; _end_with({gone.pid}); print('still here')"
    ended = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, timeout=120)
    assert (ended.returncode, ended.stdout, ended.stderr) == (1, b"", b"")
