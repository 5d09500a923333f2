"""The DEA study, from any table to each unit's efficiency."""

import numpy as np
import pandas as pd

from networks.arguments import argument
from networks.errors import listed
from planner.framework.checks import InputChecks, column_names
from planner.framework.clock import Clock, timed
from planner.framework.delivery import deliver
from planner.framework.options import takes
from planner.framework.outputs import check_outputs
from planner.framework.provenance import command_line
from planner.studies.dea.envelopment import Assessment, Envelopment, too_few_units
from planner.studies.dea.options import DeaOptions
from planner.studies.dea.result import DeaResult
from planner.studies.dea.units_table import UnitsTable, read_units

NO_SOLUTION = "no solution"
# A score this near to 1 counts as 1.
SCORE_TOLERANCE = 1e-7


@takes(DeaOptions)
def dea(options: DeaOptions) -> DeaResult:
    """Score each row of a workbook, a CSV file or a pandas frame.

    The first column names the units. If it is an input or an output, the units are numbered from 1.
    """
    checks = InputChecks.of(options)
    inputs = _named_columns("inputs", options, checks)
    outputs = _named_columns("outputs", options, checks)
    checks.raise_faults()
    units = read_units(options.table, options.sheet, inputs, outputs, checks)
    check_outputs(options, checks, units.files)
    checks.raise_faults()

    with timed(None, progress=options.progress, stoppable=False) as clock:
        scores = _score_each(units, options, clock)
    result = DeaResult(
        case=units.label,
        message=_message(scores, options),
        notes=_notes(scores),
        model=options.model,
        returns=options.returns,
        orientation=options.orientation,
        scores=scores,
        command=_command(options, inputs, outputs, is_file=bool(units.files)),
        seconds=clock.elapsed,
        warnings=(*checks.warnings, *too_few_units(len(scores), len(inputs), len(outputs))),
        input_files=units.files,
        _headers=units.headers,
    )
    return deliver(result, options)


def _named_columns(option: str, options: DeaOptions, checks: InputChecks) -> list[str]:
    names = column_names(getattr(options, option)) or []
    if not names:
        checks.fault("name at least one column", argument(option))
    return names


def _score_each(units: UnitsTable, options: DeaOptions, clock: Clock) -> pd.DataFrame:
    by_input = options.orientation == "input"
    variable_returns = options.returns == "variable"
    programme = Envelopment(units.inputs, units.outputs, variable_returns=variable_returns, by_input=by_input)
    count = len(units.names)
    rows = []
    for unit in range(count):
        clock.show(f"Unit {unit + 1:,} of {count:,}", unit / count)
        assessment = programme.assess(unit, excluded=options.model == "super")
        if assessment.score is None and not by_input and not units.outputs[unit].any():
            assessment = assessment._replace(score=0.0)  # nothing, scaled by any factor, is still nothing
        rows.append(_row(units, unit, assessment))
    return pd.DataFrame(rows)


def _row(units: UnitsTable, unit: int, assessment: Assessment) -> dict[str, object]:
    score = assessment.score
    return {
        "unit": units.names[unit],
        "score": np.nan if score is None else score,
        "efficiency": 1.0 if score is None else min(score, 1.0),
        "status": _status(assessment),
        "peers": {units.names[peer]: share for peer, share in assessment.peers.items()},
        "slacks": dict(zip(units.headers, assessment.slacks, strict=True)),
    }


def _status(assessment: Assessment) -> str:
    if assessment.score is None:
        return NO_SOLUTION
    if assessment.score < 1 - SCORE_TOLERANCE:
        return "inefficient"
    is_on_frontier = assessment.score < 1 + SCORE_TOLERANCE
    if is_on_frontier and any(assessment.slacks):
        return "weakly efficient"
    return "efficient"


def _message(scores: pd.DataFrame, options: DeaOptions) -> str:
    measure = "Super-efficiency" if options.model == "super" else "Efficiency"
    efficient_count = (scores["efficiency"] >= 1 - SCORE_TOLERANCE).sum()
    return (
        f"{measure} by {options.orientation}, with {options.returns} returns: "
        f"{efficient_count} of the {len(scores)} units are efficient. Higher is better."
    )


def _notes(scores: pd.DataFrame) -> list[str]:
    unscored = scores.loc[scores["status"] == NO_SOLUTION, "unit"]
    if unscored.empty:
        return []
    return [f"The programme has no solution for {listed(unscored)}: no mix of the other units can match it."]


def _command(options: DeaOptions, inputs: list[str], outputs: list[str], *, is_file: bool) -> str:
    given = {
        "inputs": inputs,
        "outputs": outputs,
        "model": options.model,
        "returns": options.returns,
        "orientation": options.orientation,
        "sheet": options.sheet,
    }
    return command_line("dea", str(options.table) if is_file else None, given)
