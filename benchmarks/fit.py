"""The riser's life from a fit, beside the finite-element run that it was fitted to."""

import tempfile
import time
import tomllib

import fefrac
from validation.support.ledger import Ledger


def timed_life(**options):
    start = time.perf_counter()
    return fefrac.grow(case, **options), time.perf_counter() - start


case = fefrac.load_case(tomllib.loads(fefrac.example("riser")))
fefrac.sif(case, accuracy="draft")  # Start-up is left out on both sides.
solved, solved_seconds = timed_life()
with tempfile.TemporaryDirectory() as folder:
    fefrac.fit(solved, out=folder)
    fitted, fitted_seconds = timed_life(method=f"{folder}/fit.json")

ledger = Ledger("fit")
ledger.report("Finite elements, seconds", None, solved_seconds)
ledger.report("The fit, seconds", None, fitted_seconds)
ledger.bound("Times faster", solved_seconds / fitted_seconds, least=100)
ledger.check("Life", solved.cycles, fitted.cycles, 0.02)
ledger.finish()
