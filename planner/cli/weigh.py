"""planner weigh."""

from planner.cli.commands import Command

HELP = """Let super-efficiency DEA choose the weights of four objectives, and give their plan.

Example:  planner weigh ieee69 --units 2 --max-penetration 0.25 -o weigh.xlsx
"""
COMMAND = Command("weigh", HELP, ["studies.weigh.options:WeighOptions"], without=("objective", "weights"))
