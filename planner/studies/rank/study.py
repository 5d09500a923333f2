"""The ranking study."""

import numpy as np

from networks.errors import warnings_noted
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import not_at_default, takes
from planner.framework.outputs import check_outputs
from planner.framework.provenance import command_line
from planner.operation.candidates import eligible_buses
from planner.operation.conditions import prepare_case
from planner.operation.diagrams import network_diagram
from planner.operation.ranking import ranked_buses
from planner.operation.time_series import solve_base_case
from planner.studies.rank.options import RankOptions, RankQuestion
from planner.studies.rank.result import RankResult


@takes(RankOptions)
def rank(options: RankOptions) -> RankResult:
    """Rank the buses by loss sensitivity: the AC derivative, or with `formula` Eq. 15 of Xu 2021."""
    checks = InputChecks.of(options)
    case = prepare_case(options.case, options, checks)
    network = case.network
    is_eligible = eligible_buses(network.layout, checks, three_phase=options.three_phase, level_kv=options.level_kv)
    check_outputs(options, checks, network.files, network)
    checks.raise_faults()
    with warnings_noted(network.warnings), timed(None, progress=options.progress, stoppable=False) as clock:
        base = solve_base_case(case.build_model(), case.periods)
        ranking = ranked_buses(base, formula=options.formula)
    ranking = ranking[is_eligible[ranking.index]]
    sensitivities = ranking["sensitivity"].reindex(range(len(network.layout.buses))).to_numpy()
    diagram = network_diagram(network, sensitivities, "Loss sensitivity (kW/kW)", np.zeros(0))
    basis = "Xu's Eq. 15" if options.formula else "the AC derivative"
    result = RankResult(
        case=network.name,
        message=f"The buses of {network.name}, by how much the first kilowatt there cuts the loss ({basis}).",
        notes=[
            "Neighbours rank alike, so the top buses are seldom the best set of sites; see `planner place`.",
            *base.limits.assumptions,
        ],
        formula=options.formula,
        ranking=ranking.reset_index(drop=True),
        warnings=network.warnings,
        command=command_line("rank", network.origin, not_at_default(options, RankQuestion)),
        seconds=clock.elapsed,
        case_source=network.source,
        input_files=network.files,
        _diagram=diagram,
    )
    return deliver(result, options)
