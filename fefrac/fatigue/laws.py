"""Crack growth laws."""

from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.case.growth import GrowthTable
from fefrac.fatigue import bs7910_laws as bs7910


@dataclass(frozen=True)
class Law:
    """da/dN is the least of A ΔK^m over `stages` of (A, m), and zero below the threshold.

    In mm/cycle, with ΔK in MPa√mm. A `threshold` of None is BS 7910's for unwelded steel.
    """

    stages: tuple[tuple[float, float], ...]
    threshold: float | None

    @property
    def steepness(self) -> float:
        """The largest exponent."""
        return max(m for _, m in self.stages)

    def rate(
        self, delta_k: FloatArray, ratio: FloatArray, surface_depth: float = np.inf
    ) -> FloatArray:
        """`delta_k` is the open part of the range; `surface_depth`, a surface crack's depth."""
        rate = np.minimum.reduce([a * delta_k**m for a, m in self.stages])
        return np.where(delta_k >= self._threshold(ratio, surface_depth), rate, 0.0)

    def _threshold(self, ratio: FloatArray, surface_depth: float) -> FloatArray | float:
        if self.threshold is not None:
            return self.threshold
        if surface_depth < bs7910.SHALLOW_FLAW:
            return bs7910.WELDED_THRESHOLD
        return bs7910.UNWELDED_THRESHOLD - bs7910.UNWELDED_THRESHOLD_SLOPE * np.clip(ratio, 0, 0.5)


def make_law(table: GrowthTable) -> Law:
    law, threshold = table.law, table.threshold
    stages = bs7910.STAGES[law] if isinstance(law, str) else ((law.c, law.m),)
    if isinstance(threshold, float):
        return Law(stages, threshold)
    if bs7910.corrodes_freely(law) if isinstance(law, str) else threshold is None:
        return Law(stages, 0.0)
    return Law(stages, None if threshold == "unwelded" else bs7910.WELDED_THRESHOLD)
