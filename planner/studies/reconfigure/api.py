"""What other studies may use of the reconfiguration study."""

from planner.studies.reconfigure.request import prepare
from planner.studies.reconfigure.study import reconfigure
from planner.studies.reconfigure.subject import ReconfigurationSubject

__all__ = ["ReconfigurationSubject", "prepare", "reconfigure"]
