"""The result of `collapse`."""

from dataclasses import dataclass, field
from typing import Any

from fefrac.results.result import Result, Table
from fefrac.results.solid import Solid


@dataclass(frozen=True, kw_only=True)
class CollapseResult(Result):
    """Factors are multiples of `[load]`. `displacements`, in mm, are means over the loaded faces.

    `residuals` are those of Newton's iterations in each step, and `zone` maps where yield spreads.
    """

    command = "collapse"

    accuracy: str
    ligament_yield_factor: float | None
    limit_factor: float
    factors: list[float]
    displacements: list[float]
    checks: dict[str, Any]
    residuals: list[list[float]] = field(repr=False)
    zone: dict[str, Any] | None = field(repr=False)
    solid: Solid = field(repr=False)

    @property
    def collapses(self) -> bool:
        """Whether `[load]` is more than the body can carry."""
        return self.limit_factor < 1

    def to_dict(self) -> dict[str, Any]:
        keys = (
            "accuracy",
            "ligament_yield_factor",
            "limit_factor",
            "collapses",
            "factors",
            "displacements",
            "checks",
            "residuals",
            "zone",
        )
        return super().to_dict() | {key: getattr(self, key) for key in keys}

    def tables(self) -> dict[str, Table]:
        return {"curve": {"factor": self.factors, "displacement (mm)": self.displacements}}
