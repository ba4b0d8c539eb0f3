"""Meshing a cracked body, with a fixed list of settings to fall back on."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy.interpolate import make_interp_spline

from fefrac.arrays import FloatArray, norm
from fefrac.errors import AnalysisError
from fefrac.geometry.body import Body
from fefrac.geometry.crack import Crack
from fefrac.geometry.outline import DEGREE
from fefrac.geometry.symmetry import Mirror
from fefrac.meshing.job import BadMesh, ClosedMesh, CrackPatch, Job
from fefrac.meshing.mesh import Mesh, Quality
from fefrac.meshing.opening import place_quarter_points, split_faces
from fefrac.meshing.quality import check_elements
from fefrac.meshing.unfolding import unfold
from fefrac.meshing.worker import WORKER

T = TypeVar("T")

_FRONTAL, _MESH_ADAPT, _DELAUNAY_2D = 6, 1, 5
_DELAUNAY, _HXT = 1, 10
# A factor on all sizes, and Gmsh's surface and volume algorithms. Never random, so that the same
# case gives the same answer.
ATTEMPTS = (
    (1.0, _FRONTAL, _DELAUNAY),
    (0.93, _FRONTAL, _DELAUNAY),
    (0.97, _MESH_ADAPT, _DELAUNAY),
    (0.87, _DELAUNAY_2D, _HXT),
    (0.8, _MESH_ADAPT, _HXT),
    (0.7, _FRONTAL, _DELAUNAY),
)
MOST_UNKNOWNS = 3_000_000
SMALLEST_SCALE = 1e-6


@dataclass(frozen=True)
class Fineness:
    """Element sizes: `front` × the crack's local scale on the front, growing by `grading` per
    unit distance from it, up to `far` × the body's own element size."""

    front: float
    grading: float
    far: float


def too_large(
    body: Body, crack: Crack, fineness: Fineness, mirrors: tuple[Mirror, ...]
) -> str | None:
    """Why this mesh cannot be made, judged from its sizes alone; None if it can."""
    smallest = crack.scale(np.linspace(0, crack.outline.end, 361)).min()
    if smallest < SMALLEST_SCALE * body.extent:
        return (
            f"the crack's finest detail, {smallest:.3g} mm, is under {SMALLEST_SCALE:g} of the "
            f"body's {body.extent:g} mm. Give a smaller body, or a larger or rounder crack."
        )
    # Unknowns per unit of each measure, as counted on meshes of pipes and plates.
    at_front = 90 * crack.length_in_scales / (fineness.front * fineness.grading**2)
    far = 18 * body.surface / (fineness.far * body.element_size) ** 2
    unknowns = (at_front + far) / 2 ** len(mirrors)
    if unknowns <= MOST_UNKNOWNS:
        return None
    mend = "a shorter crack, a wider ligament" if at_front > far else "a smaller or thicker body"
    return (
        f"the mesh would have about {unknowns:,.0f} unknowns, past the limit of "
        f"{MOST_UNKNOWNS:,}. Give {mend} or a coarser --accuracy."
    )


def with_cracked_mesh(
    body: Body,
    crack: Crack,
    fineness: Fineness,
    use: Callable[[Mesh], T],
    mirrors: tuple[Mirror, ...] = (),
) -> T:
    """Call `use` on the first sound mesh. It may raise `BadMesh` to be given the next one."""
    if excess := too_large(body, crack, fineness, mirrors):
        raise AnalysisError(excess)
    faults = []
    patch = _patch(crack)
    for attempt, (factor, surface_algorithm, volume_algorithm) in enumerate(ATTEMPTS, start=1):
        fraction = factor * fineness.front
        parameters = crack.spaced(fraction / 2)
        job = Job(
            body,
            mirrors,
            patch,
            crack.front.curve(parameters),
            fraction * crack.scale(parameters),
            factor * fineness.grading,
            factor * fineness.far * body.element_size,
            surface_algorithm,
            volume_algorithm,
        )
        try:
            closed = WORKER.run(job, time_limit=60 + len(parameters) / 10)
            return use(_finish(closed, crack, mirrors, attempt))
        except BadMesh as fault:
            faults.append(str(fault))
    raise AnalysisError(
        f"no sound mesh in {len(ATTEMPTS)} attempts, for the crack with a = "
        f"{crack.outline.depth:.4g} mm and c = {crack.outline.half_length:.4g} mm: "
        f"{'; '.join(dict.fromkeys(faults))}. Another --accuracy meshes it differently."
    )


def _patch(crack: Crack) -> CrackPatch:
    def edge(points: FloatArray) -> tuple[FloatArray, FloatArray, int]:
        spline = make_interp_spline(np.linspace(0, 1, len(points)), points, DEGREE)
        return spline.c, spline.t, DEGREE

    front = crack.front
    if front.closed:
        halves = np.linspace([0, np.pi], [np.pi, 2 * np.pi], 65).T
        return CrackPatch([edge(front.curve(half)) for half in halves], front_edges=2)
    first, last = crack.outline.curve(front.range)
    back = crack.site.sheet.point(np.linspace(last, first, 65))
    return CrackPatch([edge(front.curve(np.linspace(*front.range, 65))), edge(back)], front_edges=1)


def _finish(closed: ClosedMesh, crack: Crack, mirrors: tuple[Mirror, ...], attempt: int) -> Mesh:
    _check_front(closed, crack, share=0.5 ** sum(not mirror.holds_crack for mirror in mirrors))
    straightened = unfold(closed.nodes, closed.tetrahedra, closed.interior)
    one_face = any(mirror.holds_crack for mirror in mirrors)
    tetrahedra, origin = (
        (closed.tetrahedra, np.arange(len(closed.nodes))) if one_face else split_faces(closed)
    )
    nodes, on_front = closed.nodes[origin], np.isin(origin, closed.front_edges)
    place_quarter_points(nodes, tetrahedra, on_front)
    worst_shape = check_elements(nodes[tetrahedra], on_front[tetrahedra].any(axis=1))

    quality = Quality(len(tetrahedra), worst_shape, straightened, attempt)
    on_crack = np.isin(origin, closed.crack_triangles)
    mesh, _ = Mesh.of(nodes, tetrahedra, on_crack, closed.front_edges, quality, mirrors)
    if mesh.is_crack(mesh.boundary).sum() != len(closed.crack_triangles) * (1 if one_face else 2):
        raise BadMesh("the crack's faces are not all free")
    return mesh


def _check_front(closed: ClosedMesh, crack: Crack, share: float) -> None:
    """The meshed front must be this share of the one that was asked for."""
    ends = closed.nodes[closed.front_edges[:, :2]]
    wanted = crack.front.curve(np.linspace(0, crack.front.end, 1000))
    ratio = norm(ends[:, 1] - ends[:, 0]).sum() / (share * norm(np.diff(wanted, axis=0)).sum())
    if abs(ratio - 1) > 0.01:
        raise BadMesh(f"the meshed front has {ratio:.0%} of the crack's length")
