"""What the readers of solar and wind downloads share."""

import re
from dataclasses import replace

from networks.errors import Fault, InputError
from networks.profiles.quantities import Kind, Quantity, Unit
from networks.profiles.scaling import WHAT_TO_DOWNLOAD
from networks.profiles.table import Cells, ProfileTable

KW_PER_W = 1e-3


def rating_after(label: str, table: ProfileTable) -> float | None:
    """The positive number that follows this pattern in the text above the header."""
    match = re.search(rf"{label}[\s:,;\"]*(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)", table.preamble, re.IGNORECASE)
    if match is None:
        return None
    return float(match[1].replace(",", ".")) or None


def as_output(column: Cells, technology: Kind, *, scale: float, rated_kw: float | None) -> Cells:
    """The column as a unit's power. `scale` turns it into kW."""
    return replace(column, quantity=Quantity(column.header, technology.value, technology, Unit.POWER, scale, rated_kw))


def only_weather(table: ProfileTable, service: str, kind: Kind = Kind.IRRADIANCE) -> InputError:
    return InputError(Fault(f"this {service} file holds only weather, and {WHAT_TO_DOWNLOAD[kind]}", table.label))
