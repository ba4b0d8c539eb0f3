"""The one source of K: a crack and some loads go in, K along the front comes out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np

from fefrac.arrays import BoolArray, FloatArray
from fefrac.case.load import Load
from fefrac.geometry.crack import Crack

if TYPE_CHECKING:
    from fefrac.meshing.mesh import Mesh


def front_angles(closed: bool) -> FloatArray:
    """The angles φ, in degrees, at which every source gives K."""
    return np.linspace(0, 360, 145) if closed else np.linspace(0, 180, 73)


def equivalent_k(k: FloatArray, poisson: float) -> FloatArray:
    """The K_I that releases as much energy as the three modes (..., 3) together."""
    return np.sqrt(k[..., 0] ** 2 + k[..., 1] ** 2 + k[..., 2] ** 2 / (1 - poisson))


@dataclass(frozen=True)
class Model:
    """The solved `part` of a body, its displacements (loads, nodes, 3), and its checks.

    `j` and `spread` are (loads, points). `j_mismatch` is the largest difference between the K that
    J gives and the equivalent K, relative like the spread, away from the surface.
    """

    part: "Mesh"
    part_displacements: FloatArray
    j: FloatArray
    spread: FloatArray
    j_mismatch: float

    @cached_property
    def _whole(self) -> tuple["Mesh", FloatArray]:
        return self.part.whole(self.part_displacements)

    @property
    def mesh(self) -> "Mesh":
        """Of the whole body."""
        return self._whole[0]

    @property
    def displacements(self) -> FloatArray:
        return self._whole[1]


@dataclass(frozen=True)
class Solution:
    """`k` (loads, points, 3) at `front_angles`. Only finite elements give a `model`."""

    k: FloatArray
    extrapolated: BoolArray
    model: Model | None = None
    seconds: dict[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


class Source(Protocol):
    @property
    def elliptical(self) -> bool:
        """Whether it knows ellipses only, so that a growing front must stay one."""

    def solve(self, crack: Crack, loads: Sequence[Load]) -> Solution: ...
