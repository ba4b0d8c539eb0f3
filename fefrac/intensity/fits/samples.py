"""The solved cracks that a fit is made from."""

from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.intensity.fits.similarity import Stresses

DEPTH, ASPECT, CENTRE = "a/t", "a/c", "centre/wall"


@dataclass(frozen=True)
class Sample:
    """One crack under one load. `y` (points, 3) is K / (ΔS √(πa)) at `front_angles`.

    `ratios` are the crack's and the body's proportions. `series` names the growth run or the row
    of a sweep that it belongs to, and `width_factor` is Newman and Raju's fw.
    """

    series: str
    load: Stresses
    ratios: dict[str, float]
    width_factor: float
    y: FloatArray


def crack_ratios(depth: float, half_length: float, centre: float, wall: float) -> dict[str, float]:
    ratios = {DEPTH: depth / wall, ASPECT: depth / half_length}
    return ratios | {CENTRE: centre / wall} if centre else ratios


def column(samples: list[Sample], ratio: str) -> FloatArray:
    return np.array([sample.ratios[ratio] for sample in samples])


def errors(misfit: FloatArray) -> dict[str, float]:
    """The root mean square and the largest of relative errors."""
    return {"rms": float(np.sqrt(np.mean(misfit**2))), "largest": float(np.abs(misfit).max())}
