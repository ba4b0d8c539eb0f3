"""The faces of a body from a file, and the [[support]] and [[load.traction]] tables on them."""

import re
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Tag,
    field_validator,
    model_validator,
)

from fefrac.case.table import Conflict, Table
from fefrac.case.units import Force, Number, Stress, signed, to_number

_PLANE = re.compile(r"\s*([xyz])\s*=(.*)", re.IGNORECASE)


def _three(given: Any) -> Any:
    if not isinstance(given, list | tuple) or len(given) != 3:
        raise ValueError("is not three numbers. Give [x, y, z]")
    return given


def _not_zero(vector: tuple[float, ...]) -> tuple[float, ...]:
    if not any(vector):
        raise ValueError("has no direction. Give a vector that is not zero")
    return vector


def plane_of(face: object) -> tuple[int, float] | None:
    """The axis and the coordinate of a face such as "z = 0"; None for another kind of face."""
    match = _PLANE.fullmatch(face) if isinstance(face, str) else None
    return ("xyz".index(match[1].lower()), to_number(match[2], "mm")) if match else None


def _readable(face: str) -> str:
    plane_of(face)
    return face


Point = Annotated[tuple[Annotated[float, signed("mm")], ...], BeforeValidator(_three)]
Direction = Annotated[tuple[Number, ...], BeforeValidator(_three), AfterValidator(_not_zero)]
# A plane, the name of a group, or a point on a smooth face.
FaceName = Annotated[
    Annotated[str, AfterValidator(_readable), Tag("<name>")] | Annotated[Point, Tag("<point>")],
    Discriminator(lambda given: "<name>" if isinstance(given, str) else "<point>"),
]


class SupportTable(Table):
    face: FaceName
    fix: str = "xyz"

    @field_validator("fix")
    @classmethod
    def _axes(cls, fix: str) -> str:
        if not re.fullmatch(r"[xyz]+", letters := re.sub(r"[\s,]", "", fix.lower())):
            raise ValueError('names no axes. Give some of x, y and z, such as "xyz"')
        return letters


class TractionTable(Table):
    """On one face: a force per area, a whole `force` spread evenly, or a `pressure`."""

    face: FaceName
    vector: Annotated[tuple[Stress, ...], BeforeValidator(_three)] | None = None
    force: Annotated[tuple[Force, ...], BeforeValidator(_three)] | None = None
    pressure: Stress | None = None

    @model_validator(mode="after")
    def _one_load(self) -> Self:
        if sum(each is not None for each in (self.vector, self.force, self.pressure)) != 1:
            raise Conflict(
                f"the traction on face = {written(self.face)} takes exactly one of vector, force "
                "and pressure. Give one of them."
            )
        return self

    @property
    def acts(self) -> bool:
        return any(self.vector or self.force or (self.pressure,))

    def times(self, factor: float) -> Self:
        if self.pressure is not None:
            return self.model_copy(update={"pressure": factor * self.pressure})
        key = "vector" if self.vector else "force"
        return self.model_copy(update={key: tuple(factor * each for each in getattr(self, key))})


def written(value: str | tuple[float, ...]) -> str:
    """A face or a vector as a case file has it."""
    if isinstance(value, str):
        return f'"{value}"'
    return f"[{', '.join(f'{each:g}' for each in value)}]"
