"""Everything that is said to Gmsh. Only the worker process imports this."""

import gmsh
import numpy as np

from fefrac.arrays import FloatArray, IntArray
from fefrac.geometry.patches import add_loop
from fefrac.meshing.job import BadMesh, ClosedMesh, CrackPatch, Job

_LINE, _TRIANGLE, _TETRAHEDRON = 8, 9, 11  # Gmsh's quadratic element types
GMSH_TO_VTK = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]
# Seeds whose sizes differ by less than this factor share one distance field.
_SIZE_STEP = 1.15


def run(job: Job) -> ClosedMesh:
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        _set_options(job)
        solid = _modelled_part(job)
        gmsh.model.occ.synchronize()
        _keep_only(solid)
        faces, curves = _insert(solid, job.patch) if job.patch else ([], [])
        _set_sizes(job)
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(2)
        return _collect(faces, curves)
    finally:
        gmsh.finalize()


def _set_options(job: Job) -> None:
    options = {
        "General.Terminal": 0,
        "General.NumThreads": 1,  # More threads give another mesh on each run.
        "Geometry.Tolerance": 1e-6,  # What sewing may bridge.
        "Geometry.ToleranceBoolean": 1e-6,
        "Mesh.Algorithm": job.algorithms[0],
        "Mesh.Algorithm3D": job.algorithms[1],
        "Mesh.MeshSizeMax": job.largest,
        "Mesh.MeshSizeFromPoints": 0,
        "Mesh.MeshSizeExtendFromBoundary": 0,
        "Mesh.LcIntegrationPrecision": 1e-4,
        "Mesh.MinimumCirclePoints": 12,
        "Mesh.OptimizeThreshold": 0.4,
    }
    for name, value in options.items():
        gmsh.option.setNumber(name, value)


def _modelled_part(job: Job) -> int:
    occ = gmsh.model.occ
    solid = job.body.build(occ)
    if not job.mirrors:
        return solid
    low, high = np.full(3, -2 * job.body.extent), np.full(3, 2 * job.body.extent)
    for mirror in job.mirrors:
        (low if mirror.sign > 0 else high)[mirror.axis] = 0.0
    ((_, part),), _ = occ.intersect([(3, solid)], [(3, occ.addBox(*low, *(high - low)))])
    return part


def _keep_only(solid: int) -> None:
    """Remove what was only scaffolding, which would be meshed too."""
    gmsh.model.occ.remove([each for each in gmsh.model.getEntities(3) if each[1] != solid])
    for dimension in (2, 1, 0):
        loose = [
            each
            for each in gmsh.model.getEntities(dimension)
            if not len(gmsh.model.getAdjacencies(*each)[0])
        ]
        gmsh.model.occ.remove(loose, recursive=True)
    gmsh.model.occ.synchronize()


def _add_patch(patch: CrackPatch) -> tuple[int, list[int]]:
    """The face, and its edges in the patch's order."""
    occ = gmsh.model.occ
    edges = add_loop(occ, patch.edges)
    if patch.surface is None:
        return occ.addPlaneSurface([occ.addCurveLoop(edges)]), edges
    face = patch.surface.add(occ, occ.addCurveLoop(edges))
    occ.remove([(1, tag) for tag in edges], recursive=True)
    return face, list(occ.getCurveLoops(face)[1][0])


def _insert(solid: int, patch: CrackPatch) -> tuple[list[int], list[int]]:
    """Cut the patch into the solid. Returns the tags of the crack's faces and of its front."""
    occ = gmsh.model.occ
    face, edges = _add_patch(patch)
    front = [(1, abs(tag)) for tag in edges[: patch.front_edges]]
    _, (solids, pieces, *front_pieces) = occ.fragment([(3, solid)], [(2, face), *front])
    occ.synchronize()
    if len(solids) != 1:
        raise BadMesh("the crack cuts the body in pieces")
    # A crack in a mirror's plane is part of the boundary.
    inside = gmsh.model.mesh.getEmbedded(*solids[0]) + gmsh.model.getBoundary(
        solids, oriented=False
    )
    faces = [piece for piece in pieces if piece in inside]
    if not faces:
        raise BadMesh("the crack did not enter the body")
    rim = {abs(tag) for _, tag in gmsh.model.getBoundary(faces, combined=False, oriented=False)}
    curves = [tag for piece in front_pieces for _, tag in piece if tag in rim]
    gmsh.model.removeEntities([piece for piece in pieces if piece not in faces], recursive=True)
    return [tag for _, tag in faces], curves


def _set_sizes(job: Job) -> None:
    ramps = []
    for each in job.refinements:
        levels = np.floor(np.log(each.sizes / each.sizes.min()) / np.log(_SIZE_STEP))
        for level in np.unique(levels):
            chosen = levels == level
            ramps.append(
                _add_ramp(each.points[chosen], each.sizes[chosen].mean(), each.grading, job.largest)
            )
    if ramps:
        field = gmsh.model.mesh.field
        least = field.add("Min")
        field.setNumbers(least, "FieldsList", ramps)
        field.setAsBackgroundMesh(least)


def _add_ramp(points: FloatArray, size: float, grading: float, largest: float) -> int:
    """A field that is `size` at the points and grows with the distance from them."""
    field = gmsh.model.mesh.field
    # Discrete points, because the OpenCASCADE model would have to be synchronised again.
    tags = [gmsh.model.addDiscreteEntity(0) for _ in points]
    for tag, point in zip(tags, points, strict=True):
        gmsh.model.setCoordinates(tag, *point)
    distance, ramp = field.add("Distance"), field.add("Threshold")
    field.setNumbers(distance, "PointsList", tags)
    settings = {
        "SizeMin": size,
        "SizeMax": size + largest,
        "DistMin": 0,
        "DistMax": largest / grading,
    }
    for name, value in {"InField": distance, **settings}.items():
        field.setNumber(ramp, name, value)
    return ramp


def _collect(faces: list[int], curves: list[int]) -> ClosedMesh:
    def elements(kind: int, size: int, tags: list[int]) -> IntArray:
        found = [gmsh.model.mesh.getElementsByType(kind, tag)[1] for tag in tags]
        return np.concatenate([[], *found]).astype(np.int64).reshape(-1, size)

    tetrahedra = elements(_TETRAHEDRON, 10, [-1])[:, GMSH_TO_VTK]
    if not len(tetrahedra):
        raise BadMesh("Gmsh made no tetrahedra")
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    by_tag = np.empty((int(tags.max()) + 1, 3))
    by_tag[tags] = coordinates.reshape(-1, 3)
    used = np.unique(tetrahedra)
    triangles, edges = elements(_TRIANGLE, 6, faces), elements(_LINE, 3, curves)
    if not (np.isin(triangles, used).all() and np.isin(edges, used).all()):
        raise BadMesh("the crack's faces are not part of the volume mesh")
    tetrahedra, triangles, edges = (
        np.searchsorted(used, x) for x in (tetrahedra, triangles, edges)
    )
    interior = ~np.isin(used, elements(_TRIANGLE, 6, [-1]))
    return ClosedMesh(by_tag[used], tetrahedra, triangles, edges, interior)
