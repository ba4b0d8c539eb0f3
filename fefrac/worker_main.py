"""A worker process: it answers pickled tasks on stdin with pickled results on stdout."""

import contextlib
import gc
import os
import pickle
import queue
import signal
import sys
import threading
from importlib import import_module
from typing import Any


def _listen(tasks: "queue.Queue[Any]") -> None:
    """Ends the process when its parent goes, even if a task is stuck."""
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # OpenCASCADE prints to stdout.
    gc.disable()  # Searching the libraries for garbage would take a sixth of their loading.
    for name in sys.argv[1:]:
        with contextlib.suppress(OSError, ImportError):  # The task that needs it will say so.
            import_module(name)
    gc.freeze()
    gc.enable()
    tasks: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(tasks,), daemon=True).start()
    while True:
        task = tasks.get()
        try:
            answer = task.run()
        except Exception as error:
            answer = error
        answers.write(pickle.dumps(answer))
        answers.flush()


if __name__ == "__main__":
    main()
