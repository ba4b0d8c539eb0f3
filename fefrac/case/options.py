"""The [bs7910] and [hotspot] tables, which steer one method or command."""

from typing import Literal

from pydantic import field_validator

from fefrac.case.table import Table
from fefrac.case.units import Number, Size


class Bs7910Table(Table):
    """`km` magnifies the membrane stress for misalignment; `mk` picks the weld toe's factor."""

    km: Number | None = None
    mk: Literal["2d", "3d", "none"] | None = None

    @field_validator("km")
    @classmethod
    def _magnifies(cls, km: float | None) -> float | None:
        if km is not None and km < 1:
            raise ValueError("is below 1. Give 1 for no misalignment, or more")
        return km


class HotspotTable(Table):
    """`toe_element` is the size of the elements along the toes, for the hot-spot stress."""

    toe_element: Size | None = None
    notch: bool = True
    notch_element: Size = 0.25
