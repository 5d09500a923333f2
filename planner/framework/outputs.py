"""Where a study's files go: checked before the solve, and written so that no result is lost."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from networks.arguments import argument
from networks.errors import Findings
from networks.tables.schema import FORMAT_VERSION
from planner.framework.common_options import Outputs
from planner.framework.options import check_declared
from planner.framework.version import __version__
from reports.document import Page
from reports.files import obstacle, write_or_divert


class Written(NamedTuple):
    files: list[Path]
    # One for each file that had to go elsewhere.
    warnings: list[str]


def check_outputs(outputs: Outputs, findings: Findings, inputs: Sequence[Path]) -> None:
    if outputs.output is not None:
        check_destination(Path(outputs.output).expanduser(), "output", inputs, findings)
        if Path(outputs.output).suffix.lower() != ".xlsx":
            findings.fault(f"a report's name ends in .xlsx, and '{outputs.output}' does not", argument("output"))
    if outputs.plots is not None:
        cause = obstacle(Path(outputs.plots).expanduser() / "new picture")
        if cause:
            findings.fault(f"cannot write into '{outputs.plots}': {cause}", argument("plots"))


def check_destination(path: Path, option: str, inputs: Sequence[Path], findings: Findings) -> None:
    """`option` is the name of the argument that gave the path."""
    cause = obstacle(path)
    if cause:
        findings.fault(f"cannot write '{path}': {cause}", argument(option))
    elif path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        findings.fault(f"'{path}' is the input, which is never overwritten; choose another name", argument(option))


def require_writable(outputs: Outputs, inputs: Sequence[Path]) -> None:
    findings = Findings()
    check_declared(outputs, findings)
    check_outputs(outputs, findings, inputs)
    findings.raise_faults()


def write_outputs(outputs: Outputs, pages: Sequence[Page]) -> Written:
    warnings: list[str] = []
    files = [write_file(path, content, warnings) for path, content in _contents(outputs, pages)]
    return Written(files, warnings)


def write_file(path: Path, content: bytes, warnings: list[str]) -> Path:
    written, cause = write_or_divert(path, content)
    if cause:
        warnings.append(f"'{path}' is locked or unwritable ({cause}), so it was saved as '{written}'")
    return written


def stamped_workbook(pages: Sequence[Page]) -> bytes:
    from reports.excel import workbook_bytes  # openpyxl is slow to import

    return workbook_bytes(pages, {"planner_version": __version__, "format_version": str(FORMAT_VERSION)})


def _contents(outputs: Outputs, pages: Sequence[Page]) -> Iterator[tuple[Path, bytes]]:
    if outputs.output is not None:
        yield Path(outputs.output).expanduser(), stamped_workbook(pages)
    if outputs.plots is not None:
        from reports.pictures import picture_bytes  # matplotlib is slow to import

        pictures = {picture.name: picture for page in pages for picture in page.pictures}
        for name, picture in pictures.items():
            path = Path(outputs.plots).expanduser() / f"{name}.{outputs.plot_format}"
            yield path, picture_bytes(picture, outputs.plot_format)
