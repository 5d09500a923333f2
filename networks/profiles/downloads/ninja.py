"""Renewables.ninja: one site's output in kW, or a country's capacity factors, at times in UTC."""

import re
from dataclasses import replace
from datetime import UTC

from networks.errors import Fault, InputError
from networks.profiles.downloads.common import as_output, only_weather, rating_after
from networks.profiles.quantities import Kind, Quantity, Unit, factor_name
from networks.profiles.table import Cells, ProfileTable, Role

SERVICE = "Renewables.ninja"


def recognises(table: ProfileTable) -> bool:
    if table.headed("time") is None or any(column.quantity.name == "load" for column in table.columns):
        return False
    has_its_columns = table.headed("local_time") is not None and table.headed("electricity") is not None
    return has_its_columns or SERVICE.lower() in table.preamble.lower() or table.label.lower().startswith("ninja")


def convert(table: ProfileTable) -> ProfileTable:
    times = [column for column in table.columns if column.header.lower() == "time"]
    power = table.headed("electricity")
    if power is not None:
        outputs = [as_output(power, _technology(table), scale=1.0, rated_kw=rating_after(r"\bcapacity", table))]
    elif "weather" in _title(table) or "point api" in _title(table):
        has_wind_speed = any(column.quantity.kind is Kind.WIND_SPEED for column in table.columns)
        raise only_weather(table, SERVICE, Kind.WIND_SPEED if has_wind_speed else Kind.IRRADIANCE)
    else:
        outputs = _regions(table)
    return replace(table, columns=[*times, *outputs], service=SERVICE, zone=UTC)


def _title(table: ProfileTable) -> str:
    return table.preamble.partition("\n")[0].lower()


def _technology(table: ProfileTable) -> Kind:
    """From the file's first line, from the parameters that it lists, or from its name."""
    for text in (_title(table), table.preamble.lower(), table.label.lower()):
        if re.search(r"solar pv|\btilt\b|ninja[_-]pv", text):
            return Kind.SOLAR
        if re.search(r"ninja[ _-]wind|\bturbine\b", text):
            return Kind.WIND
    cause = f"this {SERVICE} file does not say whether it is solar or wind; download it again with its header lines"
    raise InputError(Fault(cause, table.label))


def _regions(table: ProfileTable) -> list[Cells]:
    """The whole country serves by default, and each region goes by its own header."""
    technology = _technology(table)
    regions = table.having(Role.VALUE)
    columns = []
    for column in regions:
        is_whole = column.header.lower() == "national" or len(regions) == 1
        name = technology.value if is_whole else factor_name(column.header)
        columns.append(replace(column, quantity=Quantity(column.header, name, technology, Unit.FACTOR)))
    return columns
