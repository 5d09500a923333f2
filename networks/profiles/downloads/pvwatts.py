"""PVWatts' hourly results: AC output in W over a typical year, in local standard time."""

from dataclasses import replace

from networks.profiles.downloads.common import KW_PER_W, as_output, rating_after
from networks.profiles.quantities import Kind
from networks.profiles.table import ProfileTable, Role

OUTPUT = "AC System Output (W)"


def recognises(table: ProfileTable) -> bool:
    return table.headed(OUTPUT) is not None


def convert(table: ProfileTable) -> ProfileTable:
    rated_kw = rating_after(r"DC System Size \(kW\)", table)
    columns = []
    for column in table.columns:
        if column is table.headed(OUTPUT):
            columns.append(as_output(column, Kind.SOLAR, scale=KW_PER_W, rated_kw=rated_kw))
        elif column.role is not Role.VALUE or column.quantity.kind is Kind.LOAD:
            columns.append(column)
    return replace(table, columns=columns, service="PVWatts")
