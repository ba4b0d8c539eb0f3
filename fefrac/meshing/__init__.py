"""From a body and a crack to a checked mesh of quadratic tetrahedra."""
