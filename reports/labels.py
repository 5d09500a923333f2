"""Headers and number formats from column names, and users' text made safe to show."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

# A name's ending, its unit as shown, and its usual decimals.
UNITS = {
    "kw_per_kw": ("kW/kW", 5),
    "kw_per_kvar": ("kW/kvar", 5),
    "per_mwh": ("per MWh", 4),
    "ton_per_h": ("ton/h", 6),
    "lb_per_h": ("lb/h", 6),
    "kg_per_h": ("kg/h", 6),
    "per_h": ("per h", 4),
    "per_year": ("per year", 0),
    "per_kwh": ("per kWh", 4),
    "per_kw": ("per kW", 2),
    "money": ("", 0),  # a whole amount, in any currency
    "years": ("years", 1),
    "kwh": ("kWh", 3),
    "mwh": ("MWh", 1),
    "mw": ("MW", 3),
    "kw": ("kW", 3),
    "kvar": ("kvar", 3),
    "kva": ("kVA", 3),
    "kv": ("kV", 3),
    "km": ("km", 3),
    "ohm": ("ohm", 3),
    "a": ("A", 1),
    "pu": ("pu", 5),
    "deg": ("deg", 3),
    "pct": ("%", 4),
    "h": ("h", 2),
    "s": ("s", 2),
}
WORDS = {"p": "P", "q": "Q", "v": "V", "dg": "DG", "igd": "IGD"}
DEFAULT_DECIMALS = 4
COST_DECIMALS = 2
# In place of a number of decimals, this asks for an exponent.
SCIENTIFIC = -1
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class _Name(NamedTuple):
    stem: str
    unit: str
    usual_decimals: int


def _split(name: str) -> _Name:
    for ending, (unit, usual_decimals) in UNITS.items():
        if name.endswith(f"_{ending}"):
            return _Name(name.removesuffix(f"_{ending}"), unit, usual_decimals)
    return _Name(name, "", COST_DECIMALS if name.endswith("cost") else DEFAULT_DECIMALS)


def unit_suffix(name: str) -> str:
    """What follows the words of a header, such as " (kW)"."""
    unit = _split(name).unit
    return f" ({unit})" if unit else ""


def header(name: str, *, with_unit: bool = True) -> str:
    words = " ".join(WORDS.get(word, word) for word in _split(name).stem.split("_"))
    title = words[:1].upper() + words[1:]
    return title + unit_suffix(name) if with_unit else title


def decimals(name: str, values: list[Any]) -> int | None:
    """Fewer for large values, so that no more than nine digits show. None where no value is a float."""
    sizes = [abs(value) for value in values if isinstance(value, float) and math.isfinite(value)]
    if not sizes:
        return None
    if name == "p_value":
        return DEFAULT_DECIMALS
    if name.endswith("_pct") and all(size.is_integer() for size in sizes):
        return 0
    parts = _split(name)
    # Values with no unit can be of any size, and may need an exponent to be told apart from zero or to fit.
    has_no_unit = not parts.unit and not name.endswith(("cost", "_money"))
    if has_no_unit and any(0 < size < 1e-3 or size >= 1e9 for size in sizes):
        return SCIENTIFIC
    whole_digits = 1 + int(math.log10(max(*sizes, 1)))
    return max(0, min(parts.usual_decimals, 9 - whole_digits))


def plain_value(value: Any) -> Any:
    """A Python value, with None for what is missing."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def shown(value: Any, places: int | None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if not isinstance(value, float):
        return printable(str(value))
    if places == SCIENTIFIC:
        return f"{value:.3e}"
    if places is None:
        places = DEFAULT_DECIMALS
    return f"{value:z,.{places}f}"


def printable(text: str) -> str:
    """Control characters are spelled out, so that a name cannot steer a terminal or damage a file."""
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def shortened(name: object, longest: int = 14) -> str:
    text = printable(str(name))
    return text if len(text) <= longest else text[: longest - 1] + "…"
