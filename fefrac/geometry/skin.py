"""A solid's surface, as six-node triangles."""

from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import Any, cast

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fefrac.arrays import BoolArray, FloatArray, IntArray, dot, norm, unit

# The ends of the sides whose middles are a triangle's nodes 3 to 5.
SIDES = np.array([[0, 1], [1, 2], [2, 0]])
CENTRE = np.full(3, 1 / 3)
# Faces meet in an edge if they turn by more than this.
SHARP = np.radians(15)


def shape_values(shares: FloatArray) -> FloatArray:
    """The six shape functions (..., 6) at barycentric `shares` (..., 3)."""
    return np.concatenate([shares * (2 * shares - 1), 4 * shares * np.roll(shares, -1, -1)], -1)


@cache
def lattice(pieces: int) -> tuple[FloatArray, IntArray]:
    """A triangle in `pieces`² small ones: barycentric points (q, 3), and each one's corners."""
    number = {
        place: index
        for index, place in enumerate(
            (i, j) for i in range(pieces + 1) for j in range(pieces + 1 - i)
        )
    }
    shapes = [
        corners
        for i, j in number
        for corners in (((i, j), (i + 1, j), (i, j + 1)), ((i + 1, j), (i + 1, j + 1), (i, j + 1)))
        if all(each in number for each in corners)
    ]
    shares = np.array([(pieces - i - j, i, j) for i, j in number]) / pieces
    return shares, np.array([[number[each] for each in corners] for corners in shapes])


@dataclass(frozen=True, eq=False)
class Skin:
    """It is closed, and each side lies between exactly two `triangles` (m, 6)."""

    nodes: FloatArray
    triangles: IntArray

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def at(self, shares: FloatArray, which: Any = slice(None)) -> FloatArray:
        """Points (triangles, q, 3) at the same `shares` (q, 3) of `which` triangles."""
        return shape_values(shares) @ self.nodes[self.triangles[which]]

    def area_vectors(self, shares: FloatArray) -> FloatArray:
        """Each triangle's normal at one barycentric point (3,), times its area."""
        steps = shares + np.array([[-1, 1, 0], [1, -1, 0], [-1, 0, 1], [1, 0, -1]]) / 2
        points = self.at(steps)  # Central differences are exact on a quadratic.
        return np.cross(points[:, 0] - points[:, 1], points[:, 2] - points[:, 3]) / 2

    @cached_property
    def quadrature(self) -> tuple[FloatArray, FloatArray]:
        """The sides' middles (m, 3, 3), and the normal times the area that each stands for."""
        middles = (np.eye(3) + np.roll(np.eye(3), 1, axis=1)) / 2
        vectors = np.stack([self.area_vectors(each) for each in middles], axis=1)
        return self.nodes[self.triangles[:, 3:]], vectors / 3

    @cached_property
    def areas(self) -> FloatArray:
        return norm(self.quadrature[1]).sum(axis=1)

    @cached_property
    def volume(self) -> float:
        """Of a skin whose triangles run anticlockwise from outside."""
        points, vectors = self.quadrature
        return float(dot(points - self.nodes.mean(axis=0), vectors).sum() / 3)

    @cached_property
    def pairs(self) -> IntArray:
        """The two sides (edges, 2) that make each edge, as 3 × triangle + side."""
        return np.argsort(self.triangles[:, 3:].ravel(), kind="stable").reshape(-1, 2)

    @cached_property
    def ends(self) -> IntArray:
        """The corners (edges, 2) of each edge."""
        return self.triangles[:, SIDES].reshape(-1, 2)[self.pairs[:, 0]]

    @cached_property
    def bends(self) -> FloatArray:
        """The angle through which the surface turns at each edge's middle."""
        normals = unit(self.quadrature[1]).reshape(-1, 3)[self.pairs]
        # Triangles that face the same way run along their edge in opposite directions.
        starts = self.triangles[:, :3].ravel()[self.pairs]
        facing = np.where(starts[:, 0] == starts[:, 1], -1, 1)
        return np.arccos(np.clip(facing * dot(normals[:, 0], normals[:, 1]), -1, 1))

    def patches(self, parted: BoolArray) -> IntArray:
        """Numbers for the groups of triangles that the `parted` edges leave joined."""
        first, second = (self.pairs[~parted] // 3).T
        links = coo_array((np.ones(len(first)), (first, second)), shape=(len(self.triangles),) * 2)
        return connected_components(links, directed=False)[1]

    def border(self, chosen: BoolArray) -> BoolArray:
        """Which edges part the chosen triangles from the others."""
        first, second = chosen[self.pairs // 3].T
        return first != second

    def nearest(self, points: FloatArray, pieces: int) -> tuple[IntArray, FloatArray]:
        """The triangle nearest to each point, and the barycentric shares of its nearest point.

        A curved triangle counts as `pieces`² flat ones.
        """
        from vtkmodules.vtkCommonCore import reference

        locators = self.__dict__.setdefault("_locators", {})
        if pieces not in locators:
            locators[pieces] = _locator(self, pieces)
        locator, corners = locators[pieces]
        cells, feet = np.empty(len(points), dtype=np.int64), np.empty((len(points), 3))
        foot, cell, unused = [0.0] * 3, cast(Any, reference(0)), (reference(0), reference(0.0))
        for index, point in enumerate(points.tolist()):
            locator.FindClosestPoint(point, foot, cell, *unused)
            cells[index], feet[index] = cell.get(), foot
        arms = corners[cells] - feet[:, None]
        areas = norm(np.cross(np.roll(arms, -1, axis=1), np.roll(arms, -2, axis=1)))
        shares, small = lattice(pieces)
        weights = areas / areas.sum(axis=1, keepdims=True)
        return cells // len(small), np.einsum(
            "nc,ncs->ns", weights, shares[small[cells % len(small)]]
        )

    def sample(self, values: FloatArray, triangles: IntArray, shares: FloatArray) -> FloatArray:
        """Nodal `values` at one point of each of these triangles."""
        return np.einsum("na,na...->n...", shape_values(shares), values[self.triangles[triangles]])


def _locator(skin: Skin, pieces: int) -> tuple[Any, FloatArray]:
    from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
    from vtkmodules.vtkCommonCore import vtkPoints
    from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData, vtkStaticCellLocator

    shares, small = lattice(pieces)
    corners = np.ascontiguousarray(skin.at(shares)[:, small].reshape(-1, 3, 3))
    points, cells, surface, locator = (
        vtkPoints(),
        vtkCellArray(),
        vtkPolyData(),
        vtkStaticCellLocator(),
    )
    points.SetData(numpy_to_vtk(corners.reshape(-1, 3), deep=True))
    cells.SetData(
        3, numpy_to_vtkIdTypeArray(np.arange(3 * len(corners), dtype=np.int64), deep=True)
    )
    surface.SetPoints(points)
    surface.SetPolys(cells)
    locator.SetDataSet(surface)
    locator.BuildLocator()
    return locator, corners
