"""Cases on the sample files, and files that are made on the way."""

from pathlib import Path

import meshio
import numpy as np

import fefrac
from fefrac.elasticity.loads import body_loads, nodal_forces
from fefrac.elasticity.supports import held_unknowns
from fefrac.importing.bodies import body_of
from fefrac.meshing.attempts import with_mesh
from fefrac.meshing.job import Job

MESHES = Path(__file__).parents[2] / "meshes"
# The built-in twins of the samples: the body, half its length, and a crack's centre.
TWINS = {
    "plate": ({"kind": "plate", "wall": 20, "width": 200, "length": 400}, 200, [0, -10, 0]),
    "pipe": (
        {"kind": "pipe", "wall": 22, "inner_diameter": 210.6, "length": 600},
        300,
        [0, 127.3, 0],
    ),
}


def built_in(shape, depth, half_length):
    crack = {"depth": depth, "half_length": half_length}
    return {"body": TWINS[shape][0], "crack": crack, "load": {"tension": 1}}


def from_file(path, shape, depth, half_length):
    """The same case as `built_in`."""
    _, end, centre = TWINS[shape]
    place = {"centre": centre, "normal": [0, 0, 1], "inward": [0, -np.sign(centre[1]), 0]}
    return {
        "body": {"kind": "file", "path": str(MESHES / path)},
        "crack": {"depth": depth, "half_length": half_length} | place,
        "load": {"traction": [{"face": f"z={s * end}", "vector": [0, 0, s]} for s in (1, -1)]},
    }


def save_solved(path, tables, size, solve):
    """The uncracked body's mesh, with the displacements that `solve` finds for it."""
    case = fefrac.load_case(tables)
    body = body_of(case)
    mesh = with_mesh(Job(body, (), [], size), lambda mesh: mesh, "the whole model")
    forces = nodal_forces(mesh, body_loads(mesh, body, case.load))
    moved = solve(mesh, case.material, forces, held_unknowns(mesh, body, forces[None]))
    meshio.write(path, meshio.Mesh(mesh.nodes, [("tetra10", mesh.tetrahedra)], {"U": moved}))


def save_bricks(path, sizes, counts, field=None):
    """A box from the origin as hexahedra, with `field` of the points as its displacements."""
    axes = [np.linspace(0, size, count + 1) for size, count in zip(sizes, counts, strict=True)]
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    number = np.arange(points.size // 3).reshape(points.shape[:3])
    corners = [(i, j, k) for k in (0, 1) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
    cells = [
        number[i : i + counts[0], j : j + counts[1], k : k + counts[2]].ravel()
        for i, j, k in corners
    ]
    points = points.reshape(-1, 3)
    data = {"U": field(points)} if field else {}
    meshio.write(path, meshio.Mesh(points, [("hexahedron", np.transpose(cells))], data))
