"""B-spline curves and surfaces through points, and the same in Gmsh's OpenCASCADE model."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.interpolate import make_interp_spline

from fefrac.arrays import FloatArray


def _interpolate(
    points: FloatArray, axis: int, span: tuple[float, float]
) -> tuple[FloatArray, FloatArray]:
    count = points.shape[axis]
    spline = make_interp_spline(
        np.linspace(span[0], span[1], count), points, min(5, count - 1), axis=axis
    )
    return np.moveaxis(spline.c, 0, axis), spline.t


def _degree(knots: FloatArray) -> int:
    return int((knots == knots[0]).sum()) - 1


@dataclass(frozen=True)
class Curve:
    poles: FloatArray
    knots: FloatArray

    @classmethod
    def through(cls, points: FloatArray) -> Self:
        return cls(*_interpolate(points, 0, (0, 1)))

    def add(self, occ: Any, start: int, end: int) -> int:
        inner = [occ.addPoint(*pole) for pole in self.poles[1:-1]]
        knots = np.unique(self.knots, return_counts=True)
        curve = occ.addBSpline([start, *inner, end], -1, _degree(self.knots), [], *knots)
        occ.remove([(0, tag) for tag in inner])
        return curve


def add_loop(occ: Any, curves: list[Curve]) -> list[int]:
    """Curves that each begin where the one before ends, and the first where the last does."""
    corners = [occ.addPoint(*curve.poles[0]) for curve in curves]
    ends = zip(curves, corners, [*corners[1:], corners[0]], strict=True)
    return [curve.add(occ, start, end) for curve, start, end in ends]


@dataclass(frozen=True)
class Surface:
    poles: FloatArray
    u_knots: FloatArray
    v_knots: FloatArray

    @classmethod
    def through(
        cls, grid: FloatArray, u: tuple[float, float] = (0, 1), v: tuple[float, float] = (0, 1)
    ) -> Self:
        """Through points (nu, nv, 3), evenly spaced in the parameters' spans."""
        poles, u_knots = _interpolate(grid, 0, u)
        poles, v_knots = _interpolate(poles, 1, v)
        return cls(poles, u_knots, v_knots)

    def add(self, occ: Any, wire: int | None = None) -> int:
        """Trimmed to `wire`, if there is one, whose x and y are the parameters."""
        points = [occ.addPoint(*pole) for pole in self.poles.swapaxes(0, 1).reshape(-1, 3)]
        (u, u_repeats), (v, v_repeats) = (
            np.unique(k, return_counts=True) for k in (self.u_knots, self.v_knots)
        )
        degrees = _degree(self.u_knots), _degree(self.v_knots)
        wires = [] if wire is None else [wire]
        face = occ.addBSplineSurface(
            points, len(self.poles), -1, *degrees, [], u, v, u_repeats, v_repeats, wires
        )
        occ.remove([(0, tag) for tag in points])
        return face
