"""A hot-spot result: the body with its toes, and the mesh where the stress peaks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista as pv

from fefrac.arrays import FloatArray, norm, unit
from fefrac.views.scene import cuts
from fefrac.views.scene.crack import tube
from fefrac.views.scene.stage import INK, MESH_LINES, SMOOTH, Stage
from fefrac.views.scene.toes import toes_in, weld_bearings
from fefrac.views.style import COLOUR_MAP, STRESS_MAP, scale_limits

TOES, PEAK = range(2)


class WeldScene:
    widths: Sequence[float] = (0.5, 0.5)
    steps, step = 1, 0

    def __init__(self, solid: Any, toes: Any, transparent: bool = False) -> None:
        grid = cuts.straightened(solid)
        self._skin, self._toes, self._transparent = cuts.skin(grid), toes_in(toes), transparent
        worst = np.abs(toes["hot_spot"]).argmax()
        self._peak, self._stress = np.array(toes.points[worst]), float(toes["hot_spot"][worst])
        self._at = weld_bearings(solid, toes)
        self._centre, self._size = self._at.centre, self._at.size
        self._outward = self._outward_at_peak()
        # A hot spot in a bore is seen only with the opposite wall cut away.
        start = self._peak + 0.05 * self._size * self._outward
        self._is_cut = len(self._skin.ray_trace(start, start + solid.length * self._outward)[0]) > 0
        self._is_cut &= (self._peak - self._centre) @ self._outward < 0
        if self._is_cut:
            self._skin = cuts.skin(self._in_sight(grid))

    def draw(self, stage: Stage, step: int) -> None:
        stage.add_body(TOES, self._skin, 0.4 if self._transparent else 1.0)
        radius = 0.007 * self._size
        marks = [
            tube(toe.position, radius, toe.stresses["hot_spot"])
            if len(toe.position) > 1
            else _ball(toe.position[0], 3 * radius, toe.stresses["hot_spot"][0])
            for toe in self._toes
        ]
        joined = self._in_sight(pv.merge(marks, merge_points=False))
        label, limits = "Hot-spot stress (MPa)", scale_limits([joined["value"]])
        stage.add_coloured(TOES, joined, joined["value"], label, limits, COLOUR_MAP, lighting=False)
        stage.add(TOES, _ball(self._peak, 2.2 * radius), color=INK)
        largest = stage.units.show(self._stress, "MPa")
        stage.caption(TOES, "The weld's toes", f"Largest hot-spot stress: {largest}, at the dot")

        stress = self._skin["max_principal"]
        # The toe's own stress depends on its mesh, and would wash out all else.
        label, limits = "Largest principal stress (MPa)", (0.0, 1.4 * abs(self._stress))
        stage.add_coloured(PEAK, self._skin, stress, label, limits, STRESS_MAP, True, **SMOOTH)
        stage.add_lines(PEAK, cuts.element_edges(self._skin), MESH_LINES, 1)
        stage.add_lines(PEAK, cuts.sharp_edges(self._skin))
        stage.add(PEAK, _ball(self._peak, 0.45 * radius), color=INK)
        stage.caption(PEAK, "At the hot spot", "Stress and mesh under [load]")

    def aim(self, stage: Stage) -> None:
        axis, up = self._at.along, self._at.up
        if len(self._toes[0].position) == 1:
            toward = unit(self._peak - self._centre) + 0.8 * up + 0.9 * self._at.normal
        else:
            toward = self._outward + 0.45 * axis + 0.25 * up
        stage.look(TOES, self._centre, toward, up, 0.55 * self._size)
        stage.look(PEAK, self._peak, toward, up, 0.11 * self._size)

    def _in_sight(self, grid: Any) -> Any:
        if not self._is_cut:
            return grid
        return cuts.below(grid, (grid.points - self._centre) @ self._outward)

    def _outward_at_peak(self) -> FloatArray:
        corners = self._skin.points[self._skin.regular_faces]
        nearest = np.argsort(norm(corners.mean(axis=1) - self._peak))[:200]
        first, second, third = corners[nearest].swapaxes(0, 1)
        return unit(np.cross(second - first, third - first).sum(axis=0))


def _ball(centre: FloatArray, radius: float, value: float = 0.0) -> Any:
    ball = pv.Sphere(radius=radius, center=centre)
    ball["value"] = np.full(ball.n_points, value)
    return ball
