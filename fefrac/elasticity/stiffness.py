"""The stiffness matrix, from one batched matrix product of the shape functions' gradients."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import bsr_array
from skfem.quadrature import get_quadrature_tet

from fefrac.arrays import BoolArray, FloatArray, IntArray
from fefrac.case.body import Material
from fefrac.elasticity.assembly import add_elements, pattern_of
from fefrac.elasticity.sampling import in_elements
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
        rows = rank[mesh.tetrahedra]
        starts, columns, slots = pattern_of(rows, len(rank), FIRST, SECOND)
        return cls(starts, columns, slots, rows[:, FIRST] > rows[:, SECOND])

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
    pattern, first_rows = BlockPattern.of(mesh, rank), rank[mesh.tetrahedra[:, 0]]
    blocks = np.zeros((len(pattern.columns), 3, 3))
    for elements, rule in quadrature(mesh):
        # In the rows' order, neighbours add to the same stretch of memory.
        for samples in in_elements(mesh, elements[np.argsort(first_rows[elements])], rule):
            gradients = samples.gradients.reshape(*samples.weights.shape, 30)
            products = (gradients * samples.weights[..., None]).swapaxes(1, 2) @ gradients
            place = pattern.slots[samples.elements], pattern.swapped[samples.elements]
            add_elements(products, *place, material.lame, material.shear_modulus, blocks)
    return pattern.matrix(blocks)
