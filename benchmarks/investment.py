"""Investment: against SCIP and PyPSA, over a year, on an unbalanced feeder, and as the periods grow.

PLANNER_OPENDSS_FEEDERS names a folder with the public feeder `ieee123`. Without it, the bundled `ieee13` is used.
"""

import os
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyscipopt

import planner
from benchmarks.common import Row, priced_year, run_planner
from networks.flow.feeder import build_feeder
from networks.reading import load_network
from tests.planner.studies.invest.cases import BATTERY, PRICED_DAY, SOLAR, on_ieee33, table, two_buses

INTEREST = 0.06
TECHNOLOGIES = table(SOLAR | {"max_units": 2}, BATTERY)
DAY = pd.read_csv(PRICED_DAY)
# The saving on ieee33 is about 1.49 times the plan's cost, so this gap is just under 1 % of the saving.
GAP = 0.0148
SCIP_SECONDS = 100
# The optimum of the cone programme, from other software.
ANY_NUMBER_COST = 1_908_546
LIMITS = ("--time-limit", 40, "--interest", INTEREST)


def run() -> Iterator[Row]:
    yield _against_pypsa()
    yield _any_number()
    yield from _against_scip()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        TECHNOLOGIES.to_csv(folder / "technologies.csv", index=False)
        priced_year().to_csv(folder / "year.csv", index_label="timestamp")
        common = ("--technologies", folder / "technologies.csv", *LIMITS)
        yield _checked_plan("`ieee69` over a year", "ieee69", "--profile", folder / "year.csv", *common)
        public = os.environ.get("PLANNER_OPENDSS_FEEDERS")
        case = next(Path(public, "ieee123").rglob("IEEE123Master.dss")) if public else "ieee13"
        work = f"`{'ieee123' if public else 'ieee13'}` from OpenDSS over a day"
        yield _checked_plan(work, case, "--profile", PRICED_DAY, "--no-worse", *common)
    yield from _scaling()


def _yearly_cost_per_kw(technology: dict) -> float:
    capital = technology["capital_per_kw"] + np.nan_to_num(technology["capital_per_kwh"] * technology["storage_hours"])
    return capital * INTEREST / (1 - (1 + INTEREST) ** -technology["lifetime_years"]) + technology["upkeep_per_kw"]


def _against_pypsa() -> Row:
    import pypsa  # it is slow to import

    network, day = pypsa.Network(), DAY.rename_axis("snapshot")
    network.set_snapshots(day.index)
    network.snapshot_weightings["objective"] = 365.0
    network.add("Bus", "site")
    network.add("Load", "load", bus="site", p_set=1000 * day["load_factor"])
    grid = {"bus": "site", "p_nom": 1e6}
    network.add("Generator", "imports", marginal_cost=day["import_price_per_kwh"], **grid)
    network.add("Generator", "exports", marginal_cost=day["export_price_per_kwh"], p_min_pu=-1, p_max_pu=0, **grid)
    new = {"bus": "site", "p_nom_extendable": True}
    network.add("Generator", "solar", p_max_pu=day["pv_factor"], capital_cost=_yearly_cost_per_kw(SOLAR), **new)
    network.add(
        "StorageUnit",
        "battery",
        max_hours=BATTERY["storage_hours"],
        efficiency_store=BATTERY["round_trip_efficiency"] ** 0.5,
        efficiency_dispatch=BATTERY["round_trip_efficiency"] ** 0.5,
        cyclic_state_of_charge=True,
        capital_cost=_yearly_cost_per_kw(BATTERY),
        **new,
    )
    network.optimize(solver_name="highs", solver_options={"output_flag": False})
    ours = planner.invest(two_buses(), technologies=table(SOLAR, BATTERY), profile=PRICED_DAY, interest=INTEREST)
    measured = f"{ours.objective:,.2f} and {network.objective:,.2f} a year"
    is_met = abs(ours.objective / network.objective - 1) <= 1e-4
    return Row("Solar and a battery without losses, against PyPSA", measured, "0.01 %", is_met)


def _any_number() -> Row:
    result = on_ieee33(SOLAR | {"max_units": None}, BATTERY | {"max_units": None})
    error = result.objective / ANY_NUMBER_COST - 1
    measured = f"{100 * error:.4f} % above it, with a gap of {100 * result.gap:.4f} %, in {result.seconds:.0f} s"
    is_met = abs(error) <= 1e-4 and result.bound <= ANY_NUMBER_COST + 1
    return Row("Any number of solar units and batteries on `ieee33`, against its optimum", measured, "0.01 %", is_met)


def _against_scip() -> Iterator[Row]:
    ours = on_ieee33(*TECHNOLOGIES.to_dict("records"), gap=GAP)
    work = "2 solar units and a battery at any bus of `ieee33` over a day"
    measured = f"{100 * ours.saving_gap:.2f} % of the saving in {ours.seconds:.1f} s"
    yield Row(f"{work}, proven", measured, "1 % in 60 s", ours.saving_gap <= 0.01)

    peer_s, peer_cost, peer_bound = _scip(0.01 * ours.saving)
    assert peer_bound <= ours.objective * (1 + 1e-4) and ours.bound <= peer_cost * (1 + 1e-4), (peer_cost, peer_bound)
    measured = f"{peer_s / ours.seconds:.0f} times as fast ({ours.seconds:.1f} and {peer_s:.0f} s)"
    if peer_s >= SCIP_SECONDS:
        measured = f"over {measured}; SCIP had not finished"
    yield Row("The same, against SCIP", measured, "10 times", peer_s / ours.seconds >= 10)


def _scip(absolute_gap: float) -> tuple[float, float, float]:
    """Solver time, cost and bound for the usual mixed-integer cone model, in MW and thousands, on one thread."""
    feeder = build_feeder(load_network("ieee33").grid)
    scale = feeder.grid.base_kva / 1000
    z, demand, parent = feeder.impedance / scale, feeder.demand * scale, feeder.parent
    links, model = range(1, len(parent)), pyscipopt.Model()
    sizes, cost = [], 0
    for technology in TECHNOLOGIES.to_dict("records"):
        largest = technology["max_size_kw"] / 1000
        size, build = {j: model.addVar(ub=largest) for j in links}, {j: model.addVar(vtype="B") for j in links}
        for j in links:
            model.addCons(size[j] <= largest * build[j])
        model.addCons(sum(build.values()) <= technology["max_units"])
        cost += _yearly_cost_per_kw(technology) * sum(size.values())
        sizes.append(size)
    solar, battery = sizes
    efficiency = BATTERY["round_trip_efficiency"] ** 0.5
    stored = [{j: model.addVar() for j in links} for _ in DAY.index]
    for hour in DAY.itertuples():
        p, q, current, output, charge, discharge = (
            {j: model.addVar(lb=low) for j in links} for low in (None, None, 0, 0, 0, 0)
        )
        v = {0: model.addVar(lb=1, ub=1)} | {j: model.addVar(lb=0.9**2, ub=1.05**2) for j in links}
        for j in links:
            below, load = [c for c in links if parent[c] == j], demand[j] * hour.load_factor
            injected = output[j] + discharge[j] - charge[j]
            model.addCons(p[j] == load.real - injected + sum(p[c] + z[c].real * current[c] for c in below))
            model.addCons(q[j] == load.imag + sum(q[c] + z[c].imag * current[c] for c in below))
            drop = 2 * (z[j].real * p[j] + z[j].imag * q[j]) + abs(z[j]) ** 2 * current[j]
            model.addCons(v[j] == v[parent[j]] - drop)
            model.addCons(p[j] * p[j] + q[j] * q[j] <= current[j] * v[j])
            model.addCons(output[j] <= hour.pv_factor * solar[j])
            model.addCons(charge[j] + discharge[j] <= battery[j])
            energy, before = stored[hour.Index][j], stored[hour.Index - 1][j]
            model.addCons(energy <= BATTERY["storage_hours"] * battery[j])
            model.addCons(energy == before + efficiency * charge[j] - discharge[j] / efficiency)
        imports, exports = model.addVar(), model.addVar()
        model.addCons(imports - exports == sum(p[c] + z[c].real * current[c] for c in links if parent[c] == 0))
        cost += 365 * (hour.import_price_per_kwh * imports - hour.export_price_per_kwh * exports)
    model.setObjective(cost)
    model.hideOutput()
    model.setParams({"limits/absgap": absolute_gap / 1000, "limits/time": SCIP_SECONDS, "lp/threads": 1})
    started = time.perf_counter()
    model.optimize()
    return time.perf_counter() - started, 1000 * model.getPrimalbound(), 1000 * model.getDualbound()


def _checked_plan(work: str, *words: object) -> Row:
    answer, seconds = run_planner("invest", *words, memory_gb=2)
    has_plan = answer["status"] == "feasible"
    measured = answer["status"]
    if has_plan:
        measured = f"saves {100 * answer['saving'] / answer['base_cost']:.1f} % of the cost, in {seconds:.0f} s"
    return Row(f"The same units on {work}", measured, "a checked plan in 60 s and 2 GB", has_plan and seconds <= 60)


def _scaling() -> Iterator[Row]:
    """Memory is that of Python and its arrays. It is measured in a second run, since tracing it is slow."""
    options = {"technologies": table(SOLAR, BATTERY), "interest": INTEREST, "candidates": [6, 8, 13, 24, 30]}
    for first, fewer in ((100 * 24, 24), (0, 876)):
        seconds, memory = [], []
        for count in (fewer, 10 * fewer):
            profile = priced_year().iloc[first : first + count]
            seconds.append(planner.invest("ieee33", profile=profile, time_limit=600, **options).seconds)
            tracemalloc.start()
            planner.invest("ieee33", profile=profile, time_limit=600, **options)
            memory.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        ratios = seconds[1] / seconds[0], memory[1] / memory[0]
        measured = f"{ratios[0]:.1f} times the time ({seconds[1]:.1f} s), and {ratios[1]:.1f} times the memory"
        yield Row(
            f"From {fewer} to {10 * fewer:,} periods, at 5 buses of `ieee33`", measured, "12 times", max(ratios) <= 12
        )
