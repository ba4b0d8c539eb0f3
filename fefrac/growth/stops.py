"""Why growth ends."""

from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.geometry.crack import Crack

# A front has broken through when this share of the wall is left ahead of it.
LAST_LIGAMENT = 0.02
# Slower than this, in mm/cycle, a crack is at rest.
REST = 1e-15

EXPLANATIONS = {
    "depth": "the crack reached the stop depth",
    "cycles": "the stop cycles have passed",
    "toughness": "K reached the fracture toughness",
    "arrest": "the crack rests: nowhere on its front does ΔK drive it",
    "break-through": "the front broke through the wall",
    "edge": "the front reached the body's edge, or went round the pipe",
    "failed": "the analysis failed, and the life is longer than this",
}


@dataclass(frozen=True)
class Stops:
    depth: float
    cycles: float = np.inf
    toughness: float = np.inf

    def margins(
        self, crack: Crack, points: FloatArray, cycles: float, peak_k: float
    ) -> dict[str, float]:
        """Each criterion's margin, zero when it is met, for a front through chart `points`."""
        site = crack.site
        last_side = LAST_LIGAMENT * max(site.wall, site.half_span)
        return {
            "toughness": 1 - peak_k / self.toughness,
            "depth": 1 - depth_of(points, crack.outline.closed) / self.depth,
            "cycles": 1 - cycles / self.cycles,
            "break-through": crack.ligament(points).min() / site.wall - LAST_LIGAMENT,
            "edge": (crack.side_ligament(points).min() - last_side) / site.half_span,
        }


def depth_of(points: FloatArray, closed: bool) -> float:
    return float(np.ptp(points[:, 1]) / 2 if closed else points[:, 1].max())
