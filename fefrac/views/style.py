"""What all plots share."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay distinct under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
COLOUR_MAP = "viridis"


def new_plot(
    x_label: str, y_label: str, size: tuple[float, float] = (7.0, 4.4)
) -> tuple[Figure, Axes]:
    """A figure that needs no display and leaves pyplot's state alone."""
    figure = Figure(figsize=size, dpi=130, layout="constrained")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.set_prop_cycle(color=COLOURS)
    axes.grid(alpha=0.3)
    return figure, axes
