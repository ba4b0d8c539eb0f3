"""Stress at the nodes, recovered from the elements' quadrature points."""

import numpy as np
from skfem.quadrature import get_quadrature_tet

from fefrac.arrays import FloatArray
from fefrac.case.body import Material
from fefrac.elasticity.sampling import in_elements, sum_at_nodes
from fefrac.meshing.mesh import Mesh
from fefrac.meshing.tetrahedron import CORNERS, EDGES


def stress_from(gradient: FloatArray, material: Material) -> FloatArray:
    """Hooke's law, on displacement gradients (..., 3, 3)."""
    swelling = np.einsum("...ii", gradient)[..., None, None] * np.eye(3)
    return (
        material.shear_modulus * (gradient + gradient.swapaxes(-1, -2)) + material.lame * swelling
    )


def nodal_stress(mesh: Mesh, material: Material, displacement: FloatArray) -> FloatArray:
    """(nodes, 3, 3): each element's linear field through its four Gauss points, averaged."""
    points, weights = get_quadrature_tet(2)
    nodes = np.vstack([CORNERS, CORNERS[EDGES].mean(axis=1)])
    extrapolation = np.c_[np.ones(10), nodes] @ np.linalg.inv(np.c_[np.ones(4), points.T])
    totals = np.zeros((3, *mesh.nodes.shape))
    for samples in in_elements(mesh, np.arange(len(mesh.tetrahedra)), (points.T, weights)):
        by_row = np.moveaxis(stress_from(samples.gradient_of(displacement), material), -2, 0)
        sum_at_nodes(samples.nodes, extrapolation @ by_row, totals)
    return totals.swapaxes(0, 1) / np.bincount(mesh.tetrahedra.ravel())[:, None, None]


def von_mises(stress: FloatArray) -> FloatArray:
    deviator = stress - np.einsum("...ii", stress)[..., None, None] * np.eye(3) / 3
    return np.sqrt(1.5 * np.einsum("...ij,...ij", deviator, deviator))
