"""The build backend: setuptools, with one addition to an editable install (`pip install -e .`).

Python asks setuptools' editable finder last, so any folder called `reports` beside a script would hide our package.
We add `editable_path.py`, which gives the packages the rank that they have after an ordinary install.
"""

import base64
import hashlib
import zipfile
from pathlib import Path
from typing import Any

from setuptools import build_meta

HERE = Path(__file__).resolve().parent
MODULE = "_grid_planner_editable_path"

build_sdist = build_meta.build_sdist
build_wheel = build_meta.build_wheel
get_requires_for_build_editable = build_meta.get_requires_for_build_editable
get_requires_for_build_sdist = build_meta.get_requires_for_build_sdist
get_requires_for_build_wheel = build_meta.get_requires_for_build_wheel
prepare_metadata_for_build_editable = build_meta.prepare_metadata_for_build_editable
prepare_metadata_for_build_wheel = build_meta.prepare_metadata_for_build_wheel


def build_editable(wheel_directory: str, config_settings: Any = None, metadata_directory: str | None = None) -> str:
    name = build_meta.build_editable(wheel_directory, config_settings, metadata_directory)
    _add_to_wheel(Path(wheel_directory, name), editable_files())
    return name


def editable_files() -> dict[str, bytes]:
    """What goes into site-packages. Python runs the .pth file when it starts."""
    start_up = f"import {MODULE}; {MODULE}.install({str(HERE.parent)!a})\n"
    return {f"{MODULE}.py": (HERE / "editable_path.py").read_bytes(), f"{MODULE}.pth": start_up.encode()}


def _add_to_wheel(wheel: Path, added: dict[str, bytes]) -> None:
    with zipfile.ZipFile(wheel) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}

    record = next(name for name in files if name.endswith(".dist-info/RECORD"))
    for name, content in added.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        files[record] += f"{name},sha256={digest},{len(content)}\n".encode()

    with zipfile.ZipFile(wheel, "w") as archive:
        for name, content in (added | files).items():
            archive.writestr(name, content)
