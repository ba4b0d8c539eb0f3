import json

import numpy as np
import pytest

import fefrac
from fefrac.intensity.handbook.bs7910 import Bs7910
from validation.support.closed_forms import block

PARIS = {"kind": "paris", "c": 1e-12, "m": 3}
# A circle's shape factor: the exact one, and that of the standard's formula.
EXACT_Q, NEWMAN_RAJU_Q = np.pi**2 / 4, 2.464


def grown(tables, method="bs7910", **options):
    return fefrac.grow(fefrac.load_case(tables), method=method, **options)


def penny(load=None, steady=None, **growth):
    tables = block(1, 1) | {
        "body": {"kind": "block", "size": 400},
        "load": load or {"tension": 100},
    }
    tables["growth"] = {"law": PARIS, "stop_depth": 2} | growth
    return tables | ({"steady_load": steady} if steady else {})


def penny_life(stress, q=NEWMAN_RAJU_Q):
    return 2 * (1 - 2**-0.5) / (1e-12 * (stress * np.sqrt(np.pi / q)) ** 3)


def test_a_free_front_stays_a_circle_and_lives_as_long_as_the_closed_form():
    result = grown(penny(), "fe")
    last = result.steps[-1]
    assert result.cycles == pytest.approx(penny_life(100, EXACT_Q), rel=0.015)
    assert np.linalg.norm(last.front.position, axis=1) == pytest.approx(2, rel=0.003)
    assert (result.stop_reason, last.depth) == ("depth", pytest.approx(2, rel=1e-4))


def test_the_error_falls_with_the_step_tolerance(riser):
    def life(tolerance):
        return grown(
            riser
            | {"load": {"tension": 100}, "growth": riser["growth"] | {"step_tolerance": tolerance}}
        ).cycles

    exact = life(1e-4)
    assert abs(life(0.001) / exact - 1) < 0.001
    assert abs(life(0.001) / exact - 1) < abs(life(0.016) / exact - 1) < 0.016


@pytest.mark.parametrize(
    ("load", "steady", "opening", "warns"),
    [
        ({"tension": 100, "ratio": 0.5}, None, 100, False),
        ({"tension": 100, "ratio": -1}, None, 50, True),
        ({"tension": 100}, {"face_pressure": -30}, 70, True),
        ({"tension": -100}, {"tension": 120}, 100, False),
    ],
)
def test_only_the_open_part_of_a_cycle_counts(load, steady, opening, warns):
    result = grown(penny(load, steady))
    assert result.cycles == pytest.approx(penny_life(opening), rel=0.0005)
    assert any("closes the crack" in each for each in result.warnings) == warns


@pytest.mark.parametrize("tables", [penny({"tension": -100}), penny(threshold=113)])
def test_a_closed_or_idle_crack_is_arrested(tables):
    result = grown(tables)
    assert (result.stop_reason, result.cycles, len(result.steps)) == ("arrest", None, 1)


def test_a_crack_is_arrested_where_a_falling_stress_meets_the_threshold():
    tables = {
        "body": {"kind": "plate", "wall": 100, "width": 1000, "length": 1000},
        "crack": {"depth": 1, "half_length": 1},
        "load": {"tension": 100},
        "steady_load": {"face_pressure": [0, -60]},
        "growth": {"law": PARIS, "threshold": 100},
    }
    result = grown(tables)
    last = result.steps[-1]
    assert (result.stop_reason, result.cycles) == ("arrest", None)
    assert last.half_length > 1.1
    assert (last.front.k1 + last.front.steady_k[:, 0])[[0, 36]].max() == pytest.approx(
        100, rel=0.02
    )


def test_the_last_step_lies_on_the_cycles_or_on_the_toughness():
    by_cycles = grown(penny(stop_cycles=1e5))
    assert (by_cycles.stop_reason, by_cycles.cycles) == ("cycles", 1e5)
    radius = (1 - 1e5 / penny_life(100) * (1 - 2**-0.5)) ** -2
    assert by_cycles.steps[-1].depth == pytest.approx(radius, rel=1e-3)
    brittle = grown(penny({"tension": 100, "ratio": 0.5}) | {"material": {"toughness": 300}})
    assert brittle.stop_reason == "toughness"
    assert brittle.steps[-1].depth == pytest.approx(np.pi * (300 / 400) ** 2, rel=2e-3)


def test_a_crack_breaks_through_the_wall_or_reaches_the_edge(riser):
    tables = riser | {"material": {}, "growth": riser["growth"] | {"stop_depth": 22}}
    through = grown(tables)
    assert (through.stop_reason, through.steps[-1].depth) == ("break-through", pytest.approx(21.56))
    assert (
        grown(
            tables | {"body": {"kind": "plate", "wall": 22, "width": 20, "length": 99}}
        ).stop_reason
        == "edge"
    )


def test_a_fronts_ends_rest_below_the_threshold_while_its_middle_grows():
    tables = {
        "body": {"kind": "plate", "wall": 20, "width": 60, "length": 60},
        "crack": {"depth": 1.5, "half_length": 5},
        "load": {"tension": 35},
        "growth": {"law": "bs7910/air/simplified", "stop_depth": 1.75},
    }
    result = grown(tables, "fe", accuracy="draft")
    assert result.steps[0].front.k1[0] < 63 < result.steps[0].front.k1[36]
    assert [step.half_length for step in result.steps] == pytest.approx(
        [5] * len(result.steps), abs=1e-9
    )
    assert result.steps[-1].depth == pytest.approx(1.75)


def test_a_failure_in_step_three_keeps_the_steps_before_it(riser, tmp_path, monkeypatch):
    solve, calls = Bs7910.solve, []

    def fail_fourth(*arguments):
        calls.append(None)
        if len(calls) == 4:
            raise fefrac.AnalysisError("no mesh")
        return solve(*arguments)

    expected = grown(riser).steps[:3]
    monkeypatch.setattr(Bs7910, "solve", fail_fourth)
    with pytest.raises(fefrac.AnalysisError, match="step 3 failed: no mesh"):
        grown(riser, out=tmp_path)
    kept = json.loads((tmp_path / "result.json").read_text())
    assert (kept["status"], kept["stop_reason"]) == ("failed", "failed")
    assert [step["cycles"] for step in kept["steps"]] == [step.cycles for step in expected]


# The standard lists where its two stages meet; the stages' own constants must meet there too.
@pytest.mark.parametrize(
    ("law", "transition", "a", "m"),
    [
        ("air/low-R/mean", 363, 3.98e-13, 2.88),
        ("air/low-R/design", 315, 6.77e-13, 2.88),
        ("air/high-R/mean", 196, 5.86e-13, 2.88),
        ("air/high-R/design", 144, 1.29e-12, 2.88),
        ("free-corrosion/low-R/mean", 1336, 1.27e-7, 1.3),
        ("free-corrosion/low-R/design", 993, 1.93e-7, 1.3),
        ("free-corrosion/high-R/mean", 1098, 5.67e-7, 1.11),
        ("free-corrosion/high-R/design", 748, 7.48e-7, 1.11),
        ("cp-850mV/low-R/mean", 462, 5.16e-12, 2.67),
        ("cp-850mV/low-R/design", 434, 1.32e-11, 2.67),
        ("cp-850mV/high-R/mean", 323, 6.00e-12, 2.67),
        ("cp-850mV/high-R/design", 290, 2.02e-11, 2.67),
        ("cp-1100mV/low-R/mean", 576, 5.51e-8, 1.4),
        ("cp-1100mV/low-R/design", 514, 9.24e-8, 1.4),
        ("cp-1100mV/high-R/mean", 517, 5.25e-8, 1.4),
        ("cp-1100mV/high-R/design", 415, 1.02e-7, 1.4),
    ],
)
def test_each_bs7910_law_changes_stage_at_its_listed_transition(law, transition, a, m):
    def share_of_stage_b(delta_k):
        tables = penny(
            {"tension": delta_k * np.sqrt(NEWMAN_RAJU_Q / np.pi)},
            law=f"bs7910/{law}",
            stop_depth=1.0002,
        )
        return 0.0002 / grown(tables).cycles / (a * delta_k**m)

    assert share_of_stage_b(1.01 * transition) == pytest.approx(1, abs=0.002)
    assert 0.9 < share_of_stage_b(0.99 * transition) < 0.995
