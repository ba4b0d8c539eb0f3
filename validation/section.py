"""Stresses round a pipe's section against beam theory, and the S-N lives of Pereira (2022)."""

import logging
import tomllib

import numpy as np

import fefrac
from validation.support.ledger import Ledger

# Wall, stress range and the S-N life of the dissertation's Table 3-10.
GEOMETRIES = ((22, 255.6, 5175), (28, 223.7, 7735), (34, 202.0, 10479))
FORCE, MOMENT_X, MOMENT_Y = 500e3, 40e6, -25e6


def one_cycle(wall, detail, **amplitudes):
    body = {"kind": "pipe", "inner_diameter": 210.6, "wall": wall}
    section = {"case": [{"cycles": 1} | amplitudes]}
    return fefrac.damage(fefrac.load_case({"body": body, "fatigue": detail, "section": section}))


logging.getLogger("fefrac").setLevel(logging.ERROR)
ledger = Ledger("section")

# On the curve N = 10/S, a cycle's damage is a fifth of its amplitude.
linear = {"curve": {"m": 1, "log_a": 1}}
result = one_cycle(22, linear, axial_force=FORCE, moment_x=MOMENT_X, moment_y=MOMENT_Y)
area, inertia = np.pi / 4 * (254.6**2 - 210.6**2), np.pi / 64 * (254.6**4 - 210.6**4)
for (wall, angle), damage in zip(result.points, result.damages[0], strict=True):
    point = {"outer": 127.3, "inner": 105.3}[wall] * np.exp(1j * np.radians(angle))
    stress = FORCE / area + (MOMENT_X * point.imag - MOMENT_Y * point.real) / inertia
    ledger.check(f"Stress amplitude, {wall} wall at {angle:g}°", abs(stress), 5 * damage, 1e-9)

for number, (wall, stress, life) in enumerate(GEOMETRIES, start=1):
    detail = {"curve": "dnv-2016/seawater-cp/F1", "scf": 1.32}
    force = stress / 2 * np.pi * wall * (210.6 + wall)
    # The dissertation makes no thickness correction.
    result = one_cycle(wall, detail | {"thickness": 25}, axial_force=force)
    ledger.check(f"S-N life, geometry {number}", life, result.cycles, 0.01)
    if wall > 25:
        corrected = one_cycle(wall, detail, axial_force=force).cycles
        ledger.report(f"The same, corrected for its {wall} mm wall", life, corrected)

example = fefrac.load_case(tomllib.loads(fefrac.example("riser-section")))
by_elements = fefrac.grow(example, accuracy="draft")
ledger.report(
    "riser-section: life by finite elements, beside BS 7910's",
    by_elements.bs7910["cycles"],
    by_elements.cycles,
)
ledger.finish()
