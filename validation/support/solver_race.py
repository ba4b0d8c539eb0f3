"""Assembly and solve on one cracked mesh, beside other solvers."""

from functools import partial

import numpy as np

from fefrac.elasticity.solve import displacements
from fefrac.elasticity.supports import free_motions
from validation.support.calculix import solve_with_calculix
from validation.support.ledger import Ledger
from validation.support.scikit_fem import solve_with_vector_form
from validation.support.timing import BY_SIZE, timed, whole_problem
from validation.support.with_ngsolve import solve_with_ngsolve

# Each peer's solve, how many times faster we must be, and how far its displacements may differ.
PEERS = {
    # It integrates the front's elements with 4 points, where we use 27.
    "CalculiX": (solve_with_calculix, 4, 1e-4),
    # Its pipe is faceted, and its crack has no quarter points.
    "NGSolve": (partial(solve_with_ngsolve, blocks=False), 1.5, 0.1),
    "NGSolve with blocks": (partial(solve_with_ngsolve, blocks=True), 1.5, 0.1),
    "scikit-fem and SciPy": (lambda *problem: timed(solve_with_vector_form, *problem), 8, 1e-6),
}


def race(name, unknowns, peers):
    ledger = Ledger(name)
    mesh, material, forces, held = problem = whole_problem(BY_SIZE[unknowns])
    displacements(mesh, material, forces[None], held)  # Loads the compiled loops.
    (ours,), seconds = timed(displacements, mesh, material, forces[None], held)
    ledger.report("Unknowns", None, forces.size)
    ledger.report("fefrac, seconds", None, seconds)
    for peer in peers:
        solve, least, agreement = PEERS[peer]
        theirs, their_seconds = solve(*problem)
        ledger.report(f"{peer}, seconds", None, their_seconds)
        ledger.bound(f"Times faster than {peer}", their_seconds / seconds, least=least)
        apart = (theirs - ours[: len(theirs)]).ravel()
        rigid = free_motions(mesh.nodes[: len(theirs)], held[:0]).T
        difference = np.abs(apart - rigid @ np.linalg.lstsq(rigid, apart)[0]).max()
        ledger.bound(
            f"Displacements' difference from {peer}",
            difference / np.abs(ours).max(),
            most=agreement,
        )
    ledger.finish()
