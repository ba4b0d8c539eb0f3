"""A crack that places itself, against handbook factors and beam theory."""

import tomllib
from functools import partial

import numpy as np
import pytest

import fefrac
from fefrac.problem.flaw import Flaw
from fefrac.problem.problem import Problem
from tests.support.parts import Part, beam, holed_plate, lug, notched_beam, scratched_plate, shaft

CRACK = {"at": "critical", "depth": 1, "half_length": 1.5}
ROOT = (0, 0, 0)


def placed(part, clamped, load, crack=CRACK, **tables):
    """The problem, and its crack's centre, normal and inward in the drawing's own axes."""
    problem = Problem(fefrac.load_case(part.tables(clamped, load=load, crack=crack, **tables)))
    return problem, *part.as_drawn(Flaw(problem).table)


def says(problem, words):
    return any(words in each for each in problem.notes)


def pulled_plate(folder, seed=0):
    part = Part(folder, holed_plate, seed)
    return part, (-100, 0, 2), part.traction((100, 0, 2), vector=(100, 0, 0))


def test_in_a_plate_it_is_at_the_side_of_the_hole(tmp_path):
    problem, centre, normal, inward = placed(*pulled_plate(tmp_path, seed=1))
    # Kirsch's 3, with 1 % for the width (Howland), and up to 4 % in the middle of the thickness.
    assert problem.critical["stress_range"] == pytest.approx(310, rel=0.04)
    assert np.abs(centre[:2]) == pytest.approx([0, 5], abs=0.5)
    assert abs(normal[0]) > 0.99 and inward[1] * np.sign(centre[1]) > 0.99
    assert problem.critical["runners_up"][0]["stress_range"] == pytest.approx(310, rel=0.04)


def test_a_corner_crack_is_on_the_holes_edge_and_as_deep_as_the_plate_is_thick(tmp_path):
    _, centre, normal, inward = placed(*pulled_plate(tmp_path), CRACK | {"kind": "corner"})
    assert np.abs(centre - [0, 0, 2.5]) == pytest.approx([0, 5, 2.5], abs=0.4)
    assert abs(normal[0]) > 0.99 and inward[2] * np.sign(2.5 - centre[2]) > 0.99


def test_a_flaw_that_is_too_long_for_the_worst_place_is_not_put_at_a_lesser_one(tmp_path):
    problem, centre, _, _ = placed(*pulled_plate(tmp_path), CRACK | {"half_length": 4})
    assert np.abs(centre[:2]) == pytest.approx([0, 5], abs=0.5)
    assert (problem.critical["kind"], problem.critical["depth"]) == ("through", 1)
    assert says(problem, "taken for the through crack")


def test_a_flaw_at_a_peak_on_an_edge_becomes_the_corner_crack_that_holds_it(tmp_path):
    part = Part(tmp_path, beam, seed=5)
    load = part.traction((150, 0, 0), force=(0, -500, -250))
    problem, centre, _, _ = placed(part, ROOT, load, CRACK | {"half_length": 2.5})
    assert centre[1:] == pytest.approx([10, 5], abs=0.01)
    assert (problem.critical["kind"], problem.critical["half_length"]) == ("corner", 5)


@pytest.mark.parametrize("sense", [1, pytest.param(-1, marks=pytest.mark.slow)])
def test_in_a_bent_shaft_it_is_in_the_fillet_on_the_side_that_opens(tmp_path, sense):
    part = Part(tmp_path, shaft, seed=2)
    load = part.traction((100, 0, 0), force=(0, -sense * 1000, 0))
    problem, centre, _, _ = placed(part, ROOT, load)
    nominal = 1000 * 60 / (np.pi * 20**3 / 32)
    assert 1.6 < problem.critical["stress_range"] / nominal < 1.9  # Peterson's chart has 1.7.
    assert centre[:2] == pytest.approx([41.3, sense * 10.1], abs=1.2)
    # Round the shaft the stress goes as a cosine, and the search resolves 2 % of it.
    assert sense * centre[1] / np.hypot(*centre[1:]) > 0.98
    assert not problem.notes


def test_in_a_twisted_shaft_it_lies_at_45_degrees_the_way_that_opens(tmp_path):
    part = Part(tmp_path, shaft, seed=6)
    problem, centre, normal, _ = placed(part, ROOT, part.traction((100, 0, 0), moment=(1e5, 0, 0)))
    nominal = 1e5 / (np.pi * 20**3 / 16)
    assert 1.3 < problem.critical["stress_range"] / nominal < 1.5  # Peterson's chart has about 1.4.
    round_axis = np.cross([1, 0, 0], centre) / np.hypot(*centre[1:])
    assert normal @ round_axis * np.sign(normal[0]) == pytest.approx(0.5**0.5, abs=0.03)


def test_a_bore_is_a_real_place_and_a_pin_that_reverses_loads_it_both_ways(tmp_path):
    part = Part(tmp_path, lug, seed=7)
    load = part.traction((10, 0, 5), bearing=(20_000, 0, 0))
    pulled, centre, _, _ = placed(part, (-100, 0, 5), load)
    assert np.abs(centre[:2]) == pytest.approx([0.5, 10], abs=1)
    reversing, _, _, _ = placed(part, (-100, 0, 5), load | {"ratio": -1})
    # Pushed back, the pin bears on the root's side, and the net section carries nothing.
    assert reversing.critical["stress_range"] < 0.55 * pulled.critical["stress_range"]


def test_a_sharp_shoulder_is_chosen_and_named(tmp_path):
    part = Part(tmp_path, partial(shaft, radius=0))
    load = part.traction((100, 0, 0), force=(0, -1000, 0))
    problem, centre, normal, _ = placed(part, ROOT, load)
    assert centre[0] == pytest.approx(40) and centre[1] > 9.5 and normal[0] > 0.999
    assert problem.critical["sharp"] and says(problem, "sharp re-entrant corner")


def test_a_sharp_scratch_does_not_hide_a_hole_where_the_flaw_feels_more(tmp_path):
    part = Part(tmp_path, scratched_plate)
    load = part.traction((100, 0, 2), vector=(100, 0, 0))
    problem, centre, _, _ = placed(part, (-100, 0, 2), load, CRACK | {"depth": 0.8})
    # Kirsch gives 2.5 times the nominal stress 0.4 from the hole.
    assert np.abs(centre[:2]) == pytest.approx([0, 5], abs=0.5)
    assert says(problem, "A sharp corner was passed over")


def test_a_clamp_is_passed_over_for_a_notch(tmp_path):
    part = Part(tmp_path, notched_beam, seed=3)
    problem, centre, _, _ = placed(part, ROOT, part.traction((150, 0, 0), force=(0, -500, 0)))
    assert centre[:2] == pytest.approx([90, 7], abs=0.5)
    assert "support[1]" in [each["name"] for each in problem.critical["passed_over"]]


def test_a_plain_cantilever_cracks_beside_its_clamp_and_says_so(tmp_path):
    part = Part(tmp_path, beam)
    problem, centre, _, _ = placed(part, ROOT, part.traction((150, 0, 0), force=(0, -500, 0)))
    assert 1 < centre[0] < 10 and centre[1] == pytest.approx(10)
    bending = 500 * (150 - centre[0]) / (10 * 20**2 / 6)
    assert problem.critical["stress_range"] == pytest.approx(bending, rel=0.05)
    assert says(problem, "rises towards the rim of support[1]")


@pytest.mark.slow
def test_out_of_phase_it_is_where_the_sum_cycles_most(tmp_path):
    part, turn = Part(tmp_path, shaft), np.linspace(0, 2 * np.pi, 73)
    # The force runs round an ellipse, whose long axis is at 45° between y and z.
    long, short = np.sin(turn), 0.3 * np.cos(turn)
    rows, path = np.c_[long + short, long - short], tmp_path / "forces.csv"
    np.savetxt(path, rows, delimiter=",", header="y,z", comments="")
    cases = [
        {"name": "y", **part.traction((100, 0, 0), force=(0, 500, 0))},
        {"name": "z", **part.traction((100, 0, 0), force=(0, 0, 500))},
    ]
    _, centre, _, _ = placed(part, ROOT, None, load_case=cases, spectrum={"history": str(path)})
    assert np.degrees(np.arctan(centre[2] / centre[1])) == pytest.approx(45, abs=8)


@pytest.mark.slow
def test_the_printed_place_gives_the_same_k(tmp_path):
    part = Part(tmp_path, notched_beam)
    tables = part.tables(ROOT, load=part.traction((150, 0, 0), force=(0, -500, 0)))
    found = fefrac.sif(fefrac.load_case(tables | {"crack": CRACK}), accuracy="draft")
    typed = found.assumed["place"].removeprefix("The crack is at ").partition(". The")[0]
    crack = tomllib.loads(f"crack = {{ {typed}, depth = 1, half_length = 1.5 }}")
    again = fefrac.sif(fefrac.load_case(tables | crack), accuracy="draft")
    assert found.front.k1 == pytest.approx(again.front.k1, rel=1e-6)
    assert np.abs(found.front.k2).max() < 0.1 * found.front.k1.min()
    assert not found.unused


@pytest.mark.parametrize(
    "tables, message",
    [
        ({"body": {"kind": "block", "size": 50}}, "is for a body from a file"),
        ({"crack": CRACK | {"centre": [0, 0, 0]}}, "both place the crack"),
        ({"crack": CRACK | {"kind": "embedded"}}, "crack.ligament is missing"),
        ({"load": {"displacement": 1}}, "is not for a submodel"),
    ],
)
def test_what_it_cannot_place_is_refused_by_name(tables, message):
    with pytest.raises(fefrac.InputError, match=message):
        fefrac.load_case({"body": {"kind": "file", "path": "a.vtu"}, "crack": CRACK} | tables)
