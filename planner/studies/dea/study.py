"""The DEA study, from any table to each unit's efficiency."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from networks.errors import listed
from planner.framework.checks import InputChecks, column_names
from planner.framework.clock import timed
from planner.framework.outputs import Outputs
from planner.framework.provenance import command_line
from planner.framework.results import PathLike
from planner.studies.dea.envelopment import Assessment, Envelopment, too_few_units
from planner.studies.dea.result import DeaResult
from planner.studies.dea.units_table import UnitsTable, read_units

NO_SOLUTION = "no solution"
EFFICIENT = 1 - 1e-7


def dea(
    table: object,
    *,
    inputs: Iterable[str] | str,
    outputs: Iterable[str] | str,
    model: str = "super",
    returns: str = "constant",
    orientation: str = "input",
    sheet: str | None = None,
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
    progress: bool = False,
) -> DeaResult:
    """Score each row of a workbook, a CSV file or a pandas frame.

    The first column names the units. If it is an input or an output, the units are numbered from 1.
    """
    checks, destinations = InputChecks(), Outputs(output=output, plots=plots, plot_format=plot_format)
    used, made = column_names(inputs) or [], column_names(outputs) or []
    for names, option in ((used, "--inputs"), (made, "--outputs")):
        if not names:
            checks.fault("name at least one column", option)
    checks.choice("model", model, ("super", "ccr"))
    checks.choice("returns", returns, ("constant", "variable"))
    checks.choice("orientation", orientation, ("input", "output"))
    checks.raise_faults()
    units = read_units(table, sheet, used, made, checks)
    destinations.check(checks, units.files)
    checks.raise_faults()

    with timed(None, progress=progress, stoppable=False) as clock:
        spent, yielded = np.hsplit(units.values, [len(used)])
        programme = Envelopment(spent, yielded, variable_returns=returns == "variable", by_input=orientation == "input")
        rows = []
        for place in range(len(units.names)):
            clock.show(f"Unit {place + 1:,} of {len(units.names):,}", place / len(units.names))
            assessment = programme.assess(place, excluded=model == "super")
            if assessment.score is None and orientation == "output" and not yielded[place].any():
                assessment = assessment._replace(score=0.0)  # nothing, scaled by any factor, is still nothing
            rows.append(_row(units, place, assessment))

    scores = pd.DataFrame(rows)
    unscored = scores.loc[scores["status"] == NO_SOLUTION, "unit"]
    cause = f"The programme has no solution for {listed(unscored)}: no mix of the other units can match it."
    message = (
        f"{'Super-efficiency' if model == 'super' else 'Efficiency'} by {orientation}, with {returns} returns: "
        f"{(scores['efficiency'] >= EFFICIENT).sum()} of the {len(scores)} units are efficient. Higher is better."
    )
    given = {"inputs": used, "outputs": made, "model": model, "returns": returns, "orientation": orientation}
    result = DeaResult(
        case=units.label,
        message=message,
        notes=[cause] if len(unscored) else [],
        model=model,
        returns=returns,
        orientation=orientation,
        scores=scores,
        command=command_line("dea", str(table) if units.files else None, given | {"sheet": sheet}),
        seconds=clock.elapsed,
        warnings=(*checks.warnings, *too_few_units(len(rows), len(used), len(made))),
        _headers=units.headers,
        _inputs=units.files,
    )
    return destinations.deliver(result)


def _row(units: UnitsTable, place: int, assessment: Assessment) -> dict[str, object]:
    score, peers, slacks = assessment
    return {
        "unit": units.names[place],
        "score": np.nan if score is None else score,
        "efficiency": 1.0 if score is None else min(score, 1.0),
        "status": _status(score, has_slack=any(slacks)),
        "peers": {units.names[peer]: share for peer, share in peers.items()},
        "slacks": dict(zip(units.headers, slacks, strict=True)),
    }


def _status(score: float | None, *, has_slack: bool) -> str:
    if score is None:
        return NO_SOLUTION
    if score < EFFICIENT:
        return "inefficient"
    is_on_frontier = score < 2 - EFFICIENT
    return "weakly efficient" if is_on_frontier and has_slack else "efficient"
