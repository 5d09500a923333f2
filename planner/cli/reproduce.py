"""planner reproduce."""

from planner.cli.commands import Command

HELP = """Rerun a paper's experiments, and set its figures beside ours.

Example:  planner reproduce xie -o xie.xlsx
"""
COMMAND = Command("reproduce", HELP, ["studies.reproduce.options:ReproduceOptions"])
