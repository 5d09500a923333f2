"""How a table and its columns are declared. The reader, the template and the reference page derive from it."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property, lru_cache
from math import inf

FORMAT_VERSION = 1
NEWER_FORMAT = "written in a newer format than this release reads; upgrade Planner"
# The factor of a header under which a yes means no.
OPPOSITE = -1.0

_SYMBOLS = str.maketrans({"ω": "ohm", "μ": "u", "%": "pct", "°": "deg", "/": "per", "$": "usd", "#": "no"})


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """A header or a sheet name without its case, spacing and punctuation."""
    folded = unicodedata.normalize("NFKC", text).lower().translate(_SYMBOLS)
    return "".join(character for character in folded if character.isalnum())


def words_of(text: str) -> list[str]:
    """A name's words and numbers, in lower case."""
    return re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFKC", text).lower().replace("$", " usd "))


def has_word(text: str, pattern: str) -> bool:
    """Whether a regular expression matches whole words of a name. BusLoad is tried as one word and as two."""
    if not pattern:
        return False
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    return any(re.search(rf"\b({pattern})\b", " ".join(words_of(form))) for form in (text, spaced))


class Kind(Enum):
    NUMBER = "number"
    TEXT = "text"
    FLAG = "yes or no"


@dataclass(frozen=True)
class Unit:
    """`factors` turns each unit that a header may name into this one. The key "" allows a bare header."""

    symbol: str
    factors: Mapping[str, float]
    # Another unit that is as usual. A hint names both, so that it does not lead to the wrong one.
    rival: str = ""


NO_UNIT = Unit("", {"": 1})
KW = Unit("kW", {"kW": 1, "MW": 1e3, "W": 1e-3}, rival="MW")
KVAR = Unit("kvar", {"kvar": 1, "Mvar": 1e3, "var": 1e-3}, rival="Mvar")
KVA = Unit("kVA", {"kVA": 1, "MVA": 1e3}, rival="MVA")
MVA = Unit("MVA", {"MVA": 1, "kVA": 1e-3})
KV = Unit("kV", {"kV": 1, "V": 1e-3})
AMPERE = Unit("A", {"A": 1, "kA": 1e3, "amp": 1, "amps": 1})
OHM = Unit("ohm", {"ohm": 1, "ohms": 1})
PER_UNIT = Unit("pu", {"pu": 1, "per unit": 1, "%": 0.01, "percent": 0.01})
# A bare voltage header is safe to take: a value in any other unit falls outside the column's range.
VOLTAGE_PU = Unit("pu", {**PER_UNIT.factors, "": 1})
DEGREE = Unit("deg", {"deg": 1, "degree": 1, "degrees": 1})
KM = Unit("km", {"km": 1, "m": 1e-3, "mi": 1.609344, "mile": 1.609344, "miles": 1.609344, "ft": 3.048e-4}, rival="m")


def per_length(unit: Unit) -> Unit:
    lengths_km = {**KM.factors, "kft": 0.3048}
    factors = {
        f"{symbol}/{length}": factor / length_km
        for symbol, factor in unit.factors.items()
        for length, length_km in lengths_km.items()
    }
    return Unit(f"{unit.symbol}/km", factors)


@dataclass(frozen=True)
class Column:
    """`key` is the header that we write. A header that we read is one of `spellings` and then a unit."""

    key: str
    meaning: str
    spellings: tuple[str, ...] = ()
    unit: Unit = NO_UNIT
    kind: Kind = Kind.NUMBER
    required: bool = False
    default: str = ""
    low: float = -inf
    high: float = inf
    positive: bool = False
    whole: bool = False
    infinite_is_blank: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)
    # Headers under which a yes means no, as "normally open" does for "in service".
    opposites: tuple[str, ...] = ()
    # Whether one value for several rows could be their sum, as with a load.
    adds_up: bool = False
    # If given, the column has no effect unless one of these is there too.
    only_with: tuple[str, ...] = ()
    # Whether it only serves pictures, so that a cell that cannot be read is no reason to stop.
    is_cosmetic: bool = False
    # Whether its values never reach a thousand, so that the mark in 44,501 or 44.501 must be decimal.
    has_no_thousands: bool = False

    @cached_property
    def headers(self) -> dict[str, float]:
        """Each plain header that means this column, best first, with its factor to our unit."""
        headers = {plain(self.key): 1.0}
        for spelling in self.spellings:
            for symbol, factor in self.unit.factors.items():
                headers.setdefault(plain(spelling + symbol), factor)
                headers.setdefault(plain(f"{spelling} in {symbol}"), factor)
        return headers | dict.fromkeys(map(plain, self.opposites), OPPOSITE)


@dataclass(frozen=True)
class Risk:
    """A kind of unknown column that could change the answer. `words` is a pattern for `has_word`."""

    looks_like: str
    words: str
    remedy: str
    # Values that would have no effect.
    neutral: tuple[float, ...] = (0,)
    # Where one of these columns is there, the unknown one is an alternative to it, and harmless.
    settled_by: tuple[str, ...] = ()
    # Whether the cells hold yes and no, rather than amounts.
    is_status: bool = False


# From a sheet's headers, and a function that gives the cells at a position, to the headers as they are meant.
Reword = Callable[[Sequence[str], Callable[[int], list[object]]], list[str]]


@dataclass(frozen=True)
class Table:
    """`spellings` are other names for its sheet. Fields that hold words are patterns for `has_word`."""

    name: str
    meaning: str
    columns: tuple[Column, ...]
    spellings: tuple[str, ...] = ()
    # Unknown columns that stop the reading, unless their header has a harmless word.
    risks: tuple[Risk, ...] = ()
    harmless: str = ""
    # Settles headers whose meaning depends on the other headers or on their cells.
    reword: Reword | None = None
    # A header shows this table if it has one column from each group.
    signature: tuple[tuple[str, ...], ...] = ()
    # Whether a sheet is this table by its name whatever its header, and by its header whatever its name.
    name_suffices: bool = True
    header_suffices: bool = False
    # Words in the name of a sheet whose data would belong here, and in the header that ties such data to the case.
    sheet_words: str = ""
    reference_words: str = ""
    # Headers to suggest for a sheet that has none.
    usual_headers: tuple[tuple[str, ...], ...] = ()

    @cached_property
    def headers(self) -> frozenset[str]:
        """Every plain header that means one of the columns."""
        return frozenset(header for column in self.columns for header in column.headers)


COMMON_SETTINGS = (
    Column("format_version", "Version of this layout.", default=str(FORMAT_VERSION), low=1, whole=True),
    Column("name", "Name of the case.", ("case", "case name"), kind=Kind.TEXT, default="the file's name"),
    Column("description", "What the case is.", kind=Kind.TEXT),
    Column("source", "Where the figures come from.", kind=Kind.TEXT),
)
SETTINGS_SPELLINGS = ("setting", "case", "system", "parameters")
