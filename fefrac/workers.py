"""Child processes that run tasks one after another, and never outlive this process."""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from typing import Protocol, TypeVar

T = TypeVar("T", covariant=True)

# Workers run side by side, so each keeps its linear algebra to one core.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Task(Protocol[T]):
    """It is pickled, and so is what it returns or raises."""

    def run(self) -> T: ...


class WorkerLost(Exception):
    """The process crashed, or was ended at its time limit. The text says which."""


class Worker:
    """It imports the modules to `preload` as soon as it starts, and stays warm between tasks."""

    def __init__(self, *preload: str) -> None:
        self._preload = preload
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def start(self) -> "subprocess.Popen[bytes]":
        """The running process; a new one if there is none."""
        if self._process is None or self._process.poll() is not None:
            self.stop()
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "fefrac.worker_main", *self._preload],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(sys.path)},
            )
        return self._process

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            with contextlib.suppress(OSError, ValueError), process:
                pass  # That closes its pipes, and reaps it.

    def shared(self) -> "Worker":
        """For use by the whole program, until it ends."""
        atexit.register(self.stop)
        if hasattr(os, "register_at_fork"):
            # A forked child must not share its parent's pipes.
            os.register_at_fork(after_in_child=lambda: Worker.__init__(self, *self._preload))
        return self

    def run(self, task: Task[T], time_limit: float = threading.TIMEOUT_MAX) -> T:
        """Raises what the task raises, or `WorkerLost`."""
        with self._lock:
            process = self.start()
            assert process.stdin and process.stdout
            timer = threading.Timer(time_limit, process.kill)
            timer.daemon = True
            timer.start()
            try:
                process.stdin.write(pickle.dumps(task))
                process.stdin.flush()
                answer = pickle.load(process.stdout)
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                self.stop()
                timer.join(0.1)
                cause = "crashed" if timer.is_alive() else f"ran past its {time_limit:g} s limit"
                raise WorkerLost(cause) from None
            except BaseException:
                self.stop()  # Or its late answer would be taken for the next task's.
                raise
            finally:
                timer.cancel()
        if isinstance(answer, Exception):
            raise answer
        return answer
