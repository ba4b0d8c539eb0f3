"""Measures of elements (n, 10, 3), and the checks that every mesh must pass."""

from itertools import product

import numpy as np

from fefrac.arrays import BoolArray, FloatArray, norm
from fefrac.meshing.job import BadMesh
from fefrac.meshing.tetrahedron import EDGES, conical_rule, determinants, shape_functions

LEAST_SHAPE = 0.002
# The Jacobian is cubic, and these 35 points (corners, edges, faces, centre) pin a quartic.
LATTICE = np.array([p for p in product(range(5), repeat=3) if sum(p) <= 4]) / 4


def straight_jacobians(elements: FloatArray) -> FloatArray:
    return determinants(elements[:, 1:4] - elements[:, :1])


def jacobian_ratios(elements: FloatArray, points: FloatArray = LATTICE) -> FloatArray:
    """Each element's least Jacobian at `points`, over the straight element's."""
    return _jacobians(elements, points).min(axis=1) / np.abs(straight_jacobians(elements))


def shapes(elements: FloatArray) -> FloatArray:
    """Volume over the cube of the rms edge: 1 for a regular tetrahedron, 0 for a flat one."""
    edges = elements[:, EDGES[:, 1]] - elements[:, EDGES[:, 0]]
    return np.sqrt(2) * straight_jacobians(elements) / np.mean(norm(edges) ** 2, axis=1) ** 1.5


def volume(elements: FloatArray) -> float:
    points, weights = conical_rule(2)
    return float((_jacobians(elements, points) @ weights).sum())


def check_elements(elements: FloatArray, at_front: BoolArray) -> float:
    """Refuse flat and inverted elements. Returns the worst shape."""
    worst = float(shapes(elements).min())
    if worst < LEAST_SHAPE:
        raise BadMesh("an element is flat or inverted")
    # A quarter-point element's Jacobian is zero on the front itself, so look just inside.
    if jacobian_ratios(elements[at_front], conical_rule(4)[0]).min(initial=1.0) <= 0:
        raise BadMesh("an element on the front is inverted")
    return worst


def _jacobians(elements: FloatArray, points: FloatArray) -> FloatArray:
    gradients = shape_functions(points)[1]
    return determinants(np.tensordot(elements, gradients, (1, 1)).swapaxes(1, 2))
