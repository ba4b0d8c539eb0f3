"""Mending elements that a curved face has folded over."""

import numpy as np
from scipy.optimize import minimize

from fefrac.arrays import BoolArray, FloatArray, IntArray, norm
from fefrac.meshing.job import BadMesh
from fefrac.meshing.quality import LATTICE, jacobian_ratios, straight_jacobians, volume
from fefrac.meshing.tetrahedron import EDGES, shape_functions

# A curved element's Jacobian over the straight one's: the least allowed, and the least aimed at.
LEAST_JACOBIAN, AIM = 0.1, 0.3
# Straightening may change the body's volume by the first share, or at need by the second. Small
# rounded edges and holes lose that much on any mesh, and K hardly feels it.
MOST_VOLUME_CHANGE, AT_NEED = 3e-4, 2e-3


def unfold(
    nodes: FloatArray, tetrahedra: IntArray, interior: BoolArray, at_need: bool = False
) -> int:
    """Bend folded elements' `interior` edges along with their face; where that fails, take
    curvature out of the face itself. Returns how many of the faces' edges that changed."""
    straight = nodes.copy()
    straight[tetrahedra[:, 4:]] = nodes[tetrahedra[:, EDGES]].mean(axis=2)
    is_curved = norm(nodes - straight) > 1e-12 * np.abs(nodes).max()

    def folded_middles(moved: BoolArray) -> BoolArray:
        suspects = tetrahedra[moved[tetrahedra].any(axis=1)]
        folded = suspects[jacobian_ratios(nodes[suspects]) < LEAST_JACOBIAN]
        return np.isin(np.arange(len(nodes)), folded[:, 4:])

    middles = folded_middles(is_curved)
    if (middles & interior).any():
        _bend(nodes, tetrahedra, middles & interior)
        middles = folded_middles(middles)
    if not middles.any():
        return 0
    changed, before = middles, volume(nodes[tetrahedra])
    for _ in range(30):
        nodes[middles] += 0.25 * (straight[middles] - nodes[middles])
        changed, middles = changed | middles, folded_middles(middles)
        if not middles.any():
            if abs(volume(nodes[tetrahedra]) / before - 1) > (
                AT_NEED if at_need else MOST_VOLUME_CHANGE
            ):
                raise BadMesh("straightening inverted elements would misshape the body")
            return int((changed & is_curved).sum())
    raise BadMesh("curved elements stay inverted")


def _bend(nodes: FloatArray, tetrahedra: IntArray, is_free: BoolArray) -> None:
    """Move the free nodes so as to minimise the squared shortfall of Jacobians below the aim."""
    patch, free = tetrahedra[is_free[tetrahedra].any(axis=1)], np.flatnonzero(is_free)
    gradients, straight = shape_functions(LATTICE)[1], straight_jacobians(nodes[patch])[:, None]
    slots = is_free[patch]
    owners = np.searchsorted(free, patch[slots])
    start, reach = nodes[free], np.zeros((len(free), 1))
    reach[owners] = 0.1 * np.cbrt(straight)[np.nonzero(slots)[0]]

    def shortfall(shifts: FloatArray) -> tuple[float, FloatArray]:
        nodes[free] = start + reach * shifts.reshape(-1, 3)
        rows = np.tensordot(nodes[patch], gradients, (1, 1)).swapaxes(1, 2)
        cofactors = np.cross(np.roll(rows, -1, axis=2), np.roll(rows, -2, axis=2))
        short = np.minimum((rows * cofactors)[:, :, 0].sum(axis=-1) / straight - AIM, 0)
        slopes = np.tensordot(
            (2 * short / straight)[..., None, None] * cofactors, gradients, ([1, 3], [0, 2])
        )
        slope = np.zeros_like(start)
        np.add.at(slope, owners, slopes.swapaxes(1, 2)[slots])
        return float((short**2).sum()), (reach * slope).ravel()

    best = minimize(
        shortfall, np.zeros(start.size), jac=True, method="L-BFGS-B", options={"maxiter": 40}
    )
    shortfall(best.x)
