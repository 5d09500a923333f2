"""planner pareto, with one subcommand for each study."""

import planner
from planner.cli.commands import Command, ParentCommand

# A front takes several objectives instead.
SINGLE_OBJECTIVE = ("objective", "weights", "normalise", "penalty_factor")
PLACE_HELP = """Trade off the objectives of a placement: by default, loss and investment.

Example:  planner pareto place ieee69 --units 2 -o front.xlsx
"""
DISPATCH_HELP = """Trade off the objectives of a dispatch: by default, cost and emission.

Example:  planner pareto dispatch abido6 -o front.xlsx
"""

HELP = "Show what more of one objective costs in another, as a Pareto front."


def _subcommand(study: str, text: str, *question: str) -> Command:
    options = [
        "framework.common_options:OnCase",
        *question,
        "studies.pareto.options:FrontObjectives",
        "studies.pareto.options:ParetoSolving",
    ]
    return Command(study, text, options, without=SINGLE_OBJECTIVE, call=lambda given: planner.pareto(study, **given))


PLACE = _subcommand(
    "place", PLACE_HELP, "studies.place.options:PlaceQuestion", "studies.pareto.options:OverOutputRange"
)
DISPATCH = _subcommand("dispatch", DISPATCH_HELP, "studies.dispatch.options:DispatchQuestion")
COMMAND = ParentCommand("pareto", HELP, [PLACE, DISPATCH])
