from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fefrac
from fefrac.assessment.life import LifeModel
from fefrac.cracks.clipping import breached, crack_through
from fefrac.cracks.crack import Crack
from fefrac.cracks.outline import Outline
from fefrac.cracks.sheet import PlaneSheet
from fefrac.cracks.site import Site
from fefrac.cracks.turned_sheet import TurnedSheet
from fefrac.cracks.turning import turned
from fefrac.growth.integration import Integrator
from fefrac.growth.interpolated_k import InterpolatedK
from fefrac.growth.kinks import kinked, maximum_tangential_stress
from fefrac.growth.markers import FreeMarkers, at_angles, smoothed
from fefrac.growth.stops import Stops
from fefrac.importing.bodies import body_of, crack_of
from fefrac.problem.flaw import Flaw
from fefrac.problem.problem import Problem
from validation.support.closed_forms import block
from validation.support.files import from_file

PARIS = {"kind": "paris", "c": 1e-12, "m": 3}
SLAB = Site(PlaneSheet(np.zeros(3), *np.eye(3)[:2]), wall=10, half_span=30)


def grown(tables, **growth):
    case = fefrac.load_case(tables | {"growth": {"law": PARIS} | growth})
    return fefrac.grow(case, accuracy="draft")


@given(st.floats(0, 10), st.floats(-10, 10).filter(lambda k: abs(k) > 1e-3))
def test_the_kink_has_the_largest_k1_and_no_k2(k1, k2):
    k = np.array([[[k1, k2, 0.0]]])
    angle = maximum_tangential_stress(k[0])
    assert kinked(k, angle)[0, 0, 1] == pytest.approx(0, abs=1e-9)
    others = kinked(np.repeat(k, 61, axis=0), np.linspace(-1.5, 1.5, 61))[:, 0, 0]
    assert kinked(k, angle)[0, 0, 0] >= others.max() - 1e-9
    assert np.sign(angle) == -np.sign(k2)


@given(st.floats(-1.5, 1.5))
def test_a_turned_sheet_keeps_the_crack_and_leaves_it_at_the_angle(angle):
    crack = turned(Crack(SLAB, Outline.ellipse(4, 4)), np.full(73, angle), np.zeros(73), 0.8, 3)
    behind, first, second = crack.site.sheet.point(np.array([[0, 3], [0, 5], [0, 6.0]]))
    assert behind[2] == pytest.approx(0, abs=1e-6 * (1 + abs(np.tan(angle))))
    assert np.arctan2(*(second - first)[:0:-1]) == pytest.approx(angle, abs=0.01)


def test_a_sheet_turns_right_round_along_a_circle_to_second_order():
    def straight(site, depth):
        return crack_through(site, [np.c_[np.linspace(3, -3, 73), np.full(73, depth)]])

    def miss(steps, radius=5):
        # A sheet that has slid has a chart that measures the path's length.
        grid, step = np.linspace(-30, 30, 8), np.pi * radius / steps
        slid = TurnedSheet(SLAB.sheet, grid, grid, np.full((8, 8, 3), 1e-9))
        site = replace(SLAB, sheet=slid, wall=100, half_span=3)
        for depth in 10 + step * np.arange(steps):
            bends = np.full(73, 1 / radius)
            site = turned(straight(site, depth), np.zeros(73), bends, step, 3 * step).site
        front = straight(site, depth + step).front.frames(np.array([np.pi / 2]))
        assert front.axes[0, 0, 1] < -0.95
        assert site.sheet.chart(front.position)[0] == pytest.approx([0, depth + step], abs=1e-4)
        return np.hypot(*(front.position[0, 1:] - [10, 2 * radius]))

    assert miss(24) < miss(12) / 3


@pytest.mark.parametrize("steps", [1.5, 3, 6])
def test_a_ripple_in_the_sheet_does_not_come_back_further_on(steps):
    x, y = np.linspace(-30, 30, 601), np.linspace(-5, 10, 16)
    heights = np.outer(0.02 * np.cos(2 * x), np.ones(16))
    rippled = TurnedSheet(SLAB.sheet, x, y, heights[..., None] * [0, 0, 1])
    crack = Crack(replace(SLAB, sheet=rippled), Outline.ellipse(4, 24))
    sheet = turned(crack, np.zeros(73), np.zeros(73), 0.3, 3).site.sheet
    along = np.radians(np.linspace(80, 100, 99))
    ahead = crack.outline.curve(along) + 0.3 * steps * crack.outline.normals(along)
    shapes = np.c_[np.cos(2 * ahead[:, 0]), np.vander(ahead[:, 0], 3)]
    assert abs(np.linalg.lstsq(shapes, sheet.shift(ahead)[:, 2])[0][0]) < 0.02 / 10


def test_long_steps_leave_no_hook_at_a_sharp_toe():
    weld = {"footprint": 22, "angle": 52, "toe_radius": 0}
    body = {"kind": "plate", "wall": 15, "width": 60, "length": 180, "weld": weld}
    tables = {"crack": {"depth": 1, "half_length": 5.4}, "load": {"tension": 100, "bending": 90}}
    front = grown(tables | {"body": body}, stop_depth=4, path="planar").steps[-1].front
    # Growth evens K out, so the end leads its neighbours and is driven little harder than they.
    assert (np.diff(np.abs(front.position[:8, 0])) < 0).all()
    assert front.k1[0] < 1.25 * front.k1[4]


@pytest.mark.parametrize("half_length", [5, 28])
def test_a_crack_at_rest_keeps_its_shape_on_a_curved_face(half_length):
    case = fefrac.load_case(from_file("pipe.step", "pipe", 1.4, half_length))
    crack = crack_of(case, body_of(case), case.crack)
    later = smoothed(FreeMarkers(crack).moved(np.zeros(73)))
    assert later.face.hausdorff_distance(crack.face) < 0.01


@pytest.mark.parametrize(
    ("outline", "ends"),
    [
        (Outline.ellipse(9.8, 9.8), [[9.8, 0], [4.9614, 10], [-4.9614, 10], [-9.8, 0]]),
        (Outline.ellipse(3, 3, centre_depth=3.2), [[1.4217, 0], [-1.4217, 0]]),
    ],
)
def test_a_ligament_gives_way_along_a_circles_tangents(outline, ends):
    # A tangent at 55° to a surface d from the centre meets it at (r - d cos 55°) / sin 55°.
    found = [part.outline.samples[[0, -1]] for part in breached(Crack(SLAB, outline)).parts]
    assert np.vstack(found) == pytest.approx(np.array(ends), abs=0.06)


def test_a_tilted_penny_kinks_by_the_angle_of_its_exact_k():
    tables = block(1, 1, 45, tension=100)
    result = grown(tables, stop_depth=1.1)
    first, second = (step.front for step in result.steps[:2])
    # K_II/K_I = 2/(2 - ν) gives 55.4°.
    assert np.degrees(np.arccos(first.normal[36] @ second.normal[36])) == pytest.approx(55.4, abs=2)
    assert abs(second.k2[36]) < 0.15 * second.k1[36]
    planar = grown(tables, stop_depth=1.05, path="planar")
    assert not planar.turned
    assert "a real crack would turn" in planar.warnings[0]


def test_a_crack_leaks_and_goes_on_through_the_wall(tmp_path):
    plate = {"kind": "plate", "wall": 10, "width": 300, "length": 400}
    tables = {"body": plate, "crack": {"depth": 9.7, "half_length": 11}, "load": {"tension": 100}}
    growth = {"law": PARIS, "through_wall": True, "stop_half_length": 12}
    result = fefrac.grow(
        fefrac.load_case(tables | {"growth": growth}), accuracy="draft", out=tmp_path
    )
    last = result.steps[-1]
    assert (result.stop_reason, last.half_length) == ("length", pytest.approx(12, rel=0.002))
    assert 0 < result.leak_cycles < result.cycles and not result.turned
    assert last.front.number.tolist() == [1] * 73 + [2] * 73
    assert last.front.k1.mean() == pytest.approx(100 * np.sqrt(np.pi * 10.5), rel=0.08)
    assert "Broke through the wall after" in fefrac.report(tmp_path).read_text()
    assert len(set(map(len, result.tables()["fronts"].values()))) == 1


def test_a_front_passes_over_a_plates_edges():
    plate = {"kind": "plate", "wall": 20, "width": 30, "length": 200}
    tables = {"body": plate, "crack": {"depth": 7.5, "half_length": 14.4}, "load": {"tension": 100}}
    result = grown(tables, stop_depth=8)
    assert [step.event for step in result.steps].count("edge") == 1
    assert result.stop_reason == "depth"
    assert result.steps[-1].front.position[[0, -1], 0] == pytest.approx([15, -15], abs=0.01)


def test_an_embedded_crack_off_the_centre_is_symmetric_only_from_side_to_side():
    plate = {"kind": "plate", "wall": 20, "width": 200, "length": 400}
    crack = {"kind": "embedded", "ligament": 2, "depth": 3, "half_length": 6}
    case = fefrac.load_case({"body": plate, "crack": crack, "load": {"tension": 1}})
    ours, formula = (
        fefrac.sif(case, method=m, accuracy="draft").front.k1 for m in ("fe", "bs7910")
    )
    assert ours[108] == pytest.approx(formula[108], rel=0.04)
    assert ours[108] > 1.02 * ours[36]


@given(st.lists(st.floats(0.1, 3), min_size=1, max_size=12))
def test_markers_that_have_run_past_each_other_still_carry_k(inner):
    known, wanted = np.array([0, *inner, np.pi]), np.array([0.5, 1.5, 2.5])
    assert at_angles(3 * known, known, wanted, closed=False) == pytest.approx(3 * wanted, abs=1e-4)


@pytest.mark.parametrize("reach", [0.2, 0.45])
def test_a_mouth_that_makes_no_kink_keeps_about_its_height_where_the_ends_are_twisted(reach):
    x, y = np.linspace(-8, 8, 160), np.linspace(-3, 5, 160)
    shifts = np.zeros((160, 160, 3))
    shifts[..., 2] = 0.1 * np.exp(-((y / reach) ** 2))
    site = replace(SLAB, sheet=TurnedSheet(SLAB.sheet, x, y, shifts))
    later = turned(Crack(site, Outline.ellipse(1, 3)), np.zeros(73), np.zeros(73), 0.4, 2)
    assert later.site.sheet.shift(np.array([[3.4, 0.0]]))[0, 2] == pytest.approx(0.1, rel=0.25)


@pytest.mark.parametrize("seed", range(3))
def test_a_front_whose_k_falls_to_the_threshold_comes_to_rest(seed):
    law = "bs7910/air/simplified"  # Its threshold is 63 MPa√mm.
    tables = {
        "crack": {"depth": 3, "half_length": 5},
        "load": {"tension": 1},
        "growth": {"law": law},
    }
    body = {"kind": "plate", "wall": 10, "width": 60, "length": 60}
    model = LifeModel.of(Flaw(Problem(fefrac.load_case(tables | {"body": body}))), "fem", "draft")
    crack = Crack(SLAB, Outline.ellipse(3, 5))
    markers, random = FreeMarkers(crack), np.random.default_rng(seed)
    start, end = (
        np.multiply.outer(k + 5 * np.cos(2 * markers.phi + random.uniform(0, 6)), [[1, 0, 0]])
        for k in (75, 45)
    )
    step_k = InterpolatedK(markers, np.full(73, 0.4), start, end, markers.slant, 1.0)
    advance = Integrator(crack, markers, model.loading, Stops(np.inf)).across(step_k, 1.0)
    assert advance.reason == "arrest"
    assert 61 < step_k.k(advance.moved)[:, 0, 0].max() <= 63
