"""What one load cycle does at a point of the front."""

from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.intensity.source import equivalent_k

# A crack counts as closed once -K_I passes this share of the shear modes' K. Under pure shear
# K_I is numerical noise, whose sign must not decide whether the crack grows.
CLOSED_UNDER_SHEAR = 0.02


@dataclass(frozen=True)
class Cycle:
    """By point: the equivalent range and peak K of the open part, and the share that is closed."""

    delta_k: FloatArray
    peak_k: FloatArray
    closed_share: FloatArray

    @property
    def ratio(self) -> FloatArray:
        return np.maximum(1 - self.delta_k / np.maximum(self.peak_k, 1e-300), 0.0)


def open_part(first: FloatArray, second: FloatArray, poisson: float) -> Cycle:
    """The cycle between two states of K (points, 3), less the part in which the crack is closed."""
    swap = (first[:, 0] > second[:, 0])[:, None]
    low, high = np.where(swap, second, first), np.where(swap, first, second)
    shear = np.maximum(np.hypot(*low[:, 1:].T), np.hypot(*high[:, 1:].T))
    overlap = -CLOSED_UNDER_SHEAR * shear - low[:, 0]
    span = high[:, 0] - low[:, 0]
    closed = np.where(overlap >= span, 1.0, np.maximum(overlap, 0) / np.maximum(span, 1e-300))
    low = low + closed[:, None] * (high - low)
    low[:, 0], high[:, 0] = np.maximum(low[:, 0], 0), np.maximum(high[:, 0], 0)
    peak = np.maximum(equivalent_k(low, poisson), equivalent_k(high, poisson))
    return Cycle(equivalent_k(high - low, poisson), peak * (closed < 1), closed)
