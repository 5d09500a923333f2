"""Join load, solar, wind and price files into one profile."""

import time
from dataclasses import dataclass, replace
from datetime import UTC, tzinfo

import numpy as np
import pandas as pd

from networks.arguments import argument, mention
from networks.arrays import Floats
from networks.errors import Fault, InputError, listed, suggestion, warnings_noted
from networks.profiles.quantities import Kind
from networks.profiles.stamps import DAY_S
from networks.profiles.zones import all_zones, zone_named
from networks.tables import limits
from planner.cases.options import ProfileOptions
from planner.cases.profile_alignment import Series, Timeline, even_series, gaps_in, on_timeline, with_gaps_filled
from planner.cases.profile_clocks import Marking, common_zone
from planner.cases.profile_files import check_profile_destination, write_profile
from planner.cases.profile_inputs import EXPORT, LOAD, PRICE, SOLAR, WIND, Input, Wanted, read_input
from planner.cases.results import ProfileResult
from planner.framework.checks import InputChecks
from planner.framework.common_options import Outputs, PathLike
from planner.framework.delivery import deliver
from planner.framework.options import OneOf, takes
from planner.framework.outputs import check_outputs
from planner.framework.provenance import command_line

GAPS_NAMED = 10
# With more than this share missing, a filled profile would be more invented than measured.
MOST_FILLED = 0.5
DECIMALS = 8
# Whatever the panels' direction, and in summer time too, the middle of a solar day falls between these hours.
EARLIEST_NOON_H = 9.5
LATEST_NOON_H = 15


@dataclass(frozen=True)
class Joined:
    """One file's values on the profile's periods."""

    read: Input
    values: Floats
    gaps: list[range]
    notes: tuple[str, ...]

    @property
    def header(self) -> str:
        exports = self.read.part is LOAD and self.values.min() < 0
        return "net_load_factor" if exports else self.read.part.header


@takes(ProfileOptions)
def profile(options: ProfileOptions) -> ProfileResult:
    """Join files or pandas frames into one profile, which `output` writes as .csv or .xlsx.

    The periods are those of the load, or else of the first file with dates. `timezone` is that of times which name
    none. `price_per` is kwh or mwh, for prices whose header has no unit.
    """
    began = time.perf_counter()
    checks = InputChecks.of(options)
    price_per = options.price_per.lower() if isinstance(options.price_per, str) else options.price_per
    wanted = [
        Wanted(LOAD, options.load, options.load_column),
        Wanted(SOLAR, options.solar, options.solar_column, rated_kw=options.solar_rated_kw),
        Wanted(WIND, options.wind, options.wind_column, rated_kw=options.wind_rated_kw),
        Wanted(PRICE, options.price, options.price_column, price_per=price_per),
        Wanted(EXPORT, options.export_price, options.export_price_column, price_per=price_per),
    ]
    _check_options(wanted, price_per, options.step_minutes, checks)
    given_zone = _zone(options.timezone, checks)
    checks.raise_faults()

    inputs = _read_all([file for file in wanted if file.source is not None], checks)
    files = tuple(dict.fromkeys(path for read in inputs for path in read.files))
    pictures = Outputs(plots=options.plots, plot_format=options.plot_format)
    check_outputs(pictures, checks, files)
    if options.output is not None:
        check_profile_destination(options.output, files, checks)
    checks.raise_faults()

    lead = min(inputs, key=_rank_as_lead)
    with warnings_noted(checks.warnings):
        zone, is_known = common_zone({read.name: read.clock for read in (lead, *inputs)}, given_zone)
        even = [even_series(read, zone) for read in inputs]
        timeline = _timeline(even[inputs.index(lead)], options.step_minutes, checks)
        aligned = [on_timeline(read, series, timeline, zone) for read, series in zip(inputs, even, strict=True)]
    local = timeline.local(zone)
    labels = _labels(local, lead.clock.marking, with_offset=is_known)
    joined = [
        _without_gaps(read, series, labels, checks, fill=options.fill_gaps)
        for read, series in zip(inputs, aligned, strict=True)
    ]
    checks.raise_faults()

    columns = pd.DataFrame({column.header: column.values for column in joined})
    hour_of_day = pd.Index(local.hour + local.minute / 60, name="hour")
    mean_day = columns.groupby(hour_of_day).mean().reset_index()
    if SOLAR.header in mean_day and (given_zone or lead.clock.zone is not UTC):
        _warn_if_noon_is_off(mean_day, checks)
    time_header = "time" if lead.clock.marking is Marking.TYPICAL_DAY else "timestamp"
    step_h = timeline.step_s / 3600
    case = listed(dict.fromkeys(read.name for read in inputs))
    result = ProfileResult(
        case=case,
        message=f"Profile from {case}: {timeline.count:,} periods of {60 * step_h:g} minutes, from {labels[0]}.",
        notes=_notes(joined, lead),
        periods=timeline.count,
        hours=timeline.count * step_h,
        step_minutes=60 * step_h,
        start=labels[0],
        timezone=_zone_name(zone, given_zone, lead) if is_known else None,
        series=pd.DataFrame([_figures(column, labels, step_h) for column in joined]),
        gaps=_gap_table(joined, labels),
        mean_day=mean_day,
        table=pd.concat([pd.DataFrame({time_header: labels}), columns], axis=1),
        command=_command(options, inputs, wanted, price_per),
        seconds=time.perf_counter() - began,
        warnings=tuple(dict.fromkeys(checks.warnings)),
        input_files=files,
    )
    return _delivered(result, options.output, pictures)


def _command(options: ProfileOptions, inputs: list[Input], wanted: list[Wanted], price_per: str | None) -> str:
    given: dict[str, object] = {read.part.name: read.origin or read.part.name.upper() for read in inputs}
    given |= {f"{file.part.name}_column": file.column for file in wanted}
    given |= {
        "solar_rated_kw": options.solar_rated_kw,
        "wind_rated_kw": options.wind_rated_kw,
        "price_per": price_per,
        "timezone": options.timezone,
        "step_minutes": options.step_minutes,
        "fill_gaps": options.fill_gaps,
    }
    # This command has no case, so its own name takes that place.
    return command_line("", "profile", given)


def _check_options(wanted: list[Wanted], price_per: str | None, step_minutes: int | None, checks: InputChecks) -> None:
    if all(file.source is None for file in wanted):
        checks.fault(
            f"give at least one of {mention('load')}, {mention('solar')}, {mention('wind')} and {mention('price')}"
        )
    for file in wanted:
        name = file.part.name
        for option, value in ((f"{name}_column", file.column), (f"{name}_rated_kw", file.rated_kw)):
            if value is not None and file.source is None:
                checks.fault(f"applies only with {mention(name)}", argument(option))
    if price_per is not None:
        checks.require("price_per", price_per, OneOf("kwh", "mwh"))
    if isinstance(step_minutes, int) and step_minutes > 0 and DAY_S % (60 * step_minutes):
        checks.fault(
            f"must divide a day evenly, as 15, 30 and 60 do, and {step_minutes} does not", argument("step_minutes")
        )


def _zone(name: str | None, checks: InputChecks) -> tzinfo | None:
    if name is None:
        return None
    zone = zone_named(str(name))
    if zone is None:
        hint = suggestion(str(name), map(str, all_zones())) or "; write it like Europe/Berlin, UTC or +01:00"
        checks.fault(f"'{name}' is not a time zone{hint}", argument("timezone"))
    return zone


def _zone_name(zone: tzinfo, given_zone: tzinfo | None, lead: Input) -> str | None:
    """A zone that was only found to fit a file's offsets is one of many, so it is not named."""
    was_guessed = given_zone is None and lead.service is None and zone.utcoffset(None) is None
    return None if was_guessed else str(zone)


def _read_all(wanted: list[Wanted], checks: InputChecks) -> list[Input]:
    """The faults of all the files are raised together."""
    inputs = []
    for file in wanted:
        try:
            inputs.append(read_input(file, checks))
        except InputError as error:
            checks.faults += error.faults
    checks.raise_faults()
    return inputs


def _rank_as_lead(read: Input) -> int:
    """Real dates lead before a typical year, and that before a typical day."""
    return {Marking.TYPICAL_YEAR: 1, Marking.TYPICAL_DAY: 2}.get(read.clock.marking, 0)


def _timeline(lead: Series, step_minutes: int | None, checks: InputChecks) -> Timeline:
    if step_minutes is None:
        timeline = lead.timeline
    else:
        step_s = 60 * step_minutes
        count, left_over_s = divmod(lead.timeline.end_s - lead.timeline.start_s, step_s)
        timeline = Timeline(lead.timeline.start_s, step_s, int(count))
        if left_over_s:
            checks.warn(f"the last {left_over_s / 60:g} minutes make no whole period, so they are left out")
    if not 0 < timeline.count < limits.ROWS:
        cause = f"the profile would have {timeline.count:,} periods, and it may have 1 to {limits.ROWS - 1:,}"
        raise InputError(Fault(cause, argument("step_minutes")))
    return timeline


def _labels(local: pd.DatetimeIndex, marking: Marking, *, with_offset: bool) -> list[str]:
    if marking is Marking.TYPICAL_DAY:
        return list(local.strftime("%H:%M"))
    shown = local if with_offset else local.tz_localize(None)
    precision = "seconds" if local.second.any() else "minutes"
    return [stamp.isoformat(" ", precision) for stamp in shown.to_pydatetime()]


def _without_gaps(read: Input, series: Series, labels: list[str], checks: InputChecks, *, fill: bool) -> Joined:
    values = series.values
    gaps = gaps_in(values)
    missing = sum(map(len, gaps))
    spans = [_span(gap, labels) for gap in gaps]
    lack = f"'{read.column.header}' has no value for {missing:,} of the {len(values):,} periods"
    if missing > MOST_FILLED * len(values):
        checks.fault(f"{lack}, which is too many to fill: {listed(spans, GAPS_NAMED)}", read.name)
    elif gaps and not fill:
        checks.fault(f"{lack}: {listed(spans, GAPS_NAMED)}; {mention('fill_gaps', True)} fills each gap", read.name)
    elif gaps:
        follows_the_week = read.part.kind in (Kind.LOAD, Kind.PRICE)
        values = with_gaps_filled(values, series.timeline.step_s, weekly=follows_the_week)
        checks.warn(f"{lack}, and each gap was filled: {listed(spans, GAPS_NAMED)}", read.name)
    # Adding zero turns a rounded -0.0 into 0.0.
    return Joined(read, values.round(DECIMALS) + 0.0, gaps, (*read.notes, *series.notes))


def _warn_if_noon_is_off(mean_day: pd.DataFrame, checks: InputChecks) -> None:
    output = mean_day[SOLAR.header]
    peak_h = mean_day["hour"][output.idxmax()]
    if output.max() > output.min() and not EARLIEST_NOON_H <= peak_h <= LATEST_NOON_H:
        checks.warn(
            f"solar output peaks near {peak_h:.0f}:00 on the mean day; is the zone of the times right?",
            argument("timezone"),
        )


def _span(gap: range, labels: list[str]) -> str:
    return labels[gap[0]] if len(gap) == 1 else f"{labels[gap[0]]} to {labels[gap[-1]]}"


def _notes(joined: list[Joined], lead: Input) -> list[str]:
    notes = []
    for column in joined:
        read = column.read
        name = f"{read.name} ({read.service})" if read.service else read.name
        notes += [f"{name}: {note}." for note in column.notes]
    if lead.clock.marking is Marking.TYPICAL_YEAR:
        notes.append(f"{lead.name} has no year of its own, so the dates are those of an arbitrary one.")
    return notes


def _figures(column: Joined, labels: list[str], step_h: float) -> dict[str, object]:
    values = column.values
    read = column.read
    is_price = read.part.kind is Kind.PRICE
    base_kw = read.base_kw or np.nan
    full_load_hours = np.nan if is_price else values.sum() * step_h
    return {
        "name": read.part.name,
        "header": column.header,
        "file": read.name,
        "service": read.service or "",
        "column": read.column.header,
        "lowest": values.min(),
        "mean": values.mean(),
        "peak": values.max(),
        "peak_time": labels[int(values.argmax())],
        "base_kw": base_kw,
        "peak_kw": values.max() * base_kw,
        "energy_kwh": full_load_hours * base_kw,
        "capacity_factor": np.nan if is_price else values.mean(),
        "full_load_hours": full_load_hours,
    }


def _gap_table(joined: list[Joined], labels: list[str]) -> pd.DataFrame:
    rows = [
        (column.read.part.name, labels[gap[0]], labels[gap[-1]], len(gap)) for column in joined for gap in column.gaps
    ]
    return pd.DataFrame(rows, columns=["series", "first", "last", "periods"])


def _delivered(result: ProfileResult, output: PathLike | None, pictures: Outputs) -> ProfileResult:
    if output is None:
        return deliver(result, pictures)
    warnings = list(result.warnings)
    try:
        written = write_profile(result.table, result, output, warnings)
    except OSError as error:
        warnings.append(f"the profile could not be written anywhere: {error}")
        return replace(result, warnings=tuple(warnings), writing_failed=True)
    return deliver(replace(result, warnings=tuple(warnings)), pictures, [written])
