"""Compiled code is kept on disk, is never stale, and can be switched off."""

import ast
import gc
import importlib
import json
import os
import subprocess
import sys
import tempfile

import numpy as np
import pytest
from numba import TypingError, config, types
from numba.core.caching import NullCache

import metaheuristics.compiling
import networks.arrays
from networks.code_cache import ingredients
from networks.compiler import IS_NUMBA_TESTED, Kernel
from tests.helpers import ROOT

needs_the_compiler = pytest.mark.skipif(config.DISABLE_JIT, reason="the compiler is switched off")

SOURCES = {
    "toy_limits": "LIMIT = 100\nOFFSET = 1000\nUNUSED = 1\n",
    "toy_shapes": "from collections import namedtuple\nPair = namedtuple('Pair', 'first second')\n",
    "toy_inner": "from networks.arrays import compiled\n@compiled\ndef inner():\n    return 10\n",
    "toy_middle": (
        "from networks.arrays import compiled\nfrom toy_inner import inner\n"
        "@compiled\ndef middle():\n    return inner()\n"
    ),
    "toy_outer": (
        "import toy_limits\nfrom networks.arrays import compiled\n"
        "from toy_limits import LIMIT\nfrom toy_middle import middle\n"
        "@compiled\ndef outer(pair):\n    return pair.first + middle() + LIMIT + toy_limits.OFFSET\n"
    ),
}


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """Edits one file, imports all afresh as a new process would, and gives the result and whether it was compiled."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for name, source in SOURCES.items():
        (tmp_path / f"{name}.py").write_text(source)

    def run(module="toy_outer", old="", new=""):
        file = tmp_path / f"{module}.py"
        if old:
            file.write_text(file.read_text().replace(old, new))
        importlib.invalidate_caches()
        try:
            outer = importlib.import_module("toy_outer").outer
            pair_class = next(
                value for name, value in vars(importlib.import_module("toy_shapes")).items() if "Pair" in name
            )
            return outer(pair_class(first=1, second=2)), bool(outer.stats.cache_misses)
        finally:
            for name in SOURCES:
                sys.modules.pop(name, None)

    return run


@needs_the_compiler
def test_code_is_compiled_again_only_when_something_in_it_changes(toy):
    assert toy() == (1111, True)
    assert toy() == (1111, False)
    assert toy("toy_limits", "UNUSED = 1", "UNUSED = 2") == (1111, False)
    assert toy("toy_inner", "return 10", "return 20") == (1121, True)
    assert toy("toy_limits", "LIMIT = 100", "LIMIT = 300") == (1321, True)
    assert toy("toy_limits", "OFFSET = 1000", "OFFSET = 4000") == (4321, True)
    assert toy("toy_shapes", "first second", "second first") == (4321, True)
    assert toy("toy_shapes", "Pair", "RenamedPair") == (4321, True)
    assert toy() == (4321, False)


@networks.arrays.compiled
def scaled(values, factor=2.0):
    return values * factor


@networks.arrays.nested
def entry_at(values, place):
    return values[place]


@networks.arrays.compiled
def from_steps(values):
    tripled = scaled(values, factor=3.0)
    return entry_at(tripled, 0) + entry_at(scaled(values), 1), tripled


@needs_the_compiler
def test_an_untested_numba_gets_its_own_compiler(monkeypatch):
    monkeypatch.setattr(networks.arrays, "IS_NUMBA_TESTED", False)
    kernel = networks.arrays.nested(entry_at.py_func)
    monkeypatch.setattr(kernel, "_cache", NullCache())
    assert not isinstance(kernel, Kernel)
    assert kernel(np.array([1.0, 10.0]), 1) == 10.0


@needs_the_compiler
@pytest.mark.skipif(not IS_NUMBA_TESTED, reason="our own compiler is not in use")
def test_a_step_is_translated_once_and_gets_no_machine_code_of_its_own(monkeypatch):
    monkeypatch.setattr(from_steps, "_cache", NullCache())
    usual_typing = types.BaseFunction.get_call_type
    total, tripled = from_steps(np.array([1.0, 10.0]))
    assert (total, tripled.tolist()) == (23.0, [3.0, 30.0])
    assert len(entry_at._steps) == 1
    assert not entry_at.signatures
    assert entry_at(tripled, 1) == 30.0
    assert gc.isenabled()
    assert types.BaseFunction.get_call_type is usual_typing


@needs_the_compiler
def test_a_fault_in_a_step_is_named_and_leaves_numba_as_it_was():
    usual_typing = types.BaseFunction.get_call_type
    with pytest.raises(TypingError, match="scaled"):
        from_steps(None)
    assert gc.isenabled()
    assert types.BaseFunction.get_call_type is usual_typing


@needs_the_compiler
def test_the_sweep_depends_on_the_file_of_its_intrinsics():
    from networks.flow.sweep import _sweep_batch

    lines = ingredients(_sweep_batch)
    assert any(line.startswith("networks.flow.lanes.load ") for line in lines)
    # An address would differ in each process, and the cache would never be used.
    assert not any(" at 0x" in line for line in lines)


def test_a_compiled_optimiser_step_uses_nothing_from_our_other_files():
    steps = 0
    for file in (ROOT / "metaheuristics").rglob("*.py"):
        tree = ast.parse(file.read_text(encoding="utf-8"))
        imports = [node for node in tree.body if isinstance(node, ast.ImportFrom) and "metaheuristics" in node.module]
        imported = {alias.asname or alias.name for node in imports for alias in node.names}
        for function in ast.walk(tree):
            if "compiled" in map(ast.unparse, getattr(function, "decorator_list", [])):
                used = {node.id for line in function.body for node in ast.walk(line) if isinstance(node, ast.Name)}
                assert not used & imported, f"{function.name} in {file.name}"
                steps += 1
    assert steps


@needs_the_compiler
@pytest.mark.parametrize("compiled", [networks.arrays.compiled, metaheuristics.compiling.compiled])
def test_folders_that_windows_forbids_are_given_up_quickly(compiled, monkeypatch):
    tries = []

    def as_on_windows(**_):
        tries.append(tempfile.TMP_MAX)
        raise FileExistsError("No usable temporary file name found")

    def double(number):
        return 2 * number

    usual_tries = tempfile.TMP_MAX
    monkeypatch.setattr(tempfile, "TemporaryFile", as_on_windows)
    assert compiled(double)(4) == 8
    assert max(tries) <= 20
    assert usual_tries == tempfile.TMP_MAX


STUDIES = """
import json, planner
results = [
    planner.place("ieee33", units=1),
    planner.place("ieee33", units=2, method="eo", evaluations=60),
    planner.place("ieee30", units=1, method="pso", evaluations=40),
    planner.dispatch("valve3", method="eo", evaluations=60),
    planner.commit("kazarlis10", method="greedy"),
]
print(json.dumps([result.objective for result in results]))
"""


@needs_the_compiler
def test_studies_give_the_same_answers_with_the_compiler_off(capsys):
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", STUDIES]
    plain = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)
    assert plain.returncode == 0, plain.stderr
    exec(STUDIES, {})
    assert json.loads(plain.stdout) == pytest.approx(json.loads(capsys.readouterr().out), rel=1e-6)


@pytest.mark.parametrize("package", ["planner", "networks", "metaheuristics", "reports"])
def test_every_package_says_that_it_is_typed(package):
    assert (ROOT / package / "py.typed").exists()
