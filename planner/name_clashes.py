"""A user's own module may have the name of one of our packages, and Python then finds theirs first."""

import sys
from importlib.util import find_spec
from pathlib import Path

SIBLING_PACKAGES = ("metaheuristics", "networks", "reports")


def refuse_name_clashes() -> None:
    installed_in = Path(__file__).parent.parent
    for name in SIBLING_PACKAGES:
        found = _file_of(name)
        if found is None or found.resolve() == (installed_in / name / "__init__.py").resolve():
            continue
        in_the_way = found.parent if found.name == "__init__.py" else found
        message = f"{in_the_way} hides the package '{name}', which is part of Planner. Give it another name."
        raise ImportError(message, name=name, path=str(found))


def _file_of(name: str) -> Path | None:
    """The file that `import name` runs, without running it."""
    if name in sys.modules:
        file = getattr(sys.modules[name], "__file__", None)
    else:
        spec = find_spec(name)
        file = spec.origin if spec else None
    return Path(file) if file else None
