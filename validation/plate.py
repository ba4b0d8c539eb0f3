"""Surface cracks in a wide plate against API 579, from φ = 20° to 160°, relative to the peak."""

import numpy as np
from numpy.polynomial.polynomial import polyval

import fefrac
from fefrac.views.style import new_plot
from validation.support.api579 import COEFFICIENTS
from validation.support.ledger import Ledger

WALL = 10

ledger = Ledger("plate")
figure, axes = new_plot("φ (°)", "G0: ours (lines) and API 579 (points), at a/t = 0.6")

for (aspect, depth_ratio), coefficients in COEFFICIENTS.items():
    a = depth_ratio * WALL
    size = 20 * max(a / aspect, WALL)
    tables = {
        "body": {"kind": "plate", "wall": WALL, "width": size, "length": size},
        "crack": {"depth": a, "half_length": a / aspect},
        "load": {"face_pressure": [1]},
        "steady_load": {"face_pressure": [0, 1]},
    }
    front = fefrac.sif(fefrac.load_case(tables)).front
    inside = np.abs(front.phi - 90) <= 70
    to_g = np.sqrt((1 + 1.464 * min(aspect, 1 / aspect) ** 1.65) / (np.pi * a))
    for name, terms, k in zip(
        ("uniform", "linear"), coefficients, (front.k1, front.steady_k[:, 0]), strict=True
    ):
        reference = polyval(1 - np.abs(front.phi[inside] / 90 - 1), terms)
        case = f"a/c = {aspect}, a/t = {depth_ratio}, {name}"
        ledger.check_worst(case, reference, to_g * k[inside], 0.03, reference.max())
        if (depth_ratio, name) == (0.6, "uniform"):
            (line,) = axes.plot(front.phi, to_g * k, label=f"a/c = {aspect}")
            axes.plot(front.phi[inside][::4], reference[::4], "o", color=line.get_color())

axes.legend()
ledger.finish(figure)
