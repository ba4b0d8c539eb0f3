"""The remeshing loop: forecast a front, solve it, and correct the step with what was learnt.

The forecast extrapolates K from the last step and the correction interpolates it, so this is an
Adams pair of second order, with one solve a step. Their difference estimates the error.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.errors import AnalysisError
from fefrac.geometry.crack import Crack
from fefrac.growth.loading import Loading
from fefrac.growth.march import March, Moment, Path
from fefrac.growth.markers import EllipseMarkers, FreeMarkers, Markers, at_angles
from fefrac.growth.stops import Stops
from fefrac.growth.stride import Stride
from fefrac.intensity.source import Solution, Source, front_angles

# A step's length is the largest advance of a marker, as a share of its room (see `_room`).
# Below the shortest, the error estimate would measure the mesh's noise.
SHORTEST, LONGEST = 0.025, 0.4
# A step may stretch by this factor to end on a stop criterion.
STRETCH = 1.2
# A step is done again if its error is this many times the tolerance.
REJECTION = 3.0
MOST_SOLVES = 400
# An ellipse's K costs next to nothing, so it gets a share of the tolerance, and more solves.
ELLIPSE_TOLERANCE, MOST_ELLIPSES = 1 / 3, 4000
# A front that moves less than this share of its room before a stop is not solved again.
STANDSTILL = 1e-6
# A life is at least about this many times its first step.
LIFE_IN_FIRST_STEPS = 10


@dataclass(frozen=True)
class Leg:
    """A step that was taken: `march` crossed `stride`, and the markers `moved`."""

    march: March
    stride: Stride
    moved: FloatArray


@dataclass(frozen=True)
class State:
    """A crack after `cycles`, with `k` (loads, points, 3) at `front_angles`.

    `solution` is that of the forecast front, which lies within the step's error of this one.
    """

    crack: Crack
    cycles: float
    k: FloatArray
    solution: Solution
    solves: int
    stop_reason: str | None = None
    leg: Leg | None = None


def grow_crack(
    crack: Crack, source: Source, loading: Loading, stops: Stops, tolerance: float
) -> Iterator[State]:
    """The initial crack and then each step. The last one has a `stop_reason`.

    A crack that turns out to be the last only afterwards comes once more, with that reason.
    `tolerance` is the relative error allowed in the growth rate over one step.
    """
    make_markers = EllipseMarkers if source.elliptical else FreeMarkers
    tolerance *= ELLIPSE_TOLERANCE if source.elliptical else 1
    most_solves = MOST_ELLIPSES if source.elliptical else MOST_SOLVES
    closed = crack.outline.closed
    solution = source.solve(crack, loading.loads)
    state = State(crack, 0.0, solution.k, solution, solves=1)
    yield state
    markers: Markers = make_markers(crack)
    forecast = _self_similar(markers, crack, _on_markers(solution, markers.phi, closed))
    length, solves = float(np.clip(1.5 * np.sqrt(tolerance), SHORTEST, LONGEST)), 1
    typical, moment = loading.typical(solution.k), Moment()
    first = March(crack, markers, typical, stops).within(forecast, length * _room(crack, markers))
    life = np.inf if first.reason == "arrest" else LIFE_IN_FIRST_STEPS * first.cycles
    loading = loading.for_life(solution.k, min(life, stops.cycles))

    while solves < most_solves:
        march = March(state.crack, markers, loading, stops, moment)
        room = _room(state.crack, markers)
        predicted = _predict(march, forecast, length * room)
        if (predicted.moved / room).max() < STANDSTILL:
            cycles = state.cycles if predicted.reason == "arrest" else predicted.cycles
            yield replace(state, cycles=cycles, stop_reason=predicted.reason, leg=None)
            return

        trial = markers.solvable(markers.moved(predicted.moved))
        solution, solves = source.solve(trial, loading.loads), solves + 1
        crossing = markers.crossing(trial, predicted.moved)
        end_k = _on_markers(solution, crossing.phi, closed)
        swell = _size(trial) / _size(state.crack)
        stride = Stride(markers, crossing.distance, forecast.start_k, end_k, crossing.slant, swell)
        corrected = march.across(stride, STRETCH if predicted.reason else 1.0)

        taken = float((predicted.moved / room).max())
        error = _error(
            March(state.crack, markers, typical, Stops(2 * crack.site.wall)), forecast, stride
        )
        error /= tolerance
        proposed = taken * np.clip(0.9 / np.sqrt(max(error, 1e-9)), 0.3, 2.0)
        if error > REJECTION and taken > 1.5 * SHORTEST:
            forecast, length = stride, max(proposed, SHORTEST)
            continue

        moved, moment = corrected.moved, corrected.moment
        crack = markers.moved(moved)
        arrived = crack.outline.phi(markers.points + moved[:, None] * markers.rays)
        k = _at_front_angles(stride.on_path(moved), arrived, solution, source.elliptical, closed)
        leg = Leg(march, stride, moved)
        state = State(crack, corrected.cycles, k, solution, solves, corrected.reason, leg)
        yield state
        if corrected.reason:
            return

        markers = make_markers(crack)
        carry = partial(at_angles, known=arrived, wanted=markers.phi, closed=closed)
        start_k = carry(stride.k(moved))
        if taken < SHORTEST / 2:  # Cut short by a stop that did not come, it shows no trend.
            forecast = _self_similar(markers, crack, start_k)
        else:
            forecast = stride.continued(markers, start_k, carry)
            length = float(np.clip(proposed, SHORTEST, LONGEST))
    raise AnalysisError(f"no stop criterion was met in {most_solves} solves")


def _predict(march: March, forecast: Stride, allowed: FloatArray) -> Path:
    stretched = march.within(forecast, STRETCH * allowed)
    return stretched if stretched.reason else march.within(forecast, allowed)


def _error(march: March, forecast: Stride, stride: Stride) -> float:
    """Milne's estimate: the correction's own error is a sixth of what it changed.

    The march is under the typical cycle, so that bursts and delays in a spectrum, which the march
    itself resolves, do not shorten the steps.
    """
    found = march.across(stride, 1.0)
    guessed = march.until(found.cycles).within(
        forecast, 2 * STRETCH * np.full_like(found.moved, found.moved.max())
    )
    spacing = march.markers.spacing
    size = float(spacing @ found.moved**2) + 1e-200
    return float(np.sqrt(spacing @ (guessed.moved - found.moved) ** 2 / size) / 6)


def _room(crack: Crack, markers: Markers) -> FloatArray:
    """The advance over which each marker's K changes markedly."""
    outline = crack.outline
    size = np.hypot(outline.depth * np.sin(markers.phi), outline.half_length * np.cos(markers.phi))
    size = np.minimum(size, 2 * min(outline.depth, outline.half_length))
    ligament = np.minimum(crack.ligament(markers.points), crack.side_ligament(markers.points))
    return np.minimum(size, 1.25 * ligament)


def _size(crack: Crack) -> float:
    return 1 / (1 / crack.outline.depth + 1 / crack.outline.half_length)


def _self_similar(markers: Markers, crack: Crack, k: FloatArray) -> Stride:
    """A forecast with no history: the crack swells evenly, and K goes with the root of its size."""
    distance = 0.1 * ((markers.points - crack.outline.centre) * markers.rays).sum(axis=1)
    return Stride(markers, distance, k, k * np.sqrt(1.1), markers.slant, 1.1)


def _on_markers(solution: Solution, phi: FloatArray, closed: bool) -> FloatArray:
    count = -1 if closed else None
    known = np.radians(front_angles(closed))
    return at_angles(solution.k.swapaxes(0, 1)[:count], known[:count], phi, closed)


def _at_front_angles(
    k: FloatArray, phi: FloatArray, solution: Solution, elliptical: bool, closed: bool
) -> FloatArray:
    if elliptical:  # Three markers cannot carry K along a whole front.
        return solution.k
    return at_angles(k, phi, np.radians(front_angles(closed)), closed).swapaxes(0, 1)
