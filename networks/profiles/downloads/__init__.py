"""Files as public services deliver them, turned into ordinary profile tables."""

from dataclasses import replace

from networks.profiles.downloads import channel_rows, day_rows, entsoe, ninja, pvgis, pvwatts, simbench
from networks.profiles.layout import split_into_columns, surprises
from networks.profiles.table import ProfileTable
from networks.tables.sheet import Sheet

SERVICES = (pvgis, pvwatts, ninja, entsoe, simbench, day_rows, channel_rows)


def read_table(sheet: Sheet) -> ProfileTable:
    """Any profile's table. That of a known service also gets its units, rating and time zone."""
    table, layout = split_into_columns(sheet)
    for service in SERVICES:
        if service.recognises(table):
            table = service.convert(table)
            break
    return replace(table, warnings=(*surprises(table, layout), *table.warnings))
