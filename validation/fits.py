"""Fits to our three risers beside the dissertation's, as K; and lives from fits."""

import tempfile
import tomllib
from pathlib import Path

import numpy as np

import fefrac
from fefrac.intensity.fits.polynomials import evaluate_g
from fefrac.intensity.handbook.newman_raju import shape_factor
from fefrac.views.style import new_plot
from validation.support.ledger import Ledger
from validation.support.pereira import ANGLES, M_COEFFICIENTS, RISERS


def life_from_fit(case, *results):
    with tempfile.TemporaryDirectory() as folder:
        fefrac.fit(*results, out=folder)
        return fefrac.grow(case, method=str(Path(folder, "fit.json"))).cycles


ledger = Ledger("fits")
figure, axes = new_plot("a/t", "ΔK at φ = 90° from β (MPa√mm)")
axes.set_title("Ours (solid) and the dissertation's (dashed)")

stresses = [riser.franc3d_range() for riser in RISERS]
cases = [riser.case(bending=stress) for riser, stress in zip(RISERS, stresses, strict=True)]
runs = [fefrac.grow(case) for case in cases]
(fitted,) = fefrac.fit(*runs).loads

for number, (riser, stress, case, run) in enumerate(
    zip(RISERS, stresses, cases, runs, strict=True)
):
    name, beta = f"Riser {number + 1}", fitted["beta"][number]
    x = np.linspace(*beta["range"], 30)
    ours = np.polyval(beta["coefficients"], x) * stress * np.sqrt(np.pi * x * riser.wall)
    # Its β is ΔK / (ΔS √(π a/t)), on the stated range.
    theirs = np.polyval(riser.beta, x) * riser.stress_range * np.sqrt(np.pi * x)
    ledger.check_worst(f"{name}, K from β", theirs, ours, None)
    axes.plot(x, ours, color=f"C{number}", label=name)
    axes.plot(x, theirs, "--", color=f"C{number}")

    def k_from(coefficients, stress, riser=riser):
        return [
            evaluate_g(coefficients, np.array(ANGLES), a / riser.wall, a / c)
            * stress
            * np.sqrt(np.pi * a / shape_factor(a / c))
            for a, c, *_ in riser.fronts
        ]

    # Its M, as printed to three digits, do not give its own K, so each stands beside that table.
    table, printed = [row[2:] for row in riser.fronts], k_from(M_COEFFICIENTS, riser.stress_range)
    ours = k_from(fitted["newman_raju"]["coefficients"], stress)
    ledger.check_worst(f"{name}, K from our M against its Table A-2", table, ours, None)
    ledger.check_worst(f"{name}, K from its M against its Table A-2", table, printed, None)
    ledger.check(f"{name}, life from its own run's fit", run.cycles, life_from_fit(case, run), 0.02)
    ledger.check(
        f"{name}, life from the three runs' fit", run.cycles, life_from_fit(case, *runs), 0.02
    )

sweep = fefrac.sweep(fefrac.load_case(tomllib.loads(fefrac.example("riser-sweep"))))
stated = RISERS[0].case(tension=RISERS[0].stress_range)
ledger.check(
    "The riser example, life from a sweep's fit",
    fefrac.grow(stated).cycles,
    life_from_fit(stated, sweep),
    0.02,
)
# A sweep holds ellipses. Under the law's steep stage a free front strays furthest from one.
tables = RISERS[0].tables(bending=stresses[0])
elliptical = fefrac.grow(
    fefrac.load_case(tables | {"crack": tables["crack"] | {"front": "elliptical"}})
)
from_sweep = life_from_fit(cases[0], sweep)
ledger.check(
    "Riser 1, life from a sweep's fit, against an elliptical front",
    elliptical.cycles,
    from_sweep,
    0.02,
)
ledger.report("Riser 1, life from a sweep's fit, against a free front", runs[0].cycles, from_sweep)

# Cracks between the sweep's, which the fit has never seen.
with tempfile.TemporaryDirectory() as folder:
    for load in fefrac.fit(sweep, out=folder).loads:
        ledger.report(
            f"Sweep, {load['name']}, residual of M, %",
            None,
            100 * load["newman_raju"]["residual"]["largest"],
        )
    for depth, half_length in ((3.7, 6.5), (10.4, 11.6), (13.8, 24), (19.2, 26.5)):
        tables = RISERS[0].tables(tension=1) | {
            "crack": {"depth": depth, "half_length": half_length}
        }
        solved, interpolated = (
            fefrac.sif(fefrac.load_case(tables), method=method).front
            for method in ("fe", f"{folder}/fit.json")
        )
        inside = ~solved.extrapolated
        name = f"Sweep's interpolant at a = {depth}, c = {half_length}"
        ledger.check_worst(name, solved.k1[inside], interpolated.k1[inside], 0.01)

axes.legend()
ledger.finish(figure)
