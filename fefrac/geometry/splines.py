"""B-spline bases on an open or a closed front."""

import numpy as np
from scipy.interpolate import BSpline

from fefrac.arrays import FloatArray, IntArray


def knot_vector(breaks: FloatArray, degree: int, closed: bool) -> FloatArray:
    """Clamped knots on an open front, periodic ones on a closed front."""
    if not closed:
        return np.pad(breaks, degree, mode="edge")
    period = breaks[-1] - breaks[0]
    return np.r_[breaks[-degree - 1 : -1] - period, breaks, breaks[1 : degree + 1] + period]


def basis_matrix(at: FloatArray, knots: FloatArray, degree: int, closed: bool) -> FloatArray:
    """Values (points, functions). Beyond an open front's ends, they keep their end values."""
    if not closed:
        return BSpline.design_matrix(np.clip(at, knots[0], knots[-1]), knots, degree).toarray()
    values = BSpline.design_matrix(at, knots, degree, extrapolate="periodic").toarray()
    values[:, :degree] += values[:, -degree:]
    return values[:, :-degree]


def reflection(knots: FloatArray, degree: int, closed: bool) -> IntArray:
    """Which of `basis_matrix`'s functions each one becomes when the knots are reversed."""
    count = len(knots) - degree - 1 - (degree if closed else 0)
    return (degree - 1 - np.arange(count)) % count if closed else np.arange(count)[::-1]


def spline_from(knots: FloatArray, weights: FloatArray, degree: int, closed: bool) -> BSpline:
    """The sum of `basis_matrix`'s functions with these weights (functions, ...)."""
    if closed:
        return BSpline(knots, np.concatenate([weights, weights[:degree]]), degree, "periodic")
    return BSpline(knots, weights, degree)
