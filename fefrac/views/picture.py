"""Drawing in a process of its own, because without OpenGL, VTK takes its process down."""

import pickle
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from fefrac.errors import AnalysisError
from fefrac.processes import python_module
from fefrac.views.scene.fronts import ShownFront
from fefrac.views.units import Units

TIME_LIMIT = 180
_NO_OPENGL = (
    "VTK found no OpenGL to draw with. On Debian or Ubuntu, install a software renderer with: "
    "sudo apt-get install libosmesa6"
)


class CannotDraw(AnalysisError):
    """The message says why, and how to mend it where that is known."""


def draw_crack(
    fronts: Sequence[ShownFront], solid: Path, picture: Path, units: Units | None = None
) -> None:
    """All the fronts, on the last one's mesh, which is a VTU file."""
    _draw_apart("crack", fronts, solid, picture, units or Units())


def draw_weld(solid: Path, toes: Path, picture: Path, units: Units | None = None) -> None:
    """From the VTU files of a hot-spot result."""
    _draw_apart("weld", solid, toes, picture, units or Units())


@cache
def check_opengl() -> None:
    """Raises `CannotDraw` if drawing in this process would crash it."""
    _draw_apart("probe")


def _draw_apart(*job: Any) -> None:
    with python_module("fefrac.views.picture_main") as process:
        try:
            answer, _ = process.communicate(pickle.dumps(job), timeout=TIME_LIMIT)
        except subprocess.TimeoutExpired:
            raise CannotDraw(f"VTK drew nothing in {TIME_LIMIT} s.") from None
        finally:
            process.kill()
    if process.returncode != 0:
        raise CannotDraw(answer.decode(errors="replace").strip() or _NO_OPENGL)
