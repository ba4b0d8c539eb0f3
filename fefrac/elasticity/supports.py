"""Which unknowns are held, each as 3 × node + direction."""

import numpy as np
from scipy.linalg import qr

from fefrac.arrays import FloatArray, IntArray, norm
from fefrac.errors import AnalysisError
from fefrac.geometry.body import Body
from fefrac.meshing.mesh import Mesh

# The share of a load that the mesh's approximation of curved faces may leave unbalanced.
MOST_IMBALANCE = 1e-3


def held_unknowns(mesh: Mesh, body: Body, forces: FloatArray) -> IntArray:
    """The mirrors and the body's supports; then, one more for each rigid motion left free.

    `forces` (loads, nodes, 3) must balance in those motions, so that the last carry nothing.
    """
    held = [np.empty(0, dtype=np.int64)]
    held += [3 * np.flatnonzero(mesh.joined(mirror)) + mirror.axis for mirror in mesh.mirrors]
    for support in body.supports():
        nodes = np.unique(mesh.boundary.nodes[support.face(mesh.nodes[mesh.boundary.nodes])])
        held += [3 * nodes + axis for axis in support.axes]
    fixed = np.unique(np.concatenate(held))

    motions = _rigid_motions(mesh.nodes)
    restraint, combinations = np.linalg.eigh(motions[:, fixed] @ motions[:, fixed].T)
    free = combinations[:, restraint <= 1e-12 * restraint.max()].T @ motions
    if not len(free):
        return fixed
    flat = forces.reshape(len(forces), -1)
    if (np.abs(flat @ free.T).max(axis=1) > MOST_IMBALANCE * np.abs(flat).sum(axis=1)).any():
        raise AnalysisError("the loads on the mesh are not in equilibrium")

    # The smallest elements are where the answer is read, so hold the body far from them.
    corners = mesh.nodes[mesh.tetrahedra[:, :4]]
    finest = corners[np.ptp(corners, axis=1).max(axis=1).argmin(), 0]
    distance = norm(mesh.nodes[: mesh.fem.nvertices] - finest)
    far = np.argsort(-distance, kind="stable")[
        : max(8, int((distance > 0.8 * distance.max()).sum()))
    ]
    candidates = (3 * far[:, None] + np.arange(3)).ravel()
    # Pivoting picks those that hold the free motions most firmly.
    pivots = qr(free[:, candidates], mode="r", pivoting=True)[1][: len(free)]
    return np.r_[fixed, candidates[pivots]]


def _rigid_motions(points: FloatArray) -> FloatArray:
    """Three translations and three rotations of like size, as (6, 3 × points)."""
    arms = points - points.mean(axis=0)
    arms /= np.abs(arms).max()
    translations = [np.broadcast_to(axis, arms.shape) for axis in np.eye(3)]
    return np.reshape([*translations, *(np.cross(axis, arms) for axis in np.eye(3))], (6, -1))
