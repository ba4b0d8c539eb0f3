"""Shape functions at the quadrature points of many elements at once.

scikit-fem's `Basis` inverts the mapping anew for each shape function, and its `FacetBasis` finds
points by a Newton iteration that fails in quarter-point elements. So these are built from its
element and its mapping directly.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from skfem import ElementTetP2, MappingIsoparametric

from fefrac.arrays import FloatArray, IntArray, norm, unit
from fefrac.meshing.mesh import Facets, Mesh
from fefrac.meshing.tetrahedron import CORNERS, FACES, Rule, face_rule, shape_functions

# Quadrature points in one batch: few enough to bound the memory, whatever the mesh's size.
BATCH_POINTS = 16_000


@dataclass(frozen=True)
class Samples:
    """Some elements' `nodes` (e, 10), with `values` (q, 10) and `gradients` (e, q, 10, 3) of their
    shape functions at `points` (e, q, 3) of `weights` (e, q)."""

    elements: IntArray
    nodes: IntArray
    points: FloatArray
    weights: FloatArray
    values: FloatArray
    gradients: FloatArray

    def gradient_of(self, field: FloatArray) -> FloatArray:
        """∂u_i/∂x_j as (..., e, q, i, j), of nodal vectors (..., nodes, 3)."""
        return field[..., self.nodes, :].swapaxes(-1, -2)[..., None, :, :] @ self.gradients


def in_elements(mesh: Mesh, elements: IntArray, rule: Rule) -> Iterator[Samples]:
    for batch in _batches(elements, rule):
        yield _sample(mesh, batch, rule)[0]


def on_facets(mesh: Mesh, facets: Facets, order: int) -> Iterator[tuple[int, Samples, FloatArray]]:
    """Batches of facets: which of `FACES` they are, their samples, outward normals (e, q, 3)."""
    for face in range(len(FACES)):
        rule = face_rule(face, order)
        first, second, third = CORNERS[FACES[face, :3]]
        for batch in _batches(facets.element[facets.face == face], rule):
            samples, inverse = _sample(mesh, batch, rule)
            area = np.cross(second - first, third - first) @ inverse  # Nanson's formula
            yield face, replace(samples, weights=samples.weights * norm(area)), unit(area)


def sum_at_nodes(nodes: IntArray, parts: FloatArray, totals: FloatArray) -> None:
    """Add each element's `parts` (..., e, 10, 3) into `totals` (..., all nodes, 3)."""
    slots = (3 * nodes[..., None] + np.arange(3)).ravel()
    for index in np.ndindex(parts.shape[:-3]):
        sums = np.bincount(slots, parts[index].ravel(), minlength=totals[index].size)
        totals[index] += sums.reshape(-1, 3)


def _batches(elements: IntArray, rule: Rule) -> Iterator[IntArray]:
    size = BATCH_POINTS // len(rule[1])
    return (elements[start : start + size] for start in range(0, len(elements), size))


def _sample(mesh: Mesh, elements: IntArray, rule: Rule) -> tuple[Samples, FloatArray]:
    """The samples, and the inverse Jacobians (e, q, 3, 3)."""
    reference, weights = rule
    # A new mapping each time, because it keeps every Jacobian that it has ever computed.
    mapping = MappingIsoparametric(mesh.fem, ElementTetP2())
    inverse = np.ascontiguousarray(mapping.invDF(reference.T, elements).transpose(2, 3, 0, 1))
    weights = weights * mapping.detDF(reference.T, elements)
    values, gradients = shape_functions(reference)
    nodes = mesh.tetrahedra[elements]
    points = values @ mesh.nodes[nodes]
    return Samples(elements, nodes, points, weights, values, gradients @ inverse), inverse
