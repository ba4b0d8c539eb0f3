"""Checking every element's Jacobian, and mending curved elements that fold over."""

from itertools import product

import numpy as np

from fefrac.arrays import BoolArray, FloatArray, IntArray, norm
from fefrac.meshing.job import BadMesh
from fefrac.meshing.tetrahedron import EDGES, conical_rule, determinants, shape_functions

# The least Jacobian allowed in a curved element, over that of the straight one.
LEAST_JACOBIAN = 0.1
LEAST_SHAPE = 0.002
MOST_VOLUME_CHANGE = 1e-3
# The Jacobian is cubic, and these 35 points (corners, edges, faces, centre) pin a quartic.
_LATTICE = np.array([p for p in product(range(5), repeat=3) if sum(p) <= 4]) / 4


def jacobian_ratios(elements: FloatArray, points: FloatArray = _LATTICE) -> FloatArray:
    """Each element's (n, 10, 3) least Jacobian at `points`, over the straight element's."""
    straight = np.abs(determinants(elements[:, 1:4] - elements[:, :1]))
    return _jacobians(elements, points).min(axis=1) / straight


def shapes(elements: FloatArray) -> FloatArray:
    """Volume over the cube of the rms edge: 1 for a regular tetrahedron, 0 for a flat one."""
    edges = elements[:, EDGES[:, 1]] - elements[:, EDGES[:, 0]]
    volumes = determinants(elements[:, 1:4] - elements[:, :1])
    return np.sqrt(2) * volumes / np.mean(norm(edges) ** 2, axis=1) ** 1.5


def unfold(nodes: FloatArray, tetrahedra: IntArray) -> int:
    """Take curvature out of folded elements, a little at a time. Returns how many edges changed."""
    straight, volume = nodes.copy(), _volume(nodes[tetrahedra])
    straight[tetrahedra[:, 4:]] = nodes[tetrahedra[:, EDGES]].mean(axis=2)
    is_curved = norm(nodes - straight) > 1e-12 * np.abs(nodes).max()
    suspects = tetrahedra[is_curved[tetrahedra].any(axis=1)]
    changed = np.zeros(len(nodes), dtype=bool)
    for _ in range(30):
        folded = suspects[jacobian_ratios(nodes[suspects]) < LEAST_JACOBIAN]
        if not len(folded):
            if abs(_volume(nodes[tetrahedra]) / volume - 1) > MOST_VOLUME_CHANGE:
                raise BadMesh("straightening inverted elements would misshape the body")
            return int((changed & is_curved).sum())
        middles = np.unique(folded[:, 4:])
        nodes[middles] += 0.25 * (straight[middles] - nodes[middles])
        changed[middles] = True
        suspects = tetrahedra[np.isin(tetrahedra, middles).any(axis=1)]
    raise BadMesh("curved elements stay inverted")


def check_elements(elements: FloatArray, at_front: BoolArray) -> float:
    """Refuse flat and inverted elements (n, 10, 3). Returns the worst shape."""
    worst = float(shapes(elements).min())
    if worst < LEAST_SHAPE:
        raise BadMesh("an element is flat or inverted")
    # A quarter-point element's Jacobian is zero on the front itself, so look just inside.
    if jacobian_ratios(elements[at_front], conical_rule(5)[0]).min(initial=1.0) <= 0:
        raise BadMesh("an element on the front is inverted")
    return worst


def _jacobians(elements: FloatArray, points: FloatArray) -> FloatArray:
    gradients = shape_functions(points)[1]
    return determinants(np.tensordot(elements, gradients, (1, 1)).swapaxes(1, 2))


def _volume(elements: FloatArray) -> float:
    points, weights = conical_rule(2)
    return float((_jacobians(elements, points) @ weights).sum())
