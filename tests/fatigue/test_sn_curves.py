import numpy as np
import pytest

import fefrac
from fefrac.case.fatigue import CURVE_NAMES
from fefrac.fatigue.sn_curves import make_curve


def curve(given):
    return make_curve(fefrac.load_case({"fatigue": {"curve": given}}).fatigue.curve)


@pytest.mark.parametrize(
    ("detail", "limit"),
    [("B1", 106.97), ("C", 73.10), ("D", 52.63), ("F1", 36.84), ("G", 29.24), ("W3", 21.05)],
)
@pytest.mark.parametrize("environment", ["air", "seawater-cp"])
def test_dnv_curves_reach_ten_million_cycles_at_the_printed_limit(environment, detail, limit):
    assert curve(f"dnv-2016/{environment}/{detail}").cycles(limit) == pytest.approx(1e7, rel=0.004)


# ABS's printed constants do not meet: class D jumps by 2 % at its knee.
@pytest.mark.parametrize("name", [name for name in CURVE_NAMES if name.startswith("dnv")])
def test_the_slopes_of_a_dnv_curve_meet_at_its_knee(name):
    cycles = curve(name).cycles(np.geomspace(5, 500, 20001))
    assert np.abs(np.diff(np.log(cycles))).max() < 0.012


@pytest.mark.parametrize(
    ("given", "stress", "cycles"),
    [
        ("abs/D", 100, 1.519e6),
        ("abs/D", 10, 4.239e10),
        ("DNV-2016/free_corrosion/d", 10, 10**8.687),
        ({"m": 3, "log_a": 12}, 100, 1e6),
        ({"m": 3, "log_a": 12, "m2": 5, "knee_cycles": 1e6}, 50, 32e6),
        ({"m": 3, "log_a": 12, "cut_off": 60}, 50, np.inf),
        ({"kind": "basquin", "a": 1000, "b": -0.25}, 200, 1e4),
        ({"kind": "basquin", "a": 1000, "b": -0.25, "endurance_limit": 101}, 200, np.inf),
        ({"points": [[200, 1e5], [100, 8e5], [50, 256e5]]}, 400, 12500),
        ({"points": [[200, 1e5], [100, 8e5], [50, 256e5]]}, 80, 8e5 * 1.25**5),
        ("abs/D", 0, np.inf),
    ],
)
def test_cycles_match_a_hand_calculation(given, stress, cycles):
    assert curve(given).cycles(stress) == pytest.approx(cycles)


def test_only_a_thick_wall_is_corrected():
    f1 = curve("dnv-2016/air/F1")
    assert f1.cycles(100, 50) == pytest.approx(10**5.699 / 2**0.75)
    assert f1.cycles(100, 10) == pytest.approx(10**5.699)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"curve": "dnv-2016/air/F2"}, "Did you mean"),
        ({"curve": {"m": 3, "log_a": 1.5e12}}, "log10"),
        ({"curve": {"m": 3, "log_a": 12, "m2": 5}}, "knee_cycles"),
        ({"curve": {"points": [[1e5, 200], [1e6, 300]]}}, "fewer cycles"),
        ({"curve": "abs/D", "corrosion_factor": 3}, "0.333"),
    ],
)
def test_a_wrong_table_is_refused(table, words):
    with pytest.raises(fefrac.InputError, match=words):
        fefrac.load_case({"fatigue": table})
