"""Where a study's files go: checked before the solve, and written so that no result is lost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self, TypeVar

from networks.errors import Findings
from networks.tables.schema import FORMAT_VERSION
from planner import __version__
from planner.framework.checks import InputChecks
from planner.framework.results import PathLike, Reportable
from reports.document import Page
from reports.excel import workbook_bytes
from reports.files import obstacle, write_or_divert

PLOT_FORMATS = ("png", "svg")
Written = TypeVar("Written", bound=Reportable)


def check_destination(path: Path, option: str, inputs: Sequence[Path], findings: Findings) -> None:
    if cause := obstacle(path):
        findings.fault(f"cannot write '{path}': {cause}", option)
    elif path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        findings.fault(f"'{path}' is the input, which is never overwritten; choose another name", option)


def stamped_workbook(pages: Sequence[Page]) -> bytes:
    return workbook_bytes(pages, {"planner_version": __version__, "format_version": str(FORMAT_VERSION)})


def write_file(path: Path, content: bytes, warnings: list[str]) -> Path:
    written, cause = write_or_divert(path, content)
    if cause:
        warnings.append(f"'{path}' is locked or unwritable ({cause}), so it was saved as '{written}'")
    return written


@dataclass(frozen=True, kw_only=True)
class Outputs:
    output: PathLike | None = None
    plots: PathLike | None = None
    plot_format: str = "png"

    def check(self, checks: InputChecks, inputs: Sequence[Path]) -> None:
        checks.choice("plot_format", self.plot_format, PLOT_FORMATS)
        if self.output is not None:
            check_destination(Path(self.output).expanduser(), "--output", inputs, checks)
            if Path(self.output).suffix.lower() != ".xlsx":
                checks.fault(f"a report's name ends in .xlsx, and '{self.output}' does not", "--output")
        if self.plots is not None and (cause := obstacle(Path(self.plots).expanduser() / "new picture")):
            checks.fault(f"cannot write into '{self.plots}': {cause}", "--plots")

    def checked(self, inputs: Sequence[Path]) -> Self:
        checks = InputChecks()
        self.check(checks, inputs)
        checks.raise_faults()
        return self

    def write(self, result: Reportable) -> tuple[list[Path], list[str]]:
        """The files written, and a warning for each that had to go elsewhere."""
        warnings: list[str] = []
        return [write_file(path, content, warnings) for path, content in self._contents(result)], warnings

    def deliver(self, result: Written, earlier: Sequence[Path] = ()) -> Written:
        """The result with its files listed. If they cannot be written at all, it says so and survives."""
        try:
            files, warnings = self.write(result)
        except OSError as error:
            warning = f"the report could not be written anywhere: {error}"
            return replace(result, files=tuple(earlier), warnings=(*result.warnings, warning), _unwritten=True)
        return replace(result, files=(*earlier, *files), warnings=(*result.warnings, *warnings))

    def _contents(self, result: Reportable) -> Iterator[tuple[Path, bytes]]:
        pages = result._pages() if self.output is not None or self.plots is not None else ()
        if self.output is not None:
            yield Path(self.output).expanduser(), stamped_workbook(pages)
        if self.plots is not None:
            from reports.pictures import picture_bytes  # matplotlib is slow to import

            for name, picture in {picture.name: picture for page in pages for picture in page.pictures}.items():
                path = Path(self.plots).expanduser() / f"{name}.{self.plot_format}"
                yield path, picture_bytes(picture, self.plot_format)
