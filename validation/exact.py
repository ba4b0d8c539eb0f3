"""Embedded cracks against exact solutions: the largest error along the whole front."""

import numpy as np

import fefrac
from fefrac.views.style import new_plot
from validation.support.closed_forms import block, irwin, kassir_sih
from validation.support.ledger import Ledger

ledger = Ledger("exact")
figure, axes = new_plot("φ (°)", "Error in K at the default accuracy (%)")

for accuracy, tolerance in (("standard", 0.01), ("fine", 0.003)):

    def front_of(tables, accuracy=accuracy):
        return fefrac.sif(fefrac.load_case(tables), accuracy=accuracy).front

    for aspect in (1, 0.5, 0.2):
        front = front_of(block(1, 1 / aspect))
        exact = irwin(1, 1 / aspect, front.phi)
        ledger.check_worst(f"Ellipse, a/c = {aspect}, {accuracy}", exact, front.k1, tolerance)
        if accuracy == "standard":
            axes.plot(front.phi, 100 * (front.k1 / exact - 1), label=f"a/c = {aspect}")
        if aspect == 0.5:
            pressed = front_of(block(1, 2, face_pressure=1)).k1
            ledger.check_worst(
                f"Face pressure against tension, {accuracy}", front.k1, pressed, tolerance
            )
            ledger.check_worst(
                f"Face pressure against Irwin, {accuracy}", exact, pressed, tolerance
            )

    for tilt in (15, 30, 45, 60, 75):
        front = front_of(block(1, 1, tilt))
        modes = zip(
            ("I", "II", "III"),
            kassir_sih(1, tilt, front.phi),
            (front.k1, front.k2, front.k3),
            strict=True,
        )
        for mode, exact, ours in modes:
            peak = np.abs(exact).max()
            ledger.check_worst(
                f"Penny at {tilt}°, K_{mode}, {accuracy}", exact, ours, tolerance, peak
            )
            if (accuracy, tilt) == ("standard", 45):
                axes.plot(front.phi, 100 * (ours - exact) / peak, "--", label=f"45°, mode {mode}")

axes.legend(ncols=2)
ledger.finish(figure)
