"""A user's folders and modules that are named like our packages."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = ("metaheuristics", "networks", "planner", "reports")


@pytest.fixture
def run_script(tmp_path):
    """Runs a script that can find Planner only through what an editable install adds."""
    site = tmp_path / "site"
    site.mkdir()
    for name, content in runpy.run_path(str(ROOT / "build_support" / "backend.py"))["editable_files"]().items():
        (site / name).write_bytes(content)
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def run(text):
        script = tmp_path / "script.py"
        script.write_text(f"import site\nsite.addsitedir({str(site)!a})\n{text}")
        return subprocess.run([sys.executable, "-S", script], capture_output=True, text=True, env=environment)

    return run


def test_folders_beside_a_script_hide_nothing(tmp_path, run_script):
    for name in PACKAGES:
        (tmp_path / name).mkdir()
    run = run_script("".join(f"import {name}\nprint({name}.__file__)\n" for name in PACKAGES))
    assert run.stdout.splitlines() == [str(ROOT.resolve() / name / "__init__.py") for name in PACKAGES]


def test_the_checkouts_other_folders_cannot_be_imported(run_script):
    assert "No module named 'datasets'" in run_script("import planner, datasets").stderr


@pytest.mark.parametrize("file", ["reports.py", "networks.py", "metaheuristics/__init__.py"])
def test_a_users_module_is_named(tmp_path, run_script, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("print('ran')")
    run = run_script("import planner")
    assert f"{Path(file).parts[0]} hides the package" in run.stderr
    assert run.stdout == ""
