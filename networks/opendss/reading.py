"""Reading a feeder from an OpenDSS script."""

import os
from contextlib import closing
from pathlib import Path

from networks.errors import InputError, warnings_noted
from networks.opendss.assembly import assemble
from networks.opendss.process import DEFAULT_LIMITS, EngineProcess, Limits
from networks.opendss.records import OpenDssCase, Reading


def read_opendss(master: str | os.PathLike[str], limits: Limits = DEFAULT_LIMITS) -> OpenDssCase:
    """Raises InputError for a script that cannot be used, and ConvergenceError if its base case has no solution."""
    path = Path(master).expanduser()
    if not path.is_file():
        raise InputError(f"'{master}' is not a file")
    with closing(EngineProcess(limits)) as process:
        reading: Reading = process.ask("read", os.path.normpath(path.absolute()), str(path))
    with warnings_noted(reading.warnings):
        feeder = assemble(path.stem, reading.circuit, reading.warnings)
    return OpenDssCase(feeder, reading.script, tuple(Path(file) for file in reading.files), tuple(reading.warnings))
