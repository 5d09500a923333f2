"""planner dea."""

from planner.cli.commands import Command

HELP = """Score the rows of any table by data envelopment analysis.

Example:  planner dea depots.xlsx --inputs staff,cost --outputs jobs
"""
COMMAND = Command("dea", HELP, ["studies.dea.options:DeaOptions"])
