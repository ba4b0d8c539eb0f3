"""What passes between the program and its Gmsh process."""

from dataclasses import dataclass

from fefrac.arrays import BoolArray, FloatArray, IntArray
from fefrac.geometry.body import Body
from fefrac.geometry.symmetry import Mirror


class BadMesh(Exception):
    """This attempt gave no usable mesh; other settings may."""


@dataclass(frozen=True)
class CrackPatch:
    """A plane patch, bounded by B-splines as (poles, knots, degree), of which the first are front.

    The patch of a surface crack sticks out of the body, so that the two cut cleanly.
    """

    edges: list[tuple[FloatArray, FloatArray, int]]
    front_edges: int


@dataclass(frozen=True)
class Job:
    """An element's size is the least, over `seeds` (n, 3), of seed size + grading × distance."""

    body: Body
    mirrors: tuple[Mirror, ...]
    patch: CrackPatch
    seeds: FloatArray
    seed_sizes: FloatArray
    grading: float
    largest: float
    surface_algorithm: int
    volume_algorithm: int


@dataclass(frozen=True)
class ClosedMesh:
    """Gmsh's mesh, in which the crack is still a set of inner faces. Nodes are in VTK's order."""

    nodes: FloatArray
    tetrahedra: IntArray
    crack_triangles: IntArray
    front_edges: IntArray
    interior: BoolArray
