"""What the Pyomo models that users may extend have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Generic, TypeVar

import pyomo.environ as pyo

from networks.arguments import argument
from networks.errors import InputError
from planner.framework.checks import InputChecks
from planner.framework.clock import Clock, timed
from planner.framework.common_options import PathLike, Solving
from planner.framework.options import check_declared, part_of
from planner.framework.outputs import check_destination, write_file
from planner.framework.results import Optimised
from planner.optimisation.settings import SolveSettings
from planner.optimisation.solvers import MODEL_SUFFIXES, model_bytes

Solved = TypeVar("Solved", bound=Optimised)


class PublicModel(ABC, Generic[Solved]):
    """`model` is a Pyomo ConcreteModel, to which you may add variables and linear constraints."""

    def __init__(self, model: Any, objective: Any, inputs: Sequence[Path], default_gap: float) -> None:
        self.model = model
        self._objective = objective
        self._expression = objective.expr
        self._inputs = inputs
        self._default_gap = default_gap

    def solve(
        self,
        *,
        solver: str = "highs",
        gap: float | None = None,
        time_limit: float | None = None,
        progress: bool = False,
    ) -> Solved:
        """The best answer that meets your constraints and passes the checker. Its bound is for such answers."""
        if gap is None:
            gap = self._default_gap
        settings = SolveSettings(method="milp", solver=solver, gap=gap, time_limit=time_limit)
        checks = InputChecks()
        check_declared(part_of(settings, Solving), checks)
        settings.check(checks)
        checks.raise_faults()
        self._refuse_another_objective()
        with timed(settings.seconds(), progress=progress) as clock:
            result = self._solve(settings, clock)
        result.notes.append("Constraints added to the Pyomo model apply too. The command does not include them.")
        return result

    def write(self, path: PathLike) -> Path:
        """Write the model as it now stands to an .lp or .mps file. Solving first tightens it."""
        checks = InputChecks()
        file = Path(path).expanduser()
        if file.suffix.lower() not in MODEL_SUFFIXES:
            checks.fault(f"'{path}' must end in .lp or .mps", argument("write_model"))
        check_destination(file, "write_model", self._inputs, checks)
        checks.raise_faults()
        return write_file(file, model_bytes(self.model, file.suffix), [])

    def _refuse_another_objective(self) -> None:
        objective = self._objective
        active = list(self.model.component_data_objects(pyo.Objective, active=True))
        if active != [objective] or objective.expr is not self._expression or not objective.is_minimizing():
            raise InputError(f"the objective must stay {objective.name}, since that is what is checked and bounded")

    @abstractmethod
    def _solve(self, settings: SolveSettings, clock: Clock) -> Solved: ...
