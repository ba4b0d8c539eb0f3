"""The ten-node tetrahedron: its numbering, which scikit-fem and VTK share, and its quadrature."""

from functools import cache

import numpy as np
from scipy.special import roots_jacobi
from skfem import ElementTetP2

from fefrac.arrays import FloatArray

CORNERS = np.vstack([np.zeros(3), np.eye(3)])
# The ends of the edges whose middles are nodes 4 to 9.
EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])
# Corners, anticlockwise from outside, and then the middles of their edges; in scikit-fem's order.
FACES = np.array([[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [0, 3, 2, 7, 9, 6], [1, 2, 3, 5, 9, 8]])

# Points (n, 3) and weights (n,).
Rule = tuple[FloatArray, FloatArray]


def shape_functions(points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Values (n, 10) and gradients (n, 10, 3) at reference points (n, 3)."""
    values, gradients = zip(*(ElementTetP2().lbasis(points.T, i) for i in range(10)), strict=True)
    return np.array(values).T, np.array(gradients).transpose(2, 0, 1)


@cache
def conical_rule(order: int, dimension: int = 3) -> Rule:
    """Stroud's product rule on a simplex, exact to degree 2 order - 1.

    Its weights are positive and its points lie inside, away from a quarter-point singularity.
    """
    points, weights = np.zeros((1, 0)), np.ones(1)
    for power in range(dimension):
        roots, factors = roots_jacobi(order, power, 0)
        new = np.repeat((1 + roots) / 2, len(points))[:, None]
        points = np.hstack([np.tile(points, (order, 1)) * (1 - new), new])
        weights = np.outer(factors / 2 ** (power + 1), weights).ravel()
    return points, weights


def face_rule(face: int, order: int) -> Rule:
    """`conical_rule` on one face. The weights add up to a half."""
    points, weights = conical_rule(order, dimension=2)
    first, *others = CORNERS[FACES[face, :3]]
    return first + points @ (np.array(others) - first), weights


def determinants(matrices: FloatArray) -> FloatArray:
    """Of (..., 3, 3), many times faster than LAPACK one by one."""
    rows = np.moveaxis(matrices, -2, 0)
    return np.einsum("...i,...i->...", rows[0], np.cross(rows[1], rows[2]))
