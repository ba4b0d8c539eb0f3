"""Each kind of result gets a report whose head states that result's own answer."""

import re
import tomllib

import imageio.v2 as imageio
import numpy as np
import pytest

import fefrac

KSI = 6.894757


def example(name, **changes):
    tables = tomllib.loads(fefrac.example(name))
    return fefrac.load_case(tables | {key: tables[key] | each for key, each in changes.items()})


@pytest.fixture
def reported(tmp_path, text_of):
    """The words of the report of `tmp_path`, once it is seen to hold all of the folder's plots."""

    def reported(folder=tmp_path):
        report = fefrac.report(folder, units="us")
        pictures = report.read_text("utf-8").count("<img ")
        assert pictures == len(list(folder.glob("*.png"))) + (folder / "toes.vtu").exists() > 0
        return text_of(report)

    return reported


def test_count(tmp_path, reported):
    history = tmp_path / "history.csv"
    # The example of ASTM E1049, which has four cycles.
    history.write_text("=<i>x</i> (MPa)\n" + "\n".join(map(str, (-2, 1, -3, 5, -1, 3, -4, 4, -2))))
    fefrac.count(history, out=tmp_path)
    text = reported()
    assert "Cycles: 4 " in text and "Column =<i>x</i>" in text
    assert f"Largest range {9 / KSI:.4g} ksi" in text


@pytest.mark.parametrize("name", ["wellhead", "riser-section"])
def test_damage(tmp_path, reported, name):
    result = fefrac.damage(example(name), out=tmp_path)
    assert f"Damage of one pass {result.damage:.4g}" in reported()


def test_waves(tmp_path, reported):
    result = fefrac.waves(example("waves"), out=tmp_path)
    assert f"Waves a year: {result.waves_per_year:,.0f}" in reported()


def test_hull(tmp_path, reported):
    result = fefrac.hull(example("tanker"), out=tmp_path)
    assert f"Deck stress range: {result.stress_range / KSI:.4g} ksi" in reported()


def test_growth_in_random_orders(tmp_path, reported):
    spectrum = {"orders": 4, "blocks": [[120, 300], [60, 2000], [90, 500]]}
    result = fefrac.grow(
        example("riser-spectrum", spectrum=spectrum), method="bs7910", out=tmp_path
    )
    text = reported()
    assert re.search(r"Life: [\d,]+ cycles; [\d,.]+ repeats; [\d,.]+ years", text)
    assert f"Mean {result.orders.life.mean:,.0f}" in text
    assert f"{result.orders.depth.mean / 25.4:.4g} Standard deviation" in text
    assert set(result.figures()) == {file.stem for file in tmp_path.glob("*.png")}


def test_sweep_and_fit(tmp_path, reported):
    swept = fefrac.sweep(example("riser-sweep"), method="bs7910", out=tmp_path / "sweep")
    assert f"{swept.total} cracks solved" in reported(tmp_path / "sweep")
    fitted = fefrac.fit(tmp_path / "sweep", out=tmp_path / "fit")
    worst = max(load["interpolant"]["left_out"]["largest"] for load in fitted.loads)
    assert f"left out: {worst:.2%}" in reported(tmp_path / "fit")
    with pytest.raises(fefrac.InputError, match="has no 3D view"):
        fefrac.view(tmp_path / "fit", screenshot=tmp_path / "fit.png")


def test_assessment_and_growth_to_the_diagram(tmp_path, reported):
    case = example("riser-failure")
    assessed = fefrac.assess(case, method="bs7910", out=tmp_path / "assess")
    text = reported(tmp_path / "assess")
    assert "The crack is acceptable" in text
    assert f"Tolerable depth at this a/c {assessed.tolerable_depth / 25.4:.4g} in" in text
    grown = fefrac.grow(case, method="bs7910", out=tmp_path / "grow")
    assert "collapse is not checked" not in reported(tmp_path / "grow")
    assert "diagram" in grown.figures()


def test_hotspot(tmp_path, reported):
    weld = {"footprint": 30, "toe_radius": 1}
    tables = {
        "body": {"kind": "plate", "wall": 20, "width": 60, "length": 200, "weld": weld},
        "load": {"bending": 100},
        "hotspot": {"notch": False},
    }
    result = fefrac.hotspot(fefrac.load_case(tables), accuracy="draft", out=tmp_path)
    text, found = reported(), result.governing["hot_spot"]
    assert f"Life: {found['cycles']:,.0f} cycles by the hot-spot stress" in text
    assert f"{found['stress'] / KSI:.4g} ksi on the" in text
    assert "The toes in 3D" in text and "Mesh quality" in text
    assert set(result.meshes()) == {"solid", "toes"}

    fefrac.view(result, screenshot=tmp_path / "weld.png")
    close_up = imageio.imread(tmp_path / "weld.png")[80:600, 820:].astype(int)
    assert np.mean(close_up[..., 0] > close_up[..., 2] + 60) > 0.5
