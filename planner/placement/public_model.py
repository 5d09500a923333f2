"""The placement model for users who want to add constraints of their own."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

from networks.errors import InputError
from planner.options import DEFAULT_GAP, Effort, Options
from planner.outputs import Outputs, check_destination, write_file
from planner.placement.methods import METHODS, radial_feeder, seconds_allowed
from planner.placement.milp import Refinement
from planner.placement.model import BranchFlowModel
from planner.placement.problem import Answer
from planner.placement.request import Request, Study, prepare
from planner.placement.result import PlaceResult, place_result
from planner.placement.verdict import held_voltage_verdict, judge
from planner.results import PathLike
from planner.solvers import MODEL_SUFFIXES, model_bytes
from planner.watch import watching


class PlacementModel:
    """Made by `placement_model`.

    `model` is a Pyomo ConcreteModel. Add linear constraints on `model.build[bus]` and `model.size_kw[bus]`,
    for each bus name in `model.sites`, and on any variables of your own.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        self._built = BranchFlowModel(study.problem, radial_feeder(study.problem))
        self._loss = self._built.objective.expr
        self.model: Any = self._built.model

    def solve(
        self,
        *,
        solver: str = "highs",
        gap: float = DEFAULT_GAP,
        time_limit: float | None = None,
        progress: bool = False,
    ) -> PlaceResult:
        """The best plan that meets your constraints and passes the AC checker. Its bound is for such plans."""
        effort, options = Effort(method="milp", solver=solver, gap=gap, time_limit=time_limit), Options()
        effort.check(options, METHODS)
        options.raise_faults()
        objective, problem = self._built.objective, self._study.problem
        active = list(self.model.component_data_objects(pyo.Objective, active=True))
        if active != [objective] or objective.expr is not self._loss or not objective.is_minimizing():
            raise InputError("the model's objective must stay loss_kw, since that is what is checked and bounded")
        with watching(seconds_allowed(effort), progress=progress) as watch:
            answer, verdict = Answer(), held_voltage_verdict(problem)
            if verdict is None:
                answer = Refinement(self._built, solver, effort.target_gap, watch, extended=True).run()
                verdict = judge(problem, answer, effort, watch)
        result = place_result(self._study, effort, answer, verdict, watch.elapsed, None)
        note = "Any constraints added to the Pyomo model apply too; the command below does not include them."
        return replace(result, notes=[*result.notes, note])

    def write(self, path: PathLike) -> Path:
        """Write the model as it now stands to an .lp or .mps file. Solving first adds tangents to it."""
        options, file = Options(), Path(path).expanduser()
        if file.suffix.lower() not in MODEL_SUFFIXES:
            options.fault(f"'{path}' must end in .lp or .mps", "--write-model")
        check_destination(file, "--write-model", self._study.network.files, options)
        options.raise_faults()
        return write_file(file, model_bytes(self.model, file.suffix), [])


def placement_model(case: object, **options: Any) -> PlacementModel:
    """The Pyomo model of a radial case. It takes the arguments of `place` from `units` to `q_limits`."""
    return PlacementModel(prepare(case, Request(**options), Options(), Outputs()))
