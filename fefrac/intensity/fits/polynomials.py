"""β(a/t), and Pereira's (2022, appendix) form of Newman and Raju's g with M1 to M6.

Both are solved in centred and scaled bases, and only then multiplied out into plain powers.
"""

from typing import Any

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre

from fefrac.arrays import FloatArray
from fefrac.intensity.fits.samples import ASPECT, DEPTH, Sample, column, errors
from fefrac.intensity.handbook.newman_raju import shape_factor

PHI_RANGE = (22.5, 157.5)
PHI_DEGREE = 5
# Each coefficient's powers of a/t and of a/c, in the order in which the data must fix them.
TERMS = {"M4": (0, 0), "M3": (1, 0), "M2": (2, 0), "M5": (0, 1), "M1": (1, 1), "M6": (0, 2)}
# A term is fixed if the data vary it, apart from the earlier terms, by this share of what ratios
# that vary by ±_SPAN would.
_SPAN, _LEAST_VARIATION = 0.3, 0.08


def fit_beta(samples: list[Sample], deepest: int) -> dict[str, Any]:
    """A cubic at most, for K_I / (ΔS √(πa)) at point `deepest`. Highest power first."""
    x, beta = column(samples, DEPTH), np.array([sample.y[deepest, 0] for sample in samples])
    degree = int(np.clip(len(np.unique(x)) - 2, min(1, len(np.unique(x)) - 1), 3))
    fitted, left_out = _least_squares(
        np.vander((x - x.mean()) / _SPAN, degree + 1, increasing=True), beta
    )
    polynomial = Polynomial(fitted)(Polynomial([-x.mean(), 1]) / _SPAN)
    scale = max(np.abs(beta).max(), 1e-300)
    return {
        "series": samples[0].series,
        "coefficients": _highest_first(polynomial, 3),
        "range": [float(x.min()), float(x.max())],
        "residual": errors((polynomial(x) - beta) / scale),
        "left_out": None if left_out is None else errors(left_out / scale),
        "points": np.c_[x, beta].tolist(),
    }


def fit_m(samples: list[Sample], phi: FloatArray) -> dict[str, Any]:
    """K_I = g fw ΔS √(πa/Q), g = M1 xy + M2 x² + M3 x + M4 + M5 y + M6 y², x = a/t, y = a/c.

    Each M is a quintic in φ in degrees, highest power first. Those in `not_fixed` are zero.
    """
    inside = (phi >= PHI_RANGE[0]) & (phi <= PHI_RANGE[1])
    x, y = column(samples, DEPTH), column(samples, ASPECT)
    to_g = np.array([np.sqrt(shape_factor(s.ratios[ASPECT])) / s.width_factor for s in samples])
    g = np.array([sample.y[inside, 0] for sample in samples]) * to_g[:, None]
    centred = {
        name: ((x - x.mean()) / _SPAN) ** i * ((y - y.mean()) / _SPAN) ** j
        for name, (i, j) in TERMS.items()
    }
    fixed = _fixed_terms(centred)
    design = np.array([centred[name] for name in fixed]).T

    along = legendre.legvander(np.interp(phi[inside], PHI_RANGE, (-1, 1)), PHI_DEGREE)
    smooth = np.linalg.lstsq(along, g.T)[0].T
    fitted, left_out = _least_squares(design, smooth)
    plain = dict.fromkeys(TERMS, Polynomial([0.0]))
    for name, weights in zip(fixed, fitted, strict=True):
        in_phi = Legendre(weights, domain=PHI_RANGE).convert(kind=Polynomial)
        in_x, in_y = (
            (Polynomial([-v.mean(), 1]) / _SPAN) ** p
            for v, p in zip((x, y), TERMS[name], strict=True)
        )
        for other, (i, j) in TERMS.items():
            if i <= in_x.degree() and j <= in_y.degree():
                plain[other] = plain[other] + in_phi * in_x.coef[i] * in_y.coef[j]

    coefficients = {name: _highest_first(plain[name], PHI_DEGREE) for name in sorted(TERMS)}
    found = np.array(
        [evaluate_g(coefficients, phi[inside], *each) for each in zip(x, y, strict=True)]
    )
    peak = np.maximum(np.abs(g).max(axis=1, keepdims=True), 1e-300)
    return {
        "coefficients": coefficients,
        "not_fixed": sorted(set(TERMS) - set(fixed)),
        "phi_range": list(PHI_RANGE),
        "residual": errors((found - g) / peak),
        "left_out": None
        if left_out is None
        else errors(((smooth + left_out) @ along.T - g) / peak),
        "points": [
            {
                DEPTH: s.ratios[DEPTH],
                ASPECT: s.ratios[ASPECT],
                "g": row.tolist(),
                "fitted": fit.tolist(),
            }
            for s, row, fit in zip(samples, g, found, strict=True)
        ],
    }


def evaluate_g(
    coefficients: dict[str, list[float]], phi: FloatArray, x: float, y: float
) -> FloatArray:
    return np.sum(
        [np.polyval(coefficients[name], phi) * x**i * y**j for name, (i, j) in TERMS.items()],
        axis=0,
    )


def _fixed_terms(centred: dict[str, FloatArray]) -> list[str]:
    fixed = ["M4"]
    for name, (i, j) in TERMS.items():
        lower = [other for other, (k, m) in TERMS.items() if k <= i and m <= j and other != name]
        if name in fixed or not set(lower) <= set(fixed):
            continue
        design = np.array([centred[each] for each in fixed]).T
        rest = centred[name] - design @ np.linalg.lstsq(design, centred[name])[0]
        if np.sqrt(np.mean(rest**2)) > _LEAST_VARIATION:
            fixed.append(name)
    return fixed


def _least_squares(design: FloatArray, values: FloatArray) -> tuple[FloatArray, FloatArray | None]:
    """The weights, and each row's error when it is left out; None if some row cannot be spared."""
    inverse = np.linalg.pinv(design)
    weights, spare = inverse @ values, 1 - np.einsum("ij,ji->i", design, inverse)
    return weights, None if spare.min() < 1e-6 else ((design @ weights - values).T / spare).T


def _highest_first(polynomial: Polynomial, degree: int) -> list[float]:
    return np.pad(polynomial.coef, (0, degree - polynomial.degree()))[::-1].tolist()
