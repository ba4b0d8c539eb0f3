"""A plastic state as a meshio grid, for a VTU file."""

from typing import TYPE_CHECKING

import meshio
import numpy as np

from fefrac.meshing.mesh import Mesh

if TYPE_CHECKING:
    from fefrac.plasticity.collapse import Curve


def plastic_grid(part: Mesh, curve: "Curve") -> meshio.Mesh:
    """At the last step. `yields_at` is the factor at which an element first yields."""
    mesh, (displacement,) = part.whole(curve.last.displacement[None])
    by_element = {
        "plastic_strain": curve.last.response.history.equivalent.mean(axis=1),
        "yields_at": np.where(np.isfinite(first := curve.yields_at.min(axis=1)), first, np.nan),
    }
    copies = len(mesh.tetrahedra) // len(part.tetrahedra)
    return meshio.Mesh(
        mesh.nodes,
        [("tetra10", mesh.tetrahedra.astype(np.int32))],
        point_data={"displacement": displacement.astype(np.float32)},
        cell_data={
            name: [np.tile(values, copies).astype(np.float32)]
            for name, values in by_element.items()
        },
    )
