"""`fefrac grow`."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fefrac.case.case import Case, case_error, need
from fefrac.case.growth import GrowthTable
from fefrac.commands import cautions
from fefrac.commands.accuracy import accuracy_named
from fefrac.commands.case_loading import load_crack
from fefrac.commands.crack_files import CRACK_FILES, save_fronts, save_solid
from fefrac.commands.cracked_case import prepare
from fefrac.commands.failure_stop import Ending, FailureSearch
from fefrac.commands.output import Out, claim, save, warned
from fefrac.commands.random_orders import check_orders, with_orders
from fefrac.errors import AnalysisError, InputError
from fefrac.geometry.crack import Crack
from fefrac.growth.loading import Loading
from fefrac.growth.loop import Leg, State, grow_crack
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
    folder = claim(
        out, force, "growth.*", "fronts.*", "k.png", "orders*", "diagram.png", *CRACK_FILES
    )
    growth = need(case, case.growth, "[growth]")
    loaded = load_crack(case)
    check_orders(case, loaded)
    cracked, loading = prepare(loaded.case, method, accuracy), loaded.loading
    stops = stops_of(case, growth, cracked.crack)
    tolerance = growth.step_tolerance or accuracy_named(accuracy).step_tolerance
    search = FailureSearch(loaded.case, cracked, loading, accuracy) if growth.stop_on else None
    source = search.source if search else cracked.source
    steps_from = partial(grow_crack, source=source, loading=loading, tolerance=tolerance)

    result = GrowthResult(case=case, method=method, accuracy=accuracy, seconds={})
    if case.spectrum or case.section:
        wall, angle = loaded.place or (None, None)
        result = replace(result, crack_wall=wall, crack_angle=angle, duration=loaded.duration)
        result = replace(result, cycles_per_repeat=loading.programme.cycles)
    result = warned(result, [*loaded.notes, *cautions.about_case(case, cracked, loading)])
    legs: list[Leg] = []
    ending = Ending(stops)
    try:
        if search:
            ending = search.find(lambda until: steps_from(cracked.crack, stops=until), stops)
            result = replace(result, diagram=ending.diagram, plastic_solves=ending.plastic_solves)
            stops = ending.stops
        for state in steps_from(cracked.crack, stops=stops):
            legs += [state.leg] if state.leg else []
            if not result.steps or state.leg or state.cycles > result.steps[-1].cycles:
                result = _with_step(result, state, loading, growth, case)
                if folder:
                    save_solid(folder, len(result.steps) - 1, state.solution, case.material)
                    folder.write_json(result)
                if on_step:
                    on_step(result.steps[-1], _share_done(result, stops))
        if case.spectrum and case.spectrum.orders:
            if state.stop_reason == "toughness":
                # Another order may bring the breaking cycle up to two passes later.
                onward = Stops(stops.depth, 3 * loading.programme.cycles)
                with suppress(AnalysisError):
                    for later in steps_from(state.crack, stops=onward):
                        legs += [later.leg] if later.leg else []
                result = replace(result, solves=result.solves + later.solves)
            result = with_orders(result, loaded, legs, stops)
    except Exception as error:
        failure = AnalysisError(
            f"step {len(result.steps)} failed: {str(error) or type(error).__name__}"
        )
        failure.result = _finish(replace(result, stop_reason="failed", error=str(failure)), folder)
        raise failure from error
    handbook = (
        _by_handbook(loaded.case, accuracy, loading, stops, tolerance) if method == "fe" else None
    )
    if search:
        result = replace(result, solves=search.source.solves)
    reason = (
        ending.reason
        if ending.reason and state.stop_reason in ("depth", "cycles")
        else state.stop_reason
    )
    return _finish(replace(result, stop_reason=reason, bs7910=handbook), folder)


def _by_handbook(
    case: Case, accuracy: str, loading: Loading, stops: Stops, tolerance: float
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


def stops_of(case: Case, growth: GrowthTable, crack: Crack) -> Stops:
    room = crack.site.wall / (2 if crack.outline.closed else 1)
    depth, initial = growth.stop_depth or DEFAULT_STOP * room, crack.outline.depth
    stated = f"growth.stop_depth = {depth:g} mm" + ("" if growth.stop_depth else " (the default)")
    if depth <= initial * (1 + 1e-6):
        mend = "Give a stop depth above the crack's depth."
        raise case_error(case, f"{stated} is not above crack.depth = {initial:g} mm. {mend}")
    if depth > room:
        mend = f"Give at most {room:g} mm, which grows the crack until it breaks through."
        raise case_error(case, f"{stated} does not fit in the wall. {mend}")
    return Stops(depth, growth.stop_cycles or np.inf, case.material.toughness_k or np.inf)


def _with_step(
    result: GrowthResult, state: State, loading: Loading, growth: GrowthTable, case: Case
) -> GrowthResult:
    outline, solution = state.crack.outline, state.solution
    front = FrontValues.on(state.crack, state.k[: 2 if case.steady_load else 1], solution)
    step = Step(
        state.cycles,
        outline.depth,
        outline.half_length,
        front,
        checks(solution),
        solid_of(solution, case.material),
    )
    if state.solves > result.solves:
        seconds = {key: result.seconds.get(key, 0) + each for key, each in solution.seconds.items()}
        result = replace(result, solves=state.solves, seconds=seconds)
    if state.leg:
        blocks = len(state.leg.march.loading.programme.counts)
        result = replace(result, condensed=blocks < len(loading.programme.counts))
    return warned(
        replace(result, steps=(*result.steps, step)),
        [
            *solution.warnings,
            *cautions.about_cycle(loading, state.k),
            *cautions.about_law(growth, loading, state.k),
        ],
    )


def _share_done(result: GrowthResult, stops: Stops) -> float:
    first, last = result.steps[0], result.steps[-1]
    by_depth = np.log(last.depth / first.depth) / max(np.log(stops.depth / first.depth), 1e-9)
    return float(np.clip(max(by_depth, last.cycles / stops.cycles), 0, 1))


def _finish(result: GrowthResult, folder: ResultFolder | None) -> GrowthResult:
    if folder and result.steps:
        from fefrac.views.crack_plots import growth_figures  # matplotlib is slow to load.
        from fefrac.views.failure_plots import path_figures
        from fefrac.views.order_plots import order_figures

        fronts, cycles = zip(*((step.front, step.cycles) for step in result.steps), strict=True)
        result = warned(result, save_fronts(folder, fronts, cycles))
        save(
            folder,
            result,
            lambda content: (
                growth_figures(content) | order_figures(content) | path_figures(content)
            ),
        )
    return result
