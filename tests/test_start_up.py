import subprocess
import sys


def test_help_loads_no_mesher_solver_or_renderer():
    command = [sys.executable, "-X", "importtime", "-m", "fefrac", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "grow" in done.stdout
    assert "typer" in loaded
    assert not loaded & {"gmsh", "vtkmodules", "pyvista", "skfem", "cvxopt", "scipy", "numba"}
