"""The VTU files, the picture and the deck of `sif` and `grow`."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

from fefrac.case.body import Material
from fefrac.commands.cracked_case import CrackedCase
from fefrac.commands.output import Figures, Out, R, file_to_write, save, save_plots, warned
from fefrac.errors import InputError
from fefrac.geometry.crack import Crack
from fefrac.intensity.source import Solution
from fefrac.meshing.worker import GMSH
from fefrac.results.folder import ResultFolder, write_whole
from fefrac.results.front import FrontValues
from fefrac.results.grids import fronts_grid, solid_grid, step_name, write_series
from fefrac.views.picture import DRAWING, CannotDraw, draw_crack
from fefrac.views.scene.fronts import ShownFront
from fefrac.workers import Worker

CRACK_FILES = ("step_*.vtu", "steps.pvd", "fronts.vtu", "crack.png")


def workers_for(folder: ResultFolder | None) -> tuple[Worker, ...]:
    return (GMSH, DRAWING) if folder else (GMSH,)


def save_solid(folder: ResultFolder, step: int, solution: Solution, material: Material) -> None:
    name, model = f"{step_name(step)}.vtu", solution.model
    if model and not (model.is_recalled and folder.adopt(name)):
        folder.write(name, solid_grid(model, material).write)


def deck_file(deck: Out, method: str, force: bool) -> Path | None:
    """The file that `--deck` names, checked before any work is done for it."""
    if deck is None:
        return None
    if method != "fe":
        raise InputError(f"--deck needs a mesh, and --method {method} makes none. Use --method fe.")
    path = file_to_write("deck", deck, (".inp",))
    if path.exists() and not force:
        raise InputError(f"--deck {path} exists. Name another file, or overwrite it with --force.")
    return path


def save_deck(
    path: Path, cracked: CrackedCase, crack: Crack, solution: Solution, material: Material
) -> None:
    from fefrac.commands.deck import write_deck  # It loads the solver's modules.

    assert solution.model
    write_whole(
        path,
        partial(write_deck, cracked=cracked, crack=crack, model=solution.model, material=material),
    )


def save_with_fronts(
    folder: ResultFolder,
    result: R,
    fronts: Sequence[FrontValues],
    cycles: Sequence[float],
    sizes: tuple[float, float],
    figures: Figures,
) -> R:
    """Also write the fronts and, if they have meshes, a series of those and a picture of the last,
    whose a and c are `sizes`."""
    folder.write("fronts.vtu", fronts_grid(fronts, cycles).write)
    if fronts[-1].j is None:
        save(folder, result, figures)
        return result
    folder.write("steps.pvd", partial(write_series, cycles=cycles))
    shown = [
        ShownFront.of(front.to_points(), time) for front, time in zip(fronts, cycles, strict=True)
    ]
    shown[-1] = replace(shown[-1], sizes=sizes)
    solid = folder.path / f"{step_name(len(fronts) - 1)}.vtu"
    with ThreadPoolExecutor(1) as beside:
        picture = beside.submit(folder.write, "crack.png", partial(draw_crack, shown, solid))
        save_plots(folder, result, figures)
    try:
        picture.result()
    except CannotDraw as reason:
        result = warned(result, [f"The 3D picture was left out. {reason}"])
    folder.write_json(result)
    return result
