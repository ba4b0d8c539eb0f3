"""Stress on a body's surface, where it can be had more exactly than inside.

The strains in the surface come from its own nodes alone, and the stress across it is the applied
pressure. So the derivative across the surface, which the elements give worst, is not used.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from fefrac.arrays import FloatArray, IntArray, dot, norm, unit
from fefrac.case.body import Material
from fefrac.elasticity.loads import LoadedFacets, tractions_at
from fefrac.elasticity.sampling import on_facets
from fefrac.errors import AnalysisError
from fefrac.meshing.mesh import Mesh
from fefrac.meshing.tetrahedron import CORNERS, EDGES, FACES, face_rule

_NEIGHBOURS = 24
_SHARP = 5.0  # Degrees between two facets' normals at a node.


class SurfaceStress:
    """Call it with points on the surface (..., 3), also in the mirrored parts, for (..., 3, 3)."""

    def __init__(
        self, mesh: Mesh, material: Material, displacement: FloatArray, loading: list[LoadedFacets]
    ) -> None:
        self._mesh, poisson = mesh, material.poisson
        nodes, stresses, directions = [], [], []
        reference = np.vstack([CORNERS, CORNERS[EDGES].mean(axis=1)])
        for face, samples, normals in on_facets(mesh, mesh.boundary, order=2):
            across = normals[..., :, None] * normals[..., None, :]
            along, gradient = np.eye(3) - across, samples.gradient_of(displacement)
            strain = along @ (gradient + gradient.swapaxes(-1, -2)) @ along / 2
            swelling = np.einsum("...ii", strain)[..., None, None]
            normal = dot(tractions_at(loading, face, samples, normals), normals)[..., None, None]
            mean = poisson / (1 - poisson) * (2 * material.shear_modulus * swelling + normal)
            stress = 2 * material.shear_modulus * strain + mean * along + normal * across
            # The linear field through the facet's Gauss points, at its six nodes.
            at_nodes, at_points = (
                np.c_[np.ones(len(x)), x] for x in (reference[FACES[face]], face_rule(face, 2)[0])
            )
            spread = at_nodes @ np.linalg.pinv(at_points, rcond=1e-9)
            nodes.append(samples.nodes[:, FACES[face]])
            stresses.append(spread @ stress.reshape(*normals.shape[:2], 9))
            directions.append(unit(spread @ normals))
        self._nodes = np.vstack(nodes)
        averaging = _averaging(self._nodes.ravel(), np.vstack(directions).reshape(-1, 3))
        self._stress = (averaging @ np.vstack(stresses).reshape(-1, 9)).reshape(-1, 6, 3, 3)
        self._tree = KDTree(mesh.nodes[self._nodes[:, :3]].mean(axis=1))

    def __call__(self, points: FloatArray) -> FloatArray:
        flat, signs = points.reshape(-1, 3), np.ones((points.size // 3, 3))
        for mirror in self._mesh.mirrors:
            signs[mirror.sign * flat[:, mirror.axis] < 0, mirror.axis] = -1
        stress = self._interpolate(flat * signs) * signs[:, :, None] * signs[:, None, :]
        return stress.reshape(*points.shape, 3)

    def _interpolate(self, points: FloatArray) -> FloatArray:
        candidates = self._tree.query(points, _NEIGHBOURS)[1]
        nodes = self._mesh.nodes[self._nodes[candidates]]
        sides = nodes[:, :, 1:3] - nodes[:, :, :1]
        offsets = (points[:, None] - nodes[:, :, 0])[..., None]
        shares = np.linalg.solve(sides @ sides.swapaxes(-1, -2), sides @ offsets)[..., 0]
        shares = np.maximum(np.concatenate([1 - shares.sum(axis=-1, keepdims=True), shares], -1), 0)
        shares /= shares.sum(axis=-1, keepdims=True)
        values = np.concatenate(
            [shares * (2 * shares - 1), 4 * shares * np.roll(shares, -1, -1)], -1
        )
        misses = norm(np.einsum("pcn,pcni->pci", values, nodes) - points[:, None])
        best = np.arange(len(points)), misses.argmin(axis=1)
        if (misses[best] > 0.25 * norm(sides[best]).max(axis=1)).any():
            raise AnalysisError("a read-out point lies off the meshed surface")
        return np.einsum("pn,pnij->pij", values[best], self._stress[candidates[best]])


def _averaging(nodes: IntArray, normals: FloatArray) -> csr_array:
    """Averages the facets' values at each node, but not across a sharp edge."""
    incidence = csr_array((np.ones(len(nodes)), (np.arange(len(nodes)), nodes)))
    first, second = (incidence @ incidence.T).nonzero()
    smooth = dot(normals[first], normals[second]) > np.cos(np.radians(_SHARP))
    first, second = first[smooth], second[smooth]
    return csr_array((1 / np.bincount(first)[first], (first, second)))
