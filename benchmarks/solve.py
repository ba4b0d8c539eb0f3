"""Assembly and solve on one cracked mesh of about 40,000 unknowns, beside two peers."""

import time
import tomllib

import numpy as np

import fefrac
from fefrac.elasticity.loads import body_loads, nodal_forces
from fefrac.elasticity.solve import displacements
from fefrac.elasticity.supports import held_unknowns
from fefrac.geometry.from_case import make_body, make_crack
from fefrac.meshing.cracked import Fineness, with_cracked_mesh
from validation.support.calculix import solve_with_calculix
from validation.support.ledger import Ledger
from validation.support.scikit_fem import solve_with_vector_form


def timed(function, *arguments):
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


def difference(theirs, ours):
    return np.abs(theirs - ours).max() / np.abs(ours).max()


case = fefrac.load_case(tomllib.loads(fefrac.example("riser")))
body = make_body(case.body)
mesh = with_cracked_mesh(body, make_crack(body, case.crack), Fineness(0.055, 0.5, 1), lambda m: m)
forces = nodal_forces(mesh, body_loads(mesh, body, case.load))
held = held_unknowns(mesh, body, forces[None])

displacements(mesh, case.material, forces[None], held)  # Loads the compiled loops.
(ours,), seconds = timed(displacements, mesh, case.material, forces[None], held)
calculix, calculix_seconds = solve_with_calculix(mesh, case.material, forces, held)
plain, plain_seconds = timed(solve_with_vector_form, mesh, case.material, forces, held)

ledger = Ledger("solve")
ledger.report("Unknowns", None, ours.size)
ledger.report("fefrac, seconds", None, seconds)
ledger.report("CalculiX, seconds", None, calculix_seconds)
ledger.report("scikit-fem and SciPy, seconds", None, plain_seconds)
ledger.bound("Times faster than CalculiX", calculix_seconds / seconds, least=2.5)
ledger.bound("Times faster than scikit-fem and SciPy", plain_seconds / seconds, least=8)
# CalculiX integrates the front's elements with 4 points, where we use 27.
ledger.bound("Displacements' difference from CalculiX", difference(calculix, ours), most=1e-4)
ledger.bound("Displacements' difference from scikit-fem", difference(plain, ours), most=1e-6)
ledger.finish()
