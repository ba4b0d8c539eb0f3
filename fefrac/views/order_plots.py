"""Plots of the random orders of a `grow` result."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fefrac.case.spectrum import YEAR
from fefrac.views.style import COLOURS, new_plot


def order_figures(result: dict[str, Any]) -> dict[str, Figure]:
    if not (orders := result.get("orders")):
        return {}
    fan, axes = new_plot("Cycles", "Depth a (mm)")
    curves = np.array(orders["crossings"], dtype=float)
    lines = axes.plot(curves.T, orders["levels"], color=COLOURS[0], alpha=0.15, linewidth=0.7)
    lines[0].set(label=f"{len(curves)} of {orders['count']:,} random orders", alpha=1)
    given = ([step[key] for step in result["steps"]] for key in ("cycles", "depth"))
    axes.plot(*given, "o", color=COLOURS[1], label="The order given")
    axes.legend()
    after = f"{orders['depth_after'] / YEAR:.4g} yr" if orders["depth_after"] else "one pass"
    depth = _histogram(orders["depths"], orders["depth"], "high_99", f"Depth after {after} (mm)")
    figures = {"orders_fan": fan, "orders_depth": depth}
    if orders["life"]:
        lives = [each for each in orders["cycles"] if each is not None]
        figures["orders_life"] = _histogram(lives, orders["life"], "low_99", "Life (cycles)")
    return figures


def _histogram(sample: list[float], found: dict[str, Any], level: str, label: str) -> Figure:
    figure, axes = new_plot(label, "Orders")
    mean, deviation = found["mean"], found["standard_deviation"]
    reach = max(deviation / 2, 1e-6 * abs(mean), 1e-12)
    edges = np.linspace(found["least"] - reach, found["largest"] + reach, 31)
    axes.hist(sample, edges.tolist(), alpha=0.6)
    if found["skewness"] is not None:
        x = np.linspace(edges[0], edges[-1], 200)
        density = np.exp(-(((x - mean) / deviation) ** 2) / 2) / (deviation * np.sqrt(2 * np.pi))
        axes.plot(x, density * len(sample) * (edges[1] - edges[0]), label="Normal distribution")
    axes.axvline(found[level], color="black", linestyle="--", label="99 % level")
    axes.legend()
    return figure
