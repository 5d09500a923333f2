"""From a result to its summary and to the pages of its report.

The module `report` beside a result's class registers both for it, with `@summary.register` and `@pages.register`.
"""

from collections.abc import Sequence
from functools import singledispatch
from importlib import import_module
from importlib.util import find_spec

from reports.document import Block, Page, Picture, still_pictures
from reports.terminal import as_text


@singledispatch
def summary(result: object) -> Sequence[Block]:
    return ()


@singledispatch
def pages(result: object) -> Sequence[Page]:
    return ()


@singledispatch
def main_picture(result: object) -> Picture | None:
    """A study whose pages take time to work out registers this too."""
    pictures = (picture for page in pages(result) for picture in still_pictures(page.pictures))
    return next(pictures, None)


def main_picture_of(result: object) -> Picture | None:
    _import_reports(result)
    return main_picture(result)


def summary_of(result: object) -> Sequence[Block]:
    _import_reports(result)
    return summary(result)


def summary_text(result: object) -> str:
    return as_text(summary_of(result))


def pages_of(result: object) -> Sequence[Page]:
    _import_reports(result)
    return pages(result)


def _import_reports(result: object) -> None:
    """A result may come from a file or from another process, so its study need not have been imported."""
    for kind in type(result).__mro__:
        package, _, _ = kind.__module__.rpartition(".")
        if package.startswith("planner.") and find_spec(f"{package}.report"):
            import_module(f"{package}.report")
