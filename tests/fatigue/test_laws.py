import pytest
from hypothesis import given
from hypothesis import strategies as st

import fefrac
from fefrac.fatigue.laws import growth_rate, make_law

ROOT = 1000**0.5
LAWS = {
    "paris": ({"c": 1e-12, "m": 3}, 1e-12 * 400**3),
    "walker": ({"c": 1e-12, "m": 3, "gamma": 0.5}, 1e-12 * 800**3),
    "forman": ({"c": 1e-9, "m": 3}, 1e-9 * 400**3 / (0.25 * 2000 - 400)),
    "priddle": ({"c": 1e-3, "m": 2}, 1e-3 * (300 / 400) ** 2),
    "forman-mettu": ({"c": 1e-12, "m": 3, "p": 2, "q": 1}, 1e-12 * 400**3 * 0.75**2 / 0.2),
    "table": ({"points": [[100, 1e-7], [200, 1e-5], [800, 16e-5]]}, 4e-5),
}


def rate(law, delta_k=400.0, peak_k=1600.0, threshold=100.0, toughness=2000.0, depth=5.0):
    """At R = 0.75, unless told otherwise."""
    growth = fefrac.load_case({"growth": {"law": law, "threshold": threshold}}).growth
    return growth_rate.py_func(make_law(growth, toughness), delta_k, peak_k, depth)


@pytest.mark.parametrize("kind", LAWS)
def test_each_law_matches_a_hand_calculation(kind):
    constants, expected = LAWS[kind]
    assert rate({"kind": kind} | constants) == pytest.approx(expected, rel=1e-12)
    assert rate({"kind": kind} | constants, delta_k=99.0) == 0


@pytest.mark.parametrize("kind", LAWS)
def test_constants_in_metres_give_the_same_figures_in_metres(kind):
    constants, expected = LAWS[kind]
    in_mm = (ROOT * each for each in (400, 1600, 100, 2000))
    assert rate({"kind": kind, "units": "m"} | constants, *in_mm) == pytest.approx(1000 * expected)


def test_a_table_continues_its_end_slopes_and_takes_walkers_exponent():
    table = {"kind": "table", "points": [[200, 1e-5], [400, 4e-5]]}
    assert rate(table, 800.0) == pytest.approx(16e-5)
    assert rate(table, 150.0) == pytest.approx(1e-5 * 0.75**2)
    assert rate(table | {"gamma": 0.5}) == pytest.approx(16e-5)


@given(st.floats(64, 3000))
def test_a_bs7910_law_is_the_slower_of_its_stages(delta_k):
    slower = min(2.10e-17 * delta_k**5.1, 1.02e-7 * delta_k**1.4)
    assert rate("bs7910/cp-1100mV/high-R/design", delta_k, 6000.0, None) == pytest.approx(slower)


def test_the_unwelded_threshold_falls_with_the_ratio_and_for_a_shallow_flaw():
    law = "bs7910/air/simplified"
    assert rate(law, 160.0, 160.0, "unwelded") == 0
    assert rate(law, 160.0, 200.0, "unwelded") > 0
    assert rate(law, 160.0, 160.0, "unwelded", depth=0.5) > 0


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ({"kind": "walker", "c": 1e-12, "m": 3}, "growth.law.gamma is missing"),
        ({"kind": "walkr", "c": 1e-12, "m": 3}, 'Did you mean "walker"'),
        ({"kind": "table", "points": [[1e-7, 100], [1e-5, 200]]}, r"as \[ΔK, da/dN\]"),
        ({"kind": "paris", "c": 1e-12, "m": 3, "units": "in"}, "growth.law.units"),
    ],
)
def test_a_wrong_law_is_refused(law, words):
    with pytest.raises(fefrac.InputError, match=words):
        rate(law)
