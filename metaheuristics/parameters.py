"""Typed parameters of algorithms, with their ranges, and their values as users type them."""

import dataclasses
import math
from typing import Any

FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class ParameterError(ValueError):
    """An algorithm cannot be made as asked. The text says what would be valid."""


def number(default: Any, low: float = 0, high: float = 1e9) -> Any:
    """The parameter is a whole number if its default is."""
    return dataclasses.field(default=default, metadata={"range": (low, high)})


def share(default: float) -> Any:
    return number(default, 0, 1)


def choice(default: str, *others: str) -> Any:
    return dataclasses.field(default=default, metadata={"choices": (default, *others)})


def describe(field: dataclasses.Field[Any]) -> str:
    if "choices" in field.metadata:
        return "one of " + ", ".join(field.metadata["choices"])
    if isinstance(field.default, bool):
        return "yes or no"
    low, high = field.metadata["range"]
    span = f"at least {low:g}" if high >= 1e9 else f"from {low:g} to {high:g}"
    noun = "a whole number" if isinstance(field.default, int) else "a number"
    return f"{noun} {span}"


def parse(field: dataclasses.Field[Any], text: str) -> Any:
    if text in field.metadata.get("choices", ()):
        return text
    if isinstance(field.default, bool) and text.lower() in FLAGS:
        return FLAGS[text.lower()]
    if "range" in field.metadata:
        value = _number_or_nan(text)
        low, high = field.metadata["range"]
        if low <= value <= high:
            if isinstance(field.default, float):
                return value
            if value.is_integer():
                return int(value)
    raise ParameterError(f"{field.name} must be {describe(field)}, not '{text}'")


def _number_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
