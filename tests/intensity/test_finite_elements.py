import numpy as np
import pytest

import fefrac
from fefrac.intensity import finite_elements
from validation.support.closed_forms import block, irwin, kassir_sih


def front_of(tables, accuracy="standard"):
    return fefrac.sif(fefrac.load_case(tables), accuracy=accuracy).front


def test_a_tilted_penny_matches_kassir_and_sih_in_all_modes_and_in_j():
    front = front_of(block(2, 2, tilt=45))
    exact = kassir_sih(2, 45, front.phi)
    for ours, mode in zip((front.k1, front.k2, front.k3), exact, strict=True):
        assert ours == pytest.approx(mode, abs=0.01 * np.abs(mode).max())
    energy = (exact[0] ** 2 + exact[1] ** 2) * 0.91 / 207000 + exact[2] ** 2 * 1.3 / 207000
    assert front.j == pytest.approx(energy, rel=0.02)
    assert 0 < front.spread.max() < 0.01


def test_an_ellipse_matches_irwin_under_tension_and_under_face_pressure():
    front = front_of(block(1, 2) | {"steady_load": {"face_pressure": 3}})
    assert front.k1 == pytest.approx(irwin(1, 2, front.phi), rel=0.01)
    assert front.steady_k[:, 0] == pytest.approx(3 * irwin(1, 2, front.phi), rel=0.01)


def test_the_risers_first_crack_matches_a_structured_mesh(riser):
    front = front_of(riser)
    y = np.interp([22.5, 90], front.phi, front.k1) / (255.6 * np.sqrt(3 * np.pi))
    assert y == pytest.approx([0.7153, 0.7625], rel=0.01)
    assert front.extrapolated[[0, -1]].all()
    assert not front.extrapolated[8:-8].any()


@pytest.mark.parametrize(
    ("side", "tension", "bending"), [("outer", 0.970, 0.930), ("inner", 0.930, 0.814)]
)
def test_a_pipe_matches_chapuliot(side, tension, bending):
    tables = {
        "body": {"kind": "pipe", "inner_diameter": 100, "wall": 10},
        "crack": {"side": side, "depth": 4, "half_length": 8},
        "load": {"axial_force": np.pi * (60**2 - 50**2)},
        "steady_load": {"moment": np.pi / 4 * (60**4 - 50**4) / 60},
    }
    front = front_of(tables)
    ours = np.array([front.k1[36], front.steady_k[36, 0]]) / np.sqrt(4 * np.pi)
    assert ours == pytest.approx([tension, bending], rel=0.02)


@pytest.mark.parametrize(("side", "stress"), [("inner", 2.6 + 1), ("outer", 1.6)])
def test_a_small_axial_crack_feels_the_hoop_stress_and_if_inner_the_pressure(side, stress):
    tables = {
        "body": {"kind": "pipe", "inner_diameter": 80, "wall": 20},
        "crack": {"side": side, "orientation": "axial", "depth": 0.1, "half_length": 0.2},
        "load": {"pressure": 1},
    }
    # 0.883 is Chapuliot's value for a half space.
    assert front_of(tables, "draft").k1[36] == pytest.approx(
        0.883 * stress * np.sqrt(0.1 * np.pi), rel=0.02
    )


def test_torsion_shears_a_small_embedded_crack_as_in_an_infinite_body(riser):
    crack = {"kind": "embedded", "depth": 0.5, "half_length": 0.5}
    front = front_of(riser | {"crack": crack, "load": {"torsion": 1}}, "draft")
    peak = 4 * (116.3 / 127.3) * np.sqrt(0.5 / np.pi) / 1.7
    assert front.k2 == pytest.approx(peak * np.cos(np.radians(front.phi)), abs=0.025 * peak)
    assert np.abs(front.k3).max() == pytest.approx(0.7 * peak, rel=0.025)
    assert np.abs(front.k1).max() < 0.01 * peak


def test_a_load_that_closes_the_crack_is_warned_of(riser):
    result = fefrac.sif(fefrac.load_case(riser | {"load": {"tension": -50}}), accuracy="draft")
    assert result.front.k1.max() < 0
    assert "closes the crack" in result.warnings[0]


def test_domains_that_disagree_give_a_warning(riser, monkeypatch):
    monkeypatch.setattr(finite_elements, "DOUBTFUL", 1e-5)
    warnings = fefrac.sif(fefrac.load_case(riser), accuracy="draft").warnings
    assert "between integration domains" in warnings[0]
    assert "J-integral" in warnings[1]


def test_a_t_butt_matches_hexahedra_in_calculix():
    plate = {
        "kind": "plate",
        "wall": 20,
        "width": 150,
        "length": 200,
        "weld": {"footprint": 25, "toe_radius": 0},
    }
    front = front_of(
        {"body": plate, "crack": {"depth": 1, "half_length": 2.5}, "load": {"tension": 1}}, "draft"
    )
    # From validation/support/hexahedra.py.
    assert front.mk[36] == pytest.approx(1.165, rel=0.02)
