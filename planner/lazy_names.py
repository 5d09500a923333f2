"""A package whose public names are imported only when they are first used."""

import ast
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any


def import_on_first_use(package_name: str) -> list[str]:
    """Serve the names that the package imports under `if TYPE_CHECKING`, and return them."""
    package = sys.modules[package_name]
    homes = _homes(Path(str(package.__file__)).read_text(encoding="utf-8"))

    class LazyPackage(ModuleType):
        def __getattr__(self, name: str) -> Any:
            if name not in homes:
                raise AttributeError(f"module '{package_name}' has no attribute '{name}'")
            return getattr(import_module(homes[name]), name)

        def __setattr__(self, name: str, value: Any) -> None:
            """Importing the subpackage `planner.cases` must not hide the function of that name."""
            if name in homes and isinstance(value, ModuleType):
                return
            super().__setattr__(name, value)

        def __dir__(self) -> list[str]:
            return [*homes, "__version__"]

    package.__class__ = LazyPackage
    return sorted(homes)


def _homes(source: str) -> dict[str, str]:
    """The module of each name."""
    block = next(statement for statement in ast.parse(source).body if isinstance(statement, ast.If))
    imports = [statement for statement in block.body if isinstance(statement, ast.ImportFrom)]
    return {alias.name: str(statement.module) for statement in imports for alias in statement.names}
