"""Pereira (2022), MSc dissertation, COPPE/UFRJ: three risers, and what it found for them."""

from dataclasses import dataclass

import numpy as np

import fefrac

ANGLES = (22.5, 45, 67.5, 90, 112.5, 135, 157.5)


@dataclass(frozen=True)
class Riser:
    """`lives` are Table 3-10's, and `beta` Table 3-8's. Each of `fronts` is a and c from Table A-1,
    and then FRANC3D's ΔK at ANGLES from Table A-2."""

    wall: float
    stress_range: float
    final_depth: float
    lives: dict
    beta: tuple
    fronts: tuple

    def tables(self, **load):
        return {
            "body": {"kind": "pipe", "inner_diameter": 210.6, "wall": self.wall},
            "crack": {"depth": 3, "half_length": 4},
            "load": load | {"ratio": 0.5},
            "growth": {"law": "bs7910/cp-1100mV/high-R/design", "stop_depth": self.final_depth},
        }

    def case(self, **load):
        return fefrac.load_case(self.tables(**load))

    def franc3d_range(self, accuracy="standard"):
        """The bending range that gives FRANC3D's first value at φ = 90°."""
        front = fefrac.sif(self.case(bending=1), accuracy=accuracy).front
        return self.fronts[0][2 + ANGLES.index(90)] / np.interp(90, front.phi, front.k1)


RISERS = (
    Riser(
        22,
        255.6,
        20,
        {"franc3d": 37117, "bs7910": 10763, "bs7910 weld": 9166},
        (-0.28, 0.31, 1.65),
        (
            (3.00, 4.00, 275.6, 281.7, 287.4, 290.1, 288.1, 281.2, 275.9),
            (6.35, 7.78, 412.8, 401.4, 401.5, 403.7, 397.8, 399.6, 410.5),
            (11.01, 13.30, 561.8, 542.2, 540.7, 542.2, 542.6, 542.3, 563.1),
            (15.04, 18.62, 665.4, 669.1, 683.7, 686.2, 688.5, 667.3, 666.9),
            (20.06, 26.32, 921.1, 839.4, 772.1, 719.7, 764.9, 838.2, 908.9),
        ),
    ),
    Riser(
        28,
        223.7,
        26,
        {"franc3d": 47629, "bs7910": 15345, "bs7910 weld": 12841},
        (0.59, -0.54, 2.22),
        (
            (3.00, 4.00, 270.7, 276.4, 282.3, 284.7, 282.1, 276.4, 270.5),
            (6.56, 8.01, 407.2, 398.6, 397.2, 399.1, 396.8, 397.9, 409.3),
            (12.27, 14.61, 574.4, 550.8, 548.0, 551.2, 549.6, 551.9, 576.2),
            (17.88, 21.56, 738.3, 698.3, 685.4, 677.8, 683.7, 696.8, 738.3),
            (23.39, 29.18, 913.7, 849.0, 803.0, 784.1, 801.5, 846.2, 912.5),
        ),
    ),
    Riser(
        34,
        202.0,
        32,
        {"franc3d": 80080, "bs7910": 19993, "bs7910 weld": 16540},
        (0.72, -0.56, 2.35),
        (
            (3.00, 4.00, 236.6, 241.1, 247.2, 250.4, 248.4, 241.9, 237.3),
            (6.87, 8.38, 367.5, 357.8, 356.7, 355.2, 354.1, 355.8, 366.3),
            (13.99, 16.73, 537.3, 515.5, 509.9, 513.2, 512.4, 516.1, 537.3),
            (20.76, 25.05, 689.2, 654.4, 636.5, 631.1, 637.1, 651.1, 689.9),
            (29.51, 39.18, 970.5, 867.9, 812.9, 788.0, 811.6, 874.7, 979.8),
        ),
    ),
)

# Table A-3: each M against φ in degrees, highest power first.
M_COEFFICIENTS = {
    "M1": (0, 5.28e-09, -2.11e-09, -6.74e-05, 4.84e-02, -9.09e-01),
    "M2": (0, -2.82e-08, 1.01e-05, -1.10e-03, 3.29e-02, 8.14e-01),
    "M3": (0, 2.08e-08, -7.32e-06, 1.04e-03, -7.03e-02, 1.16e-01),
    "M4": (-1.24e-09, 5.09e-07, -7.82e-05, 8.30e-03, -6.60e-01, 3.20e01),
    "M5": (3.51e-09, -1.43e-06, 2.17e-04, -2.24e-02, 1.75e00, -8.24e01),
    "M6": (-2.48e-09, 1.00e-06, -1.51e-04, 1.51e-02, -1.16e00, 5.41e01),
}
