"""One solve of the sound body, and the stress ranges over its surface."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fefrac.arrays import BoolArray, FloatArray, IntArray
from fefrac.bodies.file_body import FileBody
from fefrac.case.body import Material
from fefrac.case.load import Load
from fefrac.geometry.skin import Skin
from fefrac.meshing.job import Refinement
from fefrac.problem.critical.ranges import Ranges, largest_ranges
from fefrac.problem.critical.singular import REACH, SingularLine, singular_lines, thickness_of
from fefrac.problem.critical.surface import Surface
from fefrac.problem.sound_body import solve_sound

# The service opens the body if this share of its largest range is in tension somewhere.
LEAST_OPENING = 0.02


@dataclass(frozen=True)
class SoundBody:
    """In service it goes through `states` (states, loads), on top of a `residual` stress."""

    body: FileBody
    material: Material
    loads: tuple[Load, ...]
    states: FloatArray
    residual: float


@dataclass(frozen=True)
class Spot:
    """A place on the surface, where the stress in `direction` runs from `low` to `high`.

    `stress` is the part of that range that counts, and `size` that of the elements there.
    """

    point: FloatArray
    outward: FloatArray
    direction: FloatArray
    low: float
    high: float
    stress: float
    size: float
    is_sharp: bool


class Survey:
    """`stress` is the range that counts at each node: its open part, if the cycle `must_open`."""

    def __init__(
        self, sound: SoundBody, refinements: list[Refinement], must_open: bool | None = None
    ) -> None:
        solved = solve_sound(sound.body, sound.material, sound.loads, refinements)
        nodes, triangles = np.unique(solved.mesh.boundary.nodes, return_inverse=True)
        self.sound, self._solved = sound, solved
        self.surface = Surface(Skin(solved.mesh.nodes[nodes], triangles.reshape(-1, 6)))
        self._stresses = solved.at_nodes[:, nodes]
        self.lines = list(singular_lines(self.surface, sound.body, sound.loads, sound.states))
        self.must_open = self._opens() if must_open is None else must_open
        self.ranges = self.ranges_at(slice(None), self.must_open)
        self.stress = self.ranges.opening if self.must_open else self.ranges.whole

    @property
    def reach(self) -> float:
        """Of the disturbance from a singular line."""
        return REACH * thickness_of(self.sound.body)

    @cached_property
    def disturbed(self) -> list[tuple[SingularLine, BoolArray]]:
        """The nodes that each line has passed over."""
        return [(x, x.disturbs(self.surface, self.stress, self.reach)) for x in self.lines]

    @cached_property
    def is_real(self) -> BoolArray:
        """The nodes at which a flaw may be put."""
        real = self.surface.has_one_normal.copy()
        for _, passed in self.disturbed:
            real &= ~passed
        return real

    def ranges_at(self, nodes: slice, must_open: bool, directions: int = 36) -> Ranges:
        stresses, normals = self._stresses[:, nodes], self.surface.normals[nodes]
        states, residual = self.sound.states, self.sound.residual
        return largest_ranges(stresses, normals, states, residual, must_open, directions)

    def ranges_within(self, points: FloatArray, axes: FloatArray) -> Ranges:
        """At points (n, 3) in the body, over the directions that are square to their `axes`."""
        stresses, sound = self._solved.at(points)[0], self.sound
        return largest_ranges(stresses, axes, sound.states, sound.residual, self.must_open, 360)

    def stress_below(self, nodes: IntArray, depth: float) -> FloatArray:
        """The range that counts at a `depth` under these nodes; zero where that is in the air."""
        normals = self.surface.normals[nodes]
        points = self.surface.points[nodes] - depth * normals
        found = self.ranges_within(points, normals)
        return (found.opening if self.must_open else found.whole) * self._solved.at(points)[1]

    def spot(self, node: int) -> Spot:
        surface, found = self.surface, self.ranges_at(slice(node, node + 1), self.must_open, 360)
        return Spot(
            surface.points[node],
            surface.normals[node],
            found.direction[0],
            float(found.low[0]),
            float(found.high[0]),
            float((found.opening if self.must_open else found.whole)[0]),
            float(surface.sizes[node]),
            bool(surface.in_sharp_corner[node]),
        )

    def _opens(self) -> bool:
        away = np.ones(len(self.surface.points), dtype=bool)
        for line in self.lines:
            away &= (line.gaps > self.reach) & ~line.held
        opening, whole = (self.ranges_at(slice(None), each) for each in (True, False))
        return bool((opening.opening * away).max() > LEAST_OPENING * (whole.whole * away).max())
