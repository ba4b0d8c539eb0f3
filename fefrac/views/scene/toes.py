"""A weld's toes as smooth lines."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from fefrac.arrays import FloatArray, norm
from fefrac.views.scene.cuts import upright
from fefrac.views.scene.fronts import Bearings

POINTS_BETWEEN_STATIONS = 6


@dataclass(frozen=True)
class ShownToe:
    """Points (n, 3), and the stresses there by name. Between stations these are interpolated."""

    position: FloatArray
    stresses: dict[str, FloatArray]


def toes_in(grid: Any) -> list[ShownToe]:
    """From a grid whose lines join each toe's stations in a closed chain."""
    ends = grid.cell_connectivity.reshape(-1, 2)
    chains = np.split(ends[:, 0], np.flatnonzero(ends[1:, 0] != ends[:-1, 1]) + 1)
    return [_smoothed(grid, chain) for chain in chains]


def weld_bearings(solid: Any, toes: Any) -> Bearings:
    """Axes in which a pipe, plate or chord lies across the view."""
    width, _, length = np.ptp(solid.points, axis=0)
    along, up = np.eye(3)[0 if width > length and toes.n_points > 2 else 2], upright(solid)
    # A plate's toes are read out at one point each, which says nothing of their length.
    size = toes.length if toes.n_points > 2 else 0.45 * solid.length
    return Bearings(np.array(toes.center), along, up, np.cross(along, up), size)


def _smoothed(grid: Any, chain: Any) -> ShownToe:
    points = np.array(grid.points[chain], dtype=float)
    # A chord between two stations of a ring would sink into the tube.
    if len(chain) > 3 and np.linalg.matrix_rank(points - points[0], 1e-6 * norm(points).max()) > 1:
        chain = np.r_[chain, chain[0]]
        stations = np.arange(len(chain))
        along = np.linspace(0, stations[-1], POINTS_BETWEEN_STATIONS * stations[-1] + 1)
        points = make_interp_spline(stations, grid.points[chain], bc_type="periodic")(along)
    else:
        stations = along = np.arange(len(chain))
    stresses = {name: np.interp(along, stations, grid[name][chain]) for name in grid.point_data}
    return ShownToe(points, stresses)
