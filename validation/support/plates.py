"""Surface cracks in a wide plate, and the published K for them."""

from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyval

import fefrac
from validation.support.api579 import COEFFICIENTS
from validation.support.hexahedra import deepest_k

WALL = 10
PHI = np.arange(20, 161, 2.5)


def _root_q(aspect):
    return np.sqrt(1 + 1.464 * min(aspect, 1 / aspect) ** 1.65)


def plate_size(aspect, depth_ratio, half_lengths=20):
    return half_lengths * max(depth_ratio * WALL / aspect, WALL)


@cache
def solved_g(aspect, depth_ratio, method="fe", accuracy="standard", half_lengths=20):
    """K / √(πa/Q) at PHI, under a uniform face stress and under one that rises as u/a."""
    a, size = depth_ratio * WALL, plate_size(aspect, depth_ratio, half_lengths)
    tables = {
        "body": {"kind": "plate", "wall": WALL, "width": size, "length": size},
        "crack": {"depth": a, "half_length": a / aspect},
        "load": {"face_pressure": [1]},
        "steady_load": {"face_pressure": [0, 1]},
    }
    front = fefrac.sif(fefrac.load_case(tables), method=method, accuracy=accuracy).front
    k = np.array([front.k1, front.steady_k[:, 0]])[:, np.isin(front.phi, PHI)]
    return k * _root_q(aspect) / np.sqrt(np.pi * a)


def api579_g(aspect, depth_ratio):
    return np.array(
        [polyval(1 - np.abs(PHI / 90 - 1), each) for each in COEFFICIENTS[aspect, depth_ratio]]
    )


@cache
def hexahedral_g(aspect, depth_ratio):
    """At the deepest point, under the uniform stress."""
    a, half = depth_ratio * WALL, plate_size(aspect, depth_ratio) / 2
    return deepest_k(a, a / aspect, WALL, half, half) * _root_q(aspect) / np.sqrt(np.pi * a)
