"""Where a profile comes from: a file, a case's own sheet, the bundled sample or a pandas frame."""

import os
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
    path, is_bundled = Path(name).expanduser(), name in BUNDLED and not Path(name).exists()
    is_own = name in OWN_SHEET and not path.exists()
    path = (
        Path(str(resources.files("networks.bundled"))) / "day" if is_bundled else Path(case or "\0") if is_own else path
    )
    if not (name and os.path.exists(path)) or (is_own and path.suffix == ".m"):  # noqa: PTH110 (it never raises)
        cause = "the case has no sheet 'profiles'" if is_own else f"'{name}' is not a file, 'day' or 'case'"
        raise InputError(Fault(cause, "--profile"))
    book = open_book(path, findings)
    sheet = profile_sheet(book) or (
        book.read(book.sheet_names[0]) if len(book.sheet_names) == 1 and not is_own else None
    )
    if sheet is None:
        raise InputError(Fault(f"{book.label} has no sheet 'profiles'", "--profile"))
    profile = read_profile(sheet, findings)
    profile.origin, profile.files = name, tuple(book.files)
    profile.name = "the synthetic sample day" if is_bundled else book.label
    return profile


def profile_sheet(book: Book | None) -> Sheet | None:
    return book.read(names[0]) if book and (names := book.names_of(PROFILES)) else None
