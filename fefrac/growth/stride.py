"""K between two solved cracks, for any position of the markers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.growth.markers import Markers


@dataclass(frozen=True)
class Stride:
    """From the markers' start to a front `distance` (n,) along their rays.

    K (n, loads, 3) is `start_k` at the one and `end_k` at the other, where the crack's size is
    `swell` times as large. K/√size is taken as linear in the progress along that path. Whatever
    leaves the path changes K by the markers' sensitivity, which keeps a long step stable.
    """

    markers: Markers
    distance: FloatArray
    start_k: FloatArray
    end_k: FloatArray
    end_slant: FloatArray
    swell: float

    @cached_property
    def _along(self) -> FloatArray:
        weighted = self.markers.spacing * self.distance
        return weighted / (weighted @ self.distance)

    def progress(self, moved: FloatArray) -> float:
        """Zero at the start and one at the end."""
        return float(self._along @ moved)

    def on_path(self, moved: FloatArray) -> FloatArray:
        """K where the path has made as much progress as the markers."""
        progress = self.progress(moved)
        size = max(1 + progress * (self.swell - 1), 0.5)
        change = self.end_k / np.sqrt(self.swell) - self.start_k
        return (self.start_k + progress * change) * np.sqrt(size)

    def k(self, moved: FloatArray) -> FloatArray:
        off_path = self.markers.sensitivity @ (moved - self.progress(moved) * self.distance)
        return self.on_path(moved) * np.exp(np.clip(off_path, -1, 1))[:, None, None]

    def slant(self, moved: FloatArray) -> FloatArray:
        share = np.clip(self.progress(moved), 0, 1.5)
        return np.maximum(self.markers.slant + share * (self.end_slant - self.markers.slant), 0.2)

    def continued(
        self, markers: Markers, start_k: FloatArray, carry: Callable[[FloatArray], FloatArray]
    ) -> "Stride":
        """A forecast for the next step: the same trend once more, on its markers."""
        swell = 2 - 1 / self.swell
        trend = carry(self.end_k - self.start_k * np.sqrt(self.swell))
        end_k = (start_k + trend) * np.sqrt(swell)
        return Stride(markers, carry(self.distance), start_k, end_k, markers.slant, swell)
