"""The same problem by scikit-fem's own vector form and SciPy's solver."""

import numpy as np
from skfem import Basis, ElementTetP2, ElementVector, condense, solve
from skfem.models.elasticity import linear_elasticity

from fefrac.elasticity.stiffness import quadrature


def vector_form_stiffness(mesh, material):
    form, element = (
        linear_elasticity(material.lame, material.shear_modulus),
        ElementVector(ElementTetP2()),
    )
    return sum(
        form.assemble(Basis(mesh.fem, element, elements=elements, quadrature=(points.T, weights)))
        for elements, (points, weights) in quadrature(mesh)
    )


def solve_with_vector_form(mesh, material, forces, held):
    """Displacements (nodes, 3)."""
    stiffness = vector_form_stiffness(mesh, material)
    return solve(*condense(stiffness, forces.ravel(), D=np.asarray(held))).reshape(-1, 3)
