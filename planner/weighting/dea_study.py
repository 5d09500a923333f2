"""The DEA study, from any table to each unit's efficiency."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from networks.errors import listed
from planner.options import Options, bus_names
from planner.outputs import Outputs
from planner.provenance import closing_blocks, command_line
from planner.results import PathLike, Reportable
from planner.weighting.envelopment import Envelopment
from planner.weighting.units_table import read_units
from reports.document import Block, Chart, Page, Paragraph, Table

UNITS_IN_SUMMARY = 20
NO_SOLUTION = "no solution"
EFFICIENT = 1 - 1e-7


@dataclass(frozen=True, kw_only=True, eq=False)
class DeaResult(Reportable):
    """`scores` has the columns unit, score, efficiency, status, peers and slacks, in the table's own order.

    `efficiency` is the ordinary score, which is at most 1. `peers` and `slacks` hold dictionaries.
    """

    case: str
    model: str
    returns: str
    orientation: str
    scores: pd.DataFrame
    command: str
    _headers: list[str] = field(repr=False)

    def _ranked(self) -> pd.DataFrame:
        peers = ["; ".join(f"{name}: {share:.3g}" for name, share in own.items()) for own in self.scores["peers"]]
        table = self.scores[["unit", "score", "status"]].assign(peers=peers)
        return table.sort_values("score", ascending=False, kind="stable", na_position="first")

    def _opening(self) -> list[Block]:
        name, scores = "Super-efficiency" if self.model == "super" else "Efficiency", self.scores
        text = (
            f"{name} by {self.orientation}, with {self.returns} returns: "
            f"{(scores['efficiency'] >= EFFICIENT).sum()} of the {len(scores)} units are efficient. Higher is better."
        )
        unscored = scores.loc[scores["status"] == NO_SOLUTION, "unit"]
        cause = f"The programme has no solution for {listed(unscored)}: no mix of the other units can match it."
        return [Paragraph(text, strong=True), *[Paragraph(cause)] * bool(len(unscored))]

    def _summary(self) -> Sequence[Block]:
        rest = len(self.scores) - UNITS_IN_SUMMARY
        more = [Paragraph(f"and {rest} more units; see -o or --json")] * (rest > 0)
        return [*self._opening(), Table(self._ranked().head(UNITS_IN_SUMMARY)), *more]

    def _pages(self) -> Sequence[Page]:
        table, headers = Table(self._ranked()), {f"slack{place}": name for place, name in enumerate(self._headers)}
        slacks = {column: [own[name] for own in self.scores["slacks"]] for column, name in headers.items()}
        meaning = "What each unit could still save of an input, or gain of an output, after scaling by its score."
        closing = closing_blocks({"name": self.case}, self.command, {}, self.warnings)
        chart = Chart("scores", "Scores; 1 or more is efficient", table, "unit", ["score"], "Score", "bar")
        return [
            Page("Scores", [*self._opening(), table, *closing], [chart], f"Efficiency of the units in {self.case}"),
            Page("Slacks", [Paragraph(meaning), Table(self.scores[["unit"]].assign(**slacks), headers=headers)]),
        ]


def too_few_units(units: int, inputs: int, outputs: int, noun: str = "units") -> list[str]:
    """A warning, by the rule of thumb of Cooper, Seiford and Tone."""
    wanted = max(inputs * outputs, 3 * (inputs + outputs))
    cause = f"{units} {noun} are few for {inputs + outputs} columns, so many will look efficient"
    return [f"{cause}; the usual rule asks for {wanted}"] * (units < wanted)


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
