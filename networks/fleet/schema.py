"""Every column of a fleet, declared once."""

from dataclasses import replace

from networks.fleet import risks
from networks.tables.schema import COMMON_SETTINGS, SETTINGS_SPELLINGS, Column, Kind, Table, Unit

MASSES = ("ton", "lb", "kg", "t")
MW = Unit("MW", {"MW": 1, "kW": 1e-3, "GW": 1e3})
MW_PER_H = Unit("MW/h", {"MW/h": 1, "MW/min": 60})
HOURS = Unit("h", {"h": 1, "hr": 1, "hrs": 1, "hours": 1})


def _per(amounts: tuple[str, ...], symbol: str, *others: str) -> Unit:
    """An amount in the case's own currency or mass, which a header may name or leave out."""
    return Unit(f"per {symbol}", {f"{amount}/{per}": 1 for amount in ("", *amounts) for per in (symbol, *others)})


_CURRENCIES = ("$", "eur", "gbp")
_MONEY = Unit("", dict.fromkeys(("", *_CURRENCIES), 1))
# Sources disagree on whether `a` is the constant or the quadratic term, so the header's unit decides.
_COST = ("cost", "a", "b", "c", "cost a", "cost b", "cost c")
_EMISSION = ("alpha", "beta", "gamma", "em alpha", "em beta", "em gamma")
_UNIT_NAMES = (
    *("name", "generator", "unit no", "unit name", "id", "unit id", "unit number", "gen", "plant", "station"),
    *(f"{noun} {word}" for noun in ("gen", "generator", "plant") for word in ("name", "id", "no", "uid")),
)
_UNIT = Column("unit", "Name of the unit.", _UNIT_NAMES, kind=Kind.TEXT, required=True)


def _coefficient(key: str, meaning: str, spellings: tuple[str, ...], unit: Unit) -> Column:
    return Column(key, meaning, spellings, unit, default="0")


def _limit(key: str, meaning: str, spellings: tuple[str, ...], unit: Unit) -> Column:
    return Column(key, meaning, spellings, unit, default="no limit", low=0, infinite_is_blank=True)


def _hours(key: str, meaning: str, spellings: tuple[str, ...], default: str) -> Column:
    return Column(key, meaning, spellings, HOURS, default=default, low=0, high=1e6, whole=True)


EMISSION_COLUMNS = (
    _coefficient("em_alpha_per_h", "Emission: the constant alpha.", _EMISSION, _per(MASSES, "h")),
    _coefficient("em_beta_per_mwh", "Emission: beta, times P.", _EMISSION, _per(MASSES, "MWh")),
    _coefficient("em_gamma_per_mw2h", "Emission: gamma, times P².", _EMISSION, _per(MASSES, "MW²h")),
    Column("em_xi_per_h", "Emission: xi, times exp(lambda P).", ("xi", "em xi"), _per(MASSES, "h"), default="0", low=0),
    _coefficient("em_lambda_per_mw", "Emission: lambda.", ("lambda", "em lambda"), _per(("1",), "MW")),
)

UNITS = Table(
    "units",
    "One row for each thermal unit. Money is in any one currency, and emission in any one unit of mass.",
    (
        replace(_UNIT, required=False, default="1, 2, 3 and so on, if the column is absent"),
        Column(
            "p_min_mw",
            "Least output while running.",
            ("p min", "min", "minimum", "min output", "pg min", "min power", "min capacity", "min generation"),
            MW,
            default="0, if the column is absent",
            low=0,
            adds_up=True,
        ),
        Column(
            "p_max_mw",
            "Greatest output.",
            ("p max", "max", "maximum", "max output", "capacity", "pg max", "max power", "max capacity", "p nom"),
            MW,
            required=True,
            low=0,
            adds_up=True,
        ),
        _coefficient(
            "cost_a_per_h", "Fuel cost: the constant a.", (*_COST, "no load cost"), _per(_CURRENCIES, "h", "hr")
        ),
        _coefficient(
            "cost_b_per_mwh",
            "Fuel cost: b, times P.",
            (*_COST, "marginal cost", "variable cost"),
            _per(_CURRENCIES, "MWh"),
        ),
        _coefficient("cost_c_per_mw2h", "Fuel cost: c, times P².", _COST, _per(_CURRENCIES, "MW²h", "MWh²")),
        _coefficient(
            "valve_e_per_h",
            "Valve points add the size of e sin(f (Pmin - P)).",
            ("e", "valve e"),
            _per(_CURRENCIES, "h"),
        ),
        _coefficient(
            "valve_f_rad_per_mw", "The f of that term.", ("f", "valve f"), Unit("rad/MW", {"rad/MW": 1, "1/MW": 1})
        ),
        *EMISSION_COLUMNS,
        Column(
            "loss_b0",
            "Linear loss coefficient, in MW for each MW.",
            ("b0", "b0 mw per mw"),
            default="0",
            low=-1,
            high=1,
        ),
        Column(
            "p_initial_mw",
            "Output in the hour before.",
            ("p initial", "p0", "initial output"),
            MW,
            default="no ramp applies",
            low=0,
        ),
        _limit("ramp_up_mw_per_h", "Greatest rise in an hour.", ("ramp up", "ur", "ru"), MW_PER_H),
        _limit("ramp_down_mw_per_h", "Greatest fall in an hour.", ("ramp down", "dr", "rd"), MW_PER_H),
        _limit("startup_limit_mw", "Greatest output in the first hour on.", ("startup limit",), MW),
        _limit("shutdown_limit_mw", "Greatest output in the last hour on.", ("shutdown limit",), MW),
        _hours("min_up_h", "Least time on after a start.", ("min up", "min up time", "minimum up time"), "1"),
        _hours("min_down_h", "Least time off after a stop.", ("min down", "min down time", "minimum down time"), "1"),
        Column(
            "hot_start_cost",
            "Cost of a start after at most min_down_h + cold_start_h hours off.",
            ("hot start", "hot start cost", "start cost", "startup cost"),
            _MONEY,
            default="0",
            low=0,
        ),
        Column(
            "cold_start_cost",
            "Cost of any later start.",
            ("cold start", "cold start cost"),
            _MONEY,
            default="the hot cost",
            low=0,
        ),
        _hours("cold_start_h", "See hot_start_cost.", ("cold start", "cold start time"), "0"),
        Column(
            "initial_status_h",
            "Hours on before hour 1; negative for hours off.",
            ("initial status", "initial state"),
            HOURS,
            default="long on if p_initial_mw is above 0, else long off",
            low=-1e6,
            high=1e6,
            whole=True,
        ),
        Column("must_run", "1 keeps the unit on in every hour.", kind=Kind.FLAG, default="0"),
    ),
    ("unit", "fleet", "generators", "thermal units", "unit data"),
    risks=risks.UNIT_RISKS,
    harmless=risks.HARMLESS,
    signature=(("p_max_mw",), ("cost_b_per_mwh", "p_min_mw")),
    header_suffices=True,
    sheet_words=r"units?|gens?|generators?|plants?|costs?|gencost|fuels?|ramp\w*|limits?|outages?|initial|storage",
    usual_headers=(
        ("unit", "p_min_mw", "p_max_mw", "cost_a_per_h", "cost_b_per_mwh", "cost_c_per_mw2h"),
        ("p_min_mw", "p_max_mw", "cost_a_per_h", "cost_b_per_mwh", "cost_c_per_mw2h"),
    ),
)

_HOUR = Column("hour", "1, 2, 3 and so on.", ("period", "t", "h"), required=True, low=0, whole=True)
DEMAND = Table(
    "demand",
    "For `commit`. One row for each hour.",
    (
        _HOUR,
        Column("demand_mw", "Demand.", ("demand", "load"), MW, required=True, low=0),
        Column("reserve_mw", "Spinning reserve needed.", ("reserve", "spinning reserve"), MW, default="0", low=0),
    ),
    ("load", "hours"),
    risks=risks.DEMAND_RISKS,
    harmless=risks.HARMLESS,
    signature=(("hour",), ("demand_mw",)),
    header_suffices=True,
    sheet_words=r"demands?|loads?|reserves?",
    usual_headers=(("hour", "demand_mw"), ("hour", "demand_mw", "reserve_mw")),
)
ZONES = Table(
    "zones",
    "Optional, for `dispatch`. One row for each prohibited zone. Its two ends are allowed.",
    (
        _UNIT,
        Column("zone_low_mw", "Lower end.", ("zone low", "low", "from"), MW, required=True),
        Column("zone_high_mw", "Upper end.", ("zone high", "high", "to"), MW, required=True),
    ),
    ("prohibited zones",),
    sheet_words=r"prohibited|poz",
)
COST_POINTS = Table(
    "cost_points",
    "Optional. A piecewise-linear fuel cost in place of a, b and c, from the unit's least output to its greatest.",
    (
        _UNIT,
        Column("p_mw", "Output.", ("p", "output", ""), MW, required=True),
        Column("cost_per_h", "Total cost at that output.", ("cost",), _per(_CURRENCIES, "h"), required=True),
    ),
)
START_COSTS = Table(
    "start_costs",
    "Optional. Start costs by time off, in place of the hot and cold costs.",
    (
        _UNIT,
        Column(
            "off_h",
            "The cost applies from this many hours off.",
            ("off", "lag"),
            HOURS,
            required=True,
            low=0,
            high=1e6,
            whole=True,
        ),
        Column("cost", "Cost of the start.", ("cost", "start cost"), _MONEY, required=True, low=0),
    ),
    sheet_words=r"start\w*",
)
RENEWABLES = Table(
    "renewables",
    "Optional, for `commit`. One row for each renewable unit and hour. Its output costs nothing.",
    (
        _UNIT,
        _HOUR,
        Column("min_mw", "Output that must be taken.", ("min", "p min"), MW, default="0", low=0),
        Column("max_mw", "Output available.", ("max", "p max", "available"), MW, required=True, low=0),
    ),
    sheet_words=r"renewables?|wind|solar|pv|hydro",
)
LOSS_B = Table(
    "loss_b",
    "Optional, for `dispatch`. The matrix B of the loss P'BP + B0.P + B00, per MW: a row and a column for each unit.",
    (_UNIT,),
    ("b matrix", "b"),
    sheet_words=r"loss(es)?|b coef\w*|b 0+",
)
SETTINGS = Table(
    "settings",
    "Optional. One row for each setting: its name, then its value.",
    (
        *COMMON_SETTINGS,
        Column("demand_mw", "Demand for `dispatch`.", ("demand", "load"), MW, default="given to the study", low=0),
        Column("loss_b00_mw", "Constant loss B00.", ("loss b00", "b00"), MW, default="0"),
        Column("emission_unit", "Unit of mass, for reports.", kind=Kind.TEXT, default="as the headers say"),
    ),
    SETTINGS_SPELLINGS,
    risks=risks.SETTING_RISKS,
    harmless=risks.HARMLESS,
)

FLEET_TABLES = (UNITS, DEMAND, ZONES, COST_POINTS, START_COSTS, RENEWABLES, LOSS_B, SETTINGS)
