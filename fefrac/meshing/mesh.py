"""The finished mesh of a cracked body."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from skfem import MeshTet2

from fefrac.arrays import BoolArray, FloatArray, IntArray
from fefrac.meshing.tetrahedron import FACES


@dataclass(frozen=True)
class Quality:
    """`attempts` counts the settings tried; `straightened`, the curved edges that were eased."""

    elements: int
    worst_shape: float
    straightened: int
    attempts: int


@dataclass(frozen=True)
class Facets:
    """Boundary facets, each as an element and one of its four `FACES`."""

    element: IntArray
    face: IntArray
    nodes: IntArray

    def __getitem__(self, chosen: BoolArray | IntArray) -> "Facets":
        return Facets(self.element[chosen], self.face[chosen], self.nodes[chosen])


@dataclass(frozen=True)
class Mesh:
    """Numbered by scikit-fem. `front_edges` (n, 3) holds the two ends and then the middle."""

    fem: MeshTet2
    on_crack: BoolArray
    front_edges: IntArray
    quality: Quality

    @cached_property
    def nodes(self) -> FloatArray:
        return np.ascontiguousarray(self.fem.doflocs.T)

    @cached_property
    def tetrahedra(self) -> IntArray:
        return np.ascontiguousarray(self.fem.dofs.element_dofs.T, dtype=np.int64)

    @cached_property
    def at_front(self) -> BoolArray:
        """Which elements have quarter points."""
        return np.isin(self.tetrahedra[:, :4], self.front_edges).any(axis=1)

    @cached_property
    def boundary(self) -> Facets:
        face, element = np.nonzero(np.isin(self.fem.t2f, self.fem.boundary_facets()))
        return Facets(element, face, self.tetrahedra[element[:, None], FACES[face]])

    def is_crack(self, facets: Facets) -> BoolArray:
        return self.on_crack[facets.nodes].all(axis=1)
