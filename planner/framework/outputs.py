"""Where a study's files go: checked before the solve, and written so that no result is lost."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from networks.arguments import argument
from networks.errors import Findings
from networks.tables.schema import FORMAT_VERSION
from planner.framework.common_options import Outputs
from planner.framework.options import check_declared
from planner.framework.version import __version__
from reports.document import Diagram, Page, still_pictures
from reports.files import obstacle, write_or_divert

if TYPE_CHECKING:  # the studies of fleets and functions do without the readers of networks
    from networks.any_network import AnyNetwork

MAP_SUFFIX = ".geojson"


class Written(NamedTuple):
    files: list[Path]
    # One for each file that had to go elsewhere.
    warnings: list[str]


def output_paths(outputs: Outputs) -> list[Path]:
    """The reports that were asked for, each once."""
    given = outputs.output
    if given is None:
        return []
    several = [given] if isinstance(given, str | os.PathLike) else given
    return list(dict.fromkeys(Path(path).expanduser() for path in several))


def check_outputs(
    outputs: Outputs, findings: Findings, inputs: Sequence[Path], network: "AnyNetwork | None" = None
) -> None:
    """`network` is given by a study that has results for each bus, and so can write a map."""
    _check_paths(outputs, findings, inputs)
    if asks_for_map(outputs):
        coordinates = None if network is None else network.coordinates
        is_geographic = coordinates is not None and coordinates.is_geographic
        _check_map(findings, has_network=network is not None, is_geographic=is_geographic)


def refuse_map(outputs: Outputs, findings: Findings) -> None:
    """For a study of a network that gives many plans, and so no one result for each bus."""
    if asks_for_map(outputs):
        _check_map(findings, has_network=False, is_geographic=False)


def asks_for_map(outputs: Outputs) -> bool:
    return any(path.suffix.lower() == MAP_SUFFIX for path in output_paths(outputs))


def _check_paths(outputs: Outputs, findings: Findings, inputs: Sequence[Path]) -> None:
    for path in output_paths(outputs):
        check_destination(path, "output", inputs, findings)
        if path.suffix.lower() not in WRITERS:
            *others, last = WRITERS
            endings = f"{', '.join(others)} or {last}"
            findings.fault(f"a report's name ends in {endings}, and '{path}' does not", argument("output"))
    if outputs.plots is not None:
        cause = obstacle(Path(outputs.plots).expanduser() / "new picture")
        if cause:
            findings.fault(f"cannot write into '{outputs.plots}': {cause}", argument("plots"))


def _check_map(findings: Findings, *, has_network: bool, is_geographic: bool) -> None:
    if not has_network:
        cause = "a .geojson map holds results for each bus, and this study has none; write .xlsx or .html"
        findings.fault(cause, argument("output"))
    elif not is_geographic:
        cause = (
            "a .geojson map needs the buses' longitude and latitude, and this case has none that can be used. Give "
            "them as the bus columns longitude and latitude, or with LatLongCoords in OpenDSS. "
            "An .html report draws the network without them"
        )
        findings.fault(cause, argument("output"))


def check_destination(path: Path, option: str, inputs: Sequence[Path], findings: Findings) -> None:
    """`option` is the name of the argument that gave the path."""
    cause = obstacle(path)
    if cause:
        findings.fault(f"cannot write '{path}': {cause}", argument(option))
    elif path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        findings.fault(f"'{path}' is the input, which is never overwritten; choose another name", argument(option))


def require_writable(outputs: Outputs, inputs: Sequence[Path], pages: Sequence[Page]) -> None:
    """For a result that is already there."""
    findings = Findings()
    check_declared(outputs, findings)
    _check_paths(outputs, findings, inputs)
    if asks_for_map(outputs):
        diagram = _diagram_of(pages)
        _check_map(findings, has_network=diagram is not None, is_geographic=bool(diagram and diagram.is_geographic))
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


def _web_page(pages: Sequence[Page]) -> bytes:
    from reports.html.page import page_bytes

    return page_bytes(pages, f"Planner {__version__}")


def _map(pages: Sequence[Page]) -> bytes:
    from reports.geojson import geojson_bytes

    diagram = _diagram_of(pages)
    assert diagram is not None
    return geojson_bytes(diagram)


def _diagram_of(pages: Sequence[Page]) -> Diagram | None:
    return next((picture for page in pages for picture in page.pictures if isinstance(picture, Diagram)), None)


WRITERS = {".xlsx": stamped_workbook, ".html": _web_page, MAP_SUFFIX: _map}


def _contents(outputs: Outputs, pages: Sequence[Page]) -> Iterator[tuple[Path, bytes]]:
    for path in output_paths(outputs):
        yield path, WRITERS[path.suffix.lower()](pages)
    if outputs.plots is not None:
        from reports.pictures import picture_bytes  # matplotlib is slow to import

        pictures = {picture.name: picture for page in pages for picture in still_pictures(page.pictures)}
        for name, picture in pictures.items():
            path = Path(outputs.plots).expanduser() / f"{name}.{outputs.plot_format}"
            yield path, picture_bytes(picture, outputs.plot_format)
