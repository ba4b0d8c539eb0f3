"""Gmsh can hang or crash, so it runs in a process of its own, which is kept warm between jobs."""

import atexit
import contextlib
import os
import pickle
import subprocess
import threading

from fefrac.meshing.job import BadMesh, ClosedMesh, Job
from fefrac.processes import python_module


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def start(self) -> "subprocess.Popen[bytes]":
        """The running process; a new one if there is none."""
        if self._process is None or self._process.poll() is not None:
            self.stop()
            self._process = python_module("fefrac.meshing.worker_main")
        return self._process

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            with contextlib.suppress(OSError), self._process:  # Closes its pipes and reaps it.
                self._process = None

    def run(self, job: Job, time_limit: float) -> ClosedMesh:
        """Raises `BadMesh` if Gmsh fails, crashes or takes over `time_limit` seconds."""
        with self._lock:
            process = self.start()
            assert process.stdin and process.stdout
            timer = threading.Timer(time_limit, process.kill)
            timer.start()
            try:
                pickle.dump(job, process.stdin)
                process.stdin.flush()
                answer = pickle.load(process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                self.stop()
                timer.join(0.1)
                cause = "crashed" if timer.is_alive() else f"ran past its {time_limit:g} s limit"
                raise BadMesh(f"Gmsh {cause}") from None
            except BaseException:
                self.stop()  # Or its late answer would be taken for the next job's.
                raise
            finally:
                timer.cancel()
        if isinstance(answer, Exception):
            raise answer
        return answer


WORKER = Worker()
atexit.register(WORKER.stop)
if hasattr(os, "register_at_fork"):
    # A forked child must not share its parent's pipes.
    os.register_at_fork(after_in_child=lambda: Worker.__init__(WORKER))
