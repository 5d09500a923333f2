"""What a method hands back before it is checked, and what may be claimed for it afterwards."""

import math
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

import pandas as pd

from planner.framework.clock import Clock
from planner.framework.results import Status
from planner.optimisation.settings import SolveSettings

PlanType = TypeVar("PlanType")

# An answer may use the limits' tolerance, and so fall this little below a bound that is valid.
BOUND_TOLERANCE = 1e-6
# A proof aims at this share of the gap, so that rounding cannot carry the reported one past it.
JUST_INSIDE = 0.99
NO_TIME_FOR_MODEL = "there was too little time left to build the Pyomo model"


class Claim(NamedTuple):
    status: Status
    message: str
    bound: float | None = None


class Milestone(NamedTuple):
    """The best feasible objective and the bound, after so much work."""

    work: int
    objective: float | None
    bound: float | None = None


@dataclass(kw_only=True)
class Answer(Generic[PlanType]):
    """`plan` is the nearest miss if none meets the limits.

    `bound` is infinite when the method proved that no plan exists, and None with `no_bound` saying why.
    """

    plan: PlanType | None = None
    bound: float | None = None
    no_bound: str = ""
    evaluations: int = 0
    history: list[Milestone] = field(default_factory=list)
    work_name: str = "evaluations"
    # Other feasible plans that were found on the way, each with its objective.
    others: dict[PlanType, float] = field(default_factory=dict)
    # Sentences on how the plan was found, which the result must pass on.
    notes: list[str] = field(default_factory=list)

    def convergence(self, column: str, bound_column: str, scale: float = 1.0) -> pd.DataFrame:
        frame = pd.DataFrame(self.history, columns=[self.work_name, column, bound_column])
        frame[[column, bound_column]] = frame[[column, bound_column]].astype(float) * scale
        return frame if self.bound is not None else frame.drop(columns=bound_column)


def claim_for(
    objective: float,
    bound: float | None,
    no_bound: str,
    settings: SolveSettings,
    clock: Clock,
    *,
    noun: str,
    floor: str,
) -> Claim:
    """For a plan that passed its checker. `floor` words the bound, such as "no plan loses less than {} kW"."""
    if bound is not None and bound > objective + BOUND_TOLERANCE * (abs(objective) + 1):
        bound = None
        no_bound = f"the one computed lay above this checked {noun}, so it was discarded as unsound"
    if bound == -math.inf:
        bound = None
        no_bound = "the solver stopped before it had one"
    if bound is None:
        return Claim("feasible", f"This {noun} meets the limits. There is no bound on a better one: {no_bound}.")
    bound = min(bound, objective)
    gap = relative_gap(objective, bound) or 0.0
    decimals = 3 if abs(bound) >= 10 else 6
    proof = floor.format(f"{bound:,.{decimals}f}") + f", a gap of {as_percent(gap)}"
    if gap <= settings.target_gap:
        return Claim("optimal", f"Proven optimal: {proof}.", bound)
    cause = why_stopped(clock) or "The relaxation is not exact for this case"
    return Claim("feasible", f"This {noun} meets the limits, and {proof}. {cause}, so the gap stays open.", bound)


def claim_for_none(bound: float | None, clock: Clock, *, noun: str, miss: str, scope: str = "") -> Claim:
    """Where nothing passed. `miss` is a sentence on what stands in the way, or empty."""
    if bound == math.inf:
        return Claim("infeasible", f"Proven: no {noun}{scope} can meet the limits. {miss}".strip())
    stopped = f"{why_stopped(clock)}. " if clock.expired else ""
    message = f"{stopped}No {noun} that meets the limits was found, though one may exist. {miss}"
    return Claim("no_solution", message.strip(), None if bound == -math.inf else bound)


def as_percent(fraction: float, digits: int = 2) -> str:
    """To so many significant digits, and never with an exponent for a large figure."""
    percent = round(100 * fraction, 7)
    if percent >= 10**digits - 0.5:
        return f"{percent:,.0f} %"
    return f"{percent:.{digits}g} %"


def notes_on_stopping(claim: Claim, clock: Clock) -> list[str]:
    """A claim with no bound does not itself say that its search was cut short."""
    if claim.status == "feasible" and claim.bound is None and clock.expired:
        return [f"{why_stopped(clock)}, so a longer run may find a better answer."]
    return []


def why_stopped(clock: Clock) -> str:
    if clock.interrupted:
        return "The run was interrupted"
    if clock.expired:
        return "The time limit was reached"
    return ""


def outcome(
    claim: Claim, objective: float | None, settings: SolveSettings, evaluations: int, seconds: float
) -> dict[str, Any]:
    """The fields of an Optimised result that every study fills in the same way."""
    return {
        **claim._asdict(),
        "objective": objective,
        "gap": relative_gap(objective, claim.bound),
        "method": settings.method_name,
        "seed": int(settings.seed),
        "evaluations": evaluations,
        "seconds": seconds,
    }


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return max(float(objective - bound), 0.0) / max(abs(float(objective)), 1e-6)


def show_gap(clock: Clock, objective: float | None, bound: float | None) -> None:
    gap = relative_gap(objective, bound)
    if gap is not None and math.isfinite(gap):
        clock.show(f"Proving: gap {100 * gap:.3g} %")
    else:
        clock.show("Proving")


def add_milestone(history: list[Milestone], reached: Milestone) -> None:
    """It takes the place of the latest one where too little has changed to keep both."""
    if len(history) > 1:
        earlier = history[-2]
        if earlier.objective == reached.objective and reached.work < 1.05 * earlier.work:
            history.pop()
    history.append(reached)
