"""The DEA study, from any table to each unit's efficiency."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from planner.options import Options, bus_names
from planner.outputs import Outputs
from planner.provenance import command_line
from planner.results import PathLike
from planner.weighting.dea_result import EFFICIENT, NO_SOLUTION, DeaResult
from planner.weighting.envelopment import Envelopment, too_few_units
from planner.weighting.units_table import read_units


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
) -> DeaResult:
    """Score each row of a workbook, a CSV file or a pandas frame. The first column names the units."""
    options, destinations = Options(), Outputs(output=output, plots=plots, plot_format=plot_format)
    used, made = (bus_names(given.split(",") if isinstance(given, str) else given) or [] for given in (inputs, outputs))
    for names, option in ((used, "--inputs"), (made, "--outputs")):
        if not names:
            options.fault("name at least one column", option)
    options.choice("model", model, ("super", "ccr"))
    options.choice("returns", returns, ("constant", "variable"))
    options.choice("orientation", orientation, ("input", "output"))
    options.raise_faults()
    units = read_units(table, sheet, used, made, options)
    destinations.check(options, units.files)
    options.raise_faults()

    spent, yielded = np.hsplit(units.values, [len(used)])
    programme = Envelopment(spent, yielded, variable_returns=returns == "variable", by_input=orientation == "input")
    rows = []
    for place, name in enumerate(units.names):
        score, peers, slacks = programme.assess(place, excluded=model == "super")
        if score is None and orientation == "output" and not yielded[place].any():
            score = 0.0  # nothing, scaled by any factor, is still nothing
        efficient = "weakly efficient" if score is not None and score < 2 - EFFICIENT and any(slacks) else "efficient"
        rows.append(
            {
                "unit": name,
                "score": np.nan if score is None else score,
                "efficiency": 1.0 if score is None else min(score, 1.0),
                "status": NO_SOLUTION if score is None else efficient if score >= EFFICIENT else "inefficient",
                "peers": {units.names[peer]: share for peer, share in peers.items()},
                "slacks": dict(zip(units.headers, slacks, strict=True)),
            }
        )
    given = {"inputs": used, "outputs": made, "model": model, "returns": returns, "orientation": orientation}
    result = DeaResult(
        case=units.label,
        model=model,
        returns=returns,
        orientation=orientation,
        scores=pd.DataFrame(rows),
        command=command_line("dea", str(table) if units.files else None, given | {"sheet": sheet}),
        warnings=(*options.warnings, *too_few_units(len(rows), len(used), len(made))),
        _headers=units.headers,
        _inputs=units.files,
    )
    return destinations.deliver(result)
