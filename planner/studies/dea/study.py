"""The DEA study, from any table to each unit's efficiency."""

import numpy as np
import pandas as pd

from networks.arguments import argument
from networks.errors import listed
from planner.framework.checks import InputChecks, column_names
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import takes
from planner.framework.outputs import check_outputs
from planner.framework.provenance import command_line
from planner.studies.dea.envelopment import Assessment, Envelopment, too_few_units
from planner.studies.dea.options import DeaOptions
from planner.studies.dea.result import DeaResult
from planner.studies.dea.units_table import UnitsTable, read_units

NO_SOLUTION = "no solution"
EFFICIENT = 1 - 1e-7


@takes(DeaOptions)
def dea(options: DeaOptions) -> DeaResult:
    """Score each row of a workbook, a CSV file or a pandas frame.

    The first column names the units. If it is an input or an output, the units are numbered from 1.
    """
    checks = InputChecks.of(options)
    used, made = column_names(options.inputs) or [], column_names(options.outputs) or []
    for names, option in ((used, argument("inputs")), (made, argument("outputs"))):
        if not names:
            checks.fault("name at least one column", option)
    checks.raise_faults()
    units = read_units(options.table, options.sheet, used, made, checks)
    check_outputs(options, checks, units.files)
    checks.raise_faults()

    with timed(None, progress=options.progress, stoppable=False) as clock:
        spent, yielded = np.hsplit(units.values, [len(used)])
        programme = Envelopment(
            spent, yielded, variable_returns=options.returns == "variable", by_input=options.orientation == "input"
        )
        rows = []
        for place in range(len(units.names)):
            clock.show(f"Unit {place + 1:,} of {len(units.names):,}", place / len(units.names))
            assessment = programme.assess(place, excluded=options.model == "super")
            if assessment.score is None and options.orientation == "output" and not yielded[place].any():
                assessment = assessment._replace(score=0.0)  # nothing, scaled by any factor, is still nothing
            rows.append(_row(units, place, assessment))

    scores = pd.DataFrame(rows)
    unscored = scores.loc[scores["status"] == NO_SOLUTION, "unit"]
    cause = f"The programme has no solution for {listed(unscored)}: no mix of the other units can match it."
    message = (
        f"{'Super-efficiency' if options.model == 'super' else 'Efficiency'} by {options.orientation}, "
        f"with {options.returns} returns: "
        f"{(scores['efficiency'] >= EFFICIENT).sum()} of the {len(scores)} units are efficient. Higher is better."
    )
    given = {
        "inputs": used,
        "outputs": made,
        "model": options.model,
        "returns": options.returns,
        "orientation": options.orientation,
    }
    result = DeaResult(
        case=units.label,
        message=message,
        notes=[cause] if len(unscored) else [],
        model=options.model,
        returns=options.returns,
        orientation=options.orientation,
        scores=scores,
        command=command_line("dea", str(options.table) if units.files else None, given | {"sheet": options.sheet}),
        seconds=clock.elapsed,
        warnings=(*checks.warnings, *too_few_units(len(rows), len(used), len(made))),
        _headers=units.headers,
        input_files=units.files,
    )
    return deliver(result, options)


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
