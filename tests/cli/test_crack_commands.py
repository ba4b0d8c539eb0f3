import csv
import json

import meshio
import pytest

import fefrac

RISER = fefrac.example("riser")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("depth = 3 ", "depth = 25 ", "crack.depth = 25 mm does not fit"),
        ("stop_depth = 20", "stop_depth = 2", "growth.stop_depth = 2 mm is not above"),
        ("tension = 255.6", "", "no load that is not zero"),
        ("depth = 3 ", "depth = 1e-5 ", "finest detail"),
        ("wall = 22", "wall = 22\nlength = 1e6", "past the limit"),
    ],
)
def test_bad_input_exits_2_with_one_line_and_writes_nothing(run, tmp_path, old, new, message):
    (tmp_path / "riser.toml").write_text(RISER.replace(old, new))
    done = run("grow", "riser.toml", "--json")
    assert (done.returncode, done.stdout) == (2, "")
    (line,) = done.stderr.splitlines()
    assert line.startswith("riser.toml: ")
    assert message in line
    assert [path.name for path in tmp_path.iterdir()] == ["riser.toml"]


def test_a_missing_file_exits_2(run):
    done = run("sif", "absent.toml")
    assert done.returncode == 2
    assert done.stderr.startswith("absent.toml: cannot be read")


def test_a_short_growth_fills_its_folder_and_prints_only_json(run, tmp_path):
    (tmp_path / "riser.toml").write_text(RISER.replace("stop_depth = 20", "stop_depth = 3.8"))
    done = run("grow", "riser.toml", "--accuracy", "draft", "--out", "out", "--json")
    out = tmp_path / "out"
    result = json.loads(done.stdout)
    assert result == json.loads((out / "result.json").read_text())
    assert (result["stop_reason"], result["steps"][-1]["depth"]) == ("depth", pytest.approx(3.8))
    # Stage B of the law, on Chapuliot's K/(σ√(πa)) of about 0.75.
    rate_at_one = 1.02e-7 * (0.75 * 255.6 * 3.14159**0.5) ** 1.4
    assert result["cycles"] == pytest.approx((3.8**0.3 - 3**0.3) / (0.3 * rate_at_one), rel=0.03)
    assert result["bs7910"]["cycles"] == pytest.approx(result["cycles"], rel=0.05)
    assert {"growth.png", "k.png", "fronts.png", "crack.png", "fronts.vtu"} <= set(result["files"])
    with (out / "growth.csv").open() as table:
        assert float(list(csv.DictReader(table))[-1]["cycles"]) == result["cycles"]
    solid = meshio.read(out / "step_000.vtu")
    assert solid.points.min(axis=0) == pytest.approx(-solid.points.max(axis=0), rel=0.01)


def test_a_finished_result_and_a_users_file_are_overwritten_only_by_force(riser, tmp_path):
    case = fefrac.load_case(riser)
    (tmp_path / "front.csv").write_text("mine")
    with pytest.raises(fefrac.InputError, match=r"front\.csv would be overwritten"):
        fefrac.sif(case, method="bs7910", out=tmp_path)
    (tmp_path / "front.csv").rename(tmp_path / "notes.txt")
    fefrac.grow(case, method="bs7910", out=tmp_path)
    with pytest.raises(fefrac.InputError, match="holds a finished result"):
        fefrac.sif(case, method="bs7910", out=tmp_path)
    fefrac.sif(case, method="bs7910", out=tmp_path, force=True)
    assert not (tmp_path / "growth.csv").exists()
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", [line.split()[0] for line in fefrac.example().splitlines()])
def test_every_example_is_a_valid_case(name, tmp_path):
    (tmp_path / "case.toml").write_text(fefrac.example(name), encoding="utf-8")
    assert fefrac.load_case(tmp_path / "case.toml").model_fields_set
