"""The dissertation's three risers against its FRANC3D results.

One number a riser is taken from it, the first K at φ = 90°, which fixes the load.
"""

import numpy as np
from scipy.interpolate import CubicSpline

import fefrac
from fefrac.views.style import new_plot
from validation.support.ledger import Ledger
from validation.support.pereira import ANGLES, RISERS

DEEPEST_JUDGED = 0.65

ledger = Ledger("franc3d")
figure, axes = new_plot("φ (°)", "ΔK (MPa√mm): ours (lines), FRANC3D (points)", (7, 6))

for number, riser in enumerate(RISERS, start=1):
    name, stress = f"Riser {number}", riser.franc3d_range()
    ledger.report(f"{name}, stated range and FRANC3D's, MPa", riser.stress_range, stress)
    result = fefrac.grow(riser.case(bending=stress))
    depths, phi = [step.depth for step in result.steps], result.steps[0].front.phi
    k_at = CubicSpline(depths, [step.front.k1 for step in result.steps])
    length_at = CubicSpline(depths, [step.half_length for step in result.steps])

    judged = []
    for depth, half_length, *theirs in riser.fronts:
        ours, row = np.interp(ANGLES, phi, k_at(depth)), f"{name}, a/t = {depth / riser.wall:.2f}"
        is_judged = depth <= DEEPEST_JUDGED * riser.wall
        ledger.check_worst(f"{row}, K", theirs, ours, 0.06 if is_judged else None)
        if depth > 3:
            ledger.check(f"{row}, c", half_length, float(length_at(depth)), 0.06)
        judged += list(ours / theirs - 1) if is_judged else []
        axes.plot(phi, k_at(depth), color=f"C{number - 1}", label=name if depth == 3 else None)
        axes.plot(ANGLES, theirs, "o", color=f"C{number - 1}")
    ledger.bound(f"{name}, rms error of K, %", 100 * np.sqrt(np.mean(np.square(judged))), most=3)
    ledger.check(f"{name}, life", riser.lives["franc3d"], result.cycles, 0.08)
    stated = fefrac.grow(riser.case(bending=riser.stress_range)).cycles
    ledger.report(f"{name}, life at the stated range", riser.lives["franc3d"], stated)

axes.legend()
ledger.finish(figure)
