"""Where a profile comes from: a file, a case's own sheet, the bundled sample or a pandas frame."""

import os
from dataclasses import dataclass, replace
from importlib import resources
from pathlib import Path

import pandas as pd

from networks.arguments import argument
from networks.errors import Fault, Findings, InputError, listed
from networks.profiles.downloads.json_files import json_sheet
from networks.profiles.layout import count_known
from networks.profiles.profile import Profile
from networks.profiles.sheet import read_profile
from networks.tables.book import Book, open_book
from networks.tables.layout import find_layout
from networks.tables.schema import Table
from networks.tables.sheet import Sheet, frame_sheet

PROFILES = Table("profiles", "Load and generation factors by period.", (), ("profile",))
NAMES_OF_THE_SAMPLE = ("day", "day_profile")
NAMES_OF_THE_OWN_SHEET = ("case", "profiles")


@dataclass(frozen=True)
class Source:
    """`origin` is what to type to read the sheet again, and is None for a frame."""

    sheet: Sheet
    name: str
    origin: str | None = None
    files: tuple[Path, ...] = ()


def load_profile(source: object, case: str | None) -> Profile:
    """`case` is the origin of the case, whose own sheet may be meant."""
    if isinstance(source, Profile):
        return source
    findings = Findings()
    if means_own_profile(source):
        opened = _own_sheet(str(source), case, findings)
    else:
        opened = open_profile(source, "profile", findings)
    profile = read_profile(opened.sheet, findings)
    return replace(profile, name=opened.name, origin=opened.origin or profile.origin, files=opened.files)


def means_own_profile(source: object) -> bool:
    return isinstance(source, str) and source in NAMES_OF_THE_OWN_SHEET and not _exists(source)


def open_profile(source: object, argument_name: str, findings: Findings) -> Source:
    """A file, the bundled sample, or a pandas frame or series. `argument_name` is what gave it."""
    option = argument(argument_name)
    if isinstance(source, pd.Series):
        source = source.to_frame(source.name or "value")
    if isinstance(source, pd.DataFrame):
        if isinstance(source.index, pd.DatetimeIndex):
            source = source.rename_axis("timestamp").reset_index()
        return Source(frame_sheet(argument_name, source), argument_name)
    if not isinstance(source, str | os.PathLike):
        raise InputError(Fault(f"expected a file or a pandas frame, not {type(source).__name__}", option))

    origin = os.fspath(source)
    if origin in NAMES_OF_THE_SAMPLE and not _exists(origin):
        book = open_book(Path(str(resources.files("networks.bundled"))) / "day", findings)
        return Source(_only_profile_in(book, option), "the synthetic sample day", origin, tuple(book.files))
    if not _exists(origin):
        choices = "a file, 'day' or 'case'" if argument_name == "profile" else "a file"
        raise InputError(Fault(f"'{origin}' is not {choices}", option))
    path = Path(origin).expanduser()
    if path.suffix.lower() == ".json":
        return Source(json_sheet(path, findings), path.name, origin, (path,))
    book = open_book(path, findings)
    return Source(_only_profile_in(book, option), book.label, origin, tuple(book.files))


def profile_sheet(book: Book | None) -> Sheet | None:
    return book.sheet_named(PROFILES) if book else None


def _own_sheet(origin: str, case: str | None, findings: Findings) -> Source:
    if case is None or not _exists(case) or Path(case).suffix in (".m", ".json"):
        raise InputError(Fault("the case has no sheet 'profiles'", argument("profile")))
    book = open_book(Path(case), findings)
    sheet = profile_sheet(book)
    if sheet is None:
        raise InputError(Fault(f"{book.label} has no sheet 'profiles'", argument("profile")))
    return Source(sheet, book.label, origin, tuple(book.files))


def _only_profile_in(book: Book, option: str) -> Sheet:
    """The sheet `profiles`, or else the only one that has a column of times."""
    named = profile_sheet(book)
    if named is not None:
        return named
    sheets = {name: book.read(name) for name in book.sheet_names}
    if len(sheets) > 1:
        sheets = {name: sheet for name, sheet in sheets.items() if find_layout(sheet, count_known).known}
    if len(sheets) == 1:
        return next(iter(sheets.values()))
    cause = f"{book.label} has no sheet 'profiles'"
    if sheets:
        cause += f"; give that name to one of {listed(sheets)}"
    raise InputError(Fault(cause, option))


def _exists(name: str) -> bool:
    return os.path.exists(os.path.expanduser(name))  # noqa: PTH110, PTH111 (these never raise)
