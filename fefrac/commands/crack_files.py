"""The VTU files and the picture of `sif` and `grow`."""

from collections.abc import Sequence
from functools import partial

from fefrac.case.body import Material
from fefrac.intensity.source import Solution
from fefrac.results.folder import ResultFolder
from fefrac.results.front import FrontValues
from fefrac.results.grids import fronts_grid, solid_grid, step_name, write_series
from fefrac.views.picture import CannotDraw, draw_crack
from fefrac.views.scene.fronts import ShownFront

CRACK_FILES = ("step_*.vtu", "steps.pvd", "fronts.vtu", "crack.png")


def save_solid(folder: ResultFolder, step: int, solution: Solution, material: Material) -> None:
    if solution.model:
        folder.write(f"{step_name(step)}.vtu", solid_grid(solution.model, material).write)


def save_fronts(
    folder: ResultFolder, fronts: Sequence[FrontValues], cycles: Sequence[float]
) -> list[str]:
    """Write the fronts and, if they have meshes, a series of those and a picture of the last.

    Returns any warning.
    """
    folder.write("fronts.vtu", fronts_grid(fronts, cycles).write)
    if fronts[-1].j is None:
        return []
    folder.write("steps.pvd", partial(write_series, cycles=cycles))
    shown = [
        ShownFront.of(front.to_points(), time) for front, time in zip(fronts, cycles, strict=True)
    ]
    solid = folder.path / f"{step_name(len(fronts) - 1)}.vtu"
    try:
        folder.write("crack.png", partial(draw_crack, shown, solid))
    except CannotDraw as reason:
        return [f"The 3D picture was left out. {reason}"]
    return []
