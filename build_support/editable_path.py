"""Puts a checkout's packages on `sys.path`, where a package wins over any plain folder of the same name.

The checkout itself stays off the path, since its `tests` and `datasets` would then hide other people's.
"""

import sys
from importlib.machinery import ModuleSpec, PathFinder

PACKAGES = ("metaheuristics", "networks", "planner", "reports")
PATH_ENTRY = "grid-planner.editable"


class PackageFinder:
    def __init__(self, checkout: str) -> None:
        self._checkout = checkout

    def find_spec(self, name: str, target: object = None) -> ModuleSpec | None:
        if name not in PACKAGES:
            return None
        return PathFinder.find_spec(name, [self._checkout])


def install(checkout: str) -> None:
    def path_hook(entry: str) -> PackageFinder:
        # Python may have made the entry absolute.
        if not entry.endswith(PATH_ENTRY):
            raise ImportError
        return PackageFinder(checkout)

    if PATH_ENTRY not in sys.path:
        sys.path_hooks.insert(0, path_hook)
        sys.path.append(PATH_ENTRY)
