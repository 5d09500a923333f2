"""planner weigh."""

from planner.cli.commands import Command

HELP = """Choose a plan when you have no weights for cost and voltage stability.

It finds the best plan for each of many sets of weights, and scores those plans as `planner dea` does. This procedure,
from Xie 2018, favours small plans, so read the other candidates too.

Example:  planner weigh ieee69 --units 2 --max-penetration 0.25 -o weigh.xlsx
"""
COMMAND = Command("weigh", HELP, ["studies.weigh.options:WeighOptions"], without=("objective", "weights"))
