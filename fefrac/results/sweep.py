"""The result of `sweep`."""

from dataclasses import dataclass
from typing import Any

from fefrac.arrays import FloatArray
from fefrac.case.body import BuiltTable
from fefrac.results.result import Result, Table


@dataclass(frozen=True)
class SweptCrack:
    """`k` (points, 3) by unit load, in MPa√mm for 1 MPa; or, if it failed, the `error`."""

    body: BuiltTable
    depth: float
    half_length: float
    k: dict[str, FloatArray]
    checks: dict[str, Any] | None = None
    error: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "body": self.body.model_dump(mode="json", exclude_none=True),
            "depth": self.depth,
            "half_length": self.half_length,
            "depth_ratio": self.depth / self.body.wall,
            "aspect_ratio": self.depth / self.half_length,
            "checks": self.checks,
            "error": self.error,
            "loads": {
                name: dict(zip(("k1", "k2", "k3"), k.T.tolist(), strict=True))
                for name, k in self.k.items()
            },
        }


@dataclass(frozen=True, kw_only=True)
class SweepResult(Result):
    """K at the angles `phi` for each crack of a grid of `total`."""

    command = "sweep"

    method: str
    accuracy: str
    phi: FloatArray
    total: int
    cracks: tuple[SweptCrack, ...] = ()

    @property
    def failures(self) -> int:
        return sum(crack.error is not None for crack in self.cracks)

    @property
    def status(self) -> str:
        if len(self.cracks) < self.total:
            return "running"
        return "failed" if self.failures else "finished"

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "method": self.method,
            "accuracy": self.accuracy,
            "solved": len(self.cracks) - self.failures,
            "failed": self.failures,
            "phi": self.phi.tolist(),
            "cracks": [crack.to_dict() for crack in self.cracks],
        }

    def tables(self) -> dict[str, Table]:
        modes = (f"k{mode} (MPa mm^0.5 per MPa)" for mode in (1, 2, 3))
        headings = (
            "crack",
            "wall (mm)",
            "depth (mm)",
            "half_length (mm)",
            "load",
            "phi (deg)",
            *modes,
        )
        rows = [
            (number, crack.body.wall, crack.depth, crack.half_length, load, phi, *point)
            for number, crack in enumerate(self.cracks)
            for load, k in crack.k.items()
            for phi, point in zip(self.phi.tolist(), k.tolist(), strict=True)
        ]
        return {"sweep": {heading: [row[i] for row in rows] for i, heading in enumerate(headings)}}
