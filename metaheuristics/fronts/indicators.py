"""The measures of a front that the EPPS chapter names."""

import numpy as np
from scipy.spatial.distance import cdist

from metaheuristics.search import Floats

REFERENCE_POINT = 1.1


class Yardstick:
    """Scales each objective to run from 0 at a reference front's best to 1 at its worst."""

    def __init__(self, reference: Floats) -> None:
        self.ideal = reference.min(axis=0)
        self.nadir = reference.max(axis=0)
        sizes = np.where(self.ideal == 0, 1.0, np.abs(self.ideal))
        spans = self.nadir - self.ideal
        self._spans = np.where(spans > 1e-9 * sizes, spans, sizes)
        self._reference = self.scaled(reference)

    def scaled(self, front: Floats) -> Floats:
        return (front - self.ideal) / self._spans

    def hypervolume(self, front: Floats) -> float:
        """The share that the front dominates of the box from 0 to 1.1."""
        from moocore import hypervolume

        return float(hypervolume(self.scaled(front) / REFERENCE_POINT, ref=np.ones(front.shape[1])))

    def indicators(self, front: Floats) -> dict[str, float]:
        scaled = self.scaled(front)
        apart = cdist(scaled, scaled, "cityblock")
        np.fill_diagonal(apart, np.inf)  # a point is not its own neighbour
        return {
            "hypervolume": self.hypervolume(front),
            "igd": float(cdist(self._reference, scaled).min(axis=1).mean()),
            "mean_distance": float(np.linalg.norm(scaled, axis=1).mean()),
            "spacing": float(apart.min(axis=1).std(ddof=1)) if len(front) > 1 else 0.0,
            "points": len(front),
        }

    def compromise(self, front: Floats) -> int:
        """The row nearest to the ideal point."""
        return int(np.linalg.norm(self.scaled(front), axis=1).argmin())
