"""Solvers on Pyomo's legacy interface, most of which run as separate programs.

That interface's `lower_bound` may be the incumbent, the first relaxation or nothing. So bounds are read from the log.
"""

import math
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError

from planner.framework.clock import OVERTIME_SHARE
from planner.optimisation.solvers.catalogue import Interface
from planner.optimisation.solvers.solved import INFEASIBLE, NOTHING_KNOWN, Solved

# CBC looks at its clock only between steps, so it is told to stop early. If it still overruns, Pyomo kills it.
CBC_SHARE_OF_TIME = 0.85
# Pyomo waits at least this much longer than the limit that it is given.
PYOMO_GRACE_SECONDS = 1.0
# CBC prints its bound to three decimals and its objective to eight. GLPK prints its bound to ten digits.
CBC_BOUND_ROUNDING = 5e-4
CBC_OBJECTIVE_ROUNDING = 5e-9
GLPK_RELATIVE_ROUNDING = 5e-10
_NUMBER = r"(-?\d+\.?\d*(?:e[-+]?\d+)?)"
Ending = pyo.TerminationCondition


def solve_legacy(interface: Interface, model: Any, gap: float, seconds: float) -> Solved:
    """Any solution is loaded into the model."""
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        log_file = Path(folder) / "solver.log"
        settings = _settings(interface, gap, seconds)
        if interface.gives_bound:
            settings["logfile"] = str(log_file)
        try:
            results = interface.create().solve(model, load_solutions=False, **settings)
        except (ApplicationError, subprocess.TimeoutExpired):  # it crashed, or Ctrl-C or the clock ended it
            return NOTHING_KNOWN
        log = log_file.read_text(errors="replace") if log_file.exists() else ""

    ending = results.solver.termination_condition
    # Pyomo misses one of the ways in which GLPK says so.
    if ending == Ending.infeasible or "LP HAS NO PRIMAL FEASIBLE SOLUTION" in log:
        # CBC also says "infeasible" when its time runs out while it prepares the model.
        return INFEASIBLE if time.perf_counter() - started < CBC_SHARE_OF_TIME * seconds else NOTHING_KNOWN

    has_values = len(results.solution) > 0 and len(results.solution[0].variable) > 0
    has_solution = has_values and ending not in (Ending.intermediateNonInteger, Ending.solverFailure, Ending.error)
    if has_solution:
        model.solutions.load_from(results)
    optimum = results.problem.upper_bound if ending == Ending.optimal else None
    if interface.name == "cbc":
        return Solved(has_solution, cbc_bound(log, optimum, gap))
    if interface.name == "glpk":
        return Solved(has_solution, glpk_bound(log, optimum))
    return Solved(has_solution, -math.inf)


def _settings(interface: Interface, gap: float, seconds: float) -> dict[str, Any]:
    options: dict[str, Any] = {interface.gap_option: gap} if interface.gap_option else {}
    if interface.name == "cbc":
        # By default it passes over solutions that are better by less than 1e-5, however small the objective is.
        options["increment"] = 1e-9
    if seconds == math.inf:
        return {"options": options}
    limit = max(math.floor(seconds), 1)  # some solvers take only whole seconds
    if interface.name == "cbc":
        stop_s = CBC_SHARE_OF_TIME * seconds
        kill_s = max((1 + OVERTIME_SHARE) * seconds - PYOMO_GRACE_SECONDS, stop_s)
        return {"options": options | {"sec": stop_s}, "timelimit": kill_s}
    if interface.name == "glpk":
        return {"options": options | {"tmlim": limit}}
    return {"options": options, "timelimit": limit}


def cbc_bound(log: str, optimum: float | None, gap: float) -> float:
    """`optimum` is what CBC calls optimal, which means within `gap` of the larger of it and the bound."""
    printed = re.findall(rf"^Lower bound:\s+{_NUMBER}", log, re.MULTILINE)
    bounds = [float(number) - CBC_BOUND_ROUNDING for number in printed]
    if optimum is not None and gap < 1:
        bounds.append(min(optimum * (1 - gap), optimum / (1 - gap)) - CBC_OBJECTIVE_ROUNDING)
    return max(bounds, default=-math.inf)


def glpk_bound(log: str, optimum: float | None) -> float:
    """GLPK calls a solution optimal only when its search is complete. Otherwise its last progress line tells."""
    if optimum is not None:
        return optimum
    printed = re.findall(rf"^\+ *\d+: .* >= +{_NUMBER}", log, re.MULTILINE)
    if not printed:
        return -math.inf
    bound = float(printed[-1])
    return bound - GLPK_RELATIVE_ROUNDING * abs(bound)
