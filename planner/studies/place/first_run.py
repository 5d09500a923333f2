"""On the first run after installing, the kernels of the exact method are compiled on two cores."""

from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple, get_type_hints

import numpy as np

from networks.arrays import COMPILER_IS_OFF, Complexes, Flags, Floats, Indices
from networks.flow.balanced import RADIAL
from networks.opendss.network import FeederNetwork
from networks.second_compiler import Call, compiling_side_by_side
from planner.optimisation.settings import SolveSettings
from planner.studies.place.proof.exact.dynamic import Findings, pass_up_and_down
from planner.studies.place.proof.exact.enclosure import enclose
from planner.studies.place.proof.exact.grid import Grid
from planner.studies.place.proof.exact.regions import count_sets, whole_region
from planner.studies.place.proof.exact.sizing import Cut, size_sites
from planner.studies.place.proof.exact.tables import Tables
from planner.studies.place.proof.tree import Tree
from planner.studies.place.request import Request


class Shares(NamedTuple):
    """The kernels of branch and bound at one operating point. With the power flow apart, both take about as long."""

    here: list[Call]
    apart: list[Call]


def compiling_the_proof(request: Request, settings: SolveSettings) -> AbstractContextManager[None]:
    """To be put around the first power flow, which is then compiled at the same time."""
    if COMPILER_IS_OFF or not _asks_for_branching(request, settings):
        return nullcontext()
    shares = shares_of_kernels()
    if not all(call.must_be_compiled for call in shares.here) or not _is_plain_feeder(request):
        return nullcontext()
    return compiling_side_by_side(shares.here, shares.apart)


def _asks_for_branching(request: Request, settings: SolveSettings) -> bool:
    question = request.question
    counts_the_loss = question.objective not in ("investment", "stability") and question.weights is None
    return counts_the_loss and settings.method in ("auto", "exact") and request.case.periods.is_snapshot


def _is_plain_feeder(request: Request) -> bool:
    if isinstance(request.case.network, FeederNetwork):
        return False
    return set(request.case.build_model().traits) == {RADIAL}


def shares_of_kernels() -> Shares:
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
    # Sizing includes the steps of enclosing, so one process does both.
    return Shares(here=[sizing, enclosing], apart=[bounding, counting])
