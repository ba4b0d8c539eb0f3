"""Miner's sum."""

from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.case.fatigue import FatigueTable
from fefrac.errors import InputError
from fefrac.fatigue.sn_curves import Curve, make_curve


@dataclass(frozen=True)
class Detail:
    """A place that may crack: its curve, and all that corrects a nominal stress there."""

    table: FatigueTable
    curve: Curve
    thickness: float | None
    tensile_strength: float | None

    @classmethod
    def of(
        cls, table: FatigueTable, wall: float | None, tensile_strength: float | None
    ) -> "Detail":
        if table.mean_stress == "goodman" and not tensile_strength:
            raise InputError('mean_stress = "goodman" needs material.tensile_strength. Add it.')
        return cls(table, make_curve(table.curve), table.thickness or wall, tensile_strength)

    @property
    def thickness_factor(self) -> float:
        return self.curve.thickness_factor(self.thickness)

    def effective_range(self, ranges: FloatArray, means: FloatArray) -> FloatArray:
        """What the curve is entered with. A compressive mean earns no credit."""
        table = self.table
        ranges = ranges * (table.scf * self.thickness_factor)
        if table.mean_stress == "none" or not self.tensile_strength:
            return ranges
        means = means * (table.scf if table.mean_scf is None else table.mean_scf)
        if means.max(initial=0) >= self.tensile_strength:
            raise InputError(
                f"a mean stress of {means.max():.5g} MPa reaches material.tensile_strength = "
                f"{self.tensile_strength:g} MPa, so Goodman's line leaves no life. Check the load "
                "and its unit, or give mean_scf."
            )
        return ranges / (1 - np.maximum(means, 0) / self.tensile_strength)

    def endurance(self, ranges: FloatArray, means: FloatArray) -> FloatArray:
        """The cycles to failure under nominal stresses."""
        cycles = self.curve.cycles(self.effective_range(ranges, means))
        return np.maximum(cycles * self.table.corrosion_factor, 1e-100)

    def damage(self, ranges: FloatArray, means: FloatArray, cycles: FloatArray) -> float:
        return float(np.sum(cycles / self.endurance(ranges, means)))
