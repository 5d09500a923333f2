"""Where a case comes from: a bundled name or a path."""

import os
from importlib import resources
from pathlib import Path

from networks.errors import InputError, suggestion


def bundled_cases() -> dict[str, Path]:
    root = Path(str(resources.files("networks.bundled")))
    return {folder.name: folder for folder in sorted(root.iterdir()) if (folder / "settings.csv").is_file()}


def locate(case: object) -> Path:
    """A file or folder of the given name wins over a bundled case, unless it is a folder with no tables."""
    if not isinstance(case, str | os.PathLike):
        raise InputError(f"a case is a name, a path, a graph or a pandapower network, not {type(case).__name__}")
    name, bundled = os.fspath(case), bundled_cases()
    try:
        path = Path(name).expanduser()
        if name.lower() in bundled and not any(path.glob("*.[cC][sS][vV]")):
            return bundled[name.lower()]
        if name and path.exists():
            return path
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"'{name[:200]}' cannot be opened: {error}") from error
    hint = suggestion(name, bundled) or f" ({', '.join(bundled)})"
    raise InputError(f"'{name}' is not a file, a folder or a bundled case{hint}")
