"""The flaw that places itself, and what the user is told of its place."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fefrac.arrays import norm
from fefrac.case.checks import PLACING
from fefrac.case.crack import CrackTable
from fefrac.problem.critical.placing import flaw_size, placed, placing_in_words, point_in_words
from fefrac.problem.critical.search import HOLDS, NOTICEABLE, HotSpots, hot_spots, more_felt
from fefrac.problem.critical.survey import SoundBody, Spot

# So many other places are named, if they have that share of the largest range.
RUNNERS_UP, WORTH_NAMING = 3, 0.2


@dataclass(frozen=True)
class CriticalFlaw:
    """Its `table`; where it is, as a sentence and as `content` for JSON; and the doubts."""

    table: CrackTable
    said: str
    content: dict[str, Any]
    notes: list[str]


def critical_flaw(sound: SoundBody, given: CrackTable) -> CriticalFlaw:
    """Raises `Conflict` if there is no such place, or the flaw does not fit there."""
    log = logging.getLogger("fefrac")
    log.info("Solving the sound body, to find the critical place.")
    size, on_edges = flaw_size(given), given.kind == "corner"
    found, compared = hot_spots(sound, size, on_edges), []
    if rival := more_felt(found, size, on_edges):
        compared = [_comparison(found, rival, size)]
        if found.worst.is_sharp:  # Its range is that of the mesh, and no measure of the place.
            others = [each for each in found.others if each.stress < rival.worst.stress]
            found = replace(rival, others=_away_from(rival.worst, others, size))
    worst = found.worst
    others = [x for x in found.others[:RUNNERS_UP] if x.stress > WORTH_NAMING * worst.stress]
    table, moved = placed(given, worst, found.last)
    passed = list(_passed_over(found))
    where = "beside that" if moved or table.kind != given.kind else "there"
    said = (
        f"The crack is at {placing_in_words(table)}. The sound body's stress has its largest range "
        f"{'on an edge ' * (given.kind == 'corner')}{where}: {_range_in_words(worst)}."
    )
    if tied := [point_in_words(x.point) for x in others if x.stress > worst.stress]:
        said += f" It is as large, within the error of the mesh there, at {'; '.join(tied)}."
    if lower := [x for x in others if x.stress <= worst.stress]:
        places = (f"{_range_in_words(x)} at {point_in_words(x.point)}" for x in lower)
        said += f" Next come {'; '.join(places)}."
    if passed:
        rims = (f"the rim of {name}, near {point_in_words(x.point)}" for name, x in passed)
        said += (
            f" Passed over as singular, for {found.first.reach:.3g} mm around: {'; '.join(rims)}."
        )
    content = table.model_dump(mode="json", include={"kind", "depth", "half_length", *PLACING})
    content |= _as_json(worst) | {
        "runners_up": list(map(_as_json, others)),
        "passed_over": [{"name": name, "point": x.point.tolist()} for name, x in passed],
    }
    notes = [*compared, *_about_fit(given, table, worst, moved), *_doubts(found, given)]
    return CriticalFlaw(table, said, content, notes)


def _away_from(place: Spot, spots: list[Spot], flaw_size: float) -> list[Spot]:
    return [each for each in spots if norm(each.point - place.point) > each.size + 2 * flaw_size]


def _comparison(highest: HotSpots, rival: HotSpots, size: float) -> str:
    at, other = (point_in_words(each.worst.point) for each in (highest, rival))
    figures = (
        f"at half its size below the surface the range is {rival.felt(size):.3g} MPa at {other}, "
        f"and {highest.felt(size):.3g} MPa at {at}"
    )
    if highest.worst.is_sharp:
        return f"A sharp corner was passed over for a place where the flaw feels more: {figures}."
    return (
        f"The flaw may grow faster away from the critical place: {figures}. Try it there too, by "
        "crack.centre, normal and inward."
    )


def _range_in_words(spot: Spot) -> str:
    low, high = (
        round(each, 3 - int(np.log10(spot.high - spot.low))) for each in (spot.low, spot.high)
    )
    sharp = ", in a sharp corner" * spot.is_sharp
    return f"{spot.high - spot.low:.4g} MPa (from {low + 0.0:g} to {high + 0.0:g}{sharp})"


def _as_json(spot: Spot) -> dict[str, Any]:
    return {
        "point": spot.point.tolist(),
        "stress_range": spot.high - spot.low,
        "peak_stress": spot.high,
        "sharp": spot.is_sharp,
    }


def _passed_over(found: HotSpots) -> Iterator[tuple[str, Spot]]:
    """Each singular line's highest point."""
    survey = found.first
    for line, passed in survey.disturbed:
        if (stress := survey.stress * passed).any():
            yield line.name, survey.spot(int(stress.argmax()))


def _about_fit(given: CrackTable, table: CrackTable, spot: Spot, moved: float) -> Iterator[str]:
    reaches = f"At the stress's peak, {point_in_words(spot.point)}, the flaw would reach an edge"
    if moved:
        yield (
            f"{reaches}, so it was moved by {moved:.3g} mm. One at the edge may grow faster: try "
            'crack.kind = "corner" too.'
        )
    elif table.kind != given.kind:
        length = f" and half_length = {table.half_length:g} mm" * bool(table.half_length)
        yield (
            f"{reaches}. It is taken for the {table.kind} crack that holds it, of depth = "
            f"{table.depth:g} mm{length}, which is on the safe side."
        )


def _doubts(found: HotSpots, table: CrackTable) -> Iterator[str]:
    worst, first, last = found.worst, found.first, found.last
    node, at = norm(last.surface.points - worst.point).argmin(), point_in_words(worst.point)
    if worst.is_sharp:
        yield (
            f"The critical place, {at}, is in a sharp re-entrant corner. The stress there has no "
            f"bound, and its range is that on elements of {worst.size:.2g} mm. If the real part "
            "has a radius there, draw it."
        )
    elif abs(found.change) > 2 * HOLDS:
        yield (
            f"The stress at the critical place, {at}, still changed by {found.change:+.0%} on "
            f"elements of {worst.size:.2g} mm. The notch is sharp beside the flaw, or is faceted."
        )
    for line, passed in last.disturbed:
        is_near = norm(last.surface.points - worst.point) < 3 * worst.size
        if line.gaps[node] < 2 * last.reach and (passed & is_near).any():
            yield (
                f"The critical place is where the stress rises towards the rim of {line.name}, "
                f"which is singular and was passed over. The crack is {line.gaps[node]:.3g} mm "
                "from it. If the real part has a joint there, or goes on, draw that: it may be "
                "the weakest place."
            )
    if not first.must_open:
        yield "No cycle opens any place, so the crack is put at the largest range in compression."
    real = first.is_real & ~first.surface.in_sharp_corner
    if (
        table.kind == "corner"
        and (stress := first.stress * first.is_real).max() > NOTICEABLE * worst.stress
    ):
        yield (
            f"Away from the edges the range is larger: about {stress.max():.3g} MPa at "
            f'{point_in_words(first.surface.points[stress.argmax()])}. Try crack.kind = "surface".'
        )
    whole = first.ranges_at(slice(None), must_open=False)
    closed = whole.whole * real * (whole.low < 0)
    if first.must_open and closed.max() > NOTICEABLE * max(
        worst.high - worst.low, (first.stress * real).max()
    ):
        yield (
            f"The range is larger at {point_in_words(first.surface.points[closed.argmax()])}, "
            f"about {closed.max():.3g} MPa, but a crack there is closed for more of it. Where a "
            "weld or a residual stress holds it open, give that as steady_load.face_pressure."
        )
