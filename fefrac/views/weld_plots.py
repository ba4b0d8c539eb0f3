"""Plots of a `hotspot` result."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fefrac.views.style import COLOURS, new_plot

_STRESS = "Principal stress (MPa)"
_MARKERS = {"plate": "s", "direct": "x", "tubular": "^", "dnv": "o"}


def hotspot_figures(result: dict[str, Any]) -> dict[str, Figure]:
    several = len({point["angle"] for point in result["points"]}) > 1
    return {"distance": _against_distance(result)} | (
        {"round": _round_the_weld(result)} if several else {}
    )


def _against_distance(result: dict[str, Any]) -> Figure:
    figure, axes = new_plot("Distance from the sharp toe (mm)", _STRESS)
    for profile in result["profiles"]:
        label = f"{profile['member']}, at {profile['angle']:g}°"
        (line,) = axes.plot(profile["distance"], profile["stress"], label=label)
        key = profile["member"], profile["angle"]
        point = next(each for each in result["points"] if (each["member"], each["angle"]) == key)
        for name, distances in profile["read_out"].items():
            x, y = (
                list(distances),
                list(np.interp(distances, profile["distance"], profile["stress"])),
            )
            if len(x) == 2:
                x, y = [0, *x], [point["hot_spot"][name], *y]
            axes.plot(x, y, ":", marker=_MARKERS[name], fillstyle="none", color=line.get_color())
    for name in result["profiles"][0]["read_out"]:
        axes.plot([], [], ":", marker=_MARKERS[name], fillstyle="none", color="black", label=name)
    axes.legend(ncols=2)
    return figure


def _round_the_weld(result: dict[str, Any]) -> Figure:
    figure, axes = new_plot("Angle round the weld (°)", _STRESS)
    for index, profile in enumerate(result["profiles"]):
        member = profile["member"]
        points = [point for point in result["points"] if point["member"] == member]
        angles, points = [*(point["angle"] for point in points), 360], [*points, points[0]]
        hot_spot = [point["hot_spot"][result["criterion"]] for point in points]
        axes.plot(
            angles, hot_spot, ".-", color=COLOURS[index % len(COLOURS)], label=f"{member}, hot spot"
        )
        if points[0]["notch"] is not None:
            notch = [point["notch"] for point in points]
            axes.plot(
                angles, notch, ".--", color=COLOURS[index % len(COLOURS)], label=f"{member}, notch"
            )
    axes.set_xticks(range(0, 361, 45))
    axes.axhline(0, color="black", linewidth=0.5)
    figure.legend(loc="outside upper center", ncols=4, fontsize="small")
    return figure
