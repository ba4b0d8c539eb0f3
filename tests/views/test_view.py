import json
import os
import subprocess
import sys
import time

import imageio.v2 as imageio
import numpy as np
import pytest
import pyvista as pv
from matplotlib.colors import to_rgb
from PIL import ImageGrab

import fefrac
from fefrac.views.scene.stage import CRACK_FACE, SIZE


def face_share(picture):
    """The share of a picture that the crack's face covers."""
    off = np.abs(np.asarray(picture)[..., :3] - 255 * np.array(to_rgb(CRACK_FACE))).max(axis=-1)
    return (off < 3).mean()


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)


def test_a_run_draws_its_crack_large_and_in_stress_colours(grown):
    picture = imageio.imread(grown[1] / "crack.png").astype(int)
    red, green = picture[80:600, 1000:, 0], picture[80:600, 1000:, 1]
    assert face_share(picture) > 0.02
    assert (red > 2 * green).sum() > 300


def test_a_result_in_memory_draws_as_its_folder_does(grown, tmp_path):
    fefrac.view(grown[0], screenshot=tmp_path / "view.png")
    drawn, saved = (imageio.imread(p) for p in (tmp_path / "view.png", grown[1] / "crack.png"))
    assert (drawn != saved).any(axis=-1).mean() < 0.002


def test_a_movie_shows_the_crack_growing_step_by_step(grown, tmp_path):
    fefrac.view(grown[1], movie=tmp_path / "growth.gif")
    shares = [face_share(frame) for frame in imageio.mimread(tmp_path / "growth.gif")]
    assert len(shares) == len(grown[0].steps) > 2
    assert shares[-1] > 1.3 * shares[0] > 0


def test_a_result_without_a_mesh_gets_its_body_from_the_case(plate, tmp_path):
    result = fefrac.grow(plate, method="bs7910")
    fefrac.view(result, movie=tmp_path / "growth.mp4", colour="k", body="transparent", units="us")
    with imageio.get_reader(tmp_path / "growth.mp4") as movie:
        assert movie.get_meta_data()["duration"] == pytest.approx(len(result.steps) / 2, abs=0.2)
        assert movie.get_data(0).std() > 10


def test_a_case_is_previewed_with_no_display(run, tmp_path):
    (tmp_path / "riser.toml").write_text(fefrac.example("riser"))
    done = run("view", "riser.toml", "--screenshot", "riser.png")
    assert (done.returncode, done.stdout, done.stderr) == (0, "Wrote riser.png\n", "")
    picture = imageio.imread(tmp_path / "riser.png").astype(int)
    arrows = picture[80:600, :800]
    assert (arrows[..., 2] > arrows[..., 0] + 80).sum() > 1000
    assert face_share(picture) > 0.01


def test_a_result_gives_its_meshes_and_figures(grown):
    result, folder = grown
    meshes, figures = result.meshes(), result.figures(units="si")
    assert set(meshes) == {file.stem for file in folder.glob("*.vtu")}
    assert meshes["step_001"]["von_mises"] == pytest.approx(
        pv.read(folder / "step_001.vtu")["von_mises"]
    )
    assert meshes["fronts"]["cycles"].max() == result.cycles
    assert set(figures) == {"growth", "k", "fronts"}
    assert figures["k"].axes[0].get_ylabel().endswith("(MPa√m)")
    assert figures["fronts"].axes[0].get_aspect() == 1
    assert figures["growth"]._repr_png_().startswith(b"\x89PNG")


def test_the_series_has_one_mesh_for_each_count_of_cycles(grown):
    series = pv.get_reader(grown[1] / "steps.pvd")
    assert series.time_values == [step.cycles for step in grown[0].steps]
    series.set_active_time_point(1)
    mesh = series.read()[0]
    depth = np.ptp(mesh.points[mesh["on_crack"] > 0, 1])
    assert depth == pytest.approx(grown[0].steps[1].depth, rel=0.02)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no display.*--screenshot"),
        ({"screenshot": "a.txt"}, "--screenshot a.txt: give a file that ends in .png"),
        ({"movie": "nowhere/a.mp4"}, "nowhere is no writable folder"),
        ({"screenshot": "a.png", "step": 99}, "--step 99 is not a step"),
        ({"screenshot": "a.png", "colour": "cycle"}, 'Did you mean "cycles"'),
        ({"screenshot": "a.png", "body": "x"}, "cut, transparent"),
    ],
)
def test_bad_options_are_refused(grown, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(fefrac.InputError, match=message):
        fefrac.view(grown[1], **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("damage", ["missing", "damaged"])
def test_a_lost_mesh_is_named(folder, damage):
    file = folder / "step_001.vtu"
    file.unlink() if damage == "missing" else file.write_bytes(file.read_bytes()[:5000])
    with pytest.raises(fefrac.InputError, match=rf"step_001.vtu:? is {damage}"):
        fefrac.view(folder, screenshot=folder / "view.png", step=1)


@pytest.fixture
def lose(tmp_path, monkeypatch):
    """Makes system libraries fail to load in child processes, by empty files found first."""

    def lose(*names):
        for name in names:
            (tmp_path / name).touch()
        monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))

    if sys.platform != "linux":
        pytest.skip("the libraries have these names on Linux")
    return lose


def test_without_a_library_of_gmsh_the_mend_is_named(run, tmp_path, lose):
    lose("libGLU.so.1")
    (tmp_path / "plate.toml").write_text(fefrac.example("plate"))
    done = run("sif", "plate.toml")
    assert done.returncode == 1
    assert "sudo apt-get install libglu1-mesa" in done.stderr and "Traceback" not in done.stderr


def test_without_opengl_results_are_kept_and_the_mend_is_named(run, tmp_path, lose):
    lose("libEGL.so.1", "libEGL.so", "libOSMesa.so.8", "libOSMesa.so.6", "libOSMesa.so")
    (tmp_path / "plate.toml").write_text(fefrac.example("plate"))
    solved = run("sif", "plate.toml", "--accuracy", "draft", "--json")
    result = json.loads(solved.stdout)
    assert solved.returncode == 0
    assert "k.png" in result["files"] and "crack.png" not in result["files"]
    assert "sudo apt-get install libosmesa6" in result["warnings"][-1]
    viewed = run("view", "plate-sif", "--screenshot", "view.png")
    assert viewed.returncode == 1
    assert "sudo apt-get install libosmesa6" in viewed.stderr and "Traceback" not in viewed.stderr


def test_a_display_that_does_not_answer_is_refused(grown, monkeypatch):
    monkeypatch.setenv("DISPLAY", "stale")
    with pytest.raises(fefrac.InputError, match=r"DISPLAY=stale does not answer.*--screenshot"):
        fefrac.view(grown[1])


@pytest.fixture
def screen(program):
    """The name of a virtual display of this test's own."""
    command = [program("Xvfb"), "-displayfd", "1", "-nolisten", "tcp"]
    # A server that resets after each screen grab refuses whoever connects just then.
    command += ["-noreset", "-screen", "0", "1700x800x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield f":{int(server.stdout.readline())}"
        server.terminate()


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.3)
    return found


def test_the_window_opens_on_the_crack_and_its_slider_moves_through_the_steps(
    grown, screen, program
):
    environment = os.environ | {"DISPLAY": screen}

    def xdotool(*words):
        command = [program("xdotool"), *map(str, words)]
        return subprocess.run(command, env=environment, capture_output=True, text=True).stdout

    def shown():
        return face_share(ImageGrab.grab(xdisplay=screen))

    command = [sys.executable, "-m", "fefrac", "view", grown[1]]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) as viewer:
        try:
            wait_for(lambda: shown() > 0.015)
            last = shown()
            window = xdotool("search", "--name", "fefrac").split()[0]
            point = ("mousemove", "--window", window)
            level = round(0.925 * SIZE[1])
            xdotool(*point, 285, level, "mousedown", 1, "sleep", 0.2, *point, 5, level)
            xdotool("sleep", 0.2, "mouseup", 1)
            wait_for(lambda: 0.3 * last < shown() < 0.75 * last)
            first = shown()
            xdotool(*point, 600, 300, "key", "Right")
            wait_for(lambda: 1.1 * first < shown() < 0.95 * last)
            xdotool("key", "q")
            assert viewer.wait(60) == 0
            assert viewer.stderr.read() == b""
        finally:
            viewer.kill()
