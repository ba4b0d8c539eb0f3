"""The stiffness matrix, from one batched matrix product of the shape functions' gradients."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import bsr_array, csr_array
from skfem.quadrature import get_quadrature_tet

from fefrac.arrays import BoolArray, FloatArray, IntArray
from fefrac.case.body import Material
from fefrac.elasticity.sampling import Samples, in_elements
from fefrac.meshing.mesh import Mesh
from fefrac.meshing.tetrahedron import Rule, conical_rule

# An element's 55 pairs of nodes.
FIRST, SECOND = np.triu_indices(10)


@dataclass(frozen=True)
class BlockPattern:
    """Where each element's pairs of nodes go among the 3 × 3 blocks on and above the diagonal.

    `slots` and `swapped` are (elements, 55). A swapped pair's second node has the earlier row.
    """

    starts: IntArray
    columns: IntArray
    slots: IntArray
    swapped: BoolArray

    @classmethod
    def of(cls, mesh: Mesh, rank: IntArray) -> Self:
        """With node n in block row `rank[n]`."""
        count = len(rank)
        first, second = rank[mesh.tetrahedra[:, FIRST]], rank[mesh.tetrahedra[:, SECOND]]
        keys = np.minimum(first, second) * count + np.maximum(first, second)
        pairs, slots = np.unique(keys, return_inverse=True)
        starts = np.searchsorted(pairs, count * np.arange(count + 1))
        return cls(starts, pairs % count, slots.reshape(keys.shape), first > second)

    def matrix(self, blocks: FloatArray) -> bsr_array:
        size = 3 * (len(self.starts) - 1)
        return bsr_array((blocks, self.columns, self.starts), shape=(size, size))


def quadrature(mesh: Mesh) -> list[tuple[IntArray, Rule]]:
    """The elements that each rule serves: 27 points at the front, and 4 elsewhere."""
    points, weights = get_quadrature_tet(2)
    return [
        (np.flatnonzero(mesh.at_front), conical_rule(3)),
        (np.flatnonzero(~mesh.at_front), (points.T, weights)),
    ]


def upper_stiffness(mesh: Mesh, material: Material, rank: IntArray) -> bsr_array:
    """The 3 × 3 blocks on and above the diagonal, with node n in block row `rank[n]`."""
    pattern = BlockPattern.of(mesh, rank)
    products = np.zeros((len(pattern.columns), 9))
    for elements, rule in quadrature(mesh):
        for samples in in_elements(mesh, elements, rule):
            blocks = _gradient_products(samples, pattern.swapped[samples.elements])
            targets, rows = np.unique(pattern.slots[samples.elements].ravel(), return_inverse=True)
            gather = csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))
            products[targets] += gather @ blocks
    # Hooke's law is linear, so it is applied once to each sum of ∂N_a/∂x_i ∂N_b/∂x_j.
    identity = np.eye(3)
    hooke = material.lame * np.einsum("ik,jl->ijkl", identity, identity)
    hooke += material.shear_modulus * np.einsum("il,jk->ijkl", identity, identity)
    hooke += material.shear_modulus * np.einsum("ij,kl->ijkl", identity, identity)
    return pattern.matrix((products @ hooke.reshape(9, 9)).reshape(-1, 3, 3))


def _gradient_products(samples: Samples, swapped: BoolArray) -> FloatArray:
    """∫ ∇N_a ⊗ ∇N_b for each element's 55 pairs of nodes, as (e × 55, 9)."""
    gradients = samples.gradients.reshape(*samples.weights.shape, 30)
    whole = (gradients * samples.weights[..., None]).swapaxes(1, 2) @ gradients
    by_pair = whole.reshape(-1, 10, 3, 10, 3).swapaxes(2, 3)
    rows, columns = np.where(swapped, SECOND, FIRST), np.where(swapped, FIRST, SECOND)
    return by_pair[np.arange(len(whole))[:, None], rows, columns].reshape(-1, 9)
