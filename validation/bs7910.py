"""Finite elements against Newman and Raju on a plate; the dissertation's BS 7910 lives."""

import numpy as np

import fefrac
from fefrac.views.style import new_plot
from validation.support.ledger import Ledger
from validation.support.pereira import RISERS

WALL = 10

ledger = Ledger("bs7910")
figure, axes = new_plot("φ (°)", "K / (σ √(πa)) at a/t = 0.4: ours (solid), BS 7910 (dashed)")

for aspect in (0.2, 0.4, 0.6, 1, 2):
    for depth_ratio in (0.2, 0.4, 0.6, 0.8):
        a = depth_ratio * WALL
        size = 10 * max(a / aspect, WALL)
        case = fefrac.load_case(
            {
                "body": {"kind": "plate", "wall": WALL, "width": size, "length": size},
                "crack": {"depth": a, "half_length": a / aspect},
                "load": {"tension": 1},
                "steady_load": {"bending": 1},
            }
        )
        formula, ours = (fefrac.sif(case, method=method).front for method in ("bs7910", "fe"))
        inside = np.abs(ours.phi - 90) <= 70
        pairs = {
            "tension": (formula.k1, ours.k1),
            "bending": (formula.steady_k[:, 0], ours.steady_k[:, 0]),
        }
        for load, (expected, found) in pairs.items():
            name = f"a/c = {aspect}, a/t = {depth_ratio}, {load}"
            ledger.check_worst(name, expected[inside], found[inside], 0.05, expected.max())
        if depth_ratio == 0.4:
            (line,) = axes.plot(ours.phi, ours.k1 / np.sqrt(np.pi * a), label=f"a/c = {aspect}")
            axes.plot(ours.phi, formula.k1 / np.sqrt(np.pi * a), "--", color=line.get_color())

# The dissertation does not say how its range splits into tension and bending, so both ends stand.
for number, riser in enumerate(RISERS, start=1):
    for load in ("tension", "bending"):
        life = fefrac.grow(riser.case(**{load: riser.stress_range}), method="bs7910").cycles
        ledger.check(f"Riser {number}, life in {load}", riser.lives["bs7910"], life, 0.12)

axes.legend()
ledger.finish(figure)
