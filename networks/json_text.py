"""JSON as plain data, within the size limits."""

import json
import re
from typing import Any

from networks.errors import Fault, Findings, InputError
from networks.tables import limits

LONGEST_INTEGER = 17
_QUOTED = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def parse_json(text: str, label: str, findings: Findings) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                findings.fault(f"the key '{key}' is repeated", label)
            found[key] = value
        return found

    # Commas in texts separate no values, and pandapower keeps whole tables as texts.
    if text.count(",") > limits.CELLS and _QUOTED.sub("", text).count(",") > limits.CELLS:
        raise limits.past_limit(label, "values", limits.CELLS)
    try:
        return json.loads(text, object_pairs_hook=without_repeats, parse_int=_whole_number)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        raise InputError(Fault(cause, label)) from error
    except RecursionError as error:
        raise limits.past_limit(label, "levels of nesting", limits.NESTING) from error


def _whole_number(text: str) -> float:
    """A huge integer would overflow later, so it becomes a float at once."""
    return int(text) if len(text) <= LONGEST_INTEGER else float(text)
