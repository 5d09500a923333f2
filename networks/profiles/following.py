"""Which column of a profile each load, generator and new unit follows.

A column that was not understood may be the one that the user meant. So nothing falls back to a constant load or to
firm output while such a column is left over.
"""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from networks.arguments import argument, mention
from networks.arrays import Floats
from networks.errors import Fault, Findings, listed
from networks.profiles.profile import Profile
from networks.profiles.quantities import Kind, Unit, factor_name, mentions_generation, quantity_of
from networks.profiles.scaling import WHAT_TO_DOWNLOAD, looks_like_generation

FIRM = "firm"
WEATHER_DRIVEN = {"solar": Kind.SOLAR, "wind": Kind.WIND}
# A load with no unit that peaks between this and 1 is taken for a factor. Any other may be in MW.
LOWEST_USUAL_PEAK = 0.7
# How near its peak must be to the case's load in MW to be the same figure, and to raise a doubt.
SAME_PEAK = 0.02
SIMILAR_PEAK = 0.15


def usual_technology(profile: Profile) -> str:
    """Solar or wind if the profile has a column of that kind, even one that cannot be used."""
    for technology, kind in WEATHER_DRIVEN.items():
        if technology in profile.quantities or _of_kind(profile, kind):
            return technology
    return FIRM


def column_for(profile: Profile, asked: str) -> str:
    """The name of the column that a user means. `solar` also means the only solar column, whatever its header."""
    for name in (factor_name(asked), quantity_of(asked).name):
        if name in profile.quantities:
            return name
    name = factor_name(asked)
    alike = _of_kind(profile, WEATHER_DRIVEN[name]) if name in WEATHER_DRIVEN else []
    return alike[0] if len(alike) == 1 else name


def factors_named(profile: Profile, asked: str, where: str, findings: Findings) -> Floats:
    """If there are none, a fault is added and a constant stands in."""
    name = column_for(profile, asked)
    if name in profile.factors:
        for remark in profile.remarks.get(name, ()):
            _warn_once(remark, profile, findings)
        return profile.factors[name]

    alike = _of_kind(profile, WEATHER_DRIVEN[name]) if name in WEATHER_DRIVEN else []
    if name in profile.unusable:
        findings.faults.append(profile.unusable[name])
    elif alike:
        findings.fault(f"the profile has several {name} columns; name one of {_headers(profile, alike)}", where)
    elif name != FIRM:
        known = listed([FIRM, *profile.factors])
        findings.fault(f"the profile has no column for '{asked}'; it has {known}{_weather_hint(profile)}", where)
    return np.ones(len(profile.hours))


def output_factors(profile: Profile, asked: str, option: str, findings: Findings) -> Floats:
    """For a new unit, whose output must be a share of its rating."""
    name = column_for(profile, asked)
    if name in profile.scaled_by_peak:
        header = profile.quantities[name].header
        ratings = f"{mention('solar_rated_kw')} or {mention('wind_rated_kw')}"
        findings.fault(f"'{header}' is metered and has no rating; use `planner profile` with {ratings}", option)
    elif name in profile.unusable:
        fault = profile.unusable[name]
        cause = f"{fault.message}; new units follow this column unless {option} names another"
        findings.faults.append(replace(fault, message=cause))
    else:
        return factors_named(profile, asked, option, findings)
    return np.ones(len(profile.hours))


def check_firm_by_default(profile: Profile, in_use: Collection[str], findings: Findings) -> None:
    """For new units that would run day and night only because no solar or wind column was found."""
    doubtful = []
    for name, quantity in profile.quantities.items():
        may_be_output = quantity.kind in (Kind.GENERATION, Kind.UNKNOWN, *WHAT_TO_DOWNLOAD)
        if name not in in_use and (may_be_output or mentions_generation(quantity.header)):
            doubtful.append(name)
    if not doubtful:
        cause = "there is no solar or wind column, so new units run at full output day and night"
        findings.warn(f"{cause}; {mention('technology', 'firm')} says that this is meant", profile.name)
        return
    cause = (
        f"{profile.name} has no column that is plainly solar or wind output, and nothing uses "
        f"{_headers(profile, doubtful)}; name the column that new units follow, or firm if they run day and night"
    )
    findings.fault(cause + _weather_hint(profile), argument("technology"))


def default_load_column(
    profile: Profile, in_use: Collection[str], output_column: str, findings: Findings
) -> str | None:
    """For loads that name no profile. With None, they stay as the case gives them."""
    if "load" in profile.quantities:
        return "load"
    loads = _of_kind(profile, Kind.LOAD)
    unknown = [name for name in _of_kind(profile, Kind.UNKNOWN) if name not in (*in_use, output_column)]
    # Where some loads name their own columns, the others may well be meant to be constant.
    some_name_their_own = any(profile.quantities[name].kind in (Kind.LOAD, Kind.UNKNOWN) for name in in_use)
    if loads and some_name_their_own:
        loads = []
    if len(loads) == 1:
        return loads[0]
    if not loads and len(unknown) == 1 and _is_a_meter(profile, unknown[0]):
        findings.warn(f"'{profile.quantities[unknown[0]].header}' is taken for the load", profile.name)
        return unknown[0]
    if loads or (unknown and not some_name_their_own):
        cause = (
            f"no column is plainly the load, and nothing uses {_headers(profile, loads or unknown)}; "
            f"head the right one 'load', or choose it with {mention('load_column')} in `planner profile`"
        )
        findings.fault(cause, profile.name)
    else:
        findings.warn(
            "there is no load_factor, so loads that name no profile stay as the case gives them", profile.name
        )
    return None


def load_factors(profile: Profile, name: str, case_load_kw: float, findings: Findings) -> Floats:
    """A load with no unit may be a factor or a power in MW, since both are near 1 on a feeder."""
    factors = factors_named(profile, name, "the load", findings)
    quantity = profile.quantities[name]
    peak = float(factors.max())
    if quantity.unit is not Unit.NONE or name not in profile.factors or math.isclose(peak, 1, rel_tol=0.005):
        return factors

    case_load_mw = case_load_kw / 1000
    is_usual = LOWEST_USUAL_PEAK <= peak <= 1
    remedy = f"head it '{quantity.header} (MW)' or load_factor to say which it is"
    if not is_usual and peak > 0 and math.isclose(peak, case_load_mw, rel_tol=SAME_PEAK):
        cause = f"'{quantity.header}' has no unit and peaks at {peak:.4g}, which is the case's load in MW"
        findings.warn(f"{cause}, so it is read as MW and not as a factor; {remedy}", profile.name)
        return factors / peak
    if not is_usual or math.isclose(peak, case_load_mw, rel_tol=SIMILAR_PEAK):
        cause = f"'{quantity.header}' has no unit and is read as a factor that peaks at {peak:.4g}, but it may be in MW"
        findings.warn(f"{cause}; {remedy}", profile.name)
    return factors


def warn_of_unused_columns(profile: Profile, in_use: Collection[str], findings: Findings) -> None:
    unused = [
        name
        for name, quantity in profile.quantities.items()
        if name not in (*in_use, "load", *WEATHER_DRIVEN) and quantity.kind not in (Kind.PRICE, Kind.UNRELATED)
    ]
    if len(unused) == 1:
        findings.warn(f"no bus or generator names the profile '{unused[0]}', so it is not used", profile.name)
    elif unused:
        findings.warn(f"no bus or generator names the profiles {listed(unused, 6)}, so they are not used", profile.name)


def has_spare_output_column(profile: Profile, in_use: Collection[str]) -> bool:
    """Whether there is a column of generation that no existing generator follows."""
    kinds = (*WEATHER_DRIVEN.values(), Kind.GENERATION)
    return any(quantity.kind in kinds and name not in in_use for name, quantity in profile.quantities.items())


def _is_a_meter(profile: Profile, name: str) -> bool:
    """Whether an unknown column is a power, or the file's only column, and is not shaped like solar output."""
    others = [quantity for quantity in profile.quantities.values() if quantity.kind is not Kind.UNRELATED]
    if not (profile.quantities[name].is_metered or len(others) == 1):
        return False
    return name not in profile.factors or not looks_like_generation(profile.factors[name])


def _of_kind(profile: Profile, kind: Kind) -> list[str]:
    return [name for name, quantity in profile.quantities.items() if quantity.kind is kind]


def _headers(profile: Profile, names: list[str]) -> str:
    return listed((f"'{profile.quantities[name].header or name}'" for name in names), 8)


def _weather_hint(profile: Profile) -> str:
    for kind, advice in WHAT_TO_DOWNLOAD.items():
        if _of_kind(profile, kind):
            return f"; {advice}"
    return ""


def _warn_once(message: str, profile: Profile, findings: Findings) -> None:
    warning = str(Fault(message, profile.name))
    if warning not in findings.warnings:
        findings.warnings.append(warning)
