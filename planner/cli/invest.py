"""planner invest."""

from planner.cli.commands import Command

HELP = """Find the mix of solar, wind, storage and capacitors that pays best.

The plan has the least yearly cost. Your costs go on the case's sheet 'technologies', which `planner export` writes with
example figures. Ctrl-C gives the best plan so far.

Example:  planner invest feeder.xlsx --profile day --energy-price-per-kwh 0.15 -o investment.xlsx
"""
COMMAND = Command("invest", HELP, ["studies.invest.options:InvestOptions"])
