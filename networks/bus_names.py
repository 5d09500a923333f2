"""Buses as rows name them: the bus that a name means, and names that look like slips of one another."""

from collections import defaultdict

import networkx as nx

from networks.errors import folded
from networks.tables.cells import name_among
from networks.tables.records import Record, Records

END_KEYS = ("from_bus", "to_bus")


def known_bus(graph: nx.MultiDiGraph, record: Record, key: str, records: Records) -> str | None:
    """The bus that the row names in the column `key`. An unknown one is a fault."""
    name = record.get(key)
    if name is None:
        return None
    bus = name_among(name, graph)
    if bus is None:
        records.fault(record, key, f"unknown bus '{name}'{records.findings.hint(name, graph)}")
    return bus


def buses_named_by(branches: Records) -> list[str]:
    """The buses of a case that has no list of them, where a slip in a name would make a new bus."""
    mentions: dict[str, list[tuple[Record, str]]] = defaultdict(list)
    for record in branches:
        for key in END_KEYS:
            if key in record:
                mentions[record[key]].append((record, key))
    whole_numbers = {name for name in mentions if name.isascii() and name.isdigit()}
    for name in list(mentions):
        number = name_among(name, whole_numbers)
        if number is not None and number != name:
            for record, key in mentions[name]:
                record[key] = number
            mentions[number] += mentions.pop(name)
    spellings = defaultdict(list)
    for name in mentions:
        spellings[folded(name)].append(name)
    for names in spellings.values():
        if len(names) > 1:
            _report_slips({name: mentions[name] for name in names}, branches)
    return list(mentions)


def _report_slips(mentions: dict[str, list[tuple[Record, str]]], branches: Records) -> None:
    """Names that differ only in case, spacing or accents are two buses only if each is fed with a load of its own."""

    def has_own_load(name: str) -> bool:
        return any(key == "to_bus" and "load_kw" in record for record, key in mentions[name])

    meant = max(mentions, key=lambda name: (has_own_load(name), len(mentions[name])))
    for name in mentions:
        if name == meant:
            continue
        record, key = mentions[name][0]
        if has_own_load(name):
            branches.warn(record, key, f"'{name}' is taken for a bus of its own; did you mean '{meant}'?")
        else:
            branches.fault(record, key, f"'{name}' would be a new bus; did you mean '{meant}'?")
