"""`fefrac sweep`."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

from fefrac.case.case import Case, case_error, need
from fefrac.case.load import Load
from fefrac.case.reader import load_case
from fefrac.case.sweep import SweepTable
from fefrac.commands.cracked_case import prepare
from fefrac.commands.output import Out, claim, save, warned
from fefrac.errors import AnalysisError, InputError
from fefrac.intensity.fits.similarity import FACE_PRESSURE
from fefrac.intensity.source import front_angles
from fefrac.results.front import checks
from fefrac.results.sweep import SweepResult, SweptCrack

MOST_CRACKS = 1000
_AS_STRESS = {"axial_force": "tension", "moment": "bending"}


def sweep(
    case: Case,
    *,
    method: str = "fe",
    accuracy: str = "standard",
    out: Out = None,
    force: bool = False,
    on_crack: Callable[[SweptCrack, float], object] | None = None,
) -> SweepResult:
    """K for each unit load, over the grid of cracks and bodies that `[sweep]` gives.

    `on_crack` is given each crack and the share done. A crack that fails does not end the sweep:
    `AnalysisError` comes at the end, and its `result` holds all the others.
    """
    folder = claim(out, force, "sweep.csv", "beta_*.png")
    grid = _grid(case, method, accuracy)
    closed = bool(case.crack and case.crack.embedded)
    result = SweepResult(
        case=case, method=method, accuracy=accuracy, phi=front_angles(closed), total=len(grid)
    )
    for point in grid:
        crack, warnings = _solve(point, _unit_loads(case, point), method, accuracy)
        result = warned(replace(result, cracks=(*result.cracks, crack)), warnings)
        if folder and result.status == "running":
            folder.write_json(result)
        if on_crack:
            on_crack(crack, len(result.cracks) / len(grid))
    if folder:
        from fefrac.views.fit_plots import sweep_figures  # matplotlib is slow to load.

        save(folder, result, sweep_figures)
    if result.failures:
        failure = AnalysisError(
            f"{result.failures} of {len(grid)} cracks failed; the rest are kept."
        )
        failure.result = result
        raise failure
    return result


def _grid(case: Case, method: str, accuracy: str) -> list[Case]:
    """A checked case for each crack, so that a bad one is refused before any is solved."""
    table, body = case.sweep or SweepTable(), need(case, case.body, "[body]")
    count = math.prod(map(len, (table.depth_ratios, table.aspect_ratios, *table.body.values())))
    if not 0 < count <= MOST_CRACKS:
        raise case_error(case, f"[sweep] spans {count} cracks. Give 1 to {MOST_CRACKS}.")
    shared = case.model_dump(
        include={"material", "crack", "load", "steady_load", "bs7910"}, exclude_none=True
    )
    shared.setdefault("load", {"tension": 1.0})
    grid = []
    for values in product(*table.body.values()):
        varied = dict(zip(table.body, values, strict=True))
        where = "".join(f"{key} = {value}, " for key, value in varied.items())
        tables = shared | {"body": _with_keys(body.model_dump(exclude_none=True), varied)}
        try:
            wall = need(case, load_case({"body": tables["body"]}).body, "[body]").wall
        except InputError as error:
            raise case_error(case, f"in [sweep], at {where}{error}") from None
        for aspect, depth in product(table.aspect_ratios, table.depth_ratios):
            sizes = {"depth": depth * wall, "half_length": depth * wall / aspect}
            try:
                grid.append(load_case(tables | {"crack": tables.get("crack", {}) | sizes}))
                prepare(grid[-1], method, accuracy)
            except InputError as error:
                place = f"{where}a/t = {depth:g} and a/c = {aspect:g}"
                raise case_error(case, f"in [sweep], at {place}: {error}") from None
    return grid


def _with_keys(body: dict[str, Any], varied: dict[str, Any]) -> dict[str, Any]:
    """A key of the body's weld is taken as such."""
    weld = {key: value for key, value in varied.items() if key in body.get("weld", {})}
    body = body | {key: value for key, value in varied.items() if key not in weld}
    return body | {"weld": body["weld"] | weld} if weld else body


def _unit_loads(case: Case, point: Case) -> dict[str, Load]:
    """1 MPa of the body's usual loads, and of each other one that the case applies."""
    assert point.body and point.crack
    given = [load for load in (case.load, case.steady_load) if load]
    usual = ("pressure",) if point.crack.orientation == "axial" else point.body.usual_loads
    names = [*usual, *(_AS_STRESS.get(key, key) for load in given for key in load.acting)]
    loads = {name: Load.model_validate({name: 1.0}) for name in names if name != "face_pressure"}
    for power in range(max((len(load.face_pressure) for load in given), default=0)):
        term = (point.crack.depth / point.body.wall) ** power
        loads[f"{FACE_PRESSURE}{power}"] = Load(face_pressure=(*[0.0] * power, term))
    return loads


def _solve(
    point: Case, loads: dict[str, Load], method: str, accuracy: str
) -> tuple[SweptCrack, list[str]]:
    assert point.body and point.crack
    crack = SweptCrack(point.body, point.crack.depth, point.crack.half_length, {})
    cracked = prepare(point, method, accuracy)
    try:
        solution = cracked.source.solve(cracked.crack, list(loads.values()))
    except (AnalysisError, MemoryError) as error:
        place = f"a = {crack.depth:.4g} mm, c = {crack.half_length:.4g} mm"
        return replace(crack, error=str(error)), [f"The crack of {place} failed: {error}"]
    k = dict(zip(loads, solution.k, strict=True))
    return replace(crack, k=k, checks=checks(solution)), list(solution.warnings)
