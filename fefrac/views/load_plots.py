"""Plots of `count` and `damage` results."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from fefrac.views.style import COLOUR_MAP, COLOURS, new_plot

MOST_NAMES = 20


def count_figures(result: dict[str, Any]) -> dict[str, Figure]:
    matrix, unit = result["matrix"], f" ({result['unit']})" if result["unit"] else ""
    cycles = np.array(matrix["cycles"])
    histogram, axes = new_plot(f"Range{unit}", "Cycles")
    axes.stairs(cycles.sum(axis=1), matrix["range_edges"], fill=True)
    if cycles.max() > 100:
        axes.set(yscale="log", ylim=(0.3, None))
    edges = matrix["mean_edges"], matrix["range_edges"]
    return {
        "histogram": histogram,
        "range_mean": grid_plot(*edges, cycles, f"Mean{unit}", f"Range{unit}", "Cycles"),
    }


def grid_plot(x_edges: Any, y_edges: Any, counts: Any, x: str, y: str, label: str) -> Figure:
    """Counts (rows of y, columns of x) in logarithmic colours; empty cells stay white."""
    figure, axes = new_plot(x, y)
    filled = np.ma.masked_less_equal(counts, 0)
    shades = LogNorm(0.5, max(np.max(counts), 10))
    mesh = axes.pcolormesh(x_edges, y_edges, filled, norm=shades, cmap=COLOUR_MAP)
    figure.colorbar(mesh, ax=axes, label=label)
    return figure


def damage_figures(result: dict[str, Any]) -> dict[str, Figure]:
    histogram = result["histogram"]
    figure, axes = new_plot("Nominal stress range (MPa)", "Share (%)")
    for key, style in (("damage", {"fill": True, "alpha": 0.6}), ("cycles", {"linewidth": 2})):
        shares = 100 * np.array(histogram[key]) / (sum(histogram[key]) or 1)
        axes.stairs(shares, histogram["range_edges"], label=f"of the {key}", **style)
    axes.legend()
    if "points" not in result:
        return {"damage": figure}
    return {"polar": _polar(result), "load_cases": _load_cases(result), "damage": figure}


def _polar(result: dict[str, Any]) -> Figure:
    figure = Figure(figsize=(6.0, 5.6), dpi=130, layout="constrained")
    axes = figure.add_subplot(projection="polar", title="Damage a year, by angle from x towards y")
    for wall, colour in zip(("outer", "inner"), COLOURS, strict=False):
        points = [point for point in result["points"] if point["wall"] == wall]
        angles, damages = ([p[key] for p in (*points, points[0])] for key in ("angle", "damage"))
        axes.plot(np.radians(angles), damages, "o-", color=colour, label=f"{wall.title()} wall")
    critical = np.radians(result["critical_angle"]), result["damage"]
    axes.plot(*critical, "o", ms=14, mfc="none", color="black", label="Critical point")
    axes.set_ylim(0, 1.1 * result["damage"] or 1)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _load_cases(result: dict[str, Any]) -> Figure:
    cases = result["load_cases"]
    figure, axes = new_plot("Load case", "Damage a year at the critical point")
    numbers = np.arange(1, len(cases) + 1)
    axes.bar(numbers, [case["damage"] for case in cases])
    if len(cases) <= MOST_NAMES:
        names = [case["name"][:24] for case in cases]
        axes.set_xticks(numbers, names, rotation=30, ha="right", parse_math=False)
    return figure
