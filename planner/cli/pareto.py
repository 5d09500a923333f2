"""planner pareto, with one subcommand for each study."""

import typer

import planner
from planner.cli.commands import Command
from planner.framework.common_options import OnCase
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.pareto.options import FrontObjectives, OverOutputRange, ParetoSolving
from planner.studies.place.options import PlaceQuestion

# A front takes several objectives instead.
SINGLE_OBJECTIVE = ("objective", "weights", "normalise", "penalty_factor")
PLACE_HELP = """By default loss against investment.

Example:  planner pareto place ieee69 --units 2 -o front.xlsx
"""
DISPATCH_HELP = """By default cost against emission.

Example:  planner pareto dispatch abido6 -o front.xlsx
"""

app = typer.Typer(help="Show the trade-off among several objectives, as a Pareto front.", no_args_is_help=True)


def _add(study: str, text: str, *question: type) -> None:
    options = [OnCase, *question, FrontObjectives, ParetoSolving]
    Command(study, text, options, SINGLE_OBJECTIVE, lambda given: planner.pareto(study, **given)).add_to(app)


_add("place", PLACE_HELP, PlaceQuestion, OverOutputRange)
_add("dispatch", DISPATCH_HELP, DispatchQuestion)
