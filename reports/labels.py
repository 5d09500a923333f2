"""Headers and number formats from column names, and users' text made safe to show."""

import math
import re
from typing import Any

import numpy as np

# A name's ending, its unit as shown, and its usual decimals.
UNITS = {
    "kw_per_kw": ("kW/kW", 5),
    "kw_per_kvar": ("kW/kvar", 5),
    "per_mwh": ("per MWh", 4),
    **{f"{mass}_per_h": (f"{mass}/h", 6) for mass in ("ton", "lb", "kg")},
    "per_h": ("per h", 4),
    "per_year": ("per year", 0),
    "per_kwh": ("per kWh", 4),
    "per_kw": ("per kW", 2),
    "years": ("years", 1),
    "kwh": ("kWh", 3),
    "mwh": ("MWh", 1),
    "mw": ("MW", 3),
    "kw": ("kW", 3),
    "kvar": ("kvar", 3),
    "kva": ("kVA", 3),
    "kv": ("kV", 3),
    "a": ("A", 1),
    "pu": ("pu", 5),
    "deg": ("deg", 3),
    "pct": ("%", 4),
    "h": ("h", 2),
    "s": ("s", 2),
}
WORDS = {"p": "P", "q": "Q", "v": "V", "dg": "DG", "igd": "IGD"}
DEFAULT_DECIMALS, SCIENTIFIC = 4, -1
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def _split(name: str) -> tuple[str, str, int]:
    for ending, (unit, decimals) in UNITS.items():
        if name.endswith(f"_{ending}"):
            return name.removesuffix(f"_{ending}"), unit, decimals
    return name, "", 2 if name.endswith("cost") else DEFAULT_DECIMALS


def header(name: str, *, with_unit: bool = True) -> str:
    stem, unit, _ = _split(name)
    words = " ".join(WORDS.get(word, word) for word in stem.split("_"))
    return words[:1].upper() + words[1:] + (f" ({unit})" if unit and with_unit else "")


def decimals(name: str, values: list[Any]) -> int | None:
    """Fewer for large values, so that no more than nine digits show. None where no value is a float."""
    sizes = [abs(value) for value in values if isinstance(value, float) and math.isfinite(value)]
    if not sizes:
        return None
    if name == "p_value":
        return DEFAULT_DECIMALS
    if name.endswith("_pct") and all(size.is_integer() for size in sizes):
        return 0
    # Values with no unit can be of any size, and may need an exponent to be told apart from zero or to fit.
    if not _split(name)[1] and not name.endswith("cost") and any(0 < size < 1e-3 or size >= 1e9 for size in sizes):
        return SCIENTIFIC
    return max(0, min(_split(name)[2], 8 - int(math.log10(max(*sizes, 1)))))


def plain_value(value: Any) -> Any:
    """A Python value, with None for what is missing."""
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def shown(value: Any, places: int | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and places == SCIENTIFIC:
        return f"{value:.3e}"
    if isinstance(value, float):
        return f"{value:z,.{DEFAULT_DECIMALS if places is None else places}f}"
    return "" if value is None else f"{value:,}" if isinstance(value, int) else printable(str(value))


def printable(text: str) -> str:
    """Control characters are spelled out, so that a name cannot steer a terminal or damage a file."""
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)
