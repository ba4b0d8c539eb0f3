"""Placing a crack on the diagram."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyadd

from fefrac.arrays import FloatArray
from fefrac.assessment.diagram import Diagram
from fefrac.case.load import Load
from fefrac.geometry.crack import Crack

# Lr of a crack under a primary load.
LoadRatio = Callable[[Crack, Load], float]


@dataclass(frozen=True)
class Verdict:
    """`kr` is that of the front's worst `point`. `reserve` is the factor on the primary load."""

    lr: float
    kr: float
    point: int
    reserve: float
    acceptable: bool

    @classmethod
    def of(
        cls, diagram: Diagram, lr: float, primary: FloatArray, secondary: FloatArray
    ) -> "Verdict":
        kr = diagram.kr(lr, primary, secondary)
        point = int(kr.round(9).argmax())
        accepted = diagram.accepts(lr, primary, secondary)
        return cls(lr, float(kr[point]), point, diagram.reserve(lr, primary, secondary), accepted)


def summed(loads: Sequence[Load], weights: Sequence[float] | FloatArray) -> Load:
    pairs = list(zip(loads, weights, strict=True))
    keys = set(Load.model_fields) - {"face_pressure", "traction"}
    total: dict[str, Any] = {
        key: sum(weight * getattr(load, key) for load, weight in pairs) for key in keys
    }
    on_faces = np.zeros(1)
    for load, weight in pairs:
        on_faces = polyadd(on_faces, weight * np.array([*load.face_pressure, 0.0]))
    total["traction"] = [
        each.times(float(weight)) for load, weight in pairs for each in load.traction
    ]
    return Load.model_validate(
        total | {"face_pressure": on_faces.tolist() if on_faces.any() else []}
    )


def primary_part(load: Load) -> Load:
    return load.model_copy(update={"face_pressure": ()})


def secondary_part(load: Load) -> Load:
    """A face pressure stands for residual stress, which breaks but does not collapse."""
    return Load(face_pressure=load.face_pressure)
