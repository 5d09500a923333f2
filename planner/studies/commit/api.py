"""What other studies may use of the commitment study."""

from planner.studies.commit.request import prepare
from planner.studies.commit.result import CommitResult
from planner.studies.commit.study import commit
from planner.studies.commit.subject import CommitmentSubject

__all__ = ["CommitResult", "CommitmentSubject", "commit", "prepare"]
