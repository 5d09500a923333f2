"""Every column of a network case, declared once."""

from networks import risks
from networks.shared_columns import (
    AT_BUS,
    BUS_SPELLINGS,
    BUS_WORDS,
    IN_SERVICE,
    LOAD_PROFILE,
    POWER_FACTOR,
    V_MAX_SPELLINGS,
    V_MIN_SPELLINGS,
    V_SET_SPELLINGS,
    base_kv_column,
    base_mva_column,
    load_columns,
    power_column,
    reactive_range_columns,
    voltage_column,
)
from networks.tables.schema import (
    AMPERE,
    COMMON_SETTINGS,
    DEGREE,
    KM,
    KVA,
    KVAR,
    KW,
    OHM,
    PER_UNIT,
    SETTINGS_SPELLINGS,
    VOLTAGE_PU,
    Column,
    Kind,
    Table,
    Unit,
    per_length,
)

DEFAULT_V_MIN_PU = 0.9
DEFAULT_V_MAX_PU = 1.1

MICROSIEMENS = Unit("µS", {"uS": 1, "mS": 1e3, "S": 1e6})
BUS_TYPES = {
    **dict.fromkeys(("slack", "source", "swing", "ref", "reference", "substation", "slackbus"), "slack"),
    **dict.fromkeys(("pv", "generator", "gen"), "pv"),
    **dict.fromkeys(("pq", "load"), "pq"),
    **{f"{kind}bus": kind for kind in ("pv", "pq")},
    "loadbus": "pq",
    "swingbus": "slack",
    # What a number means depends on the others in its column.
    **{code: code for code in "01234"},
}
_RESISTANCE = ("r", "resistance", "resistance r")
_REACTANCE = ("x", "reactance", "reactance x")
_CHARGING = ("b", "charging", "susceptance", "line charging")
_RATING = ("rating", "limit", "capacity", "rate", "thermal limit", "max", "thermal rating", "line rating")


def _plane_coordinate(key: str, meaning: str, word: str) -> Column:
    spellings = (key, word, f"{key} coord", f"{key} coordinate", f"coord {key}", f"{key} pos", f"pos {key}")
    any_length = Unit("", dict.fromkeys(("", "m", "km", "ft"), 1))
    return Column(key, meaning, spellings, any_length, is_cosmetic=True)


def _geographic_coordinate(key: str, meaning: str, spellings: tuple[str, ...]) -> Column:
    degrees = Unit("deg", {**DEGREE.factors, "": 1})
    return Column(key, meaning, (key, *spellings), degrees, is_cosmetic=True, has_no_thousands=True)


BUSES = Table(
    "buses",
    "One row for each bus.",
    (
        Column(
            "bus", "Name of the bus: any text.", (*BUS_SPELLINGS, "id", "name", "no"), kind=Kind.TEXT, required=True
        ),
        Column(
            "type",
            "slack (a source), pv (its generators hold the voltage) or pq.",
            ("bus type", "node type", "kind", "bus code"),
            kind=Kind.TEXT,
            default="pq",
            choices=BUS_TYPES,
        ),
        base_kv_column("Nominal line-to-line voltage. Ohms and amperes need it; 0 means not given.", "the setting"),
        *load_columns("of all three phases"),
        POWER_FACTOR,
        power_column("shunt_kw", "Active power that a shunt draws at 1 pu.", ("shunt", "gs"), KW),
        power_column("shunt_kvar", "Reactive power that a shunt injects at 1 pu.", ("shunt", "bs", "capacitor"), KVAR),
        voltage_column(
            "v_set_pu", "Voltage held at a slack or pv bus.", (*V_SET_SPELLINGS, "voltage", "v"), "1 at a source"
        ),
        voltage_column("v_min_pu", "Lowest voltage allowed.", V_MIN_SPELLINGS, "the setting"),
        voltage_column("v_max_pu", "Highest voltage allowed.", V_MAX_SPELLINGS, "the setting"),
        # This comes after v_min_pu, which would otherwise be read as "Vm in pu".
        voltage_column(
            "vm_pu",
            "Voltage in a solved case. A slack or pv bus with no other set-point holds it.",
            ("vm", "v mag", "voltage mag", "voltage magnitude"),
            "",
        ),
        Column("angle_deg", "Angle held at a source; elsewhere a first guess.", ("angle", "va"), DEGREE, default="0"),
        voltage_column("v_start_pu", "First guess of the voltage, for hard cases.", ("v start",), "flat start"),
        power_column(
            "gen_kw",
            "Active output of a generator here.",
            ("gen", "pg", "generation", "p gen", "gen p", "generation p"),
            KW,
        ),
        power_column(
            "gen_kvar",
            "Its reactive output, at a pq bus.",
            ("gen", "qg", "generation", "q gen", "gen q", "generation q"),
            KVAR,
        ),
        *reactive_range_columns("that generator"),
        IN_SERVICE,
        LOAD_PROFILE,
        Column("label", "A description to show in reports.", ("name", "bus name", "description"), kind=Kind.TEXT),
        _plane_coordinate("x", "Position to the east, in any unit, for pictures.", "easting"),
        _plane_coordinate("y", "Position to the north, in the same unit.", "northing"),
        _geographic_coordinate("longitude", "Degrees east (WGS 84), in place of x, for maps.", ("lon", "long", "lng")),
        _geographic_coordinate("latitude", "Degrees north, in place of y.", ("lat",)),
    ),
    ("bus", "nodes", "node", "bus data", "node data"),
    risks=risks.BUS_RISKS,
    harmless=risks.HARMLESS_AT_BUS,
    reword=risks.reword_bus_headers,
    signature=(("bus",), ("type", "base_kv", "load_kw")),
    header_suffices=True,
    sheet_words=r"bus(es)?|nodes?|reactors?|shunts?|limits?",
    reference_words=BUS_WORDS,
    usual_headers=(
        ("bus", "load_kw", "load_kvar"),
        ("bus", "type", "load_kw", "load_kvar"),
        ("bus", "type", "base_kv", "load_kw", "load_kvar"),
    ),
)


def _end(key: str, meaning: str, words: tuple[str, ...]) -> Column:
    nouns = ("bus", "node", "", "end", "end bus", "bus no", "bus id", "bus number", "node id", "node no")
    spellings = [f"{word} {noun}" for word in words for noun in nouns]
    spellings += [f"{noun} {word}" for word in words for noun in ("bus", "node")]
    return Column(key, meaning, (*spellings, *(f"{word} end node" for word in words)), kind=Kind.TEXT, required=True)


BRANCHES = Table(
    "branches",
    "One row for each line, switch or transformer. Each needs r and x in one of the three forms.",
    (
        _end("from_bus", "Bus at one end; a transformer's tap is on this side.", ("from", "sending", "start", "f")),
        _end("to_bus", "Bus at the other end.", ("to", "receiving", "end", "t")),
        Column("r_ohm", "Resistance of one phase. With r = x = 0 the branch is a switch.", _RESISTANCE, OHM),
        Column("x_ohm", "Reactance of one phase.", _REACTANCE, OHM),
        Column("r_pu", "Resistance on base_mva.", _RESISTANCE, PER_UNIT),
        Column("x_pu", "Reactance on base_mva.", _REACTANCE, PER_UNIT),
        Column("r_ohm_per_km", "Resistance for each unit of length.", _RESISTANCE, per_length(OHM)),
        Column("x_ohm_per_km", "Reactance for each unit of length.", _REACTANCE, per_length(OHM)),
        Column(
            "length_km",
            "Length. It multiplies only the per-length columns, and gives the distances in charts.",
            ("length", "len", "l", "line length", "distance"),
            KM,
            low=0,
            adds_up=True,
            only_with=("r_ohm_per_km", "x_ohm_per_km", "b_us_per_km"),
        ),
        Column("b_pu", "Total charging susceptance on base_mva.", _CHARGING, PER_UNIT, default="0"),
        Column("half_b_pu", "Half of b_pu, in its place.", ("half b", "b/2", "1/2 b"), PER_UNIT),
        Column("b_us", "Total charging susceptance, in place of b_pu.", _CHARGING, MICROSIEMENS),
        Column("b_us_per_km", "Charging for each unit of length.", _CHARGING, per_length(MICROSIEMENS)),
        Column("g_pu", "Total shunt conductance (iron loss) on base_mva.", ("g",), PER_UNIT, default="0"),
        Column(
            "tap",
            "Off-nominal turns ratio; 0 means 1.",
            ("tap", "ratio", "tap ratio", "turns ratio"),
            VOLTAGE_PU,
            default="1",
            low=0,
            high=3,
        ),
        Column("shift_deg", "Phase shift; the to side lags.", ("shift", "phase shift"), DEGREE, default="0"),
        Column(
            "rating_kva",
            "Greatest apparent power at either end; 0 means not given.",
            (*_RATING, "s max", "rate a"),
            KVA,
            default="not checked",
            low=0,
            infinite_is_blank=True,
        ),
        Column(
            "rating_a",
            "Greatest current; for a transformer, on its from side.",
            (*_RATING, "i max", "max i", "ampacity", "max current", "current limit"),
            AMPERE,
            default="not checked",
            low=0,
            infinite_is_blank=True,
        ),
        base_kv_column("Voltage to which the ohms refer. A transformer in ohms needs it.", "that of its buses"),
        base_mva_column("Base of this row's per-unit values, such as a transformer's own rating.", "the setting"),
        *load_columns("at the to bus, for a case with no buses sheet"),
        IN_SERVICE,
        Column(
            "switchable",
            "1 if `reconfigure` may open or close the branch.",
            ("is switchable", "has switch", "can switch", "can be switched"),
            kind=Kind.FLAG,
            default="1, or 0 if another row has 1",
        ),
        Column(
            "name",
            "Name of the branch.",
            tuple(f"{noun} {word}" for noun in ("branch", "line", "") for word in ("name", "", "no", "number", "id")),
            kind=Kind.TEXT,
        ),
    ),
    ("branch", "lines", "line", "branch data", "line data", "edges"),
    risks=risks.BRANCH_RISKS,
    harmless=risks.HARMLESS,
    reword=risks.reword_branch_headers,
    signature=(("from_bus",), ("to_bus",), ("r_ohm", "r_pu", "r_ohm_per_km", "x_ohm", "x_pu", "x_ohm_per_km")),
    header_suffices=True,
    sheet_words=r"branch(es)?|lines?|cables?|transformers?|trafos?|xfmrs?|regulators?|switch(es)?|ties?|ratings?",
    reference_words=rf"{BUS_WORDS}|branch|line",
    usual_headers=(
        ("from_bus", "to_bus", "r_ohm", "x_ohm"),
        ("name", "from_bus", "to_bus", "r_ohm", "x_ohm"),
        ("from_bus", "to_bus", "r_ohm", "x_ohm", "load_kw", "load_kvar"),
        ("name", "from_bus", "to_bus", "r_ohm", "x_ohm", "load_kw", "load_kvar"),
    ),
)

GENERATORS = Table(
    "generators",
    "Optional. One row for each existing generator; a bus may have several.",
    (
        AT_BUS,
        power_column("p_kw", "Active output. A source's is found by the flow.", ("p", "pg", "output", "gen", ""), KW),
        power_column("q_kvar", "Reactive output, at a pq bus.", ("q", "qg", "output", "gen", ""), KVAR),
        voltage_column(
            "v_set_pu", "Voltage that it holds, at a slack or pv bus.", (*V_SET_SPELLINGS, "voltage", "v"), "the bus's"
        ),
        *reactive_range_columns("the generator"),
        IN_SERVICE,
        Column(
            "is_source",
            "At a slack bus: 1 if the row is the source itself, and 0 if it is a plant that gives p_kw.",
            ("slack",),
            kind=Kind.FLAG,
            default="1 for one row that names no profile",
        ),
        Column("name", "Name of the generator.", ("generator", "unit", "id"), kind=Kind.TEXT),
        Column("profile", "The column of a profile that it follows, such as solar.", kind=Kind.TEXT, default="firm"),
        Column(
            "technology",
            "With no profile column, a solar or wind generator follows the profile of that name.",
            ("tech", "fuel", "carrier", "resource", "energy source", "type", "gen type", "generator type", "kind"),
            kind=Kind.TEXT,
        ),
    ),
    ("generator", "gens", "gen", "generator data", "gen data"),
    risks=risks.GENERATOR_RISKS,
    harmless=risks.HARMLESS,
    signature=(("bus",), ("p_kw",)),
    sheet_words=r"gen\w*|s ?gens?|dgs?|ders?|pvs?|solar|wind|storage|batter(y|ies)|bess|plants?",
    reference_words=BUS_WORDS,
    usual_headers=(("bus", "p_kw"), ("bus", "p_kw", "q_kvar")),
)

LOADS = Table(
    "loads",
    "Optional, in place of the loads on the buses sheet. One row for each load; those at one bus add up.",
    (AT_BUS, *load_columns("of all three phases"), POWER_FACTOR, IN_SERVICE, LOAD_PROFILE),
    ("load", "load data", "bus loads", "spot loads"),
    risks=risks.LOAD_RISKS,
    harmless=risks.HARMLESS,
    signature=(("bus",), ("load_kw",)),
    name_suffices=False,
    sheet_words=r"loads?|demands?|motors?|evs?",
    reference_words=BUS_WORDS,
    usual_headers=(("bus", "load_kw", "load_kvar"),),
)

CAPACITORS = Table(
    "capacitors",
    "Optional, in place of shunt_kvar on the buses sheet. One row for each capacitor; those at one bus add up.",
    (
        AT_BUS,
        Column(
            "q_kvar",
            "Reactive power that it injects at 1 pu.",
            ("q", "qc", "size", "rating", "capacitor", ""),
            KVAR,
            required=True,
            low=0,
            adds_up=True,
        ),
        IN_SERVICE,
    ),
    ("capacitor", "capacitor banks", "shunt capacitors", "caps"),
    risks=risks.CAPACITOR_RISKS,
    harmless=risks.HARMLESS,
    signature=(("bus",), ("q_kvar",)),
    name_suffices=False,
    sheet_words=r"capacitors?|caps?",
    reference_words=BUS_WORDS,
)

PRICES = (
    Column("loss_price_per_kwh", "Price of lost energy. Any one currency will do.", default="0.5", low=0),
    Column("energy_price_per_kwh", "Price of energy bought at the source.", default="the loss price", low=0),
    Column("hours_per_year", "Hours a year at this load.", default="8700", positive=True, high=8784),
    Column("capital_per_kw", "Cost to buy and install a new unit.", default="9000", low=0),
    Column("upkeep_per_kw", "Yearly cost to run and maintain a new unit.", default="2000", low=0),
    Column("interest", "Yearly interest, as a fraction.", default="0.068", low=0, high=0.99),
    Column("lifetime_years", "Years over which the capital is repaid.", default="20", positive=True),
)

SETTINGS = Table(
    "settings",
    "Optional. One row for each setting: its name, then its value.",
    (
        *COMMON_SETTINGS,
        base_mva_column("Base of the per-unit columns, which need it.", ""),
        base_kv_column("Nominal voltage of buses that give none.", ""),
        voltage_column(
            "v_min_pu", "Lowest voltage allowed at buses that give none.", V_MIN_SPELLINGS, str(DEFAULT_V_MIN_PU)
        ),
        voltage_column(
            "v_max_pu", "Highest voltage allowed at buses that give none.", V_MAX_SPELLINGS, str(DEFAULT_V_MAX_PU)
        ),
        Column(
            "q_limits",
            "1 enforces reactive limits in every study, as the option of that name does.",
            kind=Kind.FLAG,
            default="0",
        ),
        *PRICES,
        Column("currency", "Its name is shown beside money, such as EUR.", kind=Kind.TEXT),
    ),
    SETTINGS_SPELLINGS,
    risks=risks.SETTING_RISKS,
    harmless=risks.HARMLESS_SETTINGS,
)

NETWORK_TABLES = (BUSES, BRANCHES, GENERATORS, LOADS, CAPACITORS, SETTINGS)
