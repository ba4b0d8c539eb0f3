"""The Gmsh process: it answers pickled jobs on stdin with pickled meshes on stdout."""

import os
import pickle
import queue
import sys
import threading
from typing import Any

from fefrac.errors import AnalysisError
from fefrac.meshing.job import BadMesh, Job

_MISSING_LIBRARY = (
    "Gmsh cannot start: {error}. On Debian or Ubuntu, install what it needs with: sudo apt-get "
    "install libglu1-mesa libgl1 libgomp1 libxft2 libxcursor1 libxinerama1"
)


def _listen(jobs: "queue.Queue[Job]") -> None:
    """Ends the process when its parent goes, even if Gmsh is stuck."""
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # OpenCASCADE prints to stdout.
    jobs: queue.Queue[Job] = queue.Queue()
    failure = None
    try:
        from fefrac.meshing.gmsh_model import run
    except (OSError, ImportError) as error:
        failure = AnalysisError(_MISSING_LIBRARY.format(error=error))
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    while True:
        job = jobs.get()
        answer: Any
        try:
            answer = failure or run(job)
        except Exception as error:  # Gmsh raises nothing more specific.
            answer = BadMesh(str(error))
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    main()
