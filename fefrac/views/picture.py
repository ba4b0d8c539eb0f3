"""A picture of the opened crack. Without OpenGL, VTK aborts, so it is drawn in its own process."""

import subprocess
from pathlib import Path

from fefrac.processes import python_module

TIME_LIMIT = 120


class NoPicture(Exception):
    """This machine cannot draw with VTK."""


def draw_picture(solid: Path, fronts: Path, picture: Path) -> None:
    """From the VTU files of a solved mesh and of its fronts."""
    process = python_module("fefrac.views.picture_main", str(solid), str(fronts), str(picture))
    try:
        process.communicate(timeout=TIME_LIMIT)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
    if process.wait() != 0 or not picture.exists():
        raise NoPicture(
            "The 3D picture was left out, because VTK could not draw. On Debian or Ubuntu, "
            "install a software renderer with: sudo apt-get install libosmesa6"
        )
