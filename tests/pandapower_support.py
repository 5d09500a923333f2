"""`.ci/versions newest` installs a pandas on which pandapower itself cannot build a network."""

from importlib.metadata import requires, version

import pytest
from packaging.requirements import Requirement

_WANTED = [need for need in map(Requirement, requires("pandapower")) if need.name == "pandas" and not need.marker]

needs_working_pandapower = pytest.mark.skipif(
    not all(version("pandas") in need.specifier for need in _WANTED),
    reason="pandapower does not support the installed pandas",
)
