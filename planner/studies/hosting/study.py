"""The hosting study, from a case to each bus's capacity."""

from dataclasses import replace

import numpy as np
import pandas as pd

from networks.arrays import Flags
from networks.errors import listed, warnings_noted
from networks.flow.solve import PowerFlow
from networks.grid import SLACK, kvar_per_kw
from networks.profiles.following import usual_technology
from networks.profiles.periods import one_period
from networks.reading import load_network
from planner.framework.checks import Buses, InputChecks, bus_names
from planner.framework.clock import timed
from planner.framework.outputs import Outputs
from planner.framework.provenance import command_line
from planner.framework.results import PathLike, Violation
from planner.operation import limits, tables
from planner.operation.conditions import read_periods
from planner.operation.time_series import follow_without_units
from planner.studies.hosting.result import IN_WORDS, HostingResult
from planner.studies.hosting.search import Hosting
from planner.studies.hosting.unrated import credible_size_kw, has_unrated_path, over_in_words, size_in_words

# Without --max-size-kw, the search stops at this many times the per-unit base, which is near the load.
LARGEST_PU = 1e6


def hosting(
    case: object,
    *,
    candidates: Buses = None,
    load_scale: float = 1.0,
    profile: object = None,
    technology: str | None = None,
    power_factor: float = 1.0,
    absorb: bool = False,
    v_min: float | None = None,
    v_max: float | None = None,
    max_rise: float | None = None,
    no_reverse_flow: bool = False,
    max_size_kw: float | None = None,
    q_limits: bool = False,
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
    progress: bool = False,
) -> HostingResult:
    """For each bus, the largest single unit that breaks no limit, and the limit that stops it.

    The arguments are the options of `planner hosting`.
    """
    checks, outputs = InputChecks(), Outputs(output=output, plots=plots, plot_format=plot_format)
    checks.number("load_scale", load_scale, 0, 5)
    checks.number("power_factor", power_factor, 0.01, 1)
    checks.number("v_min", v_min, 0, 2)
    checks.number("v_max", v_max, 0, 2)
    checks.number("max_rise", max_rise, 0, 0.5, above=True)
    checks.number("max_size_kw", max_size_kw, 0, above=True)
    are_sound, network = not checks.faults, checks.load(lambda case: load_network(case, q_limits=q_limits), case)
    grid = network.grid
    credible_kw = credible_size_kw(grid)
    if are_sound:
        grid = replace(limits.with_voltage_limits(grid, v_min, v_max, checks), load=grid.load * load_scale)
        network = replace(network, grid=grid)
    named, (read, periods) = (
        checks.buses("candidates", candidates, network),
        read_periods(profile, technology, network, checks),
    )
    buses = np.array(list(dict.fromkeys(named)) or range(len(grid.buses)), dtype=np.int64)
    if (grid.kind[named] == SLACK).any() or bus_names(candidates) == []:
        checks.fault("name buses other than the sources", "--candidates")
    if periods is not None and not periods.output.any():
        checks.fault("in this profile such a unit never produces", "--technology")
    files = (*network.files, *(read.files if read else ()))
    outputs.check(checks, files)
    checks.raise_faults()

    buses, power_flow, kva = buses[grid.kind[buses] != SLACK], PowerFlow(grid, q_limits=q_limits), grid.base_kva
    problem = Hosting(
        power_flow=power_flow,
        periods=one_period(grid) if periods is None else periods,
        kvar_per_kw=kvar_per_kw(power_factor) * (-1 if absorb else 1),
        max_rise=max_rise,
        forbids_reverse=no_reverse_flow,
        largest=max_size_kw / kva if max_size_kw else LARGEST_PU,
    )
    warnings = (*network.warnings, *checks.warnings)
    with warnings_noted(warnings), timed(None, progress=progress) as clock:
        broken = _already_broken(problem)
        problem = replace(problem, periods=problem.periods.distinct())
        rows: list[tuple[object, ...]]
        if broken:
            rows = [(np.nan, "already_broken", broken[0].where, None)] * len(buses)
        else:
            rows = [
                (
                    size * kva,
                    *(problem.names[limit] if limit >= 0 else ("max_size_kw", None)),
                    problem.periods.labels[period] if read and limit >= 0 else None,
                )
                for size, limit, period in zip(*problem.capacities(buses, clock), strict=True)
            ]
    capacity = pd.DataFrame(rows, columns=["p_kw", "limited_by", "where", "period"])
    capacity.insert(0, "bus", [grid.buses[bus] for bus in buses])
    given = {"candidates": bus_names(candidates), "load_scale": load_scale, "profile": read, "technology": technology}
    given |= {"power_factor": power_factor, "absorb": absorb, "v_min": v_min, "v_max": v_max, "max_rise": max_rise}
    given |= {"no_reverse_flow": no_reverse_flow, "max_size_kw": max_size_kw, "q_limits": q_limits}
    command, values = command_line("hosting", network.origin, given), np.full(len(grid.buses), np.nan)
    is_over = has_unrated_path(grid)[buses] & (capacity["p_kw"] > credible_kw).to_numpy()
    if max_size_kw is not None:  # the user's own size needs no rating to back it
        is_over &= (capacity["limited_by"] != "max_size_kw").to_numpy()
    values[buses] = np.where(is_over, np.inf, capacity["p_kw"])
    notes = limits.unchecked_limits(grid, q_limits=q_limits)
    if is_over.any():
        notes.append(
            f"At {is_over.sum():,} of {len(buses):,} buses the capacity is {over_in_words(credible_kw)}. "
            "Their lines would set the limit, so add the ratings to find it."
        )
    basis = (
        f"{technology or usual_technology(read)} unit over {read.name}"
        if read
        else f"unit at {100 * load_scale:g} % load"
    )
    warnings += ("a limit is already broken with no new unit, so there is no capacity to give",) * bool(broken)
    if not broken and len(unchecked := capacity.loc[capacity["p_kw"].isna(), "bus"]):
        warnings += (f"the size found for bus {listed(unchecked)} did not pass the check, so none is given",)
    diagram = tables.diagram(network, values, "Hosting capacity (kW)", np.zeros(0))
    result = HostingResult(
        case=network.name,
        message=_message(network.name, capacity, basis, is_over, credible_kw, is_broken=bool(broken)),
        capacity=capacity,
        violations=broken,
        notes=notes,
        command=command,
        warnings=warnings,
        _diagram=replace(diagram, logarithmic=True, beyond_scale=over_in_words(credible_kw)),
        _is_over=is_over,
        _credible_kw=credible_kw,
        seconds=clock.elapsed,
        _source=network.source,
        _inputs=files,
    )
    return outputs.deliver(result)


def _already_broken(problem: Hosting) -> list[Violation]:
    periods, nowhere = problem.periods, np.zeros(1, dtype=np.int64)
    broken = follow_without_units(problem.power_flow, periods).violations
    if broken or not problem.forbids_reverse:
        return broken
    (export,), (limit,), (period,) = problem.worst(nowhere, np.zeros(1), np.arange(len(periods)))
    where, export_kw = problem.names[limit][1], export * problem.power_flow.grid.base_kva
    message = f"at {periods.labels[period]}, {export_kw:,.1f} kW already flows back into the source at {where}"
    return [Violation("reverse_flow", where, export_kw, 0.0, message)] * bool(export > limits.TOLERANCE)


def _message(
    case: str, capacity: pd.DataFrame, basis: str, is_over: Flags, credible_kw: float, *, is_broken: bool
) -> str:
    if is_broken:
        return f"{case} already breaks a limit, so no bus has a capacity. Mend the case, or widen that limit."
    if capacity["p_kw"].isna().all():
        return f"No capacity that was found for {case} passed the check."
    if is_over.all():
        return f"For one {basis}, every bus tried in {case} can host {over_in_words(credible_kw)}."
    sizes_kw = capacity["p_kw"].mask(is_over, np.inf)

    def in_words(size_kw: float) -> str:
        return f"over {size_in_words(credible_kw)}" if size_kw == np.inf else f"{size_kw:,.0f} kW"

    weakest_bus = capacity.loc[sizes_kw.idxmin(), "bus"]
    counts = capacity["limited_by"].replace(IN_WORDS).mask(is_over, "no rating given").value_counts()
    return (
        f"For one {basis}, {case} can host {in_words(sizes_kw.min())} at bus {weakest_bus}, its weakest, and "
        f"{in_words(sizes_kw.median())} at the median bus. "
        f"Buses by limit: {', '.join(f'{name} {count}' for name, count in counts.items())}."
    )
