"""The VTU files and the picture of `sif` and `grow`."""

from collections.abc import Sequence
from functools import partial

from fefrac.case.body import Material
from fefrac.intensity.source import Solution
from fefrac.results.folder import ResultFolder
from fefrac.results.front import FrontValues
from fefrac.results.grids import fronts_grid, solid_grid
from fefrac.views.picture import NoPicture, draw_picture

CRACK_FILES = ("step_*.vtu", "fronts.vtu", "crack.png")


def save_solid(folder: ResultFolder, step: int, solution: Solution, material: Material) -> None:
    if solution.model:
        folder.write(_solid_name(step), solid_grid(solution.model, material).write)


def save_fronts(
    folder: ResultFolder, fronts: Sequence[FrontValues], cycles: Sequence[float]
) -> list[str]:
    """Write the fronts, and a picture of the last one on its mesh. Returns any warning."""
    folder.write("fronts.vtu", fronts_grid(fronts, cycles).write)
    if fronts[-1].j is None:
        return []
    solid = folder.path / _solid_name(len(fronts) - 1)
    try:
        folder.write("crack.png", partial(draw_picture, solid, folder.path / "fronts.vtu"))
    except NoPicture as reason:
        return [str(reason)]
    return []


def _solid_name(step: int) -> str:
    return f"step_{step:03d}.vtu"
