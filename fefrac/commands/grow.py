"""`fefrac grow`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fefrac.case.body import Material
from fefrac.case.case import Case, case_error, need
from fefrac.case.growth import GrowthTable
from fefrac.commands import cautions
from fefrac.commands.accuracy import accuracy_named
from fefrac.commands.crack_files import CRACK_FILES, save_fronts, save_solid
from fefrac.commands.cracked_case import prepare
from fefrac.commands.output import Out, claim, save, warned
from fefrac.errors import AnalysisError, InputError
from fefrac.fatigue.laws import make_law
from fefrac.geometry.crack import Crack
from fefrac.growth.loading import ConstantAmplitude
from fefrac.growth.loop import State, grow_crack
from fefrac.growth.stops import Stops
from fefrac.results.folder import ResultFolder
from fefrac.results.front import FrontValues, checks
from fefrac.results.growth import GrowthResult, Step
from fefrac.results.solid import solid_of

DEFAULT_STOP = 0.8


def grow(
    case: Case,
    *,
    method: str = "fe",
    accuracy: str = "standard",
    out: Out = None,
    force: bool = False,
    on_step: Callable[[Step, float], object] | None = None,
) -> GrowthResult:
    """Grow the case's crack until a stop criterion is met.

    `out` names a result folder, which is brought up to date after each step. `on_step` is given
    each step and a rough share of the work done. Raises `InputError`, or `AnalysisError` whose
    `result` holds the steps that succeeded.
    """
    folder = claim(out, force, "growth.*", "fronts.*", "k.png", *CRACK_FILES)
    growth = need(case, case.growth, "[growth]")
    cracked = prepare(case, method, accuracy)
    stops = _stops(case, growth, cracked.crack)
    law = make_law(growth)
    loading = ConstantAmplitude.of(cracked.load, case.steady_load, law, case.material.poisson)
    tolerance = growth.step_tolerance or accuracy_named(accuracy).step_tolerance

    result = GrowthResult(case=case, method=method, accuracy=accuracy, seconds={})
    result = warned(result, cautions.about_case(case, cracked, loading))
    try:
        for state in grow_crack(cracked.crack, cracked.source, loading, stops, tolerance):
            if state.solves > result.solves:
                result = _with_step(result, state, loading, growth, case.material)
                if folder:
                    save_solid(folder, len(result.steps) - 1, state.solution, case.material)
                    folder.write_json(result)
                if on_step:
                    on_step(result.steps[-1], _share_done(result, stops))
            stop_reason = state.stop_reason
    except Exception as error:
        failure = AnalysisError(
            f"step {len(result.steps)} failed: {str(error) or type(error).__name__}"
        )
        failure.result = _finish(replace(result, stop_reason="failed", error=str(failure)), folder)
        raise failure from error
    handbook = _by_handbook(case, accuracy, loading, stops, tolerance) if method == "fe" else None
    return _finish(replace(result, stop_reason=stop_reason, bs7910=handbook), folder)


def _by_handbook(
    case: Case, accuracy: str, loading: ConstantAmplitude, stops: Stops, tolerance: float
) -> dict[str, Any] | None:
    """BS 7910's life, where the standard covers the case."""
    try:
        cracked = prepare(case, "bs7910", accuracy)
        states = list(grow_crack(cracked.crack, cracked.source, loading, stops, tolerance))
    except (InputError, AnalysisError):
        return None
    last = states[-1]
    return {
        "cycles": None if last.stop_reason == "arrest" else last.cycles,
        "stop_reason": last.stop_reason,
        "depth": last.crack.outline.depth,
        "half_length": last.crack.outline.half_length,
        "warnings": list(dict.fromkeys(w for state in states for w in state.solution.warnings)),
    }


def _stops(case: Case, growth: GrowthTable, crack: Crack) -> Stops:
    room = crack.site.wall / (2 if crack.outline.closed else 1)
    depth, initial = growth.stop_depth or DEFAULT_STOP * room, crack.outline.depth
    stated = f"growth.stop_depth = {depth:g} mm" + ("" if growth.stop_depth else " (the default)")
    if depth <= initial * (1 + 1e-6):
        mend = "Give a stop depth above the crack's depth."
        raise case_error(case, f"{stated} is not above crack.depth = {initial:g} mm. {mend}")
    if depth > room:
        mend = f"Give at most {room:g} mm, which grows the crack until it breaks through."
        raise case_error(case, f"{stated} does not fit in the wall. {mend}")
    return Stops(depth, growth.stop_cycles or np.inf, case.material.toughness or np.inf)


def _with_step(
    result: GrowthResult,
    state: State,
    loading: ConstantAmplitude,
    growth: GrowthTable,
    material: Material,
) -> GrowthResult:
    outline, solution = state.crack.outline, state.solution
    front = FrontValues.on(state.crack, state.k, solution)
    step = Step(
        state.cycles,
        outline.depth,
        outline.half_length,
        front,
        checks(solution),
        solid_of(solution, material),
    )
    seconds = {key: result.seconds.get(key, 0) + value for key, value in solution.seconds.items()}
    ratio = loading.cycle(state.k.swapaxes(0, 1)).ratio
    return warned(
        replace(result, steps=(*result.steps, step), solves=state.solves, seconds=seconds),
        [
            *solution.warnings,
            *cautions.about_cycle(loading, state.k),
            *cautions.about_law(growth.law, ratio),
        ],
    )


def _share_done(result: GrowthResult, stops: Stops) -> float:
    first, last = result.steps[0], result.steps[-1]
    by_depth = np.log(last.depth / first.depth) / np.log(stops.depth / first.depth)
    return float(np.clip(max(by_depth, last.cycles / stops.cycles), 0, 1))


def _finish(result: GrowthResult, folder: ResultFolder | None) -> GrowthResult:
    if folder and result.steps:
        from fefrac.views.crack_plots import growth_figures  # matplotlib is slow to load.

        fronts, cycles = zip(*((step.front, step.cycles) for step in result.steps), strict=True)
        result = warned(result, save_fronts(folder, fronts, cycles))
        save(folder, result, growth_figures)
    return result
