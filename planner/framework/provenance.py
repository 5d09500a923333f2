"""The command that repeats a study."""

import csv
import io
import re
import shlex
import sys
from collections.abc import Mapping

from planner.framework.flags import flag


def command_line(study: str, origin: str | None, options: Mapping[str, object]) -> str:
    """Options that are None or False are left out. A case that came from Python shows as CASE.

    A list repeats its option. Every such option but --dg also splits at commas, so its names are quoted.
    """
    words = ["planner", *study.split(), origin or "CASE"]
    for name, value in options.items():
        words += _option_words(name, value)
    if sys.platform == "win32":
        return " ".join(map(_quoted_for_windows, words))
    return shlex.join(words)


def _option_words(name: str, value: object) -> list[str]:
    if value is None or value is False:
        return []
    if value is True:
        return [flag(name)]
    if isinstance(value, float):
        return [flag(name), f"{value:.12g}"]
    if not isinstance(value, list):
        return [flag(name), str(value)]
    words = []
    for item in value:
        words += [flag(name), item if name == "dg" else _csv_field(item)]
    return words


def _quoted_for_windows(word: str) -> str:
    """The Command Prompt knows only double quotes. It and PowerShell read a doubled one as a literal quote."""
    if re.fullmatch(r"[\w.:/\\+-]+", word):
        return word
    # Backslashes are literal, except just before a quote.
    escaped = re.sub(r'(\\+)(?="|$)', r"\1\1", word)
    return '"' + escaped.replace('"', '""') + '"'


def _csv_field(text: str) -> str:
    field = io.StringIO()
    csv.writer(field, lineterminator="").writerow([text])
    return field.getvalue()
