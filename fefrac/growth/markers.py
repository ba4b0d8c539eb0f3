"""Points on a front that each move along a straight ray, and the front that they then make."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import eigh

from fefrac.arrays import FloatArray, dot, norm
from fefrac.geometry.crack import Crack
from fefrac.geometry.outline import Outline
from fefrac.intensity.source import front_angles

# Spline pieces to each half turn of a front that is meshed.
SPANS = 8


@dataclass(frozen=True)
class Crossing:
    """Where the rays meet a front: at `distance`, at its angle `phi` (radians), and with the
    cosine `slant` between each ray and the front's normal."""

    distance: FloatArray
    phi: FloatArray
    slant: FloatArray


class Markers(Protocol):
    """Chart `points` (n, 2) at the angles `phi` (radians), and `rays` that are 1 mm long in space.

    `sensitivity` (n, n) gives the relative change in K when the markers move a little unevenly.
    """

    phi: FloatArray
    points: FloatArray
    rays: FloatArray
    slant: FloatArray
    spacing: FloatArray
    sensitivity: FloatArray

    def moved(self, distance: FloatArray) -> Crack:
        """The crack through the moved markers."""

    def solvable(self, crack: Crack) -> Crack:
        """The nearest crack that the source of K can take."""

    def crossing(self, crack: Crack, near: FloatArray) -> Crossing:
        """With a front that passes about `near` along the rays."""


def at_angles(
    values: FloatArray, known: FloatArray, wanted: FloatArray, closed: bool
) -> FloatArray:
    """Interpolate `values` (n, ...) along a front. A closed one does not repeat its first point."""
    # An ellipse's markers keep their angles, and a spline would be most of its run's time.
    nearest = np.minimum(np.searchsorted(known, wanted - 1e-9), len(known) - 1)
    if np.abs(known[nearest] - wanted).max() < 1e-9:
        return values[nearest]
    if not closed:
        return CubicSpline(known, values)(np.clip(wanted, known[0], known[-1]))
    known, values = np.r_[known, known[0] + 2 * np.pi], np.concatenate([values, values[:1]])
    return CubicSpline(known, values, bc_type="periodic")(wanted)


class FreeMarkers(Markers):
    """A front of any shape, which moves along its normals."""

    def __init__(self, crack: Crack) -> None:
        self._crack = crack
        outline, sheet = crack.outline, crack.site.sheet
        self.phi = np.radians(front_angles(outline.closed))[: -1 if outline.closed else None]
        self.points = outline.curve(outline.parameter_at(self.phi))
        positions = sheet.point(self.points)
        self._nudge = 1e-5 * outline.depth

        smooth = self.solvable(crack).front
        normals = smooth.frames(smooth.nearest(positions)).axes[:, 0]
        self.rays = (sheet.chart(positions + self._nudge * normals) - self.points) / self._nudge
        if not outline.closed:
            # The ends slide along the surface, and their neighbours lean with them.
            lean = np.maximum(1 - self.phi / np.radians(30), 0) ** 2
            self.rays[:, 1] -= self.rays[0, 1] * lean + self.rays[-1, 1] * lean[::-1]
        self.rays /= norm(self._directions(self.points))[:, None]
        self.slant = dot(self._directions(self.points), normals)
        self.spacing, self.sensitivity = _waviness(positions, outline.closed)

    def moved(self, distance: FloatArray) -> Crack:
        closed = self._crack.outline.closed
        points = self.points + distance[:, None] * self.rays
        if closed:
            points = np.vstack([points, points[0]])
        else:
            points[[0, -1], 1] = 0.0
        return Crack(
            self._crack.site, Outline.through(np.radians(front_angles(closed)), points, closed)
        )

    def solvable(self, crack: Crack) -> Crack:
        return Crack(crack.site, crack.outline.smoothed(SPANS))

    def crossing(self, crack: Crack, near: FloatArray) -> Crossing:
        points = self.points + near[:, None] * self.rays
        positions = crack.site.sheet.point(points)
        parameters = crack.front.nearest(positions)
        frames = crack.front.frames(parameters)
        normals = frames.axes[:, 0]
        slant = dot(self._directions(points), normals)
        distance = near + dot(frames.position - positions, normals) / slant
        return Crossing(distance, crack.outline.phi(crack.outline.curve(parameters)), slant)

    def _directions(self, points: FloatArray) -> FloatArray:
        sheet = self._crack.site.sheet
        return (sheet.point(points + self._nudge * self.rays) - sheet.point(points)) / self._nudge


def _waviness(positions: FloatArray, closed: bool) -> tuple[FloatArray, FloatArray]:
    """The length of front that each marker stands for, and the markers' sensitivity.

    A ripple of wavenumber k and height δ on a front of curvature κ changes K by -(k - κ) δ/2 of
    itself (Rice 1985, for a straight front; Gao and Rice 1987, for a circle). Ripples finer
    than the M-integral resolves keep this response too: without it they grow from step to step.
    """
    count = len(positions)
    differences = (np.roll(np.eye(count), 1, axis=1) - np.eye(count))[: None if closed else -1]
    lengths = norm(differences @ positions)
    spacing = np.abs(differences).T @ lengths / 2
    squares, modes = eigh(differences.T @ (differences / lengths[:, None]), np.diag(spacing))
    curvature = (2 if closed else 1) * np.pi / lengths.sum()
    response = -np.maximum(np.sqrt(np.abs(squares)) - curvature, 0) / 2
    return spacing, (modes * response) @ (modes.T * spacing)


class EllipseMarkers(Markers):
    """A front that stays an ellipse, and moves by the ends of its axes, as in BS 7910."""

    def __init__(self, crack: Crack) -> None:
        self._crack = crack
        outline = crack.outline
        self.phi = np.pi / 2 * np.arange(4 if outline.closed else 3)
        self.rays = np.round(np.stack([np.cos(self.phi), np.sin(self.phi)], axis=-1))
        self.points = outline.centre + self.rays * [outline.half_length, outline.depth]
        self.slant = np.ones(len(self.phi))
        self.spacing = min(outline.depth, outline.half_length) * self.slant
        self.sensitivity = _ellipse_sensitivity(outline.depth, outline.half_length, len(self.phi))

    def moved(self, distance: FloatArray) -> Crack:
        x, y = (self.points + distance[:, None] * self.rays).T
        centre = (y[1] + y[3]) / 2 if self._crack.outline.closed else 0.0
        return Crack(self._crack.site, Outline.ellipse(y[1] - centre, (x[0] - x[2]) / 2, centre))

    def solvable(self, crack: Crack) -> Crack:
        return crack

    def crossing(self, crack: Crack, near: FloatArray) -> Crossing:
        return Crossing(near, self.phi, self.slant)


def _ellipse_sensitivity(a: float, c: float, count: int) -> FloatArray:
    """That of Irwin's ellipse: K is √a/E at the ends of a, and √(a/c) times that at those of c."""
    power = 1.464 * min(a / c, c / a) ** 1.65  # E² is about 1 plus this.
    slope = 1.65 / 2 * power / (1 + power)
    slope = slope if a <= c else 1 - slope  # Of log E against log(a/c).
    on_a = np.arange(count) % 2
    by_a, by_c = on_a / on_a.sum() / a, (1 - on_a) / (1 - on_a).sum() / c
    return np.outer(1 - slope - on_a / 2, by_a) + np.outer(slope - (1 - on_a) / 2, by_c)
