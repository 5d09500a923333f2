"""PVGIS's hourly series: the output P in W, at times in UTC such as 20190615:0610."""

import re
from dataclasses import replace
from datetime import UTC

from networks.profiles.downloads.common import KW_PER_W, as_output, only_weather, rating_after
from networks.profiles.quantities import Kind
from networks.profiles.table import Cells, ProfileTable, Role

_STAMP = re.compile(r"(\d{4})(\d\d)(\d\d):(\d\d)\d\d")


def recognises(table: ProfileTable) -> bool:
    """A file to which the user has added a load is an ordinary profile."""
    has_load = any(column.quantity.kind is Kind.LOAD for column in table.columns)
    return _times(table) is not None and not has_load


def _times(table: ProfileTable) -> Cells | None:
    return next((column for column in table.columns if _STAMP.fullmatch(str(column.values[0]))), None)


def convert(table: ProfileTable) -> ProfileTable:
    power = table.headed("P") or table.headed("P (W)")
    times = _times(table)
    if power is None or times is None:
        raise only_weather(table, "PVGIS")
    # The minutes are those of the satellite's pass. The row stands for its whole hour.
    hours = [cell and _STAMP.sub(r"\1-\2-\3 \4:00", str(cell)) for cell in times.values]
    # The module's technology may stand between the two, as in "(c-Si) (kWp)".
    rated_kw = rating_after(r"Nominal power of the PV system.*?\(kWp\)", table)
    columns = [
        replace(times, role=Role.DATE, values=hours),
        as_output(power, Kind.SOLAR, scale=KW_PER_W, rated_kw=rated_kw),
    ]
    return replace(table, columns=columns, service="PVGIS", zone=UTC)
