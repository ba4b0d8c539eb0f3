"""Limit loads against exact ones, a cracked pipe against CalculiX, and Pereira's cracks."""

import numpy as np

import fefrac
from fefrac.views.style import new_plot
from validation.support.ledger import Ledger
from validation.support.plastic_pipe import (
    INNER,
    OUTER,
    PIPE,
    STRENGTH,
    beside_calculix,
    cracked_pipe,
)

# Pereira (2022), Table 3-7: a and c.
LAST_CRACKS = ((15.0, 18.6), (16.5, 20.8), (17.4, 22.0), (17.9, 22.9), (19.7, 25.7), (20.1, 26.3))


def collapse(tables, **options):
    return fefrac.collapse(
        fefrac.load_case({"material": {"yield_strength": STRENGTH}} | tables), **options
    )


def kastner(a, c):
    x, angle = a / 22, c / OUTER
    return STRENGTH * (1 - x) * (np.pi - angle * x) / (np.pi * (1 - x) + 2 * x * np.sin(angle))


ledger = Ledger("collapse")
figure, axes = new_plot("Mean displacement of the ends (mm)", "Tension over the yield strength")

thick = {"kind": "pipe", "inner_diameter": 100, "wall": 50}
for name, body, load, exact in (
    ("Pipe in tension", PIPE, "tension", STRENGTH),
    ("Pipe in bending", PIPE, "moment", 4 / 3 * STRENGTH * (OUTER**3 - INNER**3)),
    ("Thick cylinder under pressure", thick, "pressure", 2 / np.sqrt(3) * STRENGTH * np.log(2)),
):
    result = collapse({"body": body, "load": {load: 1.5 * exact}})
    ledger.check(
        f"{name}, asked for 1.5 times its limit", exact, 1.5 * exact * result.limit_factor, 0.02
    )
    ledger.bound(f"{name}, further rise of the load, %", 100 * result.checks["locking"], most=0.4)

curve, theirs, _, _ = beside_calculix()
ledger.check_worst(
    "Cracked pipe, load at equal displacement, against CalculiX", theirs[1], curve.factors[1:], 0.02
)
axes.plot(curve.displacements, curve.factors, "-", label="Ours")
axes.plot(theirs[0], theirs[1], "o", fillstyle="none", label="CalculiX, on the same mesh")

# Near its end, Newton's method squares the residual: its last steps have an order near 2.
ends = [each[-3:] for each in curve.residuals if len(each) > 3]
orders = [np.log(third / second) / np.log(second / first) for first, second, third in ends]
ledger.bound("Order of Newton's last iteration, median of the steps", np.median(orders), least=1.7)

stresses = []
for a, c in LAST_CRACKS:
    result = collapse(cracked_pipe(a, c))
    stresses.append(STRENGTH * result.ligament_yield_factor)
    ledger.report(f"a = {a}, c = {c}: tension that yields the ligament, MPa", None, stresses[-1])
    ledger.report(
        f"a = {a}, c = {c}: limit load beside Kastner's, MPa",
        kastner(a, c),
        STRENGTH * result.limit_factor,
    )
crossing = np.interp(0.8 * 22, [a for a, _ in LAST_CRACKS], stresses)
ledger.report(
    "Tension that yields the ligament at a/t = 0.8, beside the stated range", 255.6, crossing
)
fine = collapse(cracked_pipe(*LAST_CRACKS[2]), accuracy="fine")
ledger.report(
    "a = 17.4: ligament yield, against our fine mesh",
    STRENGTH * fine.ligament_yield_factor,
    stresses[2],
)

# The handbook's reference stresses are meant to be safe, so their limit loads lie below ours.
plate = {"kind": "plate", "wall": 22, "width": 120, "length": 300}
material = {"yield_strength": STRENGTH, "tensile_strength": 531, "toughness": 5246}
for name, body, crack, load in (
    ("Plate, surface crack", plate, {}, {"tension": 100, "bending": 100}),
    (
        "Plate, embedded crack",
        plate,
        {"kind": "embedded", "depth": 5, "ligament": 3},
        {"tension": 100},
    ),
    ("Pipe, axial crack", PIPE, {"orientation": "axial", "side": "inner"}, {"pressure": 30}),
):
    tables = {
        "body": body,
        "crack": {"depth": 11, "half_length": 30} | crack,
        "load": load,
        "material": material,
    }
    lr = fefrac.assess(fefrac.load_case(tables), method="bs7910").lr
    ledger.bound(
        f"{name}: our limit load over the formula's", collapse(tables).limit_factor * lr, least=1
    )

axes.legend()
ledger.finish(figure)
