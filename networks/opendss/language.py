"""Lines into words and back. The engine's own parser splits them, and its own lists resolve abbreviations."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from dss import DSSException

from networks.opendss.engine import Engine, locked_down

_PLAIN = re.compile(r"[\w.+\-%#~]+")
_QUOTES = ('""', "[]", "()", "{}", "''")
_VARIABLE = re.compile(r"(?<![^\s,=|(\[{\"'])@[^\s,.^|)\]}\"']+")
# The parser that the engine lends out has no variables, and crashes on their sign.
_HIDDEN_SIGN = "\x01"


class Word(NamedTuple):
    """`name` is empty where the value is given by position."""

    name: str
    value: str

    def __str__(self) -> str:
        value = self.value
        # Brackets also make the engine work out a value, and pi is the one formula of a single word.
        if not _PLAIN.fullmatch(value) or value.lower() == "pi":
            quotes = next((pair for pair in _QUOTES if pair[1] not in value), None)
            if quotes is None:
                raise LineError(f"the quotes and brackets in {value[:80]} do not match")
            value = quotes[0] + value + quotes[1]
        return f"{self.name}={value}" if self.name else value


class LineError(ValueError):
    """A fault in the line that is being run."""


class Names:
    """A whole name wins, and otherwise the first that starts with the given letters. All are in lower case."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = [name.lower() for name in names]
        self._positions: dict[str, int] = {}
        for position, name in enumerate(self._names):
            for length in range(1, len(name)):
                self._positions.setdefault(name[:length], position)
        self._positions.update({name: position for position, name in enumerate(self._names)})

    def whole(self, abbreviation: str) -> str | None:
        position = self._positions.get(abbreviation.lower())
        return None if position is None else self._names[position]

    def spelt_out(self, words: Sequence[Word], unknown: str) -> list[Word]:
        """Each word with its whole name. One with no name takes that which follows the last."""
        named = []
        position = -1
        for word in words:
            position = self._positions.get(word.name.lower(), len(self._names)) if word.name else position + 1
            if position >= len(self._names):
                raise LineError(f"'{(word.name or word.value)[:80]}' is not {unknown}")
            named.append(Word(self._names[position], word.value))
        return named


class Language:
    def __init__(self, engine: Engine) -> None:
        executive = engine.dss.Executive
        self.commands = Names(executive.Command(number + 1) for number in range(executive.NumCommands))
        self.options = Names(executive.Option(number + 1) for number in range(executive.NumOptions))
        self.variables: dict[str, str] = {}
        self._parser = engine.dss.Parser
        self._classes = {name.lower() for name in engine.dss.Classes}
        self._properties: dict[str, Names] = {}
        # Only an object tells its class's properties, so one of each is made in an engine of its own.
        self._scratch = locked_down(engine.dss.NewContext())
        self._scratch.Text.Command = "New Circuit.scratch"

    def words(self, line: str) -> list[Word]:
        """Up to the first empty value, where the engine stops too. Variables are replaced."""
        parser = self._parser
        words: list[Word] = []
        parser.CmdString = line.replace("@", _HIDDEN_SIGN)
        while True:
            name = parser.NextParam
            value = parser.StrValue
            if not value:
                return words
            if "@" in line:
                name = name.replace(_HIDDEN_SIGN, "@")
                value = _VARIABLE.sub(self._value_of, value.replace(_HIDDEN_SIGN, "@"))
            words.append(Word(name, value))

    def _value_of(self, variable: re.Match[str]) -> str:
        return self.variables.get(variable[0].lower(), variable[0])

    def properties(self, kind: str) -> Names:
        if kind not in self._properties:
            if kind not in self._classes:
                raise LineError(f"'{kind[:80]}' is not a class of OpenDSS; an object is named like Line.650632")
            # A control with nothing to control is an error, but it is made all the same.
            with suppress(DSSException):
                self._scratch.Text.Command = f"New {kind}.scratch"
            self._properties[kind] = Names(self._scratch.ActiveCircuit.ActiveDSSElement.AllPropertyNames)
        return self._properties[kind]


def line_of(*words: Word | str) -> str:
    return " ".join(str(word) for word in words)
