"""How a table and its columns are declared. The reader, the template and the reference page derive from it."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property, lru_cache
from math import inf

FORMAT_VERSION = 1

_SYMBOLS = str.maketrans({"ω": "ohm", "μ": "u", "%": "pct", "°": "deg", "/": "per", "$": "usd", "#": "no"})


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """A header or a sheet name without its case, spacing and punctuation."""
    folded = unicodedata.normalize("NFKC", text).lower().translate(_SYMBOLS)
    return "".join(character for character in folded if character.isalnum())


class Kind(Enum):
    NUMBER = "number"
    TEXT = "text"
    FLAG = "yes or no"


@dataclass(frozen=True)
class Unit:
    """`factors` turns each unit that a header may name into this one. The key "" allows a bare header."""

    symbol: str
    factors: Mapping[str, float]


NO_UNIT = Unit("", {"": 1})
KW = Unit("kW", {"kW": 1, "MW": 1e3, "W": 1e-3})
KVAR = Unit("kvar", {"kvar": 1, "Mvar": 1e3, "var": 1e-3})
KVA = Unit("kVA", {"kVA": 1, "MVA": 1e3})
MVA = Unit("MVA", {"MVA": 1, "kVA": 1e-3})
KV = Unit("kV", {"kV": 1, "V": 1e-3})
AMPERE = Unit("A", {"A": 1, "kA": 1e3, "amp": 1, "amps": 1})
OHM = Unit("ohm", {"ohm": 1, "ohms": 1})
PER_UNIT = Unit("pu", {"pu": 1, "per unit": 1, "%": 0.01, "percent": 0.01})
# A bare voltage header is safe to take: a value in any other unit falls outside the column's range.
VOLTAGE_PU = Unit("pu", {**PER_UNIT.factors, "": 1})
DEGREE = Unit("deg", {"deg": 1, "degree": 1, "degrees": 1})
KM = Unit("km", {"km": 1, "m": 1e-3, "mi": 1.609344, "mile": 1.609344, "miles": 1.609344, "ft": 3.048e-4})


def per_length(unit: Unit) -> Unit:
    lengths_km = {**KM.factors, "kft": 0.3048}
    factors = {f"{a}/{b}": top / km for a, top in unit.factors.items() for b, km in lengths_km.items()}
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

    @cached_property
    def headers(self) -> dict[str, float]:
        """Each plain header that means this column, best first, with its factor to our unit."""
        headers = {plain(self.key): 1.0}
        for spelling in self.spellings:
            for symbol, factor in self.unit.factors.items():
                headers.setdefault(plain(spelling + symbol), factor)
                headers.setdefault(plain(f"{spelling} in {symbol}"), factor)
        return headers


@dataclass(frozen=True)
class Table:
    name: str
    meaning: str
    columns: tuple[Column, ...]
    spellings: tuple[str, ...] = ()


COMMON_SETTINGS = (
    Column("format_version", "Version of this layout.", default=str(FORMAT_VERSION), low=1, whole=True),
    Column("name", "Name of the case.", ("case", "case name"), kind=Kind.TEXT, default="the file's name"),
    Column("description", "What the case is.", kind=Kind.TEXT),
    Column("source", "Where the figures come from.", kind=Kind.TEXT),
)
SETTINGS_SPELLINGS = ("setting", "case", "system", "parameters")
