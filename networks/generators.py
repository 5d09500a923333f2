"""Which generators have a given output, and which stand for a source, whose output the flow finds."""

from collections.abc import Mapping
from typing import Any

Generator = Mapping[str, Any]


def running_generators(bus: Mapping[str, Any]) -> list[Generator]:
    return [generator for generator in bus["generators"] if generator.get("in_service", True)]


def source_generators(bus: Mapping[str, Any]) -> list[Generator]:
    """The running rows that describe the source itself.

    Where no row is marked, it is one of those that follow no profile: the first with no output, or else the first.
    """
    if bus["type"] != "slack":
        return []
    running = running_generators(bus)
    marked = [generator for generator in running if generator.get("is_source")]
    if marked:
        return marked
    unmarked = [generator for generator in running if "is_source" not in generator and "profile" not in generator]
    idle = [generator for generator in unmarked if not generator.get("p_kw")]
    return (idle or unmarked)[:1]


def scheduled_generators(bus: Mapping[str, Any]) -> list[Generator]:
    """The running generators whose active output is as the case gives it."""
    # Two rows may be equal, so they are told apart by identity.
    sources = {id(generator) for generator in source_generators(bus)}
    return [generator for generator in running_generators(bus) if id(generator) not in sources]
