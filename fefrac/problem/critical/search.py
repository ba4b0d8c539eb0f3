"""The hot spots of a sound body, on meshes that close in on them until their stress holds."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from fefrac.arrays import BoolArray, FloatArray, norm
from fefrac.case.table import Conflict
from fefrac.meshing.job import Refinement
from fefrac.problem.critical.singular import thickness_of
from fefrac.problem.critical.survey import SoundBody, Spot, Survey

# After each mesh, so many peaks stay in the running, if they reach that share of the highest.
CONTENDING = ((10, 0.45), (8, 0.7), (5, 0.85), (4, 0.9), (3, 0.93), (3, 0.93))
FEWEST_REFINEMENTS = 3
# Round the highest, so many nodes above that share are refined too, since a ridge may be flat.
RIDGE_NODES, RIDGE = 50, 0.93
# The stress holds if it changes by less than this between meshes. Such spots also tie.
HOLDS = 0.02
GRADING = 0.3
# The finest element, as a share of the flaw's size and of the body's own element. The flaw does not
# feel a finer detail.
FINEST_OF_FLAW, FINEST_OF_BODY = 1 / 8, (1 / 200, 1 / 6)
# In a square re-entrant corner the stress goes as the distance to the power of -0.46
# (Williams 1952), so a coarse mesh hides it.
CORNER_POWER = 0.46
# A flaw's K goes with the stress at about this share of its size below the surface.
FELT_DEPTH = 0.5
# Another place is worse if a flaw feels this many times more there.
NOTICEABLE = 1.1


@dataclass(frozen=True)
class HotSpots:
    """The `worst` is on the `last` mesh, after a `change` of its stress from the one before.

    The `first` mesh is even, and `others` are each from the finest mesh that it got.
    """

    worst: Spot
    others: list[Spot]
    change: float
    first: Survey
    last: Survey

    def felt(self, flaw_size: float) -> float:
        """The range that a flaw feels at the worst."""
        nodes = np.array([norm(self.last.surface.points - self.worst.point).argmin()])
        return float(self.last.stress_below(nodes, FELT_DEPTH * flaw_size)[0])


def hot_spots(sound: SoundBody, flaw_size: float, on_edges: bool) -> HotSpots:
    """Over the whole surface, or only `on_edges`. Raises `Conflict` if there is no such place."""
    first = Survey(sound, [])
    return _closed_in(first, _stress_within(first, None, on_edges), flaw_size, on_edges)


def more_felt(found: HotSpots, flaw_size: float, on_edges: bool) -> HotSpots | None:
    """A lower, smooth hot spot at which a flaw feels more, since the stress falls less below it."""
    first, least = found.first, NOTICEABLE * found.felt(flaw_size)
    if not (smooth := [each for each in found.others if not each.is_sharp and each.stress > least]):
        return None
    points, stress = first.surface.points, _stress_within(first, None, on_edges)
    nodes = KDTree(points).query([each.point for each in smooth])[1]
    # The first mesh shows how the stress falls, and each spot's finest one how high it is.
    falls = first.stress_below(nodes, FELT_DEPTH * flaw_size) / (first.stress[nodes] + 1e-300)
    felt = np.minimum(falls, 1) * [each.stress for each in smooth]
    near = norm(points - points[nodes[felt.argmax()]]) < _apart(first.sound, flaw_size) / 2
    if felt.max() < least or not stress[near].any():
        return None
    rival = _closed_in(first, stress * near, flaw_size, on_edges)
    return rival if rival.felt(flaw_size) > least else None


def _apart(sound: SoundBody, flaw_size: float) -> float:
    """Peaks that are nearer than this are one place."""
    return max(thickness_of(sound.body), 2 * flaw_size)


def _closed_in(first: Survey, stress: FloatArray, flaw_size: float, on_edges: bool) -> HotSpots:
    """On the peaks of a `stress` by the nodes of the `first` mesh."""
    survey, sound, apart = first, first.sound, _apart(first.sound, flaw_size)
    least, most = sound.body.element_size * np.array(FINEST_OF_BODY)
    finest = float(np.clip(FINEST_OF_FLAW * flaw_size, least, most))
    found: list[Spot] = []
    for number, (count, share) in enumerate(CONTENDING, start=1):
        peaks = _peaks(survey, _promise(survey, stress, finest), apart)
        found = [*map(survey.spot, peaks[:6]), *found]
        cloud = _cloud(survey, stress, peaks[:count], share, finest)
        before, survey = stress.max(), Survey(sound, [cloud], first.must_open)
        stress = _stress_within(survey, cloud, on_edges)
        found = [_on_finer(each, survey, stress) for each in found]
        change = float(stress.max() / before - 1)
        is_finest = survey.surface.sizes[stress.argmax()] < 1.5 * finest
        may_be_passed = _promise(survey, stress, finest).max() > (1 + HOLDS) * stress.max()
        if (
            number >= FEWEST_REFINEMENTS
            and (abs(change) < HOLDS or is_finest)
            and not may_be_passed
        ):
            break
    spots = [survey.spot(node) for node in _peaks(survey, stress, apart)[:6]]
    # Of equal ranges, the higher mean is the worse.
    tied = (each for each in spots if each.stress > (1 - HOLDS) * spots[0].stress)
    kept = [max(tied, key=lambda each: each.high)]
    for each in [*spots, *found]:
        if all(norm(each.point - other.point) > apart for other in kept):
            kept.append(each)
    return HotSpots(kept[0], sorted(kept[1:], key=lambda x: -x.stress), change, first, survey)


def _on_finer(spot: Spot, survey: Survey, stress: FloatArray) -> Spot:
    """The highest place near it on this mesh, if that is refined there."""
    surface = survey.surface
    near = (norm(surface.points - spot.point) < spot.size / 2) & (surface.sizes < 0.8 * spot.size)
    return survey.spot(int((stress * near).argmax())) if stress[near].any() else spot


def _stress_within(survey: Survey, cloud: Refinement | None, on_edges: bool) -> FloatArray:
    """By node; zero where the flaw cannot go, and outside the part that was refined."""
    surface = survey.surface
    allowed: BoolArray = survey.is_real & (surface.on_convex_edge if on_edges else True)
    if cloud:
        distance, nearest = KDTree(cloud.points).query(surface.points)
        allowed = allowed & (distance < 2 * cloud.sizes[nearest])
    if not allowed.any():
        where = "edge" if on_edges else "surface"
        mend = 'Set crack.kind = "surface"' if on_edges else "Give crack.centre, normal and inward"
        raise Conflict(
            f'crack.at = "critical" finds no {where} that is clear of the supports and the loads. '
            f"{mend}."
        )
    if not (stress := survey.stress * allowed).any():
        raise Conflict(
            'crack.at = "critical" needs a load that cycles the stress in the sound body, and one '
            "on the crack's faces does not. Give one, or give crack.centre, normal and inward."
        )
    return stress


def _promise(survey: Survey, stress: FloatArray, finest: float) -> FloatArray:
    """What the stress may come to on the `finest` elements."""
    gain = np.maximum(survey.surface.sizes / (1.5 * finest), 1) ** CORNER_POWER
    return stress * np.where(
        survey.surface.in_sharp_corner | survey.surface.in_coarse_notch, gain, 1
    )


def _peaks(survey: Survey, values: FloatArray, apart: float) -> list[int]:
    """The highest first, and no two within `apart` of each other."""
    points, nodes = (
        survey.surface.points,
        np.flatnonzero(survey.surface.peaks(values) & (values > 0)),
    )
    nodes = nodes[np.argsort(-values[nodes], kind="stable")]
    kept: list[int] = []
    while len(nodes) and len(kept) < CONTENDING[0][0]:
        kept.append(int(nodes[0]))
        nodes = nodes[norm(points[nodes] - points[nodes[0]]) > apart]
    return kept


def _cloud(
    survey: Survey, stress: FloatArray, peaks: list[int], share: float, finest: float
) -> Refinement:
    """Elements of half the size round the `peaks` that contend; a third in a sharp corner."""
    surface, promise = survey.surface, _promise(survey, stress, finest)
    sizes = np.full(len(stress), np.inf)
    ridge = np.argsort(-stress, kind="stable")[:RIDGE_NODES]
    ridge = ridge[stress[ridge] > RIDGE * stress.max()]
    sizes[ridge] = surface.sizes[ridge] / 2
    for node in peaks:
        if promise[node] >= share * stress.max():
            size, is_sharp = surface.sizes[node], surface.in_sharp_corner[node]
            near = norm(surface.points - surface.points[node]) < (0.6 if is_sharp else 1) * size
            sizes[near] = np.minimum(sizes[near], size / (3 if is_sharp else 2))
    chosen = np.isfinite(sizes)
    return Refinement(surface.points[chosen], np.maximum(sizes[chosen], finest), GRADING, True)
