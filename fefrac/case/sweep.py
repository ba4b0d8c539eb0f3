"""The [sweep] table."""

from typing import Any

from pydantic import Field, field_validator

from fefrac.case.table import Table
from fefrac.case.units import Positive


class SweepTable(Table):
    """A grid of cracks, a/t by a/c, in each body that the lists of `body` keys span."""

    depth_ratios: tuple[Positive, ...] = (0.1, 0.2, 0.35, 0.5, 0.65, 0.8)
    aspect_ratios: tuple[Positive, ...] = (0.25, 0.4, 0.6, 0.8, 1.0)
    body: dict[str, tuple[Any, ...]] = Field(default_factory=dict)

    @field_validator("depth_ratios", "aspect_ratios")
    @classmethod
    def _distinct(cls, ratios: tuple[float, ...]) -> tuple[float, ...]:
        if not ratios:
            raise ValueError("is empty. Give at least one ratio")
        return tuple(sorted(set(ratios)))
