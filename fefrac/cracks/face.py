"""The cracked face of a body, from which a crack's length and depth are measured."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self

import numpy as np
import shapely
from scipy.spatial import KDTree

from fefrac.arrays import FloatArray, dot, norm, unit

# A section is round if none of its face is further than this many walls from the far side, and
# it has no corner, not even a rounded one.
ROUND = 1.1
_PIECES = 1000


class Face(Protocol):
    def gauge(self, chart: FloatArray) -> FloatArray:
        """Points (..., 2) of the initial chart, as distances along the face and below it."""


class LevelFace(Face):
    """The chart's own line y = 0."""

    def point(self, along: FloatArray) -> FloatArray:
        return np.stack([along, np.zeros_like(along)], axis=-1)

    def gauge(self, chart: FloatArray) -> FloatArray:
        return chart


@dataclass(frozen=True, eq=False)
class WallFace(Face):
    """A `line` (n, 2) with the metal on its left. Depth is square to it, and it runs straight on
    past its ends."""

    line: FloatArray

    @cached_property
    def _dense(self) -> tuple[FloatArray, FloatArray, KDTree]:
        points, arc = _divided(self.line)
        return points, arc, KDTree(points)

    def point(self, along: FloatArray) -> FloatArray:
        line, arc, _ = self._dense
        if (line[0] == line[-1]).all():
            along = (along - arc[0]) % np.ptp(arc) + arc[0]
        beyond = (along - along.clip(arc[0], arc[-1]))[..., None]
        ways = np.where(beyond < 0, unit(line[1] - line[0]), unit(line[-1] - line[-2]))
        return np.stack([np.interp(along, arc, each) for each in line.T], axis=-1) + beyond * ways

    def gauge(self, chart: FloatArray) -> FloatArray:
        (line, arc, tree), points = self._dense, chart.reshape(-1, 1, 2)
        last = len(line) - 2
        pieces = (tree.query(points[:, 0])[1][:, None] - [1, 0]).clip(0, last)
        arms, ways = points - line[pieces], unit(np.diff(line, axis=0))[pieces]
        along = dot(arms, ways).clip(
            np.where(pieces == 0, -np.inf, 0),
            np.where(pieces == last, np.inf, np.diff(arc)[pieces]),
        )
        gaps = norm(arms - along[..., None] * ways)
        sides = (ways[..., 0] * arms[..., 1] - ways[..., 1] * arms[..., 0]).sum(axis=1)
        nearer = np.arange(len(points)), gaps.argmin(axis=1)
        found = (arc[pieces] + along)[nearer], np.copysign(gaps[nearer], sides)
        return np.stack(found, axis=-1).reshape(chart.shape)


@dataclass(frozen=True, eq=False)
class BarFace(Face):
    """The face of a solid bar, `wall` across. Depth counts along rays from its far side, so that it
    goes on rising past the axis. Each ray has its angle, and its arc and distance at the face."""

    line: FloatArray
    wall: float
    angles: FloatArray
    arcs: FloatArray
    distances: FloatArray

    @classmethod
    def of(cls, line: FloatArray, wall: float) -> Self:
        points, arc = _divided(line)
        rays = points - [0, wall]
        angles = np.arctan2(rays[:, 0], -rays[:, 1])
        middle = int(np.abs(arc).argmin())
        turns_back = np.flatnonzero(np.diff(angles) <= 0)
        first = turns_back[turns_back < middle].max(initial=-1) + 1
        seen = slice(first, turns_back[turns_back >= middle].min(initial=len(arc)) + 1)
        return cls(line, wall, angles[seen], arc[seen], norm(rays)[seen])

    def gauge(self, chart: FloatArray) -> FloatArray:
        rays = chart - [0, self.wall]
        angle = np.arctan2(rays[..., 0], -rays[..., 1])
        depth = np.interp(angle, self.angles, self.distances) - norm(rays)
        return np.stack([np.interp(angle, self.angles, self.arcs), depth], axis=-1)


def face_of(line: FloatArray, wall: float) -> WallFace | BarFace:
    """Of a `line` (n, 2) through the chart's origin, with the metal on its left.

    It ends where it bends round more tightly than the wall is thick. From beyond such a bend,
    depth would count from the side of the body, or from its back.
    """
    points, arc = _divided(line)
    steps = np.diff(points, axis=0)
    heading, middles = np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])), (arc[1:] + arc[:-1]) / 2

    def turn_over(length: float) -> FloatArray:
        before, after = (np.interp(arc + way * length / 2, middles, heading) for way in (-1, 1))
        return after - before

    is_tight, has_corners = turn_over(wall) > 1, turn_over(wall / 6).max() > 1
    is_round = norm(line - [0, wall]).max() < ROUND * wall and not has_corners
    if is_tight[np.abs(arc).argmin()] and is_round:
        return BarFace.of(line, wall)
    first = arc[is_tight & (arc <= 0)].max(initial=-np.inf)
    last = arc[is_tight & (arc >= 0)].min(initial=np.inf)
    if (kept := (arc >= first) & (arc <= last)).sum() > 2:
        return WallFace(points[kept])
    tangent = np.interp(0, middles, heading)
    return WallFace(np.outer([-wall, wall], [np.cos(tangent), np.sin(tangent)]))


def _divided(line: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Points close together along it, and their arcs from where it passes the origin."""
    whole = shapely.remove_repeated_points(shapely.LineString(line))
    points = shapely.get_coordinates(whole.segmentize(whole.length / _PIECES))
    arc = np.r_[0, np.cumsum(norm(np.diff(points, axis=0)))]
    return points, arc - whole.project(shapely.Point(0, 0))
