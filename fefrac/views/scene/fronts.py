"""A result's fronts, and the directions from which to look at them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from fefrac.arrays import FloatArray, norm, unit


@dataclass(frozen=True)
class Bearings:
    """Axes at a crack: `along` its length, `up` out of the cracked surface, and its `normal`.

    `size` is the diagonal of the box round the front.
    """

    centre: FloatArray
    along: FloatArray
    up: FloatArray
    normal: FloatArray
    size: float

    @property
    def axes(self) -> FloatArray:
        return np.array([self.along, self.up, self.normal])

    def local(self, points: FloatArray) -> FloatArray:
        return (points - self.centre) @ self.axes.T

    def turned(self) -> Self:
        """The same crack, seen from its other face."""
        return type(self)(self.centre, -self.along, self.up, -self.normal, self.size)


@dataclass(frozen=True)
class ShownFront:
    """Points (n, 3) with their `chart` (n, 2) and their `k` (n, 3), after `cycles`."""

    position: FloatArray
    chart: FloatArray
    k: FloatArray
    cycles: float = 0.0

    @classmethod
    def of(cls, points: list[dict[str, Any]], cycles: float = 0.0) -> Self:
        """From a `front` of the JSON."""
        return cls(
            np.array([point["position"] for point in points]),
            np.array([point["chart"] for point in points]),
            np.array([[point[key] for key in ("k1", "k2", "k3")] for point in points]),
            cycles,
        )

    @property
    def closed(self) -> bool:
        return bool(np.allclose(self.chart[0], self.chart[-1], atol=1e-6 * np.ptp(self.chart)))

    @property
    def depth(self) -> float:
        return float(np.ptp(self.chart[:, 1]) / (2 if self.closed else 1))

    @property
    def half_length(self) -> float:
        return float(np.ptp(self.chart[:, 0]) / 2)

    @property
    def middle(self) -> FloatArray:
        """Halfway down the crack's middle. Unlike its centre, this lies on a curved crack too."""
        rise = self.depth if self.closed else self.depth / 2
        return self.position[self._deepest] + rise * self.bearings.up

    @property
    def _deepest(self) -> int:
        return (len(self.position) - 1) // (4 if self.closed else 2)

    @cached_property
    def bearings(self) -> Bearings:
        points, deepest = self.position, self._deepest
        along = unit(points[deepest - 1] - points[deepest + 1])
        # The ends tell which way is inward, even on a curved crack or one far round a pipe.
        count = len(points) // 8
        normal = self._normal_at(slice(0, count)) + self._normal_at(slice(-count, None))
        up = unit(np.cross(along, normal))
        axes = np.array([along, up, np.cross(along, up)])
        local = points @ axes.T
        low, high = local.min(axis=0), local.max(axis=0)
        high[1] = max(high[1], local[deepest, 1] + self.depth)  # A curved mouth tops both ends.
        return Bearings((low + high) / 2 @ axes, along, up, axes[2], float(norm(high - low)))

    def _normal_at(self, stretch: slice) -> FloatArray:
        """The normal of the crack's surface, from how a stretch of front maps from the chart."""
        chart = self.chart[stretch]
        by_x, by_y, _ = np.linalg.lstsq(np.c_[chart, np.ones(len(chart))], self.position[stretch])[
            0
        ]
        return unit(np.cross(by_x, by_y))


def fronts_in(content: dict[str, Any]) -> list[ShownFront]:
    """The fronts of a result's JSON; none if it is of a kind that has none."""
    if "front" in content:
        return [ShownFront.of(content["front"])]
    steps = [step for step in content.get("steps", ()) if "front" in step]
    return [ShownFront.of(step["front"], step["cycles"]) for step in steps]
