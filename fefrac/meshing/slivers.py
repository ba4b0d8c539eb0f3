"""Peeling off flat elements that lie on the body's surface."""

import numpy as np

from fefrac.meshing.job import BadMesh, ClosedMesh
from fefrac.meshing.quality import LEAST_SHAPE, shapes


def without_slivers(mesh: ClosedMesh) -> ClosedMesh:
    """Along a gently curved edge, Gmsh may join three nodes in a row into a triangle, and cover
    it with a flat element. Without that element the surface has the other diagonal."""
    tetrahedra, interior = mesh.tetrahedra, mesh.interior.copy()
    is_flat = np.abs(shapes(mesh.nodes[tetrahedra])) < LEAST_SHAPE
    while is_flat.any():
        # An edge of only one element lies between two faces of the surface.
        is_exposed = np.bincount(tetrahedra.ravel(), minlength=len(mesh.nodes)) == 1
        is_exposed[mesh.crack_triangles] = False
        peeled = is_flat & is_exposed[tetrahedra[:, 4:]].any(axis=1)
        if not peeled.any():
            break
        interior[tetrahedra[peeled]] = False
        tetrahedra, is_flat = tetrahedra[~peeled], is_flat[~peeled]
    if tetrahedra is mesh.tetrahedra:
        return mesh
    used = np.unique(tetrahedra)
    if not np.isin(mesh.crack_triangles, used).all():
        raise BadMesh("the crack's faces have flat elements on them")
    tetrahedra, triangles, edges = (
        np.searchsorted(used, each) for each in (tetrahedra, mesh.crack_triangles, mesh.front_edges)
    )
    return ClosedMesh(mesh.nodes[used], tetrahedra, triangles, edges, interior[used])
