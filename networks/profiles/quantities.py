"""What a profile's header says of its column: the name, what is measured, and the unit."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from networks.tables.schema import plain

IMPORT_PRICE = "import_price_per_kwh"
EXPORT_PRICE = "export_price_per_kwh"
SAME_NAMES = {"pv": "solar", "sun": "solar", "demand": "load", "netload": "load"}


class Kind(Enum):
    LOAD = "load"
    REACTIVE_LOAD = "reactive load"
    SOLAR = "solar"
    WIND = "wind"
    GENERATION = "generation"  # of a technology that the header does not name
    PRICE = "price"
    IRRADIANCE = "irradiance"
    WIND_SPEED = "wind speed"
    UNRELATED = "unrelated"  # such as a temperature or a voltage
    UNKNOWN = "unknown"


class Unit(Enum):
    NONE = "none"
    FACTOR = "factor"
    PERCENT = "percent"
    POWER = "power"
    ENERGY = "energy"
    PER_ENERGY = "per energy"


@dataclass(frozen=True)
class Quantity:
    """`scale` turns a power into kW, an energy into kWh, and a price into one per kWh."""

    header: str
    name: str
    kind: Kind
    unit: Unit = Unit.NONE
    scale: float = 1.0
    rated_kw: float | None = None
    may_be_negative: bool = False

    @property
    def is_metered(self) -> bool:
        return self.unit in (Unit.POWER, Unit.ENERGY)


POWERS_KW = {"w": 1e-3, "watts": 1e-3, "kw": 1.0, "mw": 1e3, "gw": 1e6, "kva": 1.0, "mva": 1e3}
ENERGIES_KWH = {"wh": 1e-3, "kwh": 1.0, "mwh": 1e3, "gwh": 1e6}
CENTS = {
    *("ct", "cts", "cent", "cents", "ceur", "eurocent", "eurocents", "centimes"),
    *("pence", "ore", "øre", "öre", "rp", "rappen", "snt", "paise"),
}
CURRENCIES = {"eur", "usd", "gbp", "chf", "aud", "cad", "c", "p", *CENTS}
# A lone letter stands for cents or pence only right before the unit of energy. In "Tariff C (EUR/kWh)" it is a name.
_LETTER_FOR_CENTS = re.compile(r"(?<![a-z])[cp][€$]?\)?[ _]*(/|per|kwh)", re.IGNORECASE)
_EXPORT_WORD = re.compile(r"exports?|feed|feedin|sell|selling|buyback|injection|einspeise\w*")

# Patterns for a header's words. The first that fits decides, so "wind speed" is not wind, nor "PV voltage" solar.
KINDS = (
    (Kind.PRICE, r"prices?|tariff?|\w*preis|prix|precio|lmp|rrp"),
    (Kind.IRRADIANCE, r"irradia\w+|\w*radiation|insolation|\w*strahlung|ghi|dni|dhi|poa|k?wh? per m ?2?|g[bdr]? [ihn]"),
    (Kind.WIND_SPEED, r"wind ?speed|windgeschwindigkeit|m per s|ws"),
    (Kind.UNRELATED, r"temp|\w*temperatur\w*|deg ?[cf]|humidity|pressure|direction|albedo|status|quality|flag"),
    (Kind.UNRELATED, r"voltage|volts?|kv|frequency|hz|reactive|[km]?varh?|cos ?phi"),
    (Kind.SOLAR, r"pv|solar\w*|sun|photovolta\w+|fotovolta\w+|solaire"),
    (Kind.WIND, r"wind|windpower|windfarm|wp|wt|wtg|turbine|eoli\w+"),
    (
        Kind.LOAD,
        r"loads?|\w*demand|consumption|usage|imports?|last|lastgang|\w*verbrauch|\w*bezug|consommation|consumo",
    ),
    (Kind.GENERATION, r"gen|dg|generat\w+|production|output|yield|exports?|erzeugung|einspeisung|hydro|biomass|chp"),
    (Kind.UNRELATED, r"current|amps?|pf|power factor|cost|id|year|weekday"),
    (Kind.UNRELATED, r"notes?|comments?|remarks?|apparent|^s [km]va$|^(i|u|v)\w?( \w+)* [av]$"),
)
_KIND_PATTERNS = [(kind, re.compile(rf"\b(?:{pattern})\b")) for kind, pattern in KINDS]
_SYMBOLS = str.maketrans(
    {"/": " per ", "%": " pct ", "$": " usd ", "€": " eur ", "£": " gbp ", "¢": " ct ", "°": " deg"}
)


def factor_name(text: str) -> str:
    """`PV factor`, `pv_pu` and `Solar (%)` are all solar, and `load_shops` is shops."""
    name = re.sub("(factors?|profile|multiplier)?(pu|pct|percent)?$", "", plain(text))
    name = name.removeprefix("load") or name or "load"
    return SAME_NAMES.get(name, name)


def says_percent(header: str) -> bool:
    return plain(header).endswith(("pct", "percent"))


def header_words(header: str) -> list[str]:
    """In lower case. `PVOutput2` has three words, and `kWh` has one."""
    text = unicodedata.normalize("NFKC", header).translate(_SYMBOLS)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=PV)(?=[A-Z][a-z])", " ", text)
    text = re.sub(r"\b([kmg])[ _](wh?)\b", r"\1\2", text.lower())
    return re.findall(r"[^\W\d_]+|\d+", text)


@lru_cache(maxsize=1024)
def quantity_of(header: str) -> Quantity:
    words = header_words(header)
    kind = _kind(words)
    if kind is Kind.PRICE:
        return _price(header, words)
    may_be_negative = "net" in words
    if says_percent(header):
        return Quantity(header, factor_name(header), kind, Unit.PERCENT, may_be_negative=may_be_negative)
    if re.search(r"\b(factors?|multiplier|pu|p u|per unit|cf|per kwp?)\b", " ".join(words)):
        return Quantity(header, factor_name(header), kind, Unit.FACTOR, may_be_negative=may_be_negative)
    hourly_energy = re.search(r"\b([kmg]?wh) per (h|hr|hour)\b", " ".join(words))
    if hourly_energy:
        symbol = hourly_energy[1]
        name = " ".join(words).replace(hourly_energy[0], "").strip() or symbol
        return Quantity(header, factor_name(name), kind, Unit.POWER, ENERGIES_KWH[symbol], may_be_negative=True)
    for unit, scales in ((Unit.ENERGY, ENERGIES_KWH), (Unit.POWER, POWERS_KW)):
        symbol = _unit_symbol(header, words, scales)
        if symbol:
            name = " ".join(word for word in words if word not in (symbol, "in")) or symbol
            return Quantity(header, factor_name(name), kind, unit, scales[symbol], may_be_negative=True)
    return Quantity(header, factor_name(header), kind, may_be_negative=may_be_negative)


def mentions_generation(header: str) -> bool:
    """Whether any word of the header is solar or wind, whatever else it says."""
    text = " ".join(header_words(header))
    return any(pattern.search(text) for kind, pattern in _KIND_PATTERNS if kind in (Kind.SOLAR, Kind.WIND))


def is_in_cents(header: str) -> bool:
    return not CENTS.isdisjoint(header_words(header)) or bool(_LETTER_FOR_CENTS.search(header))


def _kind(words: list[str]) -> Kind:
    text = " ".join(words)
    if CURRENCIES.intersection(words) and re.search(r"\bper [km]wh\b", text):
        return Kind.PRICE
    for kind, pattern in _KIND_PATTERNS:
        if pattern.search(text):
            return kind
    return Kind.UNKNOWN


def _unit_symbol(header: str, words: list[str], scales: dict[str, float]) -> str | None:
    for word in reversed(words):
        # A lone W may mean west, as in pv_w, so it counts only as a capital.
        if word in scales and (word != "w" or "W" in header):
            return word
    return None


def _price(header: str, words: list[str]) -> Quantity:
    is_export = any(map(_EXPORT_WORD.fullmatch, words))
    name = EXPORT_PRICE if is_export else IMPORT_PRICE
    symbol = _unit_symbol(header, words, ENERGIES_KWH)
    if symbol is None:
        return Quantity(header, name, Kind.PRICE, may_be_negative=True)
    scale = 1 / ENERGIES_KWH[symbol]
    if is_in_cents(header):
        scale /= 100
    return Quantity(header, name, Kind.PRICE, Unit.PER_ENERGY, scale, may_be_negative=True)
