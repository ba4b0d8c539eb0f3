"""Linear elasticity on a scikit-fem mesh."""
