"""The one crack type: the part of a sheet inside a smooth front."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fefrac.arrays import FloatArray, norm
from fefrac.geometry.body import Site
from fefrac.geometry.front import Front
from fefrac.geometry.outline import Outline

# The most that the local scale may change per unit length of front.
SCALE_SLOPE = 0.5
# At a toe the stress climbs steeply to the surface, so the scale there is this share of the size.
NOTCH_SCALE = 0.3


@dataclass(frozen=True)
class Crack:
    site: Site
    outline: Outline

    @cached_property
    def front(self) -> Front:
        return Front(self.site.sheet, self.outline)

    def ligament(self, chart: FloatArray) -> FloatArray:
        """The wall that is left between chart points (n, 2) and a surface not yet reached."""
        ahead = self.site.wall - chart[:, 1]
        return np.minimum(ahead, chart[:, 1]) if self.outline.closed else ahead

    def side_ligament(self, chart: FloatArray) -> FloatArray:
        """The distance from chart points (n, 2) to the body's edge, or half way round a pipe."""
        return self.site.half_span - np.abs(chart[:, 0])

    def scale(self, parameters: FloatArray) -> FloatArray:
        """The distance from the front over which the tip field is undisturbed.

        It is the least of the crack's size, the front's radius of curvature and the ligaments.
        Elements, integration domains and the spacing of knots are all fractions of it.
        """
        samples, scale, _ = self._scales
        return np.interp(parameters, samples, scale, period=self._period)

    def spaced(self, fraction: float, at_least: int = 1) -> FloatArray:
        """Parameters from end to end, `fraction` of the local scale apart."""
        samples, _, count = self._scales
        pieces = max(at_least, round(count[-1] / fraction))
        if self.outline.closed:
            pieces += pieces % 2  # So that a symmetric front gets symmetric pieces.
        return np.interp(np.linspace(0, count[-1], pieces + 1), count, samples)

    @property
    def length_in_scales(self) -> float:
        """The front's length, measured in its local scale."""
        return float(self._scales[2][-1])

    @property
    def _period(self) -> float | None:
        return self.outline.end if self.outline.closed else None

    @cached_property
    def _scales(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Parameters, the scale there, and the length of front up to there in local scales."""
        samples = np.linspace(0, self.outline.end, 721)
        frames, chart = self.front.frames(samples), self.outline.curve(samples)
        size = min(self.outline.depth, self.outline.half_length)
        local = np.minimum(self.ligament(chart), self.side_ligament(chart))
        local = np.minimum(local, 1 / np.maximum(frames.curvature, 1 / size))
        if self.site.notched:
            local[[0, -1]] = np.minimum(local[[0, -1]], NOTCH_SCALE * size)
        arc = np.r_[0, np.cumsum(norm(np.diff(frames.position, axis=0)))]
        apart = np.abs(arc[:, None] - arc)
        if self.outline.closed:
            apart = np.minimum(apart, arc[-1] - apart)
        scale = (local + SCALE_SLOPE * apart).min(axis=1)
        return samples, scale, np.r_[0, np.cumsum(np.diff(arc) * 2 / (scale[1:] + scale[:-1]))]
