"""What other studies may use of data envelopment analysis."""

from planner.studies.dea.envelopment import Envelopment, too_few_units

__all__ = ["Envelopment", "too_few_units"]
