"""The [ship] table."""

from typing import Annotated, Literal, Self

from pydantic import field_validator, model_validator

from fefrac.case.reading import Reading
from fefrac.case.table import Conflict, Table
from fefrac.case.units import Positive, Size, SizeOrZero, Strength, positive

_IN_MILLIMETRES = 'A bare number is in mm; give text such as "44 m"'


class Weight(Table):
    """A `mass`, in tonnes, spread evenly from `start` to `end`, measured from the stern."""

    name: str | None = None
    mass: Annotated[float, positive("tonne")]
    start: SizeOrZero
    end: Size


class Hardening(Table):
    """Schneider's correction: a stress σ becomes `strength` ln(1 + σ/E)^`exponent`."""

    strength: Strength
    exponent: Positive


class ShipTable(Reading):
    """`sections` names a table of immersed areas; without it the hull is box-like."""

    length: Size
    breadth: Size
    block_coefficient: Positive | None = None
    depth: Size | None = None
    sections: str | None = None
    weight: tuple[Weight, ...] = ()
    water_density: Annotated[float, positive("tonne/mm**3")] = 1.025e-9
    service: Literal["open-sea", "sheltered"] = "open-sea"
    section_modulus: Annotated[float, positive("mm**3")] | None = None
    wave_probability: Positive | None = None
    waves_per_day: Positive | None = None
    days_at_sea: Positive = 365.0
    crack_half_length: Size | None = None
    critical_half_length: Size | None = None
    hardening: Hardening | None = None

    @field_validator("length")
    @classmethod
    def _a_ship(cls, length: float) -> float:
        if not 5_000 <= length <= 500_000:
            raise ValueError(f"is not from 5 to 500 m. {_IN_MILLIMETRES}")
        return length

    @field_validator("breadth", "depth")
    @classmethod
    def _a_hull(cls, size: float | None) -> float | None:
        if size is not None and size < 500:
            raise ValueError(f"is below 0.5 m. {_IN_MILLIMETRES}")
        return size

    @field_validator("block_coefficient", "wave_probability")
    @classmethod
    def _a_share(cls, share: float | None) -> float | None:
        if share is not None and share > 1:
            raise ValueError("is above 1. Give a fraction")
        return share

    @field_validator("days_at_sea")
    @classmethod
    def _in_a_year(cls, days: float) -> float:
        if days > 366:
            raise ValueError("is more than a year has. Give at most 366")
        return days

    @field_validator("water_density")
    @classmethod
    def _of_water(cls, density: float) -> float:
        if not 0.9e-9 <= density <= 1.3e-9:
            raise ValueError('is not that of water. Give it with its unit, as "1025 kg/m**3"')
        return density

    @field_validator("section_modulus")
    @classmethod
    def _of_a_hull(cls, modulus: float | None) -> float | None:
        if modulus is not None and modulus < 1e6:
            raise ValueError('is too small for a hull. Give it with its unit, as "137 m**3"')
        return modulus

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for number, weight in enumerate(self.weight, start=1):
            if not weight.start + self.length / 1000 <= weight.end <= self.length * (1 + 1e-9):
                raise Conflict(
                    f"ship.weight[{number}] runs from {weight.start / 1000:g} to "
                    f"{weight.end / 1000:g} m. Give a stretch of the {self.length / 1000:g} m of "
                    f"ship.length, at least a thousandth as long. {_IN_MILLIMETRES}."
                )
        needs = (
            (not self.weight, "block_coefficient", "[ship] without weights"),
            (self.weight and not self.sections, "depth", "A box-like hull with weights"),
            (self.sections, "weight", "ship.sections"),
            (self.wave_probability, "waves_per_day", "ship.wave_probability"),
            (self.waves_per_day, "wave_probability", "ship.waves_per_day"),
            (self.critical_half_length, "crack_half_length", "ship.critical_half_length"),
        )
        for applies, key, reason in needs:
            if applies and not getattr(self, key):
                raise Conflict(f"{reason} needs ship.{key}. Add it.")
        return self
