"""Running one of our meshes through CalculiX."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np


def mesh_cards(mesh):
    lines = ["*NODE, NSET=ALLNODES"]
    lines += [f"{n},{x:.12e},{y:.12e},{z:.12e}" for n, (x, y, z) in enumerate(mesh.nodes, 1)]
    lines += ["*ELEMENT, TYPE=C3D10, ELSET=SOLID"]
    lines += [",".join(map(str, [n, *row])) for n, row in enumerate(mesh.tetrahedra + 1, 1)]
    return lines


def solve_with_calculix(mesh, material, forces, held):
    """Displacements (nodes, 3), and the seconds that the `ccx` process took on all cores."""
    lines = mesh_cards(mesh)
    lines += ["*MATERIAL, NAME=METAL", "*ELASTIC", f"{material.young},{material.poisson}"]
    lines += ["*SOLID SECTION, ELSET=SOLID, MATERIAL=METAL", "*STEP", "*STATIC", "*BOUNDARY"]
    lines += [f"{unknown // 3 + 1},{unknown % 3 + 1}" for unknown in held]
    lines += ["*CLOAD"]
    lines += [f"{n + 1},{i + 1},{forces[n, i]:.12e}" for n, i in np.argwhere(forces)]
    lines += ["*NODE PRINT, NSET=ALLNODES", "U", "*END STEP"]
    printed, seconds = run_deck(lines)
    return printed[:, 1:], seconds


def run_deck(lines):
    """The table that the deck prints, and the seconds that it took."""
    if not shutil.which("ccx"):
        sys.exit("CalculiX is missing. Install it with: sudo apt-get install calculix-ccx")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text("\n".join(lines) + "\n")
        threads = os.environ | {"OMP_NUM_THREADS": str(os.cpu_count())}
        start = time.perf_counter()
        subprocess.run(["ccx", "job"], cwd=folder, env=threads, capture_output=True, check=True)
        seconds = time.perf_counter() - start
        rows = [line.split() for line in Path(folder, "job.dat").read_text().splitlines()]
    return np.array([row for row in rows if row and row[0].isdigit()], dtype=float), seconds
