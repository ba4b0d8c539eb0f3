"""The deepest point of circumferential cracks in pipes, against Chapuliot."""

import numpy as np

import fefrac
from fefrac.views.style import new_plot
from validation.support.chapuliot import DEEPEST
from validation.support.ledger import Ledger

WALL = 10


def deepest(side, radius_ratio, aspect, depth_ratio, accuracy="standard"):
    """K / (σ √(πa)) in tension and in bending."""
    a = depth_ratio * WALL
    tables = {
        "body": {"kind": "pipe", "inner_diameter": 2 * radius_ratio * WALL, "wall": WALL},
        "crack": {"side": side, "depth": a, "half_length": a / aspect},
        "load": {"tension": 1},
        "steady_load": {"bending": 1},
    }
    front = fefrac.sif(fefrac.load_case(tables), accuracy=accuracy).front
    return np.r_[front.k1[front.phi == 90], front.steady_k[front.phi == 90, 0]] / np.sqrt(np.pi * a)


ledger = Ledger("pipe")
figure, axes = new_plot("a/t", "Ours over Chapuliot's, less one (%)")

for key, (depth_ratios, *reference) in DEEPEST.items():
    side, radius_ratio, aspect = key
    ours = np.array([deepest(*key, depth_ratio) for depth_ratio in depth_ratios]).T
    print(key, np.round(100 * (ours / reference - 1), 2).tolist())
    ledger.check_worst(f"{side}, Ri/t = {radius_ratio}, a/c = {aspect}", reference, ours, 0.02)
    colour = f"C{round(-np.log2(aspect))}"
    label = f"a/c = {aspect}" if key[:2] == ("outer", 5) else None
    axes.plot(depth_ratios, 100 * (ours[0] / reference[0] - 1), "o-", color=colour, label=label)
    axes.plot(depth_ratios, 100 * (ours[1] / reference[1] - 1), ":", color=colour)

axes.set_title("Tension (solid) and bending (dotted)")
axes.legend()
ledger.finish(figure)
