"""Small-strain J2 plasticity on a scikit-fem mesh."""
