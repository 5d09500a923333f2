"""planner invest."""

from planner.cli.commands import Command

HELP = """Find what pays: the solar, wind, storage and capacitors with the least yearly cost.

`planner export` writes a sheet of technologies to start from. Ctrl-C gives the best plan so far.

Example:  planner invest feeder.xlsx --profile day --energy-price-per-kwh 0.15 -o investment.xlsx
"""
COMMAND = Command("invest", HELP, ["studies.invest.options:InvestOptions"])
