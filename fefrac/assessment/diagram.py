"""BS 7910's Option 1 failure assessment diagram, from public transcriptions of the standard."""

from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.intensity.source import equivalent_k

# The plasticity correction is published up to this Ks Lr / Kp.
MOST_SECONDARY = 4.0


@dataclass(frozen=True)
class Diagram:
    young: float
    poisson: float
    yield_strength: float
    tensile_strength: float
    toughness: float
    yield_plateau: bool = False

    @property
    def lr_max(self) -> float:
        return (self.yield_strength + self.tensile_strength) / (2 * self.yield_strength)

    def limit(self, lr: float) -> float:
        """f(Lr), the largest acceptable Kr."""
        strength = self.yield_strength
        if lr > self.lr_max:
            return 0.0
        if lr > 1:
            hardening = 0.3 * (1 - strength / self.tensile_strength)
            return self.limit(1.0) * lr ** ((hardening - 1) / (2 * hardening))
        if not self.yield_plateau:
            mu = min(0.001 * self.young / strength, 0.6)
            return float((1 + lr**2 / 2) ** -0.5 * (0.3 + 0.7 * np.exp(-mu * lr**6)))
        if lr < 1:
            return (1 + lr**2 / 2) ** -0.5
        stretch = 1 + 0.0375 * max(1 - 0.001 * strength, 0) * self.young / strength
        return (stretch + 1 / (2 * stretch)) ** -0.5

    def outline(self) -> list[list[float]]:
        """Points (Lr, Kr) along the line, down to the axis."""
        ratios = np.r_[np.linspace(0, 1 - 1e-9, 50), np.linspace(1, self.lr_max, 20)].tolist()
        return [*([lr, self.limit(lr)] for lr in ratios), [self.lr_max, 0.0]]

    def kr(self, lr: float, primary: FloatArray, secondary: FloatArray) -> FloatArray:
        """(Kp + Ks)/Kmat + ρ by point, from the K (points, 3) of each kind of stress."""
        opening, x = (
            np.maximum(primary + secondary, [0, -np.inf, -np.inf]),
            self.secondary_share(lr, primary, secondary),
        )
        x = np.minimum(x, MOST_SECONDARY)
        rho = (0.1 * x**0.714 - 0.007 * x**2 + 3e-5 * x**5) * np.clip(4 * (1.05 - lr), 0, 1)
        return equivalent_k(opening, self.poisson) / self.toughness + rho

    def secondary_share(self, lr: float, primary: FloatArray, secondary: FloatArray) -> FloatArray:
        """Ks Lr / Kp."""
        return (
            np.maximum(secondary[:, 0], 0)
            * lr
            / np.maximum(equivalent_k(primary, self.poisson), 1e-12)
        )

    def accepts(self, lr: float, primary: FloatArray, secondary: FloatArray) -> bool:
        return lr <= self.lr_max and bool(self.kr(lr, primary, secondary).max() <= self.limit(lr))

    def reserve(self, lr: float, primary: FloatArray, secondary: FloatArray) -> float:
        """The factor on the primary load that reaches the line; the secondary stress stays."""
        low, high = 0.0, self.lr_max / max(lr, 1e-6)
        for _ in range(45):
            middle = (low + high) / 2
            low, high = (
                (middle, high)
                if self.accepts(middle * lr, middle * primary, secondary)
                else (low, middle)
            )
        return low
