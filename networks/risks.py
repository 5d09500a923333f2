"""How a column or a setting that is not known could change a network's answer, and what settles it."""

import re
from collections.abc import Callable, Sequence

from networks.tables.row_kinds import rough_number
from networks.tables.schema import Risk, plain

# Words that make a header harmless even beside a word such as load: results of an earlier study, labels, and figures
# that no balanced power flow uses.
HARMLESS = (
    r"loss(es)?|(?<!max )flows?(?! lim| max)|loading|results?|drop|[kmg]wh|energy(?! storage)|cost|price"
    r"|id|index|idx|\w+ (no|number|class|type|code|category)$"
    r"|fault|short circuit|sc|zero|[rxbcg] ?0|angm(in|ax)|candidate|failure|repair|temp(erature)?"
)
# A power flow takes a generator's output as given, whatever its range.
HARMLESS_AT_BUS = rf"{HARMLESS}|pg? ?(min|max)"
HIGHEST_SET_POINT_PU = 2

_STATUS = Risk(
    "a status",
    r"status|state|switch|sw|breaker|open|closed|ties?|service|active|enabled|energi[sz]ed|connected|on|off|used?|nop?",
    "head it in_service, with 1 for a row that is in service and 0 for one that is not",
    is_status=True,
)
_LOAD = Risk("a load", r"loads?|demand|consumption|[pq] ?[dl]", "add it to load_kw or load_kvar, or head it so")
_GENERATION = Risk(
    "generation",
    r"gen\w*|dgs?|ders?|pv|solar|wind|[pq] ?g|battery|storage|bess|inject\w*",
    "head it gen_kw or gen_kvar on the buses sheet, or list it on a generators sheet",
)
_CAPACITOR = Risk(
    "a capacitor or a shunt",
    r"caps?|capacitors?|shunts?|reactors?|compensat\w*|q ?(c|cap|sh)|[bg] ?sh?",
    "head it shunt_kvar on the buses sheet, or list it on a capacitors sheet",
)
_POWER = Risk("a power", r"[km]w|[km]var|[pq]|power", "give it a header such as load_kw, load_kvar or gen_kw")
_APPARENT_LOAD = Risk("a load", r"[km]va", "give it as load_kw and load_kvar", settled_by=("load_kw",))
_POWER_FACTOR = Risk(
    "a power factor",
    r"pf|power factor|cos ?(phi|φ)?",
    "give the reactive power that it stands for",
    neutral=(0, 1),
    settled_by=("load_kvar", "q_kvar", "power_factor"),
)
_SCALE = Risk(
    "a multiplier",
    r"scal(e|ing)|mult\w*|(?<!power )factor|growth|count|quantity|qty",
    "multiply the figures that it applies to",
    neutral=(1,),
)
_VOLTAGE_LIMIT = Risk(
    "a voltage limit",
    r"[uv] ?(min|max|lim\w*|low|high)|(min|max|lower|upper)\w* (v|vm|voltage)|voltage (min|max|lim|low|upp|band)\w*",
    "give it as v_min_pu or v_max_pu",
)
_SET_POINT = Risk(
    "a voltage set-point",
    r"set ?point|[uv] ?(set|ref|sched\w*|slack|source)|(slack|source|substation|scheduled) (bus )?(v|voltage)|v pu|vm",
    "give it as v_set_pu on the buses sheet",
    neutral=(0, 1),
    settled_by=("v_set_pu",),
)
_VOLTAGE_LEVEL = Risk("a voltage level", r"kv", "give it as base_kv", settled_by=("base_kv",))

BUS_RISKS = (
    _STATUS,
    _CAPACITOR,
    _GENERATION,
    _POWER_FACTOR,
    _SCALE,
    _LOAD,
    _POWER,
    _APPARENT_LOAD,
    _VOLTAGE_LIMIT,
    _SET_POINT,
    _VOLTAGE_LEVEL,
)
LOAD_RISKS = (_STATUS, _POWER_FACTOR, _SCALE, _LOAD, _POWER, _APPARENT_LOAD, _CAPACITOR, _GENERATION)
BRANCH_RISKS = (
    _STATUS,
    Risk(
        "a rating",
        r"rat(e|ed|ing)s?|limits?|capacity|ampacity|thermal|[ips] ?max|max\w*|[km]va|amps?|i ?(nom|n|z)|s ?nom",
        "head it rating_kva, rating_mva or rating_a",
        settled_by=("rating_kva", "rating_a"),
    ),
    Risk(
        "line charging",
        r"^b|b ?(c|ch|sh)|y ?(2|c|sh|pu)|susceptance|charging|capacitance|admittance|[nuμ]f",
        "give it as b_us, b_us_per_km, b_pu or half_b_pu",
        settled_by=("b_pu", "half_b_pu", "b_us", "b_us_per_km"),
    ),
    Risk("a tap", r"taps?|turns", "give it as the ratio tap", neutral=(0, 1), settled_by=("tap",)),
    Risk("a phase shift", r"shift|angle", "head it shift_deg", settled_by=("shift_deg",)),
    Risk("a number of circuits", r"parallel|circuits", "give each circuit a row of its own", neutral=(0, 1)),
    _CAPACITOR,
    _GENERATION,
    _POWER_FACTOR,
    _SCALE,
    _LOAD,
    Risk("a power", r"[km]w|[km]var", "head it load_kw or load_kvar", settled_by=("rating_kva", "rating_a")),
)
GENERATOR_RISKS = (
    _STATUS,
    _POWER_FACTOR,
    _SCALE,
    Risk("reactive power", r"[km]var|q|q ?(g|min|max)|reactive", "head it q_kvar, q_min_kvar or q_max_kvar"),
    _SET_POINT,
)
CAPACITOR_RISKS = (_STATUS, _SCALE, Risk("a number of steps", r"steps?|banks|units", "multiply it in", neutral=(1,)))
SETTING_RISKS = (
    _VOLTAGE_LIMIT,
    _SET_POINT,
    _VOLTAGE_LEVEL,
    Risk("a base power", r"[km]va|s ?base", "name it base_mva", settled_by=("base_mva",)),
    _POWER_FACTOR,
    _SCALE,
    Risk(
        "a price or a cost",
        r"price|cost|tariff|capital|capex|upkeep|interest|discount|lifetime",
        "give it a name such as loss_price_per_kwh, energy_price_per_kwh, capital_per_kw or interest",
    ),
)
HARMLESS_SETTINGS = r"iter\w*|tolerance|frequency|results?|total"

Cells = Callable[[int], list[object]]


def reword_bus_headers(headers: Sequence[str], cells_at: Cells) -> list[str]:
    """V alone is a voltage level in volts, unless its figures are all near 1."""
    readings = list(headers)
    for position, header in enumerate(headers):
        if header.strip("|").lower() != "v":
            continue
        if not any(rough_number(cell) > HIGHEST_SET_POINT_PU for cell in cells_at(position)):
            readings[position] = "V (pu)"
    return readings


def reword_branch_headers(headers: Sequence[str], _: Cells) -> list[str]:
    """The A of rateA is the first of MATPOWER's three ratings, which are in MVA, and not the ampere."""
    others = {plain(header) for header in headers}
    readings = list(headers)
    for position, header in enumerate(headers):
        lettered = re.fullmatch(r"(rate|rating|limit|capacity)[ _-]?a", header, re.IGNORECASE)
        if not lettered:
            continue
        name = lettered[1].lower()
        if name == "rate" and others & {"rateb", "ratec", "fbus"}:
            readings[position] = "rate A (MVA)"
        elif name == "rate" or f"{name}b" in others:
            readings[position] = lettered[1]
    return readings
