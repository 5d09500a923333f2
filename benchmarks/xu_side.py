"""Xu's 30-bus study as a user of mealpy and pandapower would write it. It runs in mealpy's environment."""

import json
import sys
import time

import numpy as np
import pandapower
from mealpy import EO, FloatVar

POPULATION, LARGEST_MW = 30, 20.0


def main(path: str, evaluations: int, *sites: int) -> None:
    net = pandapower.from_json(path)
    units = pandapower.create_sgens(net, list(sites), 0.0)

    def loss_kw(sizes_mw: np.ndarray) -> float:
        net.sgen.loc[units, "p_mw"] = sizes_mw
        pandapower.runpp(net)
        return 1000 * sum(net[f"res_{kind}"]["pl_mw"].sum() for kind in ("line", "trafo", "impedance"))

    loss_kw(np.zeros(len(sites)))  # to compile
    bounds, started = FloatVar(lb=[0.0] * len(sites), ub=[LARGEST_MW] * len(sites)), time.perf_counter()
    # Each generation also evaluates the pool's mean.
    search = EO.OriginalEO((evaluations - POPULATION) // (POPULATION + 1), POPULATION)
    best = search.solve({"obj_func": loss_kw, "bounds": bounds, "minmax": "min", "log_to": None}, seed=0)
    seconds = time.perf_counter() - started
    print(json.dumps({"seconds": seconds, "loss_kw": best.target.fitness, "sizes_kw": (1000 * best.solution).tolist()}))


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
