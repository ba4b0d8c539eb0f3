import json
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fefrac

BARGE = {"length": "100 m", "breadth": "20 m", "depth": "10 m", "water_density": "1 t/m**3"}


def barge(*weights, **keys):
    rows = [
        {"mass": mass, "start": 1000 * start, "end": 1000 * end} for mass, start, end in weights
    ]
    return fefrac.hull(fefrac.load_case({"ship": BARGE | {"weight": rows} | keys}))


@pytest.fixture
def tanker():
    return tomllib.loads(fefrac.example("tanker"))


def test_three_particulars_give_the_rule_moments(run, tmp_path):
    ship = '[ship]\nlength = "239 m"\nbreadth = 44000\nblock_coefficient = 0.97966\n'
    (tmp_path / "ship.toml").write_text(ship)
    moments = json.loads(run("hull", "ship.toml", "--json").stdout)["moments"]
    printed = {
        "still_sagging": -2819116e6,
        "still_hogging": 2783604e6,
        "wave_sagging": -4770813e6,
        "wave_hogging": 4806325e6,
    }
    assert moments == pytest.approx(printed, rel=1e-4)


@pytest.mark.parametrize(
    ("metres", "expected"), [(50, 3.96), (200, 9.75), (320, 10.75), (500, 9.75)]
)
def test_the_wave_coefficient(metres, expected):
    result = barge(length=1000 * metres, block_coefficient=0.8)
    assert result.wave_coefficient == pytest.approx(expected)


def test_a_barge_with_its_cargo_amidships_sags():
    result = barge((2000, 0, 100), (6000, 25, 75))
    assert (result.afloat.draught, result.afloat.trim) == pytest.approx((4000, 0), abs=1e-6)
    assert result.largest_still_moment == pytest.approx(-6000 * 9806.65 * 100_000 / 16)
    assert result.critical_wave == "sagging"


@settings(max_examples=15)
@given(st.integers(100, 1500), st.integers(0, 80), st.integers(1, 20))
def test_a_barge_trims_by_the_closed_form_and_its_ends_are_free(mass, start, length):
    afloat = barge((8000, 0, 100), (mass, start, start + length)).afloat
    slope = 12 * mass * (50 - start - length / 2) / (20 * 100**3)
    assert np.tan(np.radians(afloat.trim)) == pytest.approx(slope, abs=1e-9)
    assert afloat.draught == pytest.approx((8000 + mass) / 2)
    for curve in (afloat.shear, afloat.moment):
        assert np.abs(curve[[0, -1]]).max() < 1e-8 * np.abs(curve).max()


def test_a_table_of_areas_floats_a_diamond(tmp_path):
    (path := tmp_path / "areas.csv").write_text("x(m)/T(m),5,10\n0,0,0\n50,100,200\n100,0,0\n")
    result = barge((4000, 0, 100), sections=str(path))
    assert (result.afloat.draught, result.block_coefficient) == pytest.approx((4000, 0.5))
    assert result.largest_still_moment == pytest.approx(4000 * 9806.65 * 100_000 / 24)


@pytest.mark.parametrize(
    ("weights", "keys", "words"),
    [
        ([(21000, 0, 100)], {}, "cannot float: it weighs 21,000 t, and displaces only 20,000 t"),
        ([(12000, 0, 50)], {}, "cannot float upright.*stern"),
        ([(9000, 95, 100)], {}, "cannot float upright.*bow"),
        ([(100, 90, 110)], {}, r"weight\[1\] runs from 90 to 110 m"),
        ([(100, 0, 100)], {"length": 100}, "bare number is in mm"),
        ([], {}, "needs ship.block_coefficient"),
    ],
)
def test_what_cannot_float_is_refused(weights, keys, words):
    with pytest.raises(fefrac.InputError, match=words):
        barge(*weights, **keys)


def test_the_tankers_lives_match_hand_calculations(tanker, tmp_path):
    result = fefrac.hull(fefrac.load_case(tanker), out=tmp_path)
    assert result.stress_range == pytest.approx(110.6, abs=0.01)
    assert result.sn_years == pytest.approx(1.519e12 / 110.6**3 * 0.33 / (365 * 0.0145), rel=1e-3)
    critical = (100 / 110.6) ** 2 / np.pi
    cycles = 2 * (0.005**-0.5 - critical**-0.5) / (6.9e-12 * (110.6 * np.sqrt(np.pi)) ** 3)
    assert result.crack_cycles == pytest.approx(cycles, rel=1e-3)
    case = {"spectrum": {"blocks": str(tmp_path / "blocks.csv")}, "fatigue": tanker["fatigue"]}
    assert fefrac.damage(fefrac.load_case(case)).years == pytest.approx(result.sn_years)


def test_the_hardening_correction_is_off_unless_asked_for_and_warns(tanker):
    assert not any("plastic" in each for each in fefrac.hull(fefrac.load_case(tanker)).warnings)
    tanker["ship"]["hardening"] = {"strength": 792.9, "exponent": 0.11264}
    result = fefrac.hull(fefrac.load_case(tanker))
    assert result.stress_range == pytest.approx(627.32, rel=2e-3)
    assert "plastic flow" in result.warnings[0]
