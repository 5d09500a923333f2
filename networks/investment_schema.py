"""The tables that say what may be built. Only an investment study reads them."""

from itertools import product

from networks.shared_columns import AT_BUS
from networks.tables.schema import KW, Column, Kind, Risk, Table, Unit

KINDS = {
    **dict.fromkeys(("solar", "pv", "photovoltaic"), "solar"),
    "wind": "wind",
    **dict.fromkeys(("firm", "dispatchable"), "firm"),
    **dict.fromkeys(("storage", "battery", "bess"), "storage"),
    "capacitor": "capacitor",
}
# `export` starts a note on each of its technologies with this.
EXAMPLE_MARK = "Example figures"
FRACTION = Unit("", {"": 1, "%": 0.01, "percent": 0.01})
SIZE = Unit("kW", {**KW.factors, "kvar": 1, "Mvar": 1e3}, rival="MW")
_CAPITAL = ("capital", "capital cost", "capex", "cost", "investment")
_UPKEEP = ("upkeep", "opex", "o&m", "fixed o&m")
_MAX_SIZE = ("max size", "maximum size", "max")
_ANY_FIGURE = Risk("a cost or a limit", r"\w+", "head it as one of the columns that `planner export` writes")


# Money is in any one currency. A header loses the signs € and £ anyway.
_CURRENCIES = ("", "USD", "EUR", "GBP")
_EACH_YEAR = ("", "per year", "per yr", "year", "yr", "per a")


def _per(symbol: str, larger: str, periods: tuple[str, ...] = ("",)) -> Unit:
    factors = {}
    for currency, period in product(_CURRENCIES, periods):
        factors[f"{currency} per {symbol} {period}"] = 1.0
        factors[f"{currency} per {larger} {period}"] = 1e-3
    return Unit(f"per {symbol}", factors)


TECHNOLOGIES = Table(
    "technologies",
    "Optional, for `invest`. One row for each technology that may be built. A capacitor's sizes are in kvar.",
    (
        Column("technology", "Name of the technology: any text.", ("name",), kind=Kind.TEXT, required=True),
        Column(
            "kind", "solar, wind, firm, storage or capacitor.", ("type",), kind=Kind.TEXT, required=True, choices=KINDS
        ),
        Column("capital_per_kw", "Cost to buy and install.", _CAPITAL, _per("kW", "MW"), default="0", low=0),
        Column("capital_per_kwh", "Cost of storage's energy.", _CAPITAL, _per("kWh", "MWh"), default="0", low=0),
        Column("capital_per_kvar", "Cost of a capacitor.", _CAPITAL, _per("kvar", "Mvar"), default="0", low=0),
        Column("capital_per_site", "Cost of each unit, whatever its size.", ("fixed cost",), default="0", low=0),
        Column("upkeep_per_kw", "Yearly cost to maintain.", _UPKEEP, _per("kW", "MW", _EACH_YEAR), default="0", low=0),
        Column(
            "fuel_per_kwh",
            "Cost of the energy produced, or of that discharged.",
            ("fuel", "fuel cost"),
            _per("kWh", "MWh"),
            default="0",
            low=0,
        ),
        Column(
            "lifetime_years",
            "Years over which the capital is repaid.",
            ("lifetime", "life", "life years"),
            required=True,
            low=1,
            high=100,
        ),
        Column("max_units", "Most buses that may have one.", default="any number", low=0, whole=True),
        Column("min_size_kw", "Least size of a unit.", ("min size", "minimum size", "min"), SIZE, default="0", low=0),
        Column(
            "max_size_kw",
            "Greatest size of a unit.",
            _MAX_SIZE,
            SIZE,
            default="ten times the peak load",
            low=0,
            infinite_is_blank=True,
        ),
        Column("step_kw", "Sizes are multiples of this.", ("step", "size step"), SIZE, default="any size", low=0),
        Column("storage_hours", "Hours that storage can discharge at full power. Storage needs it.", positive=True),
        Column(
            "round_trip_efficiency",
            "The share of the energy charged that storage gives back. Storage needs it.",
            ("round trip efficiency", "efficiency"),
            FRACTION,
            positive=True,
            low=0,
            high=1,
        ),
        Column(
            "min_power_factor",
            "Below 1, a unit may inject or absorb reactive power, down to this power factor.",
            default="1",
            low=0.1,
            high=1,
        ),
    ),
    ("technology",),
    risks=(_ANY_FIGURE,),
)

SITES = Table(
    "sites",
    "Optional, for `invest`. A technology that has rows here may be built only at their buses.",
    (
        AT_BUS,
        Column("technology", "Name of the technology.", kind=Kind.TEXT, default="every technology"),
        Column(
            "max_size_kw",
            "Greatest size here.",
            _MAX_SIZE,
            SIZE,
            default="the technology's",
            low=0,
            infinite_is_blank=True,
        ),
        Column("connection_cost", "Capital to connect a unit here, whatever its size.", default="0", low=0),
    ),
    risks=(_ANY_FIGURE,),
)

INVESTMENT_TABLES = (TECHNOLOGIES, SITES)
