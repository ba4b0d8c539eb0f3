"""`fefrac report`."""

import logging
import os
import tempfile
from pathlib import Path

from fefrac.commands.output import Out, file_to_write
from fefrac.errors import InputError
from fefrac.results.folder import REPORT_FILE, is_our_report, write_whole
from fefrac.results.grids import step_name
from fefrac.results.record import Record
from fefrac.views.page.render import render
from fefrac.views.picture import CannotDraw, draw_crack, draw_weld
from fefrac.views.scene.fronts import fronts_in
from fefrac.views.units import Units


def report(
    folder: str | os.PathLike[str], *, out: Out = None, units: str = "mm", force: bool = False
) -> Path:
    """Write a result folder's report as one HTML file, and return its path.

    `out` names the file, which by default is the folder's `report.html`. An earlier report is
    replaced; any other file only with `force`. `units` is "mm", "si" or "us". Raises `InputError`.
    """
    shown_in, record = Units(units), Record.read(folder)
    assert record.folder
    path = file_to_write("out", out or record.folder / REPORT_FILE, (".html", ".htm"))
    if path.exists() and not (force or is_our_report(path)):
        raise InputError(
            f"{path} is not a fefrac report, and would be overwritten. Name another file with "
            "--out, or overwrite it with --force."
        )
    with record.complete():
        page = render(record, shown_in, _redrawn(record, shown_in))
    write_whole(path, lambda partial: partial.write_text(page, "utf-8", errors="replace"))
    return path


def _redrawn(record: Record, units: Units) -> dict[str, bytes]:
    """The folder's 3D picture, if it has one, in other units than it was drawn in."""
    stems = [file.stem for file in record.files(".png") if file.stem in ("crack", "weld")]
    if not stems or units == Units() or not (folder := record.folder):
        return {}
    with tempfile.TemporaryDirectory() as scratch:
        picture = Path(scratch, "picture.png")
        try:
            if fronts := fronts_in(record.content):
                draw_crack(fronts, folder / f"{step_name(len(fronts) - 1)}.vtu", picture, units)
            else:
                draw_weld(folder / "solid.vtu", folder / "toes.vtu", picture, units)
        except CannotDraw as reason:
            logging.getLogger("fefrac").warning(f"The 3D picture stays in mm and MPa. {reason}")
            return {}
        return {stems[0]: picture.read_bytes()}
