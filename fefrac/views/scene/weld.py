"""A hot-spot result: the whole body with its toes, and the mesh where the stress peaks."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fefrac.arrays import norm, unit
from fefrac.views.scene import cuts
from fefrac.views.scene.stage import MESH_LINES, SMOOTH, Stage
from fefrac.views.style import COLOUR_MAP, STRESS_MAP, scale_limits

TOES, PEAK = range(2)


class WeldScene:
    widths: Sequence[float] = (0.5, 0.5)
    steps, step = 1, 0

    def __init__(self, solid: Any, toes: Any, transparent: bool = False) -> None:
        self._skin = cuts.skin(cuts.straightened(solid))
        self._toes = toes.extract_surface(algorithm="dataset_surface")
        self._transparent = transparent
        self._size = float(norm(np.ptp(self._toes.points, axis=0)))
        self._worst = int(np.nanargmax(np.abs(self._toes["hot_spot"])))
        self._peak = np.array(self._toes.points[self._worst])

    def draw(self, stage: Stage, step: int) -> None:
        hot_spot = self._toes["hot_spot"]
        stage.add_body(TOES, self._skin, 0.4 if self._transparent else 1.0)
        tubes = self._toes.strip().tube(radius=0.006 * self._size, n_sides=8)
        limits = scale_limits([hot_spot])
        label = "Hot-spot stress (MPa)"
        stage.add_coloured(
            TOES, tubes, tubes["hot_spot"], label, limits, COLOUR_MAP, lighting=False
        )
        largest = stage.units.show(float(hot_spot[self._worst]), "MPa")
        stage.caption(TOES, "The weld's toes", f"Largest hot-spot stress: {largest}")

        stress = self._skin["max_principal"]
        # The toe's own stress depends on its mesh, and would wash out all else.
        limits = 0.0, 1.25 * abs(float(hot_spot[self._worst]))
        label = "Largest principal stress (MPa)"
        stage.add_coloured(PEAK, self._skin, stress, label, limits, STRESS_MAP, True, **SMOOTH)
        stage.add_lines(PEAK, cuts.element_edges(self._skin), MESH_LINES, 1)
        stage.add_lines(PEAK, cuts.sharp_edges(self._skin))
        stage.caption(PEAK, "At the hot spot", "Stress and mesh under [load]")

    def aim(self, stage: Stage) -> None:
        points = self._toes.points
        faces = self._skin.compute_normals(point_normals=False, consistent_normals=False)
        nearest = np.argsort(norm(faces.cell_centers().points - self._peak))[:30]
        outward = unit(faces["Normals"][nearest].mean(axis=0))
        neighbour = np.argsort(norm(points - self._peak))[:3]
        along = np.linalg.svd(points[neighbour] - self._peak)[2][0]
        up = np.cross(outward, along)
        # The camera stays on its feet: the toe's ring, or else the body, lies below its top.
        up *= 1 if up @ [0.01, 1, 0.1] >= 0 else -1
        centre = points.mean(axis=0)
        stage.look(TOES, centre, outward + 0.6 * along, up, 0.62 * self._size)
        stage.look(PEAK, self._peak, outward + 0.5 * along, up, 0.16 * self._size)
