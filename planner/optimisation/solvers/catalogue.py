"""Which of Pyomo's solvers may be named, and what each needs and can prove."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.solvers.highs import Highs

from planner.framework.clock import Clock
from planner.optimisation.solvers.sparse import HIGHS_TOLERANCES
from planner.optimisation.solvers.turns import pyomo_turn

# HiGHS is given a model's constraints so many at a time, with a look at the clock in between.
CONSTRAINTS_AT_ONCE = 2000


class _SilentHighs(Highs):
    def load(self, model: Any, clock: Clock) -> None:
        """Raises OutOfTime, since a large model takes many seconds."""
        self._loading_clock: Clock | None = clock
        try:
            self.set_instance(model)
        finally:
            self._loading_clock = None

    def add_constraints(self, cons: list[Any]) -> None:
        for first in range(0, len(cons), CONSTRAINTS_AT_ONCE):
            if self._loading_clock is not None:
                self._loading_clock.raise_if_expired()
            super().add_constraints(cons[first : first + CONSTRAINTS_AT_ONCE])

    def add_block(self, block: Any) -> None:
        """HiGHS prints its banner as it takes in the model, before Pyomo has passed it any option."""
        self._solver_model.setOptionValue("log_to_console", False)
        super().add_block(block)


@dataclass(frozen=True, kw_only=True)
class Interface:
    """One way in which Pyomo reaches a mixed-integer linear solver."""

    # As Pyomo knows it.
    name: str
    is_legacy: bool = False
    # Only where tests/planner/optimisation/test_solvers.py holds its bounds against known optima.
    gives_bound: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)
    # Whether `options` stop it from printing.
    is_silent: bool = False
    # The legacy interfaces each have their own name for the relative gap.
    gap_option: str | None = None
    # Whether it hands back its solution with too few digits for the checkers.
    rounds_solution: bool = False

    def create(self) -> Any:
        if self.name == "highs":
            return _SilentHighs()
        return pyo.SolverFactory(self.name) if self.is_legacy else SolverFactory(self.name)

    def is_installed(self) -> bool:
        if self.is_legacy:
            return self.name in pyo.SolverFactory and bool(self.create().available(exception_flag=False))
        return self.name in SolverFactory and bool(self.create().available())


_HIGHS_OPTIONS = HIGHS_TOLERANCES | {"log_to_console": False}
_SCIP_OPTIONS = {"display/verblevel": 0}
_GUROBI_OPTIONS = {"LogToConsole": 0}

# Pyomo also lists nonlinear solvers and strategies such as mindtpy, which cannot stand in for these.
# Of the interfaces to one solver, the best comes first.
INTERFACES = (
    Interface(name="highs", gives_bound=True, options=_HIGHS_OPTIONS, is_silent=True),
    Interface(name="scip_direct", gives_bound=True, options=_SCIP_OPTIONS, is_silent=True),
    Interface(name="scip_persistent", gives_bound=True, options=_SCIP_OPTIONS, is_silent=True),
    Interface(name="gurobi_direct", gives_bound=True, options=_GUROBI_OPTIONS, is_silent=True),
    Interface(name="gurobi_persistent", gives_bound=True, options=_GUROBI_OPTIONS, is_silent=True),
    Interface(name="gurobi_direct_minlp", options=_GUROBI_OPTIONS, is_silent=True),
    Interface(name="xpress_direct"),
    Interface(name="xpress_persistent"),
    Interface(name="knitro_direct"),
    Interface(name="cbc", is_legacy=True, gives_bound=True, gap_option="ratioGap", rounds_solution=True),
    Interface(name="glpk", is_legacy=True, gives_bound=True, gap_option="mipgap"),
    Interface(name="cplex", is_legacy=True, gap_option="mipgap"),
    Interface(name="cplex_direct", is_legacy=True, gap_option="mip_tolerances_mipgap"),
    Interface(name="gurobi", is_legacy=True, gap_option="MIPGap"),
    Interface(name="scip", is_legacy=True, gap_option="limits/gap"),
    *(
        Interface(name=name, is_legacy=True)
        for name in ("appsi_cplex", "baron", "cuopt", "mosek", "mosek_direct", "sas")
    ),
)
OTHER_NAMES = {"appsi_highs": "highs", "appsi_cbc": "cbc", "appsi_gurobi": "gurobi"}


def find_solver(name: str) -> Interface | None:
    """None if `name` is no mixed-integer linear solver, or is not installed."""
    name = _usual_name(name)
    named = [interface for interface in INTERFACES if interface.name in (name, f"{name}_direct")]
    with pyomo_turn():
        return next((interface for interface in named if interface.is_installed()), None)


def is_highs(name: str) -> bool:
    return _usual_name(name) == "highs"


def _usual_name(name: str) -> str:
    return OTHER_NAMES.get(name, name).removesuffix("_v2")
