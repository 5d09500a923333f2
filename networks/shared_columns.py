"""Columns and spellings that several of a network's tables share."""

from networks.tables.schema import KV, KVAR, KW, MVA, VOLTAGE_PU, Column, Kind, Unit

BASE_KV_SPELLINGS = (
    *("base", "base voltage", "nominal voltage", "voltage", "vn", "v base", "v nom", "un", ""),
    *("voltage level", "rated voltage", "system voltage", "nominal"),
)
BUS_SPELLINGS = ("node", "bus no", "bus number", "bus id", "node no", "node number", "node id", "bus i", "bus name")


def power_column(key: str, meaning: str, spellings: tuple[str, ...], unit: Unit) -> Column:
    return Column(key, meaning, spellings, unit, default="0", adds_up=True)


def voltage_column(key: str, meaning: str, spellings: tuple[str, ...], default: str) -> Column:
    return Column(key, meaning, spellings, VOLTAGE_PU, default=default, low=0, high=2)


def base_kv_column(meaning: str, default: str) -> Column:
    return Column("base_kv", meaning, BASE_KV_SPELLINGS, KV, default=default, low=0)


def base_mva_column(meaning: str, default: str) -> Column:
    return Column("base_mva", meaning, ("base", "base power", "s base", "sn"), MVA, default=default, positive=True)


def load_columns(where: str) -> tuple[Column, ...]:
    either = ("load", "demand", "peak load", "peak demand", "max demand", "maximum demand")
    active = (*either, "p", "pd", "pl", "p load", "load p", "active power", "real power")
    reactive = (*either, "q", "qd", "ql", "q load", "load q", "reactive power")
    return (
        power_column("load_kw", f"Active load {where}.", (*active, "active load", "real load", "p demand", ""), KW),
        power_column("load_kvar", f"Reactive load {where}.", (*reactive, "reactive load", "q demand", ""), KVAR),
    )


def _reactive_limit(key: str, meaning: str, spellings: tuple[str, ...]) -> Column:
    return Column(key, meaning, spellings, KVAR, default="no limit", infinite_is_blank=True)


def reactive_range_columns(owner: str) -> tuple[Column, ...]:
    return (
        _reactive_limit("q_min_kvar", f"Least reactive output of {owner}.", ("q min", "min q")),
        _reactive_limit("q_max_kvar", f"Greatest reactive output of {owner}.", ("q max", "max q")),
    )


IN_SERVICE = Column(
    "in_service",
    "0 leaves the row out of the study.",
    ("status", "closed", "state", "enabled", "br status", "line status", "switch status", "switch state", "gen status"),
    kind=Kind.FLAG,
    default="1",
    opposites=("open", "is open", "normally open", "out of service"),
)
POWER_FACTOR = Column(
    "power_factor", "Lagging power factor of the load, in place of load_kvar.", ("pf", "cos phi"), positive=True, high=1
)
LOAD_PROFILE = Column(
    "profile", "The column of a profile that the load follows.", ("load profile",), kind=Kind.TEXT, default="load"
)
AT_BUS = Column("bus", "Bus where it connects.", BUS_SPELLINGS, kind=Kind.TEXT, required=True)
BUS_WORDS = r"bus(es)?|nodes?|[ft]bus|from|to|location"
V_SET_SPELLINGS = ("v set", "v sp", "vg", "set point", "voltage set point", "v spec")
V_MIN_SPELLINGS = ("v min", "min v", "min voltage", "minimum voltage", "min vm")
V_MAX_SPELLINGS = ("v max", "max v", "max voltage", "maximum voltage", "max vm")
