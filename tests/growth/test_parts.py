from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import fefrac
from fefrac.cracks import section
from fefrac.errors import CannotFollow, NoSoundMesh
from fefrac.growth.markers import FreeMarkers
from fefrac.importing.bodies import body_of, crack_of
from fefrac.intensity.finite_elements import FiniteElements
from tests.support.parts import Part, shaft

PARIS = {"kind": "paris", "c": 1e-12, "m": 3}
PULLED_PLATE = {
    "body": {"kind": "plate", "wall": 10, "width": 60, "length": 100},
    "crack": {"depth": 2, "half_length": 3},
    "load": {"tension": 100},
}


def grown(tables, **growth):
    case = fefrac.load_case(tables | {"growth": {"law": PARIS} | growth})
    return fefrac.grow(case, accuracy="draft")


def placed(tables):
    case = fefrac.load_case(tables)
    return crack_of(case, body_of(case), case.crack)


def on_shaft(part, x, way=1, depth=1, half_length=2):
    crack = {"centre": part.point(x, 10, 0), "depth": depth, "half_length": half_length}
    crack |= {"normal": part.vector(way, 0, 0), "inward": part.vector(0, -1, 0)}
    return part.tables((0, 0, 0), crack=crack, load=part.traction((100, 0, 0), force=(0, -3000, 0)))


@pytest.fixture(scope="module")
def shoulder(tmp_path_factory):
    return Part(tmp_path_factory.mktemp("shoulder"), partial(shaft, radius=0), seed=3)


@pytest.mark.parametrize(("off", "way"), [(4e-13, 1), (-4e-13, 1), (0, -1), (0.02, -1), (-0.02, 1)])
def test_round_off_or_a_reversed_normal_leaves_the_same_crack_on_a_shoulder(shoulder, off, way):
    exact, other = placed(on_shaft(shoulder, 40)), placed(on_shaft(shoulder, 40 + off, way))
    angles = np.linspace(0, np.pi, 9)
    assert other.front.curve(angles)[::way] == pytest.approx(exact.front.curve(angles), abs=2e-3)


def test_a_crack_grows_on_a_sharp_shoulder_and_its_mouth_stays_there(shoulder):
    result = grown(on_shaft(shoulder, 40.02), stop_depth=1.5)
    x, y, z = shoulder.turn.inv().apply(result.steps[-1].front.position - shoulder.shift).T
    assert result.stop_reason == "depth"
    assert np.r_[x[[0, -1]], np.hypot(y, z)[[0, -1]]] == pytest.approx([40, 40, 10, 10], abs=0.01)
    assert x[36] < 39.95  # The stress flows round the shoulder, so the crack leans under it.
    assert "moved by 0.02 mm, on to a sharp inner edge" in result.assumed["centre"]
    assert "stays on the notch" in result.assumed["path"]


def test_a_crack_beside_a_shoulder_does_not_run_across_it(shoulder):
    result = grown(on_shaft(shoulder, 40.5, depth=2.5, half_length=5), stop_depth=4)
    x = shoulder.turn.inv().apply(result.steps[-1].front.position - shoulder.shift)[:, 0]
    assert result.stop_reason == "depth"
    assert x[[0, -1]].min() > 40.45


def test_a_symmetric_crack_stays_plane_and_its_depth_rises_past_a_bars_axis(tmp_path):
    bar = Part(tmp_path, lambda occ: occ.addCylinder(0, 0, 0, 100, 0, 0, 10), seed=5)
    tables = on_shaft(bar, 50, depth=9, half_length=12)
    result = grown(tables | {"load": bar.traction((100, 0, 0), force=(9000, 0, 0))}, stop_depth=12)
    deepest = bar.turn.inv().apply(result.steps[-1].front.position[36] - bar.shift)
    assert (result.stop_reason, result.turned) == ("depth", False)
    assert deepest == pytest.approx([50, -2, 0], abs=0.05)


def test_the_wall_below_a_keyways_edge_is_the_shafts(tmp_path):
    def build(occ):
        occ.cut(
            [(3, occ.addCylinder(0, 0, 0, 100, 0, 0, 10))], [(3, occ.addBox(30, 7, 0, 40, 5, 6))]
        )

    part = Part(tmp_path, build)
    tables = on_shaft(part, 50, half_length=1)
    assert placed(tables | {"crack": tables["crack"] | {"kind": "corner"}}).site.wall > 19.9


def test_a_crack_curves_into_a_hole_and_stops_there(tmp_path):
    def build(occ):
        plate, hole = occ.addBox(-30, 0, 0, 60, 40, 4), occ.addCylinder(4.5, 13, -1, 0, 0, 6, 4)
        occ.cut([(3, plate)], [(3, hole)])

    part = Part(tmp_path, build, seed=2)
    crack = {"kind": "through", "depth": 6, "centre": part.point(0, 0, 2)}
    crack |= {"normal": part.vector(1, 0, 0), "inward": part.vector(0, 1, 0)}
    load = part.traction((30, 20, 2), vector=(50, 0, 0))
    result = grown(part.tables((-30, 20, 2), crack=crack, load=load))
    x, y, _ = part.turn.inv().apply(result.steps[-1].front.position[36] - part.shift)
    # Straight on, it would have passed the hole by.
    assert result.stop_reason == "hole"
    assert np.hypot(x - 4.5, y - 13) == pytest.approx(4, abs=0.6)
    assert any("ran into a hole" in each for each in result.warnings)


def test_a_crack_at_45_degrees_on_a_shoulder_is_bent_along_its_edge(shoulder):
    tables = on_shaft(shoulder, 40, half_length=3)
    tables["crack"] |= {"normal": shoulder.vector(1, -1, 0), "inward": shoulder.vector(-1, -1, 0)}
    points = placed(tables).front.curve(np.linspace(0, np.pi, 3))
    x, y, z = shoulder.turn.inv().apply(points - shoulder.shift).T
    assert np.r_[x[::2], np.hypot(y, z)[::2]] == pytest.approx([40, 40, 10, 10], abs=0.01)
    assert (x[1], y[1]) == pytest.approx((40 - 0.5**0.5, 10 - 0.5**0.5), abs=0.01)


def test_a_step_that_cannot_be_meshed_is_tried_at_another_length(monkeypatch):
    solve, depths = FiniteElements.solve, []

    def second_fails(self, crack, loads):
        depths.append(crack.outline.depth)
        if len(depths) == 2:
            raise NoSoundMesh("no sound mesh")
        return solve(self, crack, loads)

    monkeypatch.setattr(FiniteElements, "solve", second_fails)
    assert grown(PULLED_PLATE, stop_depth=3).stop_reason == "depth"
    assert depths[2] - 2 == pytest.approx(2 * (depths[1] - 2), rel=0.1)


def test_a_stretched_step_that_is_too_coarse_is_not_tried_for_ever(monkeypatch):
    solve, depths = FiniteElements.solve, []

    def second_fails_and_k_leaps(self, crack, loads):
        depths.append(crack.outline.depth)
        if len(depths) == 2:
            raise NoSoundMesh("no sound mesh")
        if len(depths) == 4:
            raise KeyboardInterrupt
        found = solve(self, crack, loads)
        is_past = len(depths) > 2 and depths[-1] > 2 + 1.1 * (depths[1] - 2)
        return replace(found, k=found.k * (1.5 if is_past else 1))

    monkeypatch.setattr(FiniteElements, "solve", second_fails_and_k_leaps)
    with pytest.raises(KeyboardInterrupt):
        grown(PULLED_PLATE, stop_depth=5)
    assert depths[3] - 2 < 0.6 * (depths[2] - 2)


def test_a_front_goes_round_the_inner_corner_of_a_step(tmp_path):
    def build(occ):
        occ.cut([(3, occ.addBox(0, -30, -30, 100, 40, 60))], [(3, occ.addBox(0, 5, 0, 100, 9, 40))])

    tables = on_shaft(Part(tmp_path, build), 50, depth=4.5, half_length=4.5)
    crack = placed(tables | {"crack": tables["crack"] | {"kind": "corner"}})
    ends = FreeMarkers(crack).moved(np.ones(73)).front.curve([0, np.pi])
    on_top, on_floor = ends[np.argsort(ends[:, 2])]
    assert (*on_top[1:], on_floor[1]) == pytest.approx((10, -5.5, 5), abs=0.02)
    assert 0.5 <= on_floor[2] < 2


def flat_bar(occ):
    """12 deep in y and 8 wide, with rounded edges."""
    occ.extrude([(2, occ.addRectangle(-4, -2, 0, 8, 12, roundedRadius=0.5))], 0, 0, 100)
    occ.rotate(occ.getEntities(3), 0, 0, 0, 0, 1, 0, np.pi / 2)


def test_depth_in_a_flat_bar_with_rounded_edges_counts_from_its_cracked_face(tmp_path):
    site = placed(on_shaft(Part(tmp_path, flat_bar), 30)).site
    assert site.gauge(np.array([[4.0, 3.0]])) == pytest.approx(np.array([[4, 3]]), abs=0.01)


def test_the_domains_keep_within_a_ligament_that_the_crack_crosses_at_a_slant(tmp_path):
    tables = on_shaft(
        Part(tmp_path, lambda occ: occ.addBox(0, 0, -60, 100, 10, 120)),
        50,
        depth=10,
        half_length=20,
    )
    tables["crack"] |= {"normal": [1, 1, 0], "inward": [1, -1, 0]}
    below = 10 - 10 * np.sqrt(0.5)
    assert placed(tables).scale(np.array([np.pi / 2])) == pytest.approx([below], rel=0.01)


def test_a_gap_in_the_line_where_a_sheet_cuts_the_surface_does_not_lose_the_section(
    monkeypatch, shoulder
):
    whole = placed(on_shaft(shoulder, 60)).site
    area, cut = whole.section.area.area, section._cut

    def with_gap(*given):
        segments = cut(*given)
        segments[0, 1] += 0.1 * (segments[0, 0] - segments[0, 1])
        return segments

    monkeypatch.setattr(section, "_cut", with_gap)
    assert replace(whole).section.area.area == pytest.approx(area)
    assert area == pytest.approx(np.pi * 10**2, rel=1e-3)


@pytest.mark.parametrize("radius", [1, 3])
def test_a_corner_crack_along_a_shafts_surface_has_the_sections_reach_for_its_wall(
    tmp_path, radius
):
    def build(occ):
        bar, hole = (
            occ.addCylinder(0, 0, 0, 100, 0, 0, 10),
            occ.addCylinder(50, 5, 0, 0, 9, 0, radius),
        )
        occ.cut([(3, bar)], [(3, hole)])

    crack = {
        "kind": "corner",
        "centre": [50, np.sqrt(100 - radius**2), radius],
        "inward": [0, 0, 1],
    }
    tables = on_shaft(Part(tmp_path, build), 50, depth=0.5, half_length=0.5)
    site = placed(tables | {"crack": tables["crack"] | crack}).site
    assert site.wall == pytest.approx(10 - radius, abs=0.02)


def test_a_step_that_loses_the_surface_is_tried_shorter(monkeypatch):
    moved, ways = FreeMarkers.moved, []

    def first_is_lost(self, distance):
        ways.append(distance.max())
        if len(ways) == 1:
            raise CannotFollow("lost")
        return moved(self, distance)

    monkeypatch.setattr(FreeMarkers, "moved", first_is_lost)
    assert grown(PULLED_PLATE, stop_depth=2.5).stop_reason == "depth"
    assert ways[1] == pytest.approx(ways[0] / 2, rel=0.01)


def test_a_crack_at_a_keys_end_is_not_bent_toward_its_other_end(tmp_path):
    def build(occ):
        occ.fuse(
            [(3, occ.addBox(0, -10, -15, 100, 20, 30))], [(3, occ.addBox(20, 9, -3, 50, 4, 6))]
        )

    part = Part(tmp_path, build)
    for x in (20, 70):
        front = placed(on_shaft(part, x)).front.curve(np.linspace(0, np.pi, 5))
        assert front[:, 0] == pytest.approx(np.full(5, x))
