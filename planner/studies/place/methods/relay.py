"""Two proofs in turn: one that is nearly always the quicker, and the nodal proof for the gaps that it leaves."""

from dataclasses import replace

from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.place.methods.combining import is_proven, with_better_plan
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.nodal.branching import NodalProof
from planner.studies.place.proof.proofs import Proof

# Where the first proof could go on, the nodal one leaves it this share of the time.
RESERVED_SHARE = 0.1


class Relay:
    """The first proof has `patience_s`, and at most half the time, before the nodal one takes over."""

    def __init__(self, problem: Problem, settings: SolveSettings, first: Proof, patience_s: float) -> None:
        self._problem = problem
        self._settings = settings
        self._first = first
        self._patience_s = patience_s
        self._nodal: NodalProof | None = None
        self._best = Answer[Plan]()
        self._has_first_ended = False

    def run(self, clock: Clock, known: Answer[Plan]) -> Answer[Plan]:
        if self._nodal is None:
            self._run_first(clock.within(min(self._patience_s, clock.remaining / 2)), known)
        self._best = with_better_plan(self._problem, self._best, known)
        if self._is_over(clock):
            return self._best
        if self._nodal is None:
            self._nodal = NodalProof(self._problem, self._settings.target_gap)
        share = 1.0 if self._has_first_ended else 1 - RESERVED_SHARE
        self._take(self._nodal.run(clock.within(share * clock.remaining), self._best))
        if not self._is_over(clock) and not self._has_first_ended:
            self._run_first(clock, self._best)
        return self._best

    def _is_over(self, clock: Clock) -> bool:
        return clock.expired or is_proven(self._best, self._settings)

    def _run_first(self, clock: Clock, known: Answer[Plan]) -> None:
        self._take(self._first.run(clock, known))
        self._has_first_ended = not clock.expired

    def _take(self, answer: Answer[Plan]) -> None:
        """Keep the better plan, and the higher bound with its history."""
        best = self._best
        if best.bound is None or (answer.bound is not None and answer.bound > best.bound):
            answer = replace(answer, work_name=answer.work_name if best.bound is None else best.work_name)
            best, answer = answer, best
        self._best = with_better_plan(self._problem, best, answer)
