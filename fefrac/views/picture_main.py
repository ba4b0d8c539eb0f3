"""Draws the body cut along the crack's plane and through its middle: SOLID FRONTS PICTURE."""

import sys

import numpy as np
import pyvista as pv

from fefrac.arrays import unit
from fefrac.views.style import COLOUR_MAP


def main(solid_file: str, fronts_file: str, picture_file: str) -> None:
    solid, fronts = pv.read(solid_file), pv.read(fronts_file)
    last = fronts.points[fronts["cycles"] == fronts["cycles"].max()]
    centre, size = last.mean(axis=0), np.linalg.norm(np.ptp(last, axis=0))
    along = unit(
        last[0] - centre - (last[np.argmax(np.linalg.norm(last - last[0], axis=1))] - centre)
    )
    normal = unit(np.cross(last[:-1] - centre, last[1:] - centre).sum(axis=0))
    outward = np.cross(along, normal)

    opening = np.abs(
        solid["displacement"] @ normal
        - (solid["displacement"] @ normal)[solid["on_crack"] == 1].mean()
    )
    scale = 0.07 * size / max(opening[solid["on_crack"] == 1].max(), 1e-300)
    solid["displacement"] -= solid["displacement"][solid["on_crack"] == 1].mean(axis=0)
    offsets = solid.cell_centers().points - centre
    near = np.linalg.norm(offsets, axis=1) < 5 * size
    shown = solid.extract_cells(near).warp_by_vector("displacement", factor=scale)
    shown = shown.clip(normal=along, origin=centre)
    top = np.percentile(solid["von_mises"][solid["on_crack"] == 0], 80)

    plotter = pv.Plotter(off_screen=True, window_size=[1200, 800])
    bar = {"title": "von Mises stress (MPa)", "fmt": "%.0f", "position_x": 0.2}
    plotter.add_mesh(
        shown, scalars="von_mises", cmap=COLOUR_MAP, clim=(0, top), scalar_bar_args=bar, ambient=0.3
    )
    plotter.add_mesh(fronts, color="white", line_width=2)
    plotter.add_text(f"Cut through the crack's middle; displacements x {scale:.3g}", font_size=11)
    eye = centre + 1.9 * size * unit(0.9 * along + outward + 0.45 * normal)
    plotter.camera_position = [eye, centre - 0.12 * size * along, outward]
    plotter.screenshot(picture_file)


if __name__ == "__main__":
    main(*sys.argv[1:])
