"""How a study is solved: its method, its budgets and the gap that it must prove."""

from dataclasses import dataclass
from typing import Any

from networks.arguments import argument
from networks.errors import Findings
from planner.framework.common_options import DEFAULT_GAP
from planner.framework.options import not_at_default, part_of
from planner.framework.provenance import command_line
from planner.optimisation.algorithms import algorithm_label, find_algorithm

EXACT_METHODS = ("auto", "exact", "milp")
OWN_METHODS = (*EXACT_METHODS, "greedy")
AUTO_SECONDS = 20.0
THERMAL_AUTO_SECONDS = 60.0
EXACT_SECONDS = 600.0
# Solvers' tolerances leave no meaning in a gap smaller than this.
SMALLEST_GAP = 1e-8


@dataclass(frozen=True, kw_only=True)
class SolveSettings:
    """How a study is solved, as opposed to what is asked."""

    method: Any = "auto"
    evaluations: int | None = None
    seed: int = 0
    time_limit: float | None = None
    gap: float = DEFAULT_GAP
    solver: str = "highs"
    polish: bool = False

    @classmethod
    def checked(cls, options: Any, findings: Findings) -> "SolveSettings":
        """Those among a study's options. Their faults go into `findings`."""
        settings = part_of(options, cls)
        settings.check(findings)
        return settings

    @property
    def method_name(self) -> str:
        return algorithm_label(self.method)

    def check(self, findings: Findings, *, fronts: bool = False) -> None:
        """What the options' declarations cannot check: that the method and the solver exist."""
        own_methods = EXACT_METHODS if fronts else OWN_METHODS
        if self.method not in own_methods:
            find_algorithm("method", self.method, findings, other_choices=f"{', '.join(own_methods)}, ", fronts=fronts)
        if self.solver != SolveSettings.solver:
            from planner.optimisation.solvers import find_solver  # Pyomo is slow to import

            if find_solver(str(self.solver)) is None:
                cause = "is not an installed mixed-integer solver that Pyomo knows, such as highs, scip, gurobi or cbc"
                findings.fault(f"'{self.solver}' {cause}", argument("solver"))

    def seconds(self, for_auto: float = AUTO_SECONDS) -> float | None:
        defaults = {"auto": for_auto, "exact": EXACT_SECONDS, "milp": EXACT_SECONDS}
        return self.time_limit or defaults.get(self.method_name)

    @property
    def target_gap(self) -> float:
        return max(self.gap, SMALLEST_GAP)


def study_command(study: str, origin: str | None, question: Any, settings: SolveSettings) -> str:
    """Of a study's options, those that are not at their defaults, and always those that decide its answer."""
    given = not_at_default(question) | not_at_default(settings)
    always = {
        "method": settings.method_name,
        "seed": settings.seed,
        "gap": settings.gap if settings.method in EXACT_METHODS else None,
    }
    return command_line(study, origin, given | always)
