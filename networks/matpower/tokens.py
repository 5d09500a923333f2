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
_PLAIN_ROW = re.compile(rf"[ \t]*+((?:{_PLAIN_NUMBER}(?:[ \t]*+,[ \t]*+|[ \t]++|(?=[;\n])))++)(?=[;\n%])")
_BLOCK_MARK = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)
_ENDS_A_VALUE = ("number", "name", "string", ")", "]", "}", "'", ".'")


def tokenize(text: str, label: str) -> Iterator[Token]:
    position, line, spaced, previous = 0, 1, False, "newline"
    brackets: list[str] = []
    while position < len(text):
        in_list = bool(brackets) and brackets[-1] != "("
        if in_list and previous in ("newline", ";", "[") and (row := _PLAIN_ROW.match(text, position)):
            kind, value, position = "row", row[1].replace(",", " "), row.end()
        elif text[position] == '"' or (
            text[position] == "'" and (previous not in _ENDS_A_VALUE or (in_list and spaced))
        ):
            quote = text[position]
            if not (string := _STRING[quote].match(text, position)):
                raise InputError(Fault("a quoted text is never closed", label, line))
            kind, value, position = "string", string[1].replace(quote * 2, quote), string.end()
        elif match := _TOKEN.match(text, position):
            kind, value, position = str(match.lastgroup), match[0], match.end()
        else:
            raise InputError(
                Fault(f"cannot understand {text[position : position + 20].partition(chr(10))[0]!r}", label, line)
            )
        if kind == "comment":
            end = _block_comment_end(text, position - len(value), position)
            line, position = line + text.count("\n", position, end), end
        elif kind in ("space", "continuation"):
            line, spaced = line + value.count("\n"), True
        else:
            kind = value if kind == "operator" else kind
            if kind in ("(", "[", "{"):
                brackets.append(kind)
            elif kind in (")", "]", "}") and brackets:
                brackets.pop()
            yield Token(kind, value, line, spaced)
            line, spaced, previous = line + (kind == "newline"), False, kind
    while True:
        yield Token("end", "the end of the file", line, spaced=True)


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
