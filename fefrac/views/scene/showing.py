"""Playing a scene: in a window, into a picture, or into a movie."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from fefrac.views.scene.stage import Scene, Stage
from fefrac.views.units import Units

STEPS_A_SECOND = 2
# A scene of one step sways to and fro instead.
SWAY_DEGREES, SWAY_FRAMES, SWAY_FRAMES_A_SECOND = 25, 24, 8


def open_window(scene: Scene, units: Units) -> None:
    """Returns when the user closes it. In a notebook, a picture goes in the cell."""
    with _staged(scene, units, off_screen=False) as stage:
        shown = scene.step

        def show(step: int) -> None:
            nonlocal shown
            if step != shown:
                shown = step
                _draw(scene, stage, step)

        if scene.steps > 1 and not stage.plotter.notebook:
            stage.add_slider(scene.steps, scene.step, show)
        stage.plotter.show(jupyter_backend="static" if stage.plotter.notebook else None)


def save_picture(scene: Scene, units: Units, path: Path) -> None:
    with _staged(scene, units, off_screen=True) as stage:
        stage.plotter.screenshot(path)


def save_movie(scene: Scene, units: Units, path: Path) -> None:
    import imageio.v2 as imageio

    rate = STEPS_A_SECOND if scene.steps > 1 else SWAY_FRAMES_A_SECOND
    options: dict[str, Any] = {"fps": rate, "quality": 8, "output_params": ["-r", "24"]}
    options["ffmpeg_log_level"] = "error"
    if path.suffix.lower() == ".gif":
        options = {"duration": 1000 / rate, "loop": 0}
    with (
        _staged(scene, units, off_screen=True) as stage,
        imageio.get_writer(path, mode="I", **options) as writer,
    ):
        for _ in _frames(scene, stage):
            stage.plotter.render()
            writer.append_data(stage.plotter.screenshot())  # type: ignore[attr-defined]


def _frames(scene: Scene, stage: Stage) -> Iterator[None]:
    if scene.steps > 1:
        for step in range(scene.steps):
            _draw(scene, stage, step)
            yield
        return
    for turn in np.diff(SWAY_DEGREES * np.sin(np.linspace(0, 2 * np.pi, SWAY_FRAMES + 1))):
        stage.swing(turn)
        stage.settle()
        yield


@contextmanager
def _staged(scene: Scene, units: Units, off_screen: bool) -> Iterator[Stage]:
    # VTK complains of each way of drawing that it tries before the one that works.
    with pv.vtk_verbosity("off"):
        stage = Stage(scene.widths, units, off_screen)
        try:
            scene.aim(stage)
            _draw(scene, stage, scene.step)
            yield stage
        finally:
            stage.plotter.close()


def _draw(scene: Scene, stage: Stage, step: int) -> None:
    stage.clear()
    scene.draw(stage, step)
    stage.settle()
