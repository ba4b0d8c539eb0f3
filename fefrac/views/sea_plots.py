"""Plots of `waves` and `hull` results."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fefrac.arrays import FloatArray
from fefrac.views.load_plots import grid_plot
from fefrac.views.style import COLOURS, new_plot


def waves_figures(result: dict[str, Any]) -> dict[str, Figure]:
    heights, periods, waves = (np.array(each) for each in result["histogram"].values())
    shown = np.where(waves >= 0.01, waves, 0)
    labels = "Period (s)", "Height (m)", "Waves a year"
    figures = {"histogram": grid_plot(_edges(periods), _edges(heights / 1000), shown, *labels)}
    if result["blocks"]:
        ranges, cycles = np.array(sorted(result["blocks"], reverse=True)).T
        figures["exceedance"], axes = new_plot("Cycles a year that reach it", "Stress range (MPa)")
        axes.step(np.cumsum(cycles), ranges, where="pre")
        axes.set(xscale="log", ylim=(0, None))
    return figures


def _edges(middles: FloatArray) -> FloatArray:
    if len(middles) == 1:
        return middles * [0.9, 1.1]
    between = (middles[1:] + middles[:-1]) / 2
    return np.r_[2 * middles[0] - between[0], between, 2 * middles[-1] - between[-1]]


def hull_figures(result: dict[str, Any]) -> dict[str, Figure]:
    figure, axes = new_plot("", "Rule moment amidships (MN m)")
    names = [name.replace("_", ", ").capitalize() for name in result["moments"]]
    axes.bar(names, np.array(list(result["moments"].values())) / 1e9)
    if not result["curves"]:
        return {"moments": figure}
    curves = {key: np.array(values) for key, values in result["curves"].items()}
    girder = Figure(figsize=(7.0, 7.5), dpi=130, layout="constrained")
    loads, shear, moment = girder.subplots(3, sharex=True)
    x = curves["positions"] / 1000
    for key, colour in zip(("weight", "buoyancy", "load"), COLOURS, strict=False):
        loads.plot(x, curves[key], color=colour, label=key.title())
    loads.set_ylabel("Per length (kN/m)")
    loads.legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1))
    shear.plot(x, curves["shear"] / 1e6, color=COLOURS[0])
    shear.set_ylabel("Shear (MN)")
    moment.plot(x, curves["moment"] / 1e9, color=COLOURS[0])
    moment.set(xlabel="From the stern (m)", ylabel="Moment, hogging + (MN m)")
    for each in (loads, shear, moment):
        each.grid(alpha=0.3)
    return {"curves": girder, "moments": figure}
