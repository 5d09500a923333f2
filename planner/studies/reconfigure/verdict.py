"""What may be claimed for a method's answer once the checker has seen it."""

from dataclasses import dataclass, field

from planner.framework.clock import Clock
from planner.framework.results import Violation
from planner.optimisation.answers import Answer, Claim, claim_for, claim_for_none, notes_on_stopping
from planner.optimisation.settings import SolveSettings
from planner.studies.place import api as place
from planner.studies.reconfigure.checker import Checked, check_configuration
from planner.studies.reconfigure.problem.definition import Configuration, Problem

NOUN = "configuration"


@dataclass(frozen=True)
class Verdict:
    """`checked` is a configuration that passed. Without one, `violations` are those of the nearest miss."""

    claim: Claim
    violations: list[Violation]
    checked: Checked | None = None
    notes: list[str] = field(default_factory=list)


def foregone_verdict(problem: Problem) -> Verdict | None:
    """A set-point outside its limits is the one fault that no switching can mend."""
    held = place.held_voltage_verdict(problem.placement)
    return None if held is None else Verdict(held.claim, held.violations)


def judge(problem: Problem, answer: Answer[Configuration], settings: SolveSettings, clock: Clock) -> Verdict:
    checked = None if answer.plan is None else check_configuration(problem, answer.plan)
    bound = None if answer.bound is None else answer.bound * problem.base_kva
    if checked is not None and checked.objective is not None:
        floor = _bound_in_words(problem)
        claim = claim_for(checked.objective, bound, answer.no_bound, settings, clock, noun=NOUN, floor=floor)
        return Verdict(claim, [], checked, notes_on_stopping(claim, clock))
    if checked is None:
        where, broken = "As the network stands,", problem.placement.horizon.base.violations
    else:
        where, broken = "In the nearest one found,", checked.violations
    miss = f"{where} {broken[0].message}." if broken else ""
    return Verdict(claim_for_none(bound, clock, noun=f"radial {NOUN}", miss=miss, scope=_scope(problem)), broken)


def _bound_in_words(problem: Problem) -> str:
    """With {} where the figure goes."""
    subject = f"no radial {NOUN}{_scope(problem)}"
    if not problem.placement.aims_at_loss:
        return f"{subject} scores below {{}}"
    return f"{subject} loses less than {{}} {'kW' if problem.placement.is_snapshot else 'kWh'}"


def _scope(problem: Problem) -> str:
    scope = ""
    if problem.max_switchings is not None:
        scope += f" within {problem.max_switchings} switching{'' if problem.max_switchings == 1 else 's'}"
    if problem.has_units:
        scope += " with the units allowed"
    return scope
