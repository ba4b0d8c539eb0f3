import tomllib

import numpy as np
import pytest

import fefrac
from fefrac.fatigue.efthymiou import efthymiou
from fefrac.fatigue.hot_spot import notch_curve, read_out_points
from fefrac.importing.bodies import body_of
from validation.support.joints import joint

PLATE = {
    "kind": "plate",
    "wall": 20,
    "width": 60,
    "length": 200,
    "weld": {"footprint": 30, "toe_radius": 0},
}


def hotspot(tables, **options):
    return fefrac.hotspot(fefrac.load_case(tables), accuracy="draft", **options)


def test_a_t_butts_hot_spot_is_its_nominal_stress_and_its_notch_far_more(tmp_path):
    result = hotspot({"body": PLATE, "load": {"tension": 60, "bending": 40}}, out=tmp_path)
    point = result.points[0]
    assert point.hot_spot["plate"] == pytest.approx(100, rel=0.04)
    # At equal lives, DNV's notch curve has 2.45 times the stress of its D curve, and 2.75 of its E.
    assert 245 < point.notch < 290
    assert result.governing["hot_spot"]["cycles"] == pytest.approx(
        10**12.164 / point.hot_spot["plate"] ** 3
    )
    assert {"distance.png", "points.csv", "solid.vtu", "toes.vtu"} <= {
        f.name for f in tmp_path.iterdir()
    }


def test_hi_lo_concentrates_stress_as_dnvs_formula_says():
    weld = {"cap_width": 8, "cap_height": 0, "root_width": 8, "hi_lo": 1, "toe_radius": 0}
    pipe = {"kind": "pipe", "outer_diameter": 150, "wall": 10, "length": 200, "weld": weld}
    result = hotspot({"body": pipe, "load": {"tension": 1}, "hotspot": {"notch": False}})
    scf = 1 + 3 * 1 / 10 * np.exp(-np.sqrt(10 / 150))
    assert {point.member for point in result.points} == {"cap +z", "root -z"}
    assert [point.hot_spot["plate"] for point in result.points] == pytest.approx(
        [scf] * 16, rel=0.07
    )


def test_a_joints_scf_is_near_efthymious_and_a_saddle_crack_has_consistent_k():
    body = joint(0.5, 12, 0.5, 90, toe_radius=2, alpha=8)
    result = hotspot({"body": body, "load": {"tension": 10}, "hotspot": {"notch": False}})
    saddle = next(row for row in result.scf if (row["member"], row["place"]) == ("chord", "saddle"))
    assert saddle["scf"] == pytest.approx(saddle["efthymiou"], rel=0.25)
    case = fefrac.load_case(
        {"body": body, "crack": {"depth": 3, "half_length": 6}, "load": {"tension": 10}}
    )
    solved = fefrac.sif(case, accuracy="draft")
    assert max(solved.checks["spread"], solved.checks["j_mismatch"]) < 0.02
    # A plate in bending under the hot-spot stress has K/(σ√(πa)) = 0.74, and one in tension 0.91.
    assert 0.7 < solved.front.k1[36] / (10 * saddle["scf"] * np.sqrt(3 * np.pi)) < 0.95


def test_efthymious_equations_by_hand():
    found = efthymiou(fefrac.load_case({"body": joint(0.5, 16, 0.5, 90)}).body)
    assert found["tension"]["chord", "saddle"] == pytest.approx(16 * 0.46652 * 1.1088, rel=1e-4)
    assert found["tension"]["chord", "crown"] == pytest.approx(1.7411 * 0.5 * 2.7625, rel=1e-4)
    assert found["in_plane_bending"]["chord", "crown"] == pytest.approx(
        0.725 * 0.55478 * 6.2333, rel=1e-4
    )
    assert found["out_of_plane_bending"]["chord", "saddle"] == pytest.approx(4 * 1.56875)


def test_the_papers_joint_is_read_out_where_the_paper_and_dnv_say():
    case = fefrac.load_case(tomllib.loads(fefrac.example("t-joint")))
    chord, brace = (read_out_points(case.body, toe) for toe in body_of(case).toes())
    assert chord["plate"][0] == pytest.approx([8, 24])
    assert chord["direct"][0] == pytest.approx([3.098], abs=1e-3)
    assert chord["tubular"][6] == pytest.approx([6.197, 14.082], abs=1e-3)
    assert chord["dnv"][[0, 6], 1] == pytest.approx([14.082, 8.727], abs=1e-3)
    assert brace["dnv"][0] == pytest.approx([6.197, 20.140], abs=1e-3)


def test_the_notch_curve_gives_the_papers_life():
    assert notch_curve("air").cycles(64.845) == pytest.approx(3.44e8, rel=0.002)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"body": PLATE | {"weld": None}}, r"\[body.weld\] is missing"),
        ({"hotspot": {"toe_element": 1e-5}}, "hotspot.toe_element = 1e-05 mm .* past the limit"),
        ({"body": PLATE | {"weld": {"footprint": 3, "toe_radius": 0}}}, "hotspot.notch = false"),
    ],
)
def test_what_cannot_be_analysed_is_refused(tables, message):
    with pytest.raises(fefrac.InputError, match=message):
        hotspot({"body": PLATE, "load": {"tension": 1}} | tables)
