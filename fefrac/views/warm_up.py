"""Importing this starts VTK's renderer, which takes seconds, before there is anything to draw."""

import os
from contextlib import suppress

with suppress(AttributeError):
    os.nice(10)  # The solver comes first.

with suppress(Exception):  # The picture that needs it will say what is wrong.
    import pyvista as pv

    import fefrac.views.scene.crack  # noqa: F401

    _plotter = pv.Plotter(off_screen=True, window_size=[16, 16])
    _plotter.add_mesh(pv.Cube())
    _plotter.screenshot()
    _plotter.close()
