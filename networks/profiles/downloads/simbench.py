"""SimBench's LoadProfile and RESProfile: a column of factors for each profile that a load or a generator may name."""

import re
from dataclasses import replace

from networks.profiles.quantities import Kind, Quantity, Unit, factor_name
from networks.profiles.table import Cells, ProfileTable, Role

_LOAD = re.compile(r"(?P<name>.+)_(?P<part>[pq])load", re.IGNORECASE)
_RENEWABLE = re.compile(r"(PV|WP|BM|Hydro)\d+")


def recognises(table: ProfileTable) -> bool:
    headers = [column.header for column in table.having(Role.VALUE)]
    if any(map(_LOAD.fullmatch, headers)):
        return True
    has_load = any(column.quantity.kind is Kind.LOAD for column in table.columns)
    return table.headed("time") is not None and not has_load and any(map(_RENEWABLE.fullmatch, headers))


def convert(table: ProfileTable) -> ProfileTable:
    columns = [_converted(column) if column.role is Role.VALUE else column for column in table.columns]
    return replace(table, columns=columns, service="SimBench")


def _converted(column: Cells) -> Cells:
    load = _LOAD.fullmatch(column.header)
    if load:
        kind = Kind.LOAD if load["part"].lower() == "p" else Kind.REACTIVE_LOAD
        quantity = Quantity(column.header, factor_name(load["name"]), kind, Unit.FACTOR, may_be_negative=True)
    elif column.quantity.kind is Kind.UNKNOWN:
        quantity = replace(column.quantity, kind=Kind.GENERATION)
    else:
        quantity = column.quantity
    return replace(column, quantity=quantity)
