"""Inputs that the tests of `invest` share."""

from pathlib import Path

import networkx as nx
import pandas as pd

import planner

PRICED_DAY = Path(__file__).parent / "priced_day.csv"
TECHNOLOGIES = Path(__file__).parent / "technologies.csv"
SOLAR, BATTERY = pd.read_csv(TECHNOLOGIES).to_dict("records")


def table(*rows):
    return pd.DataFrame(rows)


def on_ieee33(*technologies, **options):
    usual = {"profile": PRICED_DAY, "interest": 0.06, "v_min": 0.9, "v_max": 1.05}
    return planner.invest("ieee33", technologies=table(*technologies), **usual | options)


def two_buses(load_kw=1000.0, load_kvar=0.0, r_ohm=0.0, x_ohm=0.001, **branch):
    """At 10 kV, and by default without losses."""
    graph = nx.MultiDiGraph()
    graph.add_node("grid", type="slack", base_kv=10)
    graph.add_node("site", base_kv=10, load_kw=load_kw, load_kvar=load_kvar)
    graph.add_edge("grid", "site", r_ohm=r_ohm, x_ohm=x_ohm, **branch)
    return graph


def halves(**columns):
    """A day of two periods of twelve hours."""
    return pd.DataFrame({"time": ["00:00", "12:00"], "load_factor": 1.0, **columns})


def days(count):
    """Dated hours, in which the sun and the load vary from day to day."""
    day = pd.read_csv(PRICED_DAY).drop(columns="hour")
    frame = pd.concat(
        day.assign(
            load_factor=day["load_factor"] * (1 - number % 7 / 30), pv_factor=day["pv_factor"] * (1 - number % 5 / 6)
        )
        for number in range(count)
    )
    return frame.set_index(pd.date_range("2023-01-01", periods=len(frame), freq="h"))
