"""How a column or a setting that is not known could change a fleet's answer, and what settles it."""

from networks.tables.schema import Risk

# Words that make a header harmless even beside a word such as cost: results, and figures that no schedule depends on.
HARMLESS = (
    r"id|index|year|yr|[km]wyr|date|results?|capital|capex|inv|investment|fom|average|avg"
    r"|q ?(min|max|g)?|mvar|v|voltage|iter\w*|tolerance"
)

UNIT_RISKS = (
    Risk(
        "a status",
        r"status|state|service|active|enabled|available|online|committed|on|off|must ?run",
        "delete the units that cannot run, and give must_run or initial_status_h for the others",
        is_status=True,
    ),
    Risk("a ramp limit", r"ramp\w*|r ?(up|dn|down)", "head it ramp_up_mw_per_h or ramp_down_mw_per_h"),
    Risk("an initial state", r"init\w*|ini|t ?0|u ?0", "head it initial_status_h or p_initial_mw"),
    Risk(
        "a least time on or off",
        r"(up|down|dn|on|off) ?time|min\w* (up|down|dn|on|off|run)|m ?[ud]t|[ud]t|t ?(on|off|up|down)",
        "head it min_up_h or min_down_h",
    ),
    Risk(
        "a figure for starts or stops",
        r"start\w*|shut\w*|stop|hot|cold|[hc]sc|su|sd",
        "head it hot_start_cost, cold_start_cost, cold_start_h, startup_limit_mw or shutdown_limit_mw",
    ),
    Risk(
        "a cost",
        r"costs?|price|heat ?rate|fuel|vom|o m|var ?om|usd|eur|gbp"
        r"|coef\w*|no ?load|quadratic|linear|[abc] ?[012i]|valve",
        "give it as cost_a_per_h, cost_b_per_mwh or cost_c_per_mw2h, or add it to one of those",
    ),
    Risk("a least output", r"(p|pg|mw)? ?min\w*|lower|lb|stable|msg", "give it as p_min_mw", settled_by=("p_min_mw",)),
    Risk("a prohibited zone", r"prohibited|poz", "list it on a zones sheet"),
    Risk(
        "a multiplier",
        r"count|quantity|qty|(num|number|no|n)( of)? units|availability|derat\w*",
        "give each unit a row of its own, with the p_max_mw that it can reach",
        neutral=(1, 100),
    ),
)
DEMAND_RISKS = (
    Risk("a reserve", r"reserves?|spin\w*|sr", "give it as reserve_mw"),
    Risk("renewable output", r"wind|solar|pv|hydro|renewables?", "list it on a renewables sheet"),
    Risk("a demand", r"loads?|demand|imports?|exports?|[kmg]w", "add it to demand_mw, or head it so"),
)
SETTING_RISKS = (
    Risk("a reserve", r"reserves?", "give it as reserve_mw on the demand sheet"),
    Risk("a demand", r"loads?|demand|pd", "name it demand_mw", settled_by=("demand_mw",)),
    Risk("a loss", r"loss(es)?|b ?00", "name it loss_b00_mw", settled_by=("loss_b00_mw",)),
    Risk("a price", r"price|cost|tax", "work it into the units' costs"),
)
