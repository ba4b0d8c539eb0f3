"""Constant-amplitude loading: from the K of its loads to a growth rate."""

from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.case.load import CyclicLoad, Load
from fefrac.fatigue.cycle import Cycle, open_part
from fefrac.fatigue.laws import Law


@dataclass(frozen=True)
class ConstantAmplitude:
    """A cycle between two sums of `loads`, weighted by `valley` and by `peak`."""

    loads: tuple[Load, ...]
    valley: FloatArray
    peak: FloatArray
    law: Law
    poisson: float

    @classmethod
    def of(
        cls, cyclic: CyclicLoad, steady: Load | None, law: Law, poisson: float
    ) -> "ConstantAmplitude":
        loads = (cyclic, steady) if steady else (cyclic,)
        valley, peak = (np.array([factor, 1.0][: len(loads)]) for factor in cyclic.extremes)
        return cls(loads, valley, peak, law, poisson)

    def cycle(self, k: FloatArray) -> Cycle:
        """At points whose K is (points, loads, 3)."""
        return open_part(self.valley @ k, self.peak @ k, self.poisson)

    def rate(self, k: FloatArray, surface_depth: float) -> FloatArray:
        cycle = self.cycle(k)
        return self.law.rate(cycle.delta_k, cycle.ratio, surface_depth)
