"""A meter's export with a row for each date and a column for each time of day."""

import re
from dataclasses import replace

from networks.profiles.layout import FEWEST_TIMES_OF_DAY
from networks.profiles.quantities import quantity_of
from networks.profiles.stamps import DAY_S, clock_seconds, is_clock
from networks.profiles.table import Cells, ProfileTable, Role


def recognises(table: ProfileTable) -> bool:
    return table.first(Role.DATE) is not None and len(_times_of_day(table)) >= FEWEST_TIMES_OF_DAY


def convert(table: ProfileTable) -> ProfileTable:
    """To a row for each reading."""
    dates = table.having(Role.DATE)[0]
    columns = _times_of_day(table)
    clocks: list[object] = [column.header for column in columns]
    if clock_seconds(clocks[-1]) in (0, DAY_S):
        clocks[-1] = "24:00"

    dates = dates.only([index for index in range(len(table)) for _ in columns])
    readings = [column.values[index] for index in range(len(table)) for column in columns]
    quantity = quantity_of(_header_of_readings(table))
    letters = f"{columns[0].letter} to {columns[-1].letter}"
    return replace(
        table,
        columns=[
            dates,
            replace(dates, role=Role.CLOCK, values=clocks * len(table), letter=letters),
            replace(dates, role=Role.VALUE, quantity=quantity, values=readings, letter=letters),
        ],
    )


def _times_of_day(table: ProfileTable) -> list[Cells]:
    return [column for column in table.columns if is_clock(column.header)]


def _header_of_readings(table: ProfileTable) -> str:
    """Their unit may stand in the title, in a column of its own, or in the header of the day's total."""
    texts = [table.preamble, *(f"{column.header} {column.values[0]}" for column in table.columns)]
    unit = re.search(r"\b[kM]Wh?\b", " ".join(texts), re.IGNORECASE)
    return f"Readings ({unit[0]})" if unit else "Readings"
