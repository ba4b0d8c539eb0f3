"""Exact K for cracks in an infinite body under a tension of 1, and cases that stand for them."""

import numpy as np
from scipy.special import ellipe

POISSON = 0.3


def block(depth, half_length, tilt=0, **load):
    """A cube so large that its faces change K by under 0.01 %."""
    return {
        "body": {"kind": "block", "size": 40 * max(depth, half_length)},
        "crack": {"kind": "embedded", "depth": depth, "half_length": half_length, "tilt": tilt},
        "load": load or {"tension": 1},
    }


def irwin(depth, half_length, degrees):
    phi, aspect = np.radians(degrees), depth / half_length
    shape = (np.sin(phi) ** 2 + (aspect * np.cos(phi)) ** 2) ** 0.25
    return np.sqrt(np.pi * depth) * shape / ellipe(1 - aspect**2)


def kassir_sih(radius, tilt, degrees):
    """K_I, K_II and K_III of a penny turned about x. The shear on it points to φ = 90°, so its
    parts along the front's e1 and e3 are sin φ and -cos φ."""
    phi, tilt, k0 = np.radians(degrees), np.radians(tilt), 2 * np.sqrt(radius / np.pi)
    shear = k0 * np.sin(2 * tilt) / (2 - POISSON)
    opening = np.full_like(phi, k0 * np.cos(tilt) ** 2)
    return opening, shear * np.sin(phi), -shear * (1 - POISSON) * np.cos(phi)
