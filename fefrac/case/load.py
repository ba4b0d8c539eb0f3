"""The [load] and [steady_load] tables."""

from typing import Any

from pydantic import field_validator

from fefrac.case.faces import TractionTable
from fefrac.case.table import Table
from fefrac.case.units import Force, Moment, Number, Stress

# Each pair gives one load in two ways.
ALTERNATIVES = (("tension", "axial_force"), ("bending", "moment"))


class Load(Table):
    """Loads that act together."""

    tension: Stress = 0.0
    axial_force: Force = 0.0
    bending: Stress = 0.0
    moment: Moment = 0.0
    cross_bending: Stress = 0.0
    in_plane_bending: Stress = 0.0
    out_of_plane_bending: Stress = 0.0
    torsion: Stress = 0.0
    pressure: Stress = 0.0
    face_pressure: tuple[Stress, ...] = ()
    traction: tuple[TractionTable, ...] = ()
    displacement: Number = 0.0

    @field_validator("traction", mode="before")
    @classmethod
    def _one_or_more(cls, given: Any) -> Any:
        return [given] if isinstance(given, dict) else given

    @field_validator("face_pressure", mode="before")
    @classmethod
    def _uniform_pressure(cls, given: Any) -> Any:
        return (given,) if isinstance(given, int | float | str) else given

    @property
    def acting(self) -> list[str]:
        """The keys whose loads are not zero."""
        values = {key: getattr(self, key) for key in Load.model_fields}
        values["face_pressure"] = any(self.face_pressure)
        values["traction"] = any(each.acts for each in self.traction)
        return [key for key, value in values.items() if value]


class CyclicLoad(Load):
    """The range of a cycle, and its ratio R of valley to peak."""

    ratio: Number = 0.0

    @field_validator("ratio")
    @classmethod
    def _below_one(cls, ratio: float) -> float:
        if ratio >= 1:
            raise ValueError(
                "is not below 1. Give R below 1, or put the cycle's valley in [steady_load]"
            )
        return ratio

    @property
    def extremes(self) -> tuple[float, float]:
        """The valley and the peak of the cycle, as multiples of this load."""
        return self.ratio / (1 - self.ratio), 1 / (1 - self.ratio)
