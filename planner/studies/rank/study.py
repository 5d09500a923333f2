"""The ranking study."""

from networks.errors import warnings_noted
from networks.flow.solve import PowerFlow
from networks.reading import load_network
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.outputs import Outputs
from planner.framework.provenance import command_line
from planner.framework.results import PathLike
from planner.operation.ranking import ranked_buses
from planner.studies.rank.result import RankResult


def rank(
    case: object,
    *,
    formula: bool = False,
    q_limits: bool = False,
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
    progress: bool = False,
) -> RankResult:
    """Rank the buses by loss sensitivity: the AC derivative, or with `formula` Eq. 15 of Xu 2021."""
    checks, outputs = InputChecks(), Outputs(output=output, plots=plots, plot_format=plot_format)
    network = checks.load(lambda case: load_network(case, q_limits=q_limits), case)
    outputs.check(checks, network.files)
    checks.raise_faults()
    with warnings_noted(network.warnings), timed(None, progress=progress, stoppable=False) as clock:
        ranking = ranked_buses(PowerFlow(network.grid, q_limits=q_limits).solve(), formula=formula)
    command = command_line("rank", network.origin, {"formula": formula, "q_limits": q_limits})
    basis = "Xu's Eq. 15" if formula else "the AC derivative"
    result = RankResult(
        case=network.name,
        message=f"The buses of {network.name}, by how much the first kilowatt there cuts the loss ({basis}).",
        notes=["Neighbours rank alike, so the top buses are seldom the best set of sites; see `planner place`."],
        formula=formula,
        ranking=ranking.reset_index(drop=True),
        warnings=network.warnings,
        command=command,
        seconds=clock.elapsed,
        _source=network.source,
        _inputs=network.files,
    )
    return outputs.deliver(result)
