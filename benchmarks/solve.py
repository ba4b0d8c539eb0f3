"""Assembly and solve on one cracked mesh, of 40,000 and of 400,000 unknowns, beside three peers."""

import numpy as np

from fefrac.elasticity.solve import displacements
from fefrac.elasticity.supports import free_motions
from validation.support.calculix import solve_with_calculix
from validation.support.ledger import Ledger
from validation.support.scikit_fem import solve_with_vector_form
from validation.support.timing import BY_SIZE, timed, whole_problem
from validation.support.with_ngsolve import solve_with_ngsolve


def compare(name, solved, least, agreement):
    theirs, their_seconds = solved
    ledger.report(f"{size}: {name}, seconds", None, their_seconds)
    ledger.bound(f"{size}: times faster than {name}", their_seconds / seconds, least=least)
    apart = (theirs - ours[: len(theirs)]).ravel()
    rigid = free_motions(mesh.nodes[: len(theirs)], held[:0]).T
    difference = np.abs(apart - rigid @ np.linalg.lstsq(rigid, apart)[0]).max() / np.abs(ours).max()
    ledger.bound(f"{size}: displacements' difference from {name}", difference, most=agreement)


ledger = Ledger("solve")
for wanted in (40_000, 400_000):
    mesh, material, forces, held = problem = whole_problem(BY_SIZE[wanted])
    size = f"{forces.size:,} unknowns"
    displacements(mesh, material, forces[None], held)  # Loads the compiled loops.
    (ours,), seconds = timed(displacements, mesh, material, forces[None], held)
    ledger.report(f"{size}: fefrac, seconds", None, seconds)
    # Its pipe is faceted, and its crack has no quarter points.
    compare("NGSolve", solve_with_ngsolve(mesh, material, forces), 1.5, 0.1)
    # It integrates the front's elements with 4 points, where we use 27.
    compare("CalculiX", solve_with_calculix(*problem), 4, 1e-4)
    if wanted == 40_000:
        compare("scikit-fem and SciPy", timed(solve_with_vector_form, *problem), 8, 1e-6)
ledger.finish()
