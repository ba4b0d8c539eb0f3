"""Why growth ends."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.compiled import ENDLESS
from fefrac.geometry.crack import Crack
from fefrac.growth.cycling import Room

# A front has broken through when this share of the wall is left ahead of it.
LAST_LIGAMENT = 0.02
# Slower than this, in mm/cycle, a crack is at rest.
REST = 1e-15

EXPLANATIONS = {
    "depth": "the crack reached the stop depth",
    "cycles": "the stop cycles have passed",
    "toughness": "K reached the fracture toughness",
    "diagram": "the crack reached the line of the failure assessment diagram",
    "ligament-yield": "the ligament yielded right across",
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

    def limits(self, crack: Crack, points: FloatArray, rays: FloatArray) -> dict[str, Room]:
        """How far markers at chart `points` may go along their `rays`, by criterion."""
        site, count, closed = crack.site, len(points), crack.outline.closed
        last_side = LAST_LIGAMENT * max(site.wall, site.half_span)
        nudge = 1e-3 * crack.outline.depth

        def until_zero(margin: Callable[[FloatArray], FloatArray]) -> Room:
            here = margin(points)
            loss = (here - margin(points + nudge * rays)) / nudge
            caps = np.where(loss > 1e-6, here / np.maximum(loss, 1e-6), ENDLESS)
            return Room(np.where(here <= 0, 0.0, caps), np.empty((0, count)), np.empty(0))

        if closed:
            top, bottom = points[:, 1].argmax(), points[:, 1].argmin()
            row = np.zeros((1, count))
            row[0, [top, bottom]] = rays[top, 1] / 2, -rays[bottom, 1] / 2
            left = self.depth - np.ptp(points[:, 1]) / 2
            depth = Room(np.full(count, ENDLESS), row, np.array([left]))
        else:
            depth = until_zero(lambda at: self.depth - at[:, 1])
        return {
            "depth": depth,
            "break-through": until_zero(lambda at: crack.ligament(at) - LAST_LIGAMENT * site.wall),
            "edge": until_zero(lambda at: crack.side_ligament(at) - last_side),
        }
