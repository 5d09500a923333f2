"""planner dea."""

from planner.cli.commands import Command

HELP = """Score the rows of any table by how much they get from how little.

The method is data envelopment analysis (DEA). A row scores below 1 if a blend of other rows does better.

Example:  planner dea depots.xlsx --inputs staff,cost --outputs jobs
"""
COMMAND = Command("dea", HELP, ["studies.dea.options:DeaOptions"])
