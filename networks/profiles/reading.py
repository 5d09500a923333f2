"""Where a profile comes from: a file, a case's own sheet, the bundled sample or a pandas frame."""

import os
from dataclasses import replace
from importlib import resources
from pathlib import Path

import pandas as pd

from networks.errors import Fault, Findings, InputError
from networks.profiles.profile import Profile
from networks.profiles.sheet import read_profile
from networks.tables.book import Book, open_book
from networks.tables.schema import Table
from networks.tables.sheet import Sheet, frame_sheet

PROFILES = Table("profiles", "Load and generation factors by period.", (), ("profile",))
BUNDLED, OWN_SHEET = ("day", "day_profile"), ("case", "profiles")


def load_profile(source: object, case: str | None) -> Profile:
    """`case` is the origin of the case, whose own sheet may be meant."""
    if isinstance(source, Profile):
        return source
    findings = Findings()
    if isinstance(source, pd.DataFrame):
        frame = source.rename_axis("timestamp").reset_index() if isinstance(source.index, pd.DatetimeIndex) else source
        return read_profile(frame_sheet("profile", frame), findings)
    if not isinstance(source, str | os.PathLike):
        raise InputError(Fault(f"expected a file or a pandas frame, not {type(source).__name__}", "--profile"))
    name = os.fspath(source)
    if name in BUNDLED and not _exists(name):
        sample = open_book(Path(str(resources.files("networks.bundled"))) / "day", findings)
        return replace(_read_from(sample, name, findings), name="the synthetic sample day")
    if name in OWN_SHEET and not _exists(name):
        if case is None or not _exists(case) or Path(case).suffix == ".m":
            raise InputError(Fault("the case has no sheet 'profiles'", "--profile"))
        return _read_from(open_book(Path(case), findings), name, findings, lone=False)
    if not _exists(name):
        raise InputError(Fault(f"'{name}' is not a file, 'day' or 'case'", "--profile"))
    return _read_from(open_book(Path(name).expanduser(), findings), name, findings)


def _exists(name: str) -> bool:
    return os.path.exists(os.path.expanduser(name))  # noqa: PTH110, PTH111 (these never raise)


def _read_from(book: Book, origin: str, findings: Findings, *, lone: bool = True) -> Profile:
    """With `lone`, a single sheet of any name will do."""
    sheet = profile_sheet(book) or (book.read(book.sheet_names[0]) if lone and len(book.sheet_names) == 1 else None)
    if sheet is None:
        raise InputError(Fault(f"{book.label} has no sheet 'profiles'", "--profile"))
    return replace(read_profile(sheet, findings), name=book.label, origin=origin, files=tuple(book.files))


def profile_sheet(book: Book | None) -> Sheet | None:
    return book.read(names[0]) if book and (names := book.names_of(PROFILES)) else None
