"""How a study is solved: its method, its budgets and the gap that it must prove."""

from dataclasses import dataclass
from typing import Any

from planner.framework.checks import InputChecks, algorithm_label

EXACT_METHODS = ("auto", "exact", "milp")
OWN_METHODS = (*EXACT_METHODS, "greedy")
DEFAULT_GAP, THERMAL_GAP = 1e-4, 1e-6
AUTO_SECONDS, THERMAL_AUTO_SECONDS, EXACT_SECONDS = 20.0, 60.0, 600.0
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

    @property
    def method_name(self) -> str:
        return algorithm_label(self.method)

    def check(self, checks: InputChecks, *, fronts: bool = False) -> None:
        if self.method not in (own := EXACT_METHODS if fronts else OWN_METHODS):
            checks.algorithm("method", self.method, others=f"{', '.join(own)}, ", fronts=fronts)
        checks.number("evaluations", self.evaluations, 1, whole=True)
        checks.number("seed", self.seed, 0, whole=True)
        checks.number("time_limit", self.time_limit, 0, above=True)
        checks.number("gap", self.gap, 0, 1)
        if self.solver != SolveSettings.solver:
            from planner.optimisation.solvers import find_solver  # Pyomo is slow to import

            if find_solver(str(self.solver)) is None:
                cause = "is not an installed mixed-integer solver that Pyomo knows, such as highs, scip, gurobi or cbc"
                checks.fault(f"'{self.solver}' {cause}", "--solver")

    def seconds(self, for_auto: float = AUTO_SECONDS) -> float | None:
        return self.time_limit or {"auto": for_auto, "exact": EXACT_SECONDS, "milp": EXACT_SECONDS}.get(
            self.method_name
        )

    @property
    def target_gap(self) -> float:
        return max(self.gap, SMALLEST_GAP)
