"""On the first run after installing, the kernels of the exact method are compiled on two cores."""

from importlib import import_module
from typing import NamedTuple, get_type_hints

import numpy as np

from networks.arrays import COMPILER_IS_OFF, Complexes, Flags, Floats, Indices
from networks.batch import NO_CHANGE
from networks.flow.balanced import RADIAL
from networks.opendss.network import FeederNetwork
from networks.second_compiler import Call, compile_side_by_side
from planner.framework.common_options import Outputs
from planner.optimisation.settings import SolveSettings
from planner.studies.place.proof.exact.dynamic import Findings, pass_up_and_down
from planner.studies.place.proof.exact.enclosure import enclose
from planner.studies.place.proof.exact.grid import Grid
from planner.studies.place.proof.exact.regions import count_sets, whole_region
from planner.studies.place.proof.exact.sizing import Cut, size_sites
from planner.studies.place.proof.exact.tables import Tables
from planner.studies.place.proof.tree import Tree
from planner.studies.place.request import Request


class Kernels(NamedTuple):
    """Those of branch and bound at one operating point. Sizing takes as long to compile as all the rest of a run."""

    sizing: Call
    others: list[Call]


def compile_on_two_cores(request: Request, settings: SolveSettings, outputs: Outputs) -> None:
    """Does nothing unless the study will need the sizing, and that has never been compiled."""
    if COMPILER_IS_OFF or not _asks_for_branching(request, settings):
        return
    kernels = kernels_of_branching()
    if isinstance(request.case.network, FeederNetwork) or not kernels.sizing.must_be_compiled:
        return
    model = request.case.build_model()
    if set(model.traits) != {RADIAL}:
        return

    def prepare_the_rest() -> None:
        no_units = np.zeros((1, 0), dtype=np.int64)
        model.screen(no_units, no_units.astype(complex), NO_CHANGE, with_stability=False)
        for call in kernels.others:
            call.compile()
        if outputs.output or outputs.plots:
            import_module("reports.pictures")  # matplotlib is slow to import

    compile_side_by_side(apart=kernels.sizing, meanwhile=prepare_the_rest)


def _asks_for_branching(request: Request, settings: SolveSettings) -> bool:
    question = request.question
    counts_the_loss = question.objective not in ("investment", "stability") and question.weights is None
    return counts_the_loss and settings.method in ("auto", "exact") and request.case.periods.is_snapshot


def kernels_of_branching() -> Kernels:
    numbers = np.zeros(1)
    positions = np.zeros(1, dtype=np.int64)
    examples = {float: 0.0, Floats: numbers, Indices: positions, Complexes: numbers + 0j, Flags: numbers > 0}
    tree = Tree._make(examples[kind] for kind in get_type_hints(Tree).values())
    state = np.zeros((1, 1))
    box = np.zeros((1, 1, 1))
    cut = Cut(constant=0.0, slope=numbers, weight=numbers, state=state)
    region = whole_region(box, candidates=positions, units=1, max_size=0.0)
    cells = np.zeros((1, 1), dtype=np.int64)
    tables = Tables(values=np.zeros((1, 1)), origin=positions, first=cells, last=cells)
    grid = Grid(cell_width=0.0, is_step=False, cell_counts=positions)
    findings = Findings(counts=positions, cells=positions, least_outside=numbers)
    sizing = Call.like(size_sites, tree, box, state, positions, numbers, numbers, 0.0)
    enclosing = Call.like(enclose, tree, box, 0.0)
    bounding = Call.like(pass_up_and_down, tree, region, cut, tables, grid, 0.0, findings)
    counting = Call.like(count_sets, positions, region)
    return Kernels(sizing, others=[enclosing, bounding, counting])
