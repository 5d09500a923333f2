"""Split MATLAB text into tokens."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from networks.errors import Fault, InputError


class Token(NamedTuple):
    kind: str  # number, name, string, row, newline, end, or the operator itself
    text: str
    line: int
    spaced: bool  # inside brackets, a space before a token can start a new element


_NUMBER = r"(?:[0-9]+(?:\.(?![*/^']|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_TOKEN = re.compile(
    rf"""(?P<space>[ \t\f\u00a0]+)
       | (?P<continuation>\.\.\.[^\n]*\n?)
       | (?P<comment>[%\#][^\n]*)
       | (?P<newline>\n)
       | (?P<number>{_NUMBER})(?![A-Za-z0-9_]|\.[0-9])
       | (?P<name>[A-Za-z][A-Za-z0-9_]*)
       | (?P<operator>\.[*/^']|[=~!<>]=|&&|\|\||[-+*/^=<>&|~!:;,()\[\]{{}}']|\.(?![0-9]))""",
    re.VERBOSE,
)
_STRING = {"'": re.compile(r"'((?:[^'\n]|'')*+)'"), '"': re.compile(r'"((?:[^"\n]|"")*+)"')}
# A whole row of plain numbers is one token, since large cases hold millions of them.
_PLAIN_NUMBER = r"[+-]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?|Inf|NaN)"
_PLAIN_ROW = re.compile(
    rf"[ \t]*+(?P<numbers>(?:{_PLAIN_NUMBER}(?:[ \t]*+,[ \t]*+|[ \t]++|(?=[;\n])))++)(?=[;\n%])(?P<line_end>;?\n)?"
)
_BLOCK_MARK = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)
_ENDS_A_VALUE = ("number", "name", "string", ")", "]", "}", "'", ".'")


def tokenize(text: str, label: str) -> Iterator[Token]:
    position = 0
    line = 1
    spaced = False
    previous = "newline"
    brackets: list[str] = []
    while position < len(text):
        in_list = bool(brackets) and brackets[-1] != "("
        # After a value, an apostrophe is a transpose, unless a space in a list makes it start a new element.
        apostrophe_quotes = previous not in _ENDS_A_VALUE or (in_list and spaced)
        row = _PLAIN_ROW.match(text, position) if in_list and previous in ("newline", ";", "[") else None
        if row:
            yield Token("row", row["numbers"].replace(",", " "), line, spaced)
            position = row.end()
            spaced = False
            previous = "row"
            if row["line_end"]:
                line += 1
                previous = "newline"
            continue
        if text[position] == '"' or (text[position] == "'" and apostrophe_quotes):
            kind = "string"
            value, position = _quoted_text(text, position, label, line)
        else:
            match = _TOKEN.match(text, position)
            if not match:
                shown, _, _ = text[position : position + 20].partition("\n")
                raise InputError(Fault(f"cannot understand {shown!r}", label, line))
            kind = str(match.lastgroup)
            value = match[0]
            position = match.end()

        if kind == "comment":
            end = _block_comment_end(text, position - len(value), position)
            line += text.count("\n", position, end)
            position = end
        elif kind in ("space", "continuation"):
            line += value.count("\n")
            spaced = True
        else:
            kind = value if kind == "operator" else kind
            if kind in ("(", "[", "{"):
                brackets.append(kind)
            elif kind in (")", "]", "}") and brackets:
                brackets.pop()
            yield Token(kind, value, line, spaced)
            if kind == "newline":
                line += 1
            spaced = False
            previous = kind
    while True:
        yield Token("end", "the end of the file", line, spaced=True)


def _quoted_text(text: str, start: int, label: str, line: int) -> tuple[str, int]:
    """The text between the quotes, and the position after them."""
    quote = text[start]
    string = _STRING[quote].match(text, start)
    if not string:
        raise InputError(Fault("a quoted text is never closed", label, line))
    return string[1].replace(quote * 2, quote), string.end()


def _block_comment_end(text: str, start: int, end: int) -> int:
    """Where the comment at `start:end` really ends: `%{` alone on a line runs to its matching `%}`."""
    if text[start + 1 : start + 2] != "{":
        return end
    line_start = text.rfind("\n", 0, start) + 1
    if not _BLOCK_MARK.match(text, line_start):
        return end
    depth = 0
    for mark in _BLOCK_MARK.finditer(text, line_start):
        depth += 1 if mark[1] == "{" else -1
        if depth == 0:
            return mark.end()
    return len(text)
