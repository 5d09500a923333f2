"""The last step of every study: write the files that were asked for."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from planner.framework.common_options import Outputs
from planner.framework.documents import pages_of
from planner.framework.outputs import output_paths, write_outputs
from planner.framework.results import Reportable

Delivered = TypeVar("Delivered", bound=Reportable)


def deliver(result: Delivered, outputs: Outputs, earlier_files: Sequence[Path] = ()) -> Delivered:
    """The result with its files listed. If they cannot be written at all, it says so and survives."""
    if not output_paths(outputs) and outputs.plots is None:
        return replace(result, files=tuple(earlier_files))
    try:
        written = write_outputs(outputs, pages_of(result))
    except OSError as error:
        warning = f"the report could not be written anywhere: {error}"
        return replace(result, files=tuple(earlier_files), warnings=(*result.warnings, warning), writing_failed=True)
    return replace(result, files=(*earlier_files, *written.files), warnings=(*result.warnings, *written.warnings))
