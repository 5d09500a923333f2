"""planner flow."""

from typing import Any

import planner
from networks.arguments import argument
from networks.errors import Findings
from planner.cli.commands import Command

HELP = """Find the voltages, flows and losses, with or without new units.

Example:  planner flow ieee69 --dg 61:1800 --dg 17:500
"""


def _flow(given: dict[str, Any]) -> object:
    given["dg"] = _units(given.get("dg", []))
    return planner.flow(**given)


def _units(texts: list[str]) -> list[tuple[Any, ...]]:
    """Each text is BUS:KW or BUS:KW:TECHNOLOGY, and a bus's own name may hold colons."""
    findings = Findings()
    units = []
    for text in texts:
        _, _, last_part = text.rpartition(":")
        names_technology = text.count(":") > 1 and last_part[:1].isalpha()
        try:
            bus, size_kw, *technology = text.rsplit(":", 2 if names_technology else 1)
            units.append((bus.strip(), float(size_kw), *technology))
        except ValueError:
            findings.fault(f"'{text}' is not of the form BUS:KW, such as 61:1800", argument("dg"))
    findings.raise_faults()
    return units


COMMAND = Command("flow", HELP, ["studies.flow.options:FlowOptions"], call=_flow)
