"""Displacements under any number of loads, from one factorisation."""

import contextlib

import numpy as np
from scipy.linalg import qr
from scipy.sparse import bsr_array

from fefrac.arrays import BoolArray, FloatArray, IntArray, norm
from fefrac.case.body import Material
from fefrac.elasticity.cholesky import elimination_rank
from fefrac.elasticity.stiffness import upper_stiffness
from fefrac.elasticity.two_level import NotConverged, TwoLevelSolver, interpolation
from fefrac.errors import AnalysisError
from fefrac.meshing.mesh import Mesh

# The share of a load that the mesh's approximation of curved faces may leave unbalanced.
MOST_IMBALANCE = 1e-3


def displacements(mesh: Mesh, material: Material, forces: FloatArray, held: IntArray) -> FloatArray:
    """Displacements (loads, nodes, 3) under `forces` of that shape.

    `held` lists the unknowns that stay zero, each as 3 × node + direction.
    """
    rank = elimination_rank(mesh)
    stiffness = upper_stiffness(mesh, material, rank)
    is_held = np.zeros((len(rank), 3), dtype=bool)
    is_held[rank[held // 3], held % 3] = True
    _hold(stiffness, is_held)
    ordered = np.where(is_held, 0.0, forces[:, np.argsort(rank)])
    for kept in (is_held[rank].any(axis=1), np.ones(len(rank), dtype=bool)):
        solver = TwoLevelSolver(stiffness, interpolation(mesh, rank, kept))
        with contextlib.suppress(NotConverged):
            return np.array([solver.solve(np.ascontiguousarray(each))[rank] for each in ordered])
    raise AnalysisError("the equations are too ill-conditioned to solve")


def free_body_supports(mesh: Mesh) -> IntArray:
    """Six unknowns, far from the crack, that stop rigid motion and restrain nothing else."""
    corners = mesh.nodes[: mesh.fem.nvertices]
    distance = norm(corners - mesh.nodes[mesh.front_edges[:, 0]].mean(axis=0))
    far = np.flatnonzero(distance >= 0.8 * distance.max())
    far = far if len(far) >= 8 else np.argsort(distance)[-8:]
    # Pivoting picks the six that hold the six motions most firmly.
    pivots = qr(_rigid_motions(corners[far]), mode="r", pivoting=True)[1][:6]
    return 3 * far[pivots // 3] + pivots % 3


def check_balance(mesh: Mesh, forces: FloatArray) -> None:
    """A free body's loads (loads, nodes, 3) must balance, or its six supports would carry them."""
    flat = forces.reshape(len(forces), -1)
    resultants = np.abs(flat @ _rigid_motions(mesh.nodes).T).max(axis=1)
    if (resultants > MOST_IMBALANCE * np.abs(flat).sum(axis=1)).any():
        raise AnalysisError("the loads on the mesh are not in equilibrium")


def _rigid_motions(points: FloatArray) -> FloatArray:
    """Three translations and three rotations of like size, as (6, 3 × points)."""
    arms = points - points.mean(axis=0)
    arms /= np.abs(arms).max()
    translations = [np.broadcast_to(axis, arms.shape) for axis in np.eye(3)]
    return np.reshape([*translations, *(np.cross(axis, arms) for axis in np.eye(3))], (6, -1))


def _hold(stiffness: bsr_array, is_held: BoolArray) -> None:
    """Empty the rows and columns of held unknowns, but for their diagonal."""
    rows = np.repeat(np.arange(len(is_held)), np.diff(stiffness.indptr))
    columns = stiffness.indices
    touched = np.flatnonzero((is_held[rows] | is_held[columns]).any(axis=1))
    rows, columns = rows[touched], columns[touched]
    emptied = is_held[rows, :, None] | is_held[columns, None, :]
    diagonal = (rows == columns)[:, None, None] & np.eye(3, dtype=bool)
    stiffness.data[touched] *= ~emptied | diagonal
