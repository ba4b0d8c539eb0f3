"""Placing a flaw in a body of any shape, by a point and two directions."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely

from fefrac.arrays import FloatArray, norm, unit
from fefrac.case.crack import CrackTable
from fefrac.case.faces import written
from fefrac.case.table import Conflict
from fefrac.cracks.clipping import POINTS, crack_through
from fefrac.cracks.crack import Crack
from fefrac.cracks.face import BarFace, WallFace, face_of
from fefrac.cracks.holes import reach_past_holes
from fefrac.cracks.notches import ON_NOTCH, bent_along_notch, notch_near
from fefrac.cracks.section import Section
from fefrac.cracks.sheet import PlaneSheet
from fefrac.cracks.site import Site, Surroundings
from fefrac.geometry.skin import Skin

# A centre within this share of the crack's size from the surface is moved on to it, because a
# mesh's facets cut across the drawing's curves.
SNAP = 0.25
# Past this curvature times the depth, bending changes the front's shape noticeably.
SHARP_BEND = 0.1
# Chart points (n, 2) round a closed line, against a parameter of period 2π.
Shape = Callable[[FloatArray], FloatArray]


def site_in(skin: Skin, table: CrackTable) -> Site:
    """Raises `Conflict` if the crack's centre is not where its kind needs it."""
    assert table.centre and table.normal and table.inward
    normal = unit(np.array(table.normal))
    inward = unit(np.array(table.inward) - np.dot(table.inward, normal) * normal)
    sheet = PlaneSheet(np.array(table.centre), np.cross(inward, normal), inward)
    size = min(each for each in (table.depth, table.half_length) if each)
    grain, down = 1e-3 * size, np.array([0.0, 1.0])
    centre, notch = f"crack.centre = {written(table.centre)}", None
    runs_inward = table.kind == "through" and bool(table.depth)
    off = 2 * grain if runs_inward else ON_NOTCH * size  # Its front is far from its mouth.
    if table.kind == "surface":
        sheet = bent_along_notch(skin, sheet, SNAP * size)
    if not table.embedded and (found := notch_near(skin, sheet, SNAP * size)):
        if abs(found.height) <= off:
            sheet = replace(sheet, origin=sheet.origin + found.height * normal)
            notch = replace(found, height=0.0)
        elif not runs_inward:
            notch = replace(found, leeway=max(abs(found.height) - size, 0))

    def section_at(height: float = 0.0) -> Section:
        lifted = replace(sheet, origin=sheet.origin + height * normal)
        return Site(lifted, 0, 0, notch=notch, surroundings=Surroundings(skin, grain)).section

    section = section_at()
    sides = (section,) if notch and not notch.height else (section_at(grain), section_at(-grain))
    gaps = [
        np.inf if each.area.is_empty else each.area.distance(shapely.Point(0, 0)) for each in sides
    ]
    if min(gaps) > SNAP * size:
        low, high = (written(tuple(end(skin.nodes, axis=0))) for end in (np.min, np.max))
        raise Conflict(
            f"{centre} is outside the body, which spans {low} to {high} mm. Give a point on it, "
            "or in it."
        )
    if max(gaps) > SNAP * size:
        raise Conflict(
            f"{centre} and crack.normal lay the crack in a face of the body. Give a body with "
            "metal on both sides of the crack."
        )

    hits = section.hits(np.zeros(2), down)
    on_face = table.kind == "surface" or (table.kind == "through" and not table.depth)
    face = None
    if on_face and len(hits) and np.abs(hits).min() <= SNAP * size and _enters(hits):
        offset = hits[np.abs(hits).argmin()] * down
        sheet = replace(sheet, origin=sheet.point(offset))
        if notch and isinstance(notch.line, WallFace):
            notch = replace(notch, line=WallFace(notch.line.line - offset))
        section = section_at()
        face, hits = section.face_at(np.zeros(2)), section.hits(np.zeros(2), down)
    elif table.kind == "surface":
        raise Conflict(
            f"{centre} is not on a surface from which crack.inward = {written(table.inward)} leads "
            'into the body. Mend one of them, or set crack.kind = "embedded".'
        )
    aside = 0.05 * size * np.array([1.0, 0.0])
    wall, across = (
        _thickness(section, aside, down, size),
        _thickness(section, 0.05 * size * down, down[::-1], size, True),
    )
    if table.kind == "corner" and _runs_along_face(section, aside, down, size):
        wall = float(shapely.get_coordinates(section.piece_at(np.zeros(2)))[:, 1].max())
    from_edge = (
        face is None and not section.contains(np.array([aside, -aside]) + 0.05 * size * down).all()
    )
    if table.embedded:
        wall = 2 * float(np.abs(hits).min(initial=wall))
    if runs_inward:
        middle = _middle(section, 0.05 * size * down, grain)
        plan = PlaneSheet(sheet.point(np.array([middle, 0.0])), normal, inward)
        wall = reach_past_holes(skin, plan, grain, SNAP * size) or wall
    surroundings = Surroundings(skin, grain, from_edge, table.kind == "corner", runs_inward)
    site = Site(sheet, wall, across, notch=notch, surroundings=surroundings)
    return site if face is None else replace(site, face=face_of(face, wall))


def _middle(section: Section, start: FloatArray, grain: float) -> float:
    """The x half way across the metal that is nearest to the point."""
    spans = section.hits(start, np.array([1.0, 0.0]))
    spans = spans[: len(spans) // 2 * 2].reshape(-1, 2)
    return float(min(spans, key=lambda x: max(x[0], -x[1], grain), default=np.zeros(2)).mean())


def _enters(hits: FloatArray) -> bool:
    """Whether depth leads into the body at the nearest of the `hits`."""
    return bool(np.abs(hits).argmin() % 2 == 0)


def _runs_along_face(section: Section, start: FloatArray, way: FloatArray, size: float) -> bool:
    """Whether lines just to either side of the origin leave the metal only at a glance, as along a
    shaft's surface from a cross hole. They then tell nothing of the thickness."""
    for origin in (start, -start):
        exits = section.hits(origin, way)[1::2]
        for distance in exits[exits > SNAP * size][:1]:
            if section.outward(origin + distance * way) @ way > 0.5:
                return False
    return True


def _thickness(
    section: Section, start: FloatArray, way: FloatArray, size: float, both: bool = False
) -> float:
    """How far the metal reaches from the chart's origin, on lines just to either side of it."""
    lines = [section.hits(sign * start, way) for sign in (1, -1)]
    # A line that starts in the air, as in a keyway, enters the metal first.
    hits = np.concatenate([np.r_[each[1::2], -each[::2] if both else []] for each in lines])
    return float(min(hits[hits > SNAP * size], default=size))


def flaw_at(site: Site, table: CrackTable) -> Crack:
    """The part of the table's ellipse, or strip, that is in the body and nearest to its centre."""
    sizes = " and ".join(
        f"crack.{key} = {size:g} mm"
        for key in ("depth", "half_length")
        if (size := getattr(table, key))
    )
    shape, section = _shape(site, table), site.section
    turn = np.linspace(-np.pi / 2, 3 * np.pi / 2, 20001)
    stretches = section.stretches(shape(turn))
    is_inside = stretches == [(0, len(turn) - 1)]
    if table.embedded:
        if not is_inside or not section.area.contains(shapely.Polygon(shape(turn))):
            raise Conflict(
                f"with {sizes}, the embedded crack reaches a surface. Give a smaller one, or "
                "move crack.centre."
            )
        return crack_through(site, [shape(np.linspace(0, 2 * np.pi, POINTS))], closed=True)
    if len(stretches) > 1 and stretches[0][0] == 0 and stretches[-1][1] == len(turn) - 1:
        stretches = [(stretches[-1][0] - (len(turn) - 1), stretches[0][1]), *stretches[1:-1]]

    pieces = shapely.get_parts(shapely.make_valid(shapely.Polygon(shape(turn))) & section.area)
    spans = [turn[0] + (turn[1] - turn[0]) * np.array(each) for each in stretches]
    fronts = [shape(np.linspace(start, end, POINTS)) for start, end in spans]
    if len(pieces) and not is_inside:
        face = min(pieces, key=shapely.Point(0, 0).distance)
        close = 1e-2 * min(each for each in (table.depth, table.half_length) if each)
        fronts = [
            each for each in fronts if face.distance(shapely.Point(each[POINTS // 2])) < close
        ]
    if is_inside:
        raise Conflict(
            f"with {sizes}, the crack reaches no surface. Move crack.centre, or set "
            'crack.kind = "embedded".'
        )
    if table.kind == "through":
        is_straight = (
            norm(each[POINTS // 2] - each[[0, -1]].mean(axis=0)) < close for each in fronts
        )
        fits = len(fronts) in (1, 2) and all(is_straight)
    else:
        # A corner's face may fall away from `inward`, as a shaft's does from a cross hole.
        aside = 0.8 if table.kind == "corner" and table.depth < site.wall else 0.3
        beside = shape(np.pi / 2 + np.array([-aside, -0.3, 0.3, aside]))
        fits = len(fronts) == 1 and section.contains(beside).any()
    if not fits:
        mend = (
            "Give one size, which leaves a ligament"
            if table.kind == "through"
            else "Give a smaller one"
        )
        raise Conflict(
            f"with {sizes}, the {table.kind} crack does not fit in the body, which is "
            f"{site.wall:.4g} mm thick there. {mend}."
        )
    return crack_through(site, fronts)


def _shape(site: Site, table: CrackTable) -> Shape:
    """On a curved face, length counts along it and depth square to it, as on a pipe."""
    in_bar, depth = isinstance(site.face, BarFace), table.depth or site.wall
    bend = _curvature(site, table.half_length, depth)
    if (table.kind != "surface") if in_bar else (bend * depth >= 0.9):
        bend = 0.0
    far = (
        1.5 * site.wall
        if bend or not site.surroundings
        else 2 * np.abs(site.section.segments).max()
    )
    half_sizes = np.array([table.half_length or far, table.depth or far])

    def shape(turn: FloatArray) -> FloatArray:
        points = np.stack([np.cos(turn), np.sin(turn)], axis=-1)
        if table.kind == "through":
            points /= np.abs(points).max(axis=-1, keepdims=True)
        x, y = (points * half_sizes).T
        if not bend:
            return np.stack([x, y], axis=-1)
        if in_bar:  # The rays start at the far side, from where an arc spans half of its angle.
            focus, angle = 2 / bend, bend * x / 2
            radius = focus * np.cos(angle) - y
        else:
            focus, angle = 1 / bend, bend * x
            radius = np.maximum(1 - bend * y, 0.05) / bend
        return np.stack([radius * np.sin(angle), focus - radius * np.cos(angle)], axis=-1)

    if table.kind != "through":
        return shape

    def evenly(turn: FloatArray) -> FloatArray:
        """Even steps along each side of the rectangle."""
        side = np.round(turn / (np.pi / 2)) * np.pi / 2
        return shape(side + np.arctan((turn - side) / (np.pi / 4)))

    return evenly


def _curvature(site: Site, half_length: float, depth: float) -> float:
    """The cracked face's mean over the crack's length; positive where the body is convex."""
    if not isinstance(site.face, WallFace | BarFace):
        return 0.0
    face = shapely.LineString(site.face.line)
    ends = face.project(shapely.Point(0, 0)) + np.array([-half_length, half_length])
    if ends[0] < 0 or ends[1] > face.length:
        return 0.0

    def turn(places: FloatArray) -> float:
        """A chord from the centre leans by half of the angle that its arc spans."""
        points = shapely.get_coordinates(shapely.line_interpolate_point(face, places))
        return float(np.arctan2(points[:, 1], np.abs(points[:, 0])).sum())

    bend = turn(ends) / half_length
    if abs(bend) * depth > SHARP_BEND:
        # A ridge between facets is no curve, and bending round it would point the front. It adds
        # nothing to the turn over the outer half, where an arc has its full curvature.
        outer = 2 * (turn(ends) - turn((ends + ends.mean()) / 2)) / half_length
        bend = float(np.clip(outer, min(bend, 0), max(bend, 0)))
    return bend if abs(bend) * half_length > 1e-3 else 0.0
