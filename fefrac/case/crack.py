"""The [crack] table."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Tag, model_validator

from fefrac.case.table import Conflict, Table
from fefrac.case.units import Angle, Size, word_or_number

Place = Annotated[
    Annotated[Literal["toe", "root", "saddle", "crown"], Tag("<name>")]
    | Annotated[Angle, Tag("<number>")],
    Discriminator(word_or_number),
]


class CrackTable(Table):
    """The initial flaw: half an ellipse at a surface, or a whole one inside the body."""

    kind: Literal["surface", "embedded"] = "surface"
    side: Literal["outer", "inner"] = "outer"
    orientation: Literal["circumferential", "axial"] = "circumferential"
    at: Place | None = None
    depth: Size
    half_length: Size
    ligament: Size | None = None
    tilt: Angle = 0.0
    front: Literal["free", "elliptical"] = "free"

    @model_validator(mode="before")
    @classmethod
    def _root_is_inner(cls, given: Any) -> Any:
        at_root = isinstance(given, dict) and given.get("at") == "root"
        return {"side": "inner"} | given if at_root else given

    @model_validator(mode="after")
    def _embedded_keys(self) -> Self:
        for key in ("ligament", "tilt"):
            if getattr(self, key) and not self.embedded:
                raise Conflict(
                    f"crack.{key} = {getattr(self, key):g} is for an embedded crack. "
                    'Remove it, or set crack.kind = "embedded".'
                )
        return self

    @property
    def embedded(self) -> bool:
        return self.kind == "embedded"

    def resized(self, depth: float, half_length: float) -> Self:
        return self.model_copy(update={"depth": depth, "half_length": half_length})

    def centre_depth(self, wall: float) -> float:
        """How far the ellipse's centre lies below the surface that `side` names."""
        if not self.embedded:
            return 0.0
        return wall / 2 if self.ligament is None else self.ligament + self.depth
