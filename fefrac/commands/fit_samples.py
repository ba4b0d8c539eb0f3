"""The solved cracks in the results of `sweep`, `grow` and `sif`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.case.case import Case, built_body
from fefrac.case.reader import load_case
from fefrac.geometry.from_case import make_body
from fefrac.intensity.fits.samples import Sample, crack_ratios
from fefrac.intensity.fits.similarity import (
    Stresses,
    body_ratios,
    family,
    reference_stress,
    stresses,
)
from fefrac.intensity.handbook.newman_raju import width_factor

_MODES = ("k1", "k2", "k3")


def samples_in(result: dict[str, Any], name: str) -> Iterator[tuple[dict[str, Any], Sample]]:
    """Each with its `family`. `name` tells this result from others."""
    stored = result["case"]
    shared = {
        key: stored[key]
        for key in ("body", "material", "crack", "load", "steady_load")
        if key in stored
    }
    if result["command"] != "sweep":
        yield from _along_growth(load_case(shared), result, name)
        return
    varied = stored.get("sweep", {}).get("body", {})
    for crack in result["cracks"]:
        sizes = {key: crack[key] for key in ("depth", "half_length")}
        case = load_case(shared | {"body": crack["body"], "crack": shared.get("crack", {}) | sizes})
        keys = crack["body"].get("weld", {}) | crack["body"]
        series = ", ".join(
            [
                name,
                f"a/c = {crack['aspect_ratio']:.4g}",
                *(f"{key} = {keys[key]}" for key in varied),
            ]
        )
        for load, k in crack["loads"].items():
            yield _sample(
                case, series, {load: 1.0}, sizes, np.array([k[mode] for mode in _MODES]).T
            )


def _along_growth(
    case: Case, result: dict[str, Any], name: str
) -> Iterator[tuple[dict[str, Any], Sample]]:
    assert case.crack and case.load
    table = built_body(case, "a fit")
    body = make_body(table)
    for step in result.get("steps") or [case.crack.model_dump() | {"front": result["front"]}]:
        if step.get("event"):  # From here on the crack is no ellipse.
            return
        front = step["front"]
        by_load = [(case.load, [[point[mode] for mode in _MODES] for point in front])]
        steady = (
            [(case.steady_load, [point["steady_k"] for point in front])] if case.steady_load else []
        )
        depths = [point["chart"][1] for point in front]
        sizes = step | ({"centre": (min(depths) + max(depths)) / 2} if case.crack.embedded else {})
        for load, k in (*by_load, *steady):
            if parts := stresses(body, table.wall, load, case.crack.depth):
                yield _sample(case, name, parts, sizes, np.array(k))


def _sample(
    case: Case, series: str, parts: Stresses, sizes: dict[str, Any], k: FloatArray
) -> tuple[dict[str, Any], Sample]:
    assert case.crack
    table = built_body(case, "a fit")
    wall, a, c = table.wall, sizes["depth"], sizes["half_length"]
    centre = sizes.get("centre", case.crack.centre_depth(wall))
    leading = max(parts.values(), key=abs)
    y = k * np.sign(leading) / (reference_stress(parts, a / wall) * np.sqrt(np.pi * a))
    width = 2 * make_body(table).site(case.crack).half_span
    return family(table, case.crack), Sample(
        series,
        {name: float(f"{value / leading:.9g}") for name, value in parts.items()},
        crack_ratios(a, c, centre, wall) | body_ratios(table, case.material),
        width_factor(c, width, a / wall),
        y,
    )
