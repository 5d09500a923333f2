"""From the user's options to a checked problem."""

from dataclasses import dataclass, replace

import numpy as np

from networks.any_network import AnyNetwork
from networks.arguments import argument, mention
from networks.arrays import Flags, Floats
from networks.errors import Findings
from networks.opendss.network import FeederNetwork
from networks.periods import Periods
from networks.profiles import following
from networks.profiles.profile import Profile
from networks.profiles.quantities import EXPORT_PRICE, IMPORT_PRICE
from planner.framework.checks import InputChecks, bus_names
from planner.framework.common_options import Outputs
from planner.framework.outputs import check_outputs
from planner.operation.candidates import eligible_buses
from planner.operation.conditions import PreparedCase, prepare_case
from planner.studies.invest.options import InvestQuestion
from planner.studies.invest.problem.catalogue import Catalogue, list_sites, read_catalogue
from planner.studies.invest.problem.definition import HOURS_PER_YEAR, Problem, Technology
from planner.studies.invest.problem.unbounded import pays_without_limit

DEFAULT_INTEREST = 0.068
# Where no greatest size is given, it is this many times the peak load.
DEFAULT_SIZE = 10
# A longer period is a load level, which has no place in time.
LONGEST_ORDERED_H = 24
# Eleven months.
ALL_SEASONS_H = 8030


@dataclass(frozen=True, kw_only=True, eq=False)
class Study:
    """The network's files and warnings include those of the other inputs. `assumptions` are sentences on defaults."""

    network: AnyNetwork
    question: InvestQuestion
    problem: Problem
    assumptions: list[str]


def prepare(case: object, question: InvestQuestion, checks: InputChecks, outputs: Outputs) -> Study:
    """Raises InputError with every fault that was found."""
    prepared = prepare_case(case, question, checks, has_new_units=False)
    network = prepared.network
    earlier_warnings = len(checks.warnings)
    is_allowed, usual_buses = _buses(network, question, checks)
    import_price, export_price = _prices(prepared, question, checks)
    catalogue = read_catalogue(question.technologies, network.origin, checks)
    interest = question.interest
    if interest is None:
        interest = network.settings.get("interest", DEFAULT_INTEREST)
    problem = Problem(
        model=prepared.build_model(),
        periods=_periods(prepared, catalogue, checks),
        sites=(),
        import_price=import_price,
        export_price=export_price,
        interest=float(interest),
        budget=question.budget,
        demand_charge_per_kw=float(question.demand_charge_per_kw),
        export_limit_kw=question.export_limit_kw,
    )
    sites = list_sites(catalogue, network, is_allowed, usual_buses, DEFAULT_SIZE * problem.peak_load_kw)
    problem = replace(problem, sites=tuple(sites))
    files = (*network.files, *catalogue.files)
    check_outputs(outputs, checks, files, network)
    checks.raise_faults()
    _check_each_technology(problem, catalogue, checks)
    checks.raise_faults()

    warnings = dict.fromkeys([*network.warnings, *checks.warnings[earlier_warnings:]])
    technologies = question.technologies
    if technologies is not None and not catalogue.files:
        technologies = "TECHNOLOGIES"  # which stands for a frame in the command that repeats the study
    return Study(
        network=replace(network, files=files, warnings=tuple(warnings)),
        question=replace(
            question, technologies=technologies, profile=prepared.profile, candidates=bus_names(question.candidates)
        ),
        problem=problem,
        assumptions=_assumptions(prepared, question, problem),
    )


def _buses(network: AnyNetwork, question: InvestQuestion, checks: InputChecks) -> tuple[Flags, list[int]]:
    """Which buses may have a unit, and which of those are tried unless the sites say otherwise.

    The source's own bus is allowed, as for a battery at the substation, but is tried only where it is named.
    """
    layout = network.layout
    is_eligible = eligible_buses(layout, checks, three_phase=question.three_phase, level_kv=question.level_kv)
    is_allowed = is_eligible.copy()
    if not isinstance(network, FeederNetwork):
        is_allowed |= layout.is_source
    if question.candidates is None:
        return is_allowed, np.flatnonzero(is_eligible).tolist()
    is_allowed &= np.isin(np.arange(len(is_allowed)), checks.buses("candidates", question.candidates, network))
    if not is_allowed.any() and not checks.faults:
        checks.fault("name at least one bus that can take a unit", argument("candidates"))
    return is_allowed, np.flatnonzero(is_allowed).tolist()


def _prices(case: PreparedCase, question: InvestQuestion, checks: InputChecks) -> tuple[Floats, Floats]:
    """An option comes before the profile, and the profile before the case's setting."""

    def series(given: float | None, column: str, default: float | None) -> Floats:
        profile, ones = case.profile, np.ones(len(case.periods))
        if given is not None:
            return ones if checks.faults else given * ones
        if profile and column in profile.prices:
            return profile.prices[column]
        if profile and column in profile.unusable:
            checks.faults.append(profile.unusable[column])
        elif default is None:
            cause = f"the price of imports is needed; give it here, or as the column {IMPORT_PRICE} of a profile"
            checks.fault(cause, argument("energy_price_per_kwh"))
        return (default or 0.0) * ones

    setting = case.network.settings.get("energy_price_per_kwh")
    imports = series(question.energy_price_per_kwh, IMPORT_PRICE, setting)
    return imports, series(question.export_price_per_kwh, EXPORT_PRICE, 0.0)


def _periods(case: PreparedCase, catalogue: Catalogue, checks: InputChecks) -> Periods:
    """Scaled to a year, with the output of each kind that follows the weather."""
    periods = case.periods
    assert periods.chronology is not None
    longest_block = max(map(len, periods.chronology.blocks))
    is_ordered = longest_block > 1 and periods.chronology.durations_h.max() <= LONGEST_ORDERED_H
    outputs = {}
    for technology in catalogue.rows:
        if technology.kind in following.WEATHER_DRIVEN:
            outputs[technology.kind] = _output(technology, case.profile, catalogue, checks)
        elif technology.is_storage and not is_ordered:
            cause = f"storage needs periods that follow one another; give a day or a year with {mention('profile')}"
            catalogue.fault(technology, "kind", cause)
    hours = HOURS_PER_YEAR
    if periods.is_snapshot:
        hours = case.network.settings.get("hours_per_year", hours)
    return replace(periods, hours=hours * periods.shares, outputs=outputs)


def _output(technology: Technology, profile: Profile | None, catalogue: Catalogue, checks: InputChecks) -> Floats:
    kind = technology.kind
    remedy = "or set this row's max_units to 0"
    if profile is None:
        catalogue.fault(technology, "kind", f"{kind} needs a {kind} profile; give {mention('profile')}, {remedy}")
        return np.ones(1)
    findings = Findings()
    output = following.output_factors(profile, kind, "", findings) if kind not in profile.unusable else None
    causes = [fault.message for fault in findings.faults] if output is not None else [str(profile.unusable[kind])]
    for cause in causes:
        catalogue.fault(technology, "kind", f"{kind} needs a {kind} profile, but {cause}. Mend that, {remedy}")
    checks.warnings += findings.warnings
    return np.ones(len(profile.hours)) if output is None else np.maximum(output, 0)


def _check_each_technology(problem: Problem, catalogue: Catalogue, checks: InputChecks) -> None:
    for technology in catalogue.rows:
        if technology not in problem.technologies:
            checks.warn(
                f"no site is allowed for {technology.name}, so it is not considered", catalogue.table.sheet.label
            )
        elif pays_without_limit(problem, technology):
            cause = (
                f"at these prices every further kW of {technology.name} pays, so there is no best size; "
                f"give a greatest size here, or {mention('export_limit_kw')}, or {mention('budget')}"
            )
            catalogue.fault(technology, "max_size_kw", cause)


def _assumptions(case: PreparedCase, question: InvestQuestion, problem: Problem) -> list[str]:
    notes = []
    if question.interest is None and "interest" not in case.network.settings:
        notes.append(f"No interest was given, so it is {100 * problem.interest:g} %; {mention('interest')} sets it.")
    if question.export_price_per_kwh is None and not (case.profile and EXPORT_PRICE in case.profile.prices):
        notes.append(f"No export price was given, so exports earn nothing; {mention('export_price_per_kwh')} sets one.")
    if case.profile is None:
        notes.append(f"There is no profile, so the case's load lasts {problem.periods.hours.sum():,g} hours a year.")
    else:
        notes += _notes_on_profile(case.periods.hours.sum(), problem)
    return [*notes, *case.notes_on(problem.model.limits)]


def _notes_on_profile(profile_hours: float, problem: Problem) -> list[str]:
    """Every amount rests on the size of the load and on the seasons, and a profile may get either wrong unnoticed."""
    load_kw = problem.model.layout.load_kw + problem.periods.extra_load * problem.base_kva
    notes = [
        f"The load peaks at {load_kw.max():,.0f} kW and uses {problem.periods.hours @ load_kw:,.0f} kWh a year. "
        "The profile only scales the case's loads, so check these figures against your meter."
    ]
    if abs(profile_hours - HOURS_PER_YEAR) > 1e-6:
        note = f"The profile's {profile_hours:,g} hours stand for a year of {HOURS_PER_YEAR:,g}."
        if profile_hours < ALL_SEASONS_H:
            note += " If they leave out a season, the yearly figures may be far off."
        notes.append(note)
    return notes
