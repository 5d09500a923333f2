import numpy as np
import pyomo.environ as pyo
import pytest

from planner.solvers import Solver
from planner.watch import Watch


class Stopped(Watch):
    """Always this much time left."""

    def __init__(self, seconds):
        super().__init__()
        self._left = seconds

    @property
    def remaining(self):
        return self._left


@pytest.mark.parametrize(("domain", "restarts"), [(pyo.UnitInterval, False), (pyo.Binary, True)])
def test_earlier_solves_do_not_use_up_a_later_one_s_time(domain, restarts):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), domain=domain)
    model.most = pyo.Constraint(expr=sum(model.x.values()) <= 2)
    model.gain = pyo.Objective(expr=-sum(model.x.values()))
    solver = Solver("highs", model, Stopped(100.0))
    highs = solver._solver._solver_model
    solver.solve(0.0)
    spent = highs.getRunTime()
    assert solver.solve(0.0).bound == -2 and spent > 0
    assert highs.getOptionValue("time_limit")[1] == 100.0 + (0 if restarts else spent)

    solver.solve(0.0, watch=Watch())
    assert highs.getOptionValue("time_limit")[1] == np.inf
